//! The document that a comparison writes.

use std::path::Path;

use serde::{Deserialize, Serialize};
use simavg::{Aggregate, Agreement, Comparison, OwnCommunities, Variant};

use crate::folder::SUMMARY;
use crate::presentation::own_names;
use crate::{Heading, Input, Job, LayerCounts, Summary};

pub(crate) const FILES: [&str; 5] =
    ["report.html", "networks.svg", "comparison.csv", "communities.csv", SUMMARY];

/// The `summary.json` of a comparison.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ComparisonSummary {
    /// The inputs, notes and warnings.
    #[serde(flatten)]
    pub heading: Heading,
    /// The layers.
    pub layers: Vec<LayerCounts>,
    /// One result for each metric.
    pub results: Vec<ComparedResult>,
    /// The agreement of each result with each.
    pub agreement: AgreementMatrices,
    /// The file of known classes.
    pub classes: Option<String>,
    /// Each layer alone against the classes.
    pub single_layers: Vec<LayerAlone>,
    /// How the communities of each layer alone map onto those of the first metric.
    #[serde(default)]
    pub layer_communities: Vec<LayerCommunities>,
    /// Each changed run against the unchanged one.
    pub sensitivity: Vec<Sensitivity>,
    /// The files of the folder.
    pub files: Vec<String>,
}

impl ComparisonSummary {
    /// Takes the job of each metric, and the file of known classes.
    pub(crate) fn new(jobs: &[Job<'_>], input: &Input, classes: Option<&Path>, all: &Comparison) -> Self {
        let result = |(at, job): (usize, &Job<'_>)| ComparedResult {
            summary: Summary::new(job, input, &all.results[at], own_names(input, &all.results[at])),
            ami: all.scores.get(at).map(|score| score.ami),
            ari: all.scores.get(at).map(|score| score.ari),
        };
        let matrix = |of: fn(&Agreement) -> f64| {
            all.agreement.iter().map(|row| row.iter().map(of).collect()).collect()
        };
        let alone = |variant: &Variant| LayerAlone { name: variant.label.clone(), score: variant.into() };
        let changed =
            |variant: &Variant| Sensitivity { change: variant.label.clone(), score: variant.into() };
        let mapped = |own: &OwnCommunities| LayerCommunities::new(own, &all.results[0]);
        Self {
            heading: Heading::new(input),
            layers: input.multiplex.layers().iter().map(LayerCounts::new).collect(),
            results: jobs.iter().enumerate().map(result).collect(),
            agreement: AgreementMatrices { ami: matrix(|it| it.ami), ari: matrix(|it| it.ari) },
            classes: classes.map(|path| path.display().to_string()),
            single_layers: all.single_layers.iter().map(alone).collect(),
            layer_communities: all.own_communities.iter().map(mapped).collect(),
            sensitivity: all.sensitivity.iter().map(changed).collect(),
            files: FILES.map(String::from).into(),
        }
    }
}

/// One metric's result.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ComparedResult {
    /// What the run did and found.
    #[serde(flatten)]
    pub summary: Summary,
    /// The adjusted mutual information with the known classes.
    pub ami: Option<f64>,
    /// The adjusted Rand index with them.
    pub ari: Option<f64>,
}

/// How far the results agree, by rows.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AgreementMatrices {
    /// The adjusted mutual information.
    pub ami: Vec<Vec<f64>>,
    /// The adjusted Rand index.
    pub ari: Vec<Vec<f64>>,
}

/// The communities of one layer alone.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LayerAlone {
    /// The layer.
    pub name: String,
    /// Its agreement with the known classes.
    #[serde(flatten)]
    pub score: Score,
}

/// How the communities of one layer alone map onto the fused ones.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LayerCommunities {
    /// The layer.
    pub name: String,
    /// The number of its communities that are no single node.
    pub communities: usize,
    /// Their agreement with the fused ones, on their nodes.
    #[serde(flatten)]
    pub agreement: Agreement,
    /// One of those and a fused one, both from 1, with the number of nodes that they share.
    pub shared: Vec<(usize, usize, usize)>,
}

impl LayerCommunities {
    fn new(own: &OwnCommunities, fused: &Aggregate) -> Self {
        let communities = own.partition.sizes().partition_point(|&size| size > 1);
        let overlaps =
            own.partition.overlaps(fused.partition()).into_iter().filter(|&(own, _, _)| own < communities);
        let shared = overlaps.map(|(own, fused, nodes)| (own + 1, fused + 1, nodes)).collect();
        Self { name: own.layer.clone(), communities, agreement: own.agreement, shared }
    }
}

/// The communities of a run with one thing changed.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sensitivity {
    /// What was changed.
    pub change: String,
    /// Its agreement with the unchanged run.
    #[serde(flatten)]
    pub score: Score,
}

/// How the communities of a further run agree with others.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Score {
    /// Its metric.
    pub metric: String,
    /// The number of its communities.
    pub communities: usize,
    /// The agreement.
    #[serde(flatten)]
    pub agreement: Agreement,
    /// Whether its mean converged.
    pub converged: bool,
}

impl From<&Variant> for Score {
    fn from(variant: &Variant) -> Self {
        Self {
            metric: variant.metric.clone(),
            communities: variant.communities,
            agreement: variant.agreement,
            converged: variant.converged,
        }
    }
}
