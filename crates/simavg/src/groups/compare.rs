//! Several pipelines on the same layers, and how their communities agree.

use std::collections::HashMap;

use simavg_graph::Multiplex;
use simavg_metric::{Domain, Ridge};
use simavg_network::{Partition, adjusted_mutual_information, adjusted_rand_index};
use simavg_weights::Given;

use super::communities::Communities;
use super::refine::has_items;
use crate::matrices::of_layers::Cache;
use crate::{Aggregate, Error, Pipeline, Progress};

/// How far two partitions agree: 1 when equal, about 0 when unrelated.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Agreement {
    /// The adjusted mutual information.
    pub ami: f64,
    /// The adjusted Rand index.
    pub ari: f64,
}

impl Agreement {
    /// The agreement of two partitions of the same nodes.
    ///
    /// # Errors
    /// If they differ in their number of nodes.
    pub fn between(a: &Partition, b: &Partition) -> Result<Self, Error> {
        Ok(Self { ami: adjusted_mutual_information(a, b)?, ari: adjusted_rand_index(a, b)? })
    }
}

/// The communities of one layer alone, or of a run with one thing changed.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Variant {
    /// The metric.
    pub metric: String,
    /// The layer's name, or what was changed.
    pub label: String,
    /// The number of communities.
    pub communities: usize,
    /// The agreement with the known classes for a single layer, else with the unchanged run.
    pub agreement: Agreement,
    /// Whether its mean converged.
    pub converged: bool,
}

/// The communities that one layer gives alone, and how they map onto those of the first result.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct OwnCommunities {
    /// The layer's name.
    pub layer: String,
    /// The communities of all nodes. One that the layer lacks is alone.
    pub partition: Partition,
    /// Their agreement with the first result's, on the nodes that the layer links to another.
    pub agreement: Agreement,
}

/// The results of several pipelines, without their matrices.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Comparison {
    /// One result for each pipeline.
    pub results: Vec<Aggregate>,
    /// The agreement of each result with each.
    pub agreement: Vec<Vec<Agreement>>,
    /// The number of nodes with a known class.
    pub classified_nodes: usize,
    /// The agreement of each result with the classes. Empty without classes.
    pub scores: Vec<Agreement>,
    /// Each layer alone, under the first pipeline. Empty without classes.
    pub single_layers: Vec<Variant>,
    /// Each layer alone, under the first pipeline, against its result. Empty for one layer, and for very many.
    pub own_communities: Vec<OwnCommunities>,
    /// Each result with a layer left out or the ridge changed. Empty unless asked for.
    pub sensitivity: Vec<Variant>,
}

impl Comparison {
    /// Runs the pipelines. `classes` maps labels of nodes to known classes, and may lack nodes.
    ///
    /// # Errors
    /// As [`Pipeline::run`], and if there is no pipeline or the classes name fewer than two nodes.
    #[expect(clippy::fn_params_excessive_bools, reason = "the signature is released")]
    pub fn run(
        pipelines: &[Pipeline],
        multiplex: &Multiplex,
        classes: Option<&HashMap<String, String>>,
        sensitivity: bool,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        let first =
            pipelines.first().ok_or_else(|| Error::Conflict("there is no metric to compare".into()))?;
        let classes = classes.map(|classes| Classes::new(classes, multiplex.nodes())).transpose()?;
        for pipeline in pipelines {
            pipeline.plan(multiplex)?.ensure_it_fits()?;
        }
        let mut cache = Cache::default();
        let mut results = Vec::new();
        for pipeline in pipelines {
            results.push(pipeline.run_cached(multiplex, &mut cache, progress)?.without_matrix());
        }
        let with_each = |a: &Aggregate| {
            results.iter().map(|b| Agreement::between(a.partition(), b.partition())).collect()
        };
        let agreement = results.iter().map(with_each).collect::<Result<_, Error>>()?;

        let mut this = Self {
            results,
            agreement,
            classified_nodes: 0,
            scores: Vec::new(),
            single_layers: Vec::new(),
            own_communities: Vec::new(),
            sensitivity: Vec::new(),
        };
        if let Some(classes) = &classes {
            this.classified_nodes = classes.nodes.len();
            for result in &this.results {
                this.scores.push(classes.score(result.partition())?);
            }
        }
        this.add_single_layers(first, multiplex, classes.as_ref(), &mut cache, progress)?;
        if sensitivity {
            this.add_sensitivity(multiplex, &mut cache, progress)?;
        }
        Ok(this)
    }

    fn add_single_layers(
        &mut self,
        pipeline: &Pipeline,
        multiplex: &Multiplex,
        classes: Option<&Classes>,
        cache: &mut Cache,
        progress: &dyn Progress,
    ) -> Result<(), Error> {
        let are_mapped = (2..=MOST_MAPPED_LAYERS).contains(&multiplex.layers().len());
        if !are_mapped && classes.is_none() {
            return Ok(());
        }
        for alone in (0..).map_while(|layer| multiplex.only_layer(layer)) {
            let (partition, converged) = communities_alone(pipeline, &alone, cache, progress)?;
            let layer = alone.layers()[0].name().to_owned();
            if let Some(classes) = classes {
                self.single_layers.push(Variant {
                    metric: pipeline.metric.name(),
                    label: layer.clone(),
                    communities: partition.count(),
                    agreement: classes.score(&partition)?,
                    converged,
                });
            }
            if are_mapped {
                let agreement = agreement_on_linked_nodes(&partition, self.results[0].partition())?;
                self.own_communities.push(OwnCommunities { layer, partition, agreement });
            }
        }
        Ok(())
    }

    fn add_sensitivity(
        &mut self,
        multiplex: &Multiplex,
        cache: &mut Cache,
        progress: &dyn Progress,
    ) -> Result<(), Error> {
        for base in &self.results {
            for (label, pipeline, without) in variations(base) {
                let fewer = without.and_then(|layer| multiplex.without_layer(layer));
                let result = pipeline.run_cached(fewer.as_ref().unwrap_or(multiplex), cache, progress)?;
                let agreement = Agreement::between(base.partition(), result.partition())?;
                self.sensitivity.push(Variant::new(label, &result, agreement));
            }
        }
        Ok(())
    }
}

/// That on the nodes which are not alone in their `own` community.
fn agreement_on_linked_nodes(own: &Partition, fused: &Partition) -> Result<Agreement, Error> {
    let linked: Vec<usize> =
        (0..own.labels().len()).filter(|&node| own.sizes()[own.labels()[node]] > 1).collect();
    if linked.is_empty() {
        return Ok(Agreement { ami: 0.0, ari: 0.0 });
    }
    let on_linked = |all: &Partition| Partition::from_labels(linked.iter().map(|&node| all.labels()[node]));
    Agreement::between(&on_linked(own), &on_linked(fused))
}

/// Past this many layers, nobody reads how each maps onto the result.
const MOST_MAPPED_LAYERS: usize = 30;

/// The communities of a multiplex of one layer, and whether its mean converged.
fn communities_alone(
    given: &Pipeline,
    alone: &Multiplex,
    cache: &mut Cache,
    progress: &dyn Progress,
) -> Result<(Partition, bool), Error> {
    let pipeline = Pipeline {
        weighting: Some(std::sync::Arc::new(simavg_weights::Uniform)),
        ridge: Ridge::Auto,
        bootstrap: 0,
        null: 0,
        refine: given.refine && alone.layers().iter().any(has_items),
        is_round: true,
        ..given.clone()
    };
    let mut choices = pipeline.plan(alone)?.choices;
    let mut averaged = pipeline.averaged(alone, &mut choices, cache, progress)?;
    let communities = Communities::find(&pipeline, alone, &mut choices, &mut averaged, progress)?;
    Ok((communities.partition, averaged.convergence.converged()))
}

impl Variant {
    fn new(label: String, result: &Aggregate, agreement: Agreement) -> Self {
        let metric = result.pipeline().metric.name();
        let communities = result.partition().count();
        Self { metric, label, communities, agreement, converged: result.convergence().converged() }
    }
}

/// Each change with its pipeline and the layer that it leaves out. The other layers keep their
/// relative weights, so that one thing changes at a time.
fn variations(base: &Aggregate) -> Vec<(String, Pipeline, Option<usize>)> {
    let mut variations = Vec::new();
    // Where each layer has a ridge in its own unit, it keeps that.
    let scaled_ridge = |factor: f64| match base.pipeline().ridge {
        Ridge::Auto if base.ridge() > 0.0 && base.pipeline().metric.units_cancel() => {
            Ridge::Relative(factor * Ridge::AUTOMATIC_SHARE)
        }
        Ridge::Relative(share) => Ridge::Relative(factor * share),
        _ => Ridge::Fixed(factor * base.ridge()),
    };
    for (layer, report) in base.layers().iter().enumerate() {
        let mut others = base.weights().values().to_vec();
        others.remove(layer);
        if let Ok(weights) = Given::new(others) {
            let weighting = Some(std::sync::Arc::new(weights) as _);
            let pipeline = Pipeline {
                weighting,
                ridge: scaled_ridge(1.0),
                bootstrap: 0,
                null: 0,
                ..base.pipeline().clone()
            };
            variations.push((format!("without {}", report.name), pipeline, Some(layer)));
        }
    }
    if base.pipeline().metric.domain() == Domain::Definite {
        let ridges = if base.ridge() > 0.0 {
            [0.1, 10.0].map(|factor| (factor * base.ridge(), scaled_ridge(factor)))
        } else {
            [0.01, 0.1].map(|ridge| (ridge, Ridge::Fixed(ridge)))
        };
        for (value, ridge) in ridges {
            let pipeline = Pipeline { ridge, bootstrap: 0, null: 0, ..base.pipeline().clone() };
            variations.push((format!("ridge {}", simavg_message::figure(value)), pipeline, None));
        }
    }
    variations
}

/// The nodes whose class is known, and their partition by it.
struct Classes {
    nodes: Vec<usize>,
    partition: Partition,
}

impl Classes {
    fn new(classes: &HashMap<String, String>, labels: &[String]) -> Result<Self, Error> {
        let nodes: Vec<usize> =
            (0..labels.len()).filter(|&node| classes.contains_key(&labels[node])).collect();
        if nodes.len() < 2 {
            let example = &labels[0];
            return Err(Error::Conflict(format!(
                "the classes name {} of the nodes; their first column must hold labels such as '{example}'",
                nodes.len()
            )));
        }
        Ok(Self {
            partition: Partition::from_labels(nodes.iter().map(|&node| &classes[&labels[node]])),
            nodes,
        })
    }

    fn score(&self, partition: &Partition) -> Result<Agreement, Error> {
        let found = Partition::from_labels(self.nodes.iter().map(|&node| partition.labels()[node]));
        Agreement::between(&self.partition, &found)
    }
}
