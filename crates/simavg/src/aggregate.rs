//! The result of a run.

use std::sync::Arc;

use simavg_graph::{Alignment, LayerKind, Measure, Multiplex};
use simavg_message::{Message, Messages};
use simavg_metric::Convergence;
use simavg_metric::faer::{Mat, MatRef};
use simavg_network::{Layout, Negatives, Network, Partition};
use simavg_weights::Weights;

use crate::explain::cohesion;
use crate::explain::neighbours;
use crate::explain::remarks;
use crate::explain::typical::typical_items;
use crate::groups::communities::Communities;
use crate::notes::Note;
use crate::routes::Averaged;
use crate::{
    Approximation, Bootstrap, Cohesion, Embedding, Error, Explanation, Null, Pipeline, Refinement, Route,
    TypicalItem,
};

/// One layer, and how it relates to the mean before normalising.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct LayerReport {
    /// The layer's name.
    pub name: String,
    /// The number of its items.
    pub items: usize,
    /// The number of nodes that have no item in it.
    pub missing_nodes: usize,
    /// Its weight.
    pub weight: f64,
    /// The Pearson correlation with the mean, off the diagonal, unless either is constant there.
    pub correlation: Option<f64>,
    /// The distance to the mean under the metric, where the route gives it.
    pub distance: Option<f64>,
    /// The log-determinant after adding [`Aggregate::determinant_shift`], on the dense route.
    pub log_determinant: Option<f64>,
    /// What its items are. Only the summaries of the first release lack this.
    #[cfg_attr(feature = "serde", serde(default))]
    pub kind: Option<LayerKind>,
    /// How its entries were taken, if they are features.
    #[cfg_attr(feature = "serde", serde(default))]
    pub measure: Option<Measure>,
    /// The name of its similarity, unless it is a ready matrix.
    #[cfg_attr(feature = "serde", serde(default))]
    pub similarity: Option<String>,
    /// Whether it is a layer of links whose weights are not all 1.
    #[cfg_attr(feature = "serde", serde(default))]
    pub weighted: bool,
    /// The interval for its weight, after a [`Bootstrap`].
    #[cfg_attr(feature = "serde", serde(default))]
    pub weight_interval: Option<[f64; 2]>,
    /// Its partial distance correlation with the final mean, the other layers projected out. The routes
    /// without matrices estimate it from a sample of nodes. Release 0.1 wrote none.
    #[cfg_attr(feature = "serde", serde(default))]
    pub contribution: Option<f64>,
}

/// The mean of a multiplex, its network and its communities.
///
/// Serde stores its pipeline by names alone, so one that is read back needs [`with_pipeline`](Self::with_pipeline).
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Aggregate {
    #[cfg_attr(feature = "serde", serde(skip_deserializing))]
    pipeline: Pipeline,
    nodes: Arc<[String]>,
    alignment: Alignment,
    route: Route,
    top_k: Option<usize>,
    layers: Vec<LayerReport>,
    #[cfg_attr(feature = "serde", serde(with = "simavg_metric::matrix_rows::optional"))]
    matrix: Option<Mat<f64>>,
    #[cfg_attr(feature = "serde", serde(with = "simavg_metric::matrix_rows::optional"))]
    factor: Option<Mat<f64>>,
    approximation: Option<Approximation>,
    weighting: String,
    weights: Weights,
    #[cfg_attr(feature = "serde", serde(with = "simavg_metric::matrix_rows"))]
    rv: Mat<f64>,
    #[cfg_attr(feature = "serde", serde(with = "simavg_metric::matrix_rows"))]
    dcor: Mat<f64>,
    ridge: f64,
    convergence: Convergence,
    log_determinant: Option<f64>,
    determinant_shift: f64,
    network: Network,
    negatives: Negatives,
    partition: Partition,
    resolution: Option<f64>,
    modularity: f64,
    layout: Layout,
    explanations: Vec<Explanation>,
    typical_items: Vec<TypicalItem>,
    bootstrap: Option<Bootstrap>,
    null: Option<Null>,
    embedding: Option<Embedding>,
    seed_agreement: Option<f64>,
    refinement: Option<Refinement>,
    cohesion: Vec<Vec<Cohesion>>,
    #[cfg_attr(feature = "serde", serde(flatten))]
    messages: Messages,
}

impl Aggregate {
    pub(crate) fn new(
        pipeline: &Pipeline,
        multiplex: &Multiplex,
        route: Route,
        averaged: Averaged,
        communities: Communities,
    ) -> Result<Self, Error> {
        let Communities { top_k, partition, resolution, seed_agreement, refinement, .. } = communities;
        let Averaged { network, weights, fits, .. } = averaged;
        let names: Vec<&str> = multiplex.layers().iter().map(|layer| layer.name()).collect();
        let of_agreement = crate::weighing::corroboration::remarks(&averaged.dcor, weights.values(), &names);
        let layers =
            multiplex.layers().iter().zip(weights.values()).zip(fits).zip(averaged.contributions).map(
                |(((layer, &weight), fit), contribution)| LayerReport {
                    name: layer.name().into(),
                    items: layer.item_count(),
                    missing_nodes: layer.missing_nodes(),
                    weight,
                    correlation: fit.correlation,
                    distance: fit.distance,
                    log_determinant: fit.log_determinant,
                    kind: Some(layer.kind()),
                    measure: (layer.kind() == LayerKind::Features).then(|| layer.measure()),
                    similarity: (layer.kind() != LayerKind::Similarity)
                        .then(|| pipeline.similarity_of(layer).name()),
                    weighted: matches!(layer.kind(), LayerKind::OneMode | LayerKind::TwoMode)
                        && !layer.incidence().is_binary(),
                    weight_interval: None,
                    contribution: Some(contribution),
                },
            );
        let similarities = &averaged.similarities;
        // The layout leaves threads idle.
        let (layout, (cohesion, explanations, typical_items)) = rayon::join(
            || match &pipeline.sizes {
                Some(sizes) => Layout::sized(&network, &partition, sizes),
                None => Layout::new(&network, &partition),
            },
            || {
                (
                    cohesion::of_communities(multiplex, &partition, similarities),
                    neighbours::explain(
                        multiplex,
                        &network,
                        &partition,
                        similarities,
                        pipeline.sizes.as_deref(),
                    ),
                    typical_items(multiplex, &partition),
                )
            },
        );
        let mut this = Self {
            pipeline: pipeline.clone(),
            nodes: multiplex.nodes().into(),
            alignment: multiplex.alignment().clone(),
            route,
            top_k,
            layers: layers.collect(),
            matrix: averaged.matrix,
            factor: averaged.factor,
            approximation: averaged.approximation,
            weighting: averaged.weighting,
            weights,
            rv: averaged.rv,
            dcor: averaged.dcor.matrix().to_owned(),
            ridge: averaged.ridge,
            convergence: averaged.convergence,
            log_determinant: averaged.log_determinant,
            determinant_shift: averaged.determinant_shift,
            negatives: averaged.negatives,
            modularity: network.modularity(&partition, pipeline.clustering.unwrap_or_default().resolution)?,
            layout: layout?,
            cohesion,
            explanations,
            typical_items,
            bootstrap: None,
            null: None,
            embedding: averaged.embedding,
            seed_agreement,
            refinement,
            resolution,
            network,
            partition,
            messages: Messages::default(),
        };
        let own = remarks::about(&this, multiplex).chain(of_agreement).map(Message::from);
        this.messages = own.chain(averaged.messages).chain(communities.messages).collect();
        Ok(this)
    }

    pub(crate) fn with_bootstrap(mut self, bootstrap: Bootstrap, multiplex: &Multiplex) -> Self {
        for (layer, &interval) in self.layers.iter_mut().zip(&bootstrap.weight_intervals) {
            layer.weight_interval = Some(interval);
        }
        self.messages.extend(remarks::of_bootstrap(&bootstrap, multiplex));
        Self { bootstrap: Some(bootstrap), ..self }
    }

    pub(crate) fn with_null(mut self, null: Null) -> Self {
        let real = self.modularity;
        self.messages.push(if null.is_exceeded {
            Note::AboveNull { real, null: &null }
        } else {
            Note::NotAboveNull { real, null: &null }
        });
        Self { null: Some(null), ..self }
    }

    /// The mean and the factor, as [`matrix`](Self::matrix) and [`factor`](Self::factor) give them,
    /// without a copy.
    pub fn into_matrices(self) -> (Option<Mat<f64>>, Option<Mat<f64>>) {
        (self.matrix, self.factor)
    }

    /// Frees the matrix or the factor, for results that are kept side by side.
    pub(crate) fn without_matrix(self) -> Self {
        Self { matrix: None, factor: None, ..self }
    }

    /// Gives a result that was stored the pipeline that made it.
    #[must_use]
    pub fn with_pipeline(self, pipeline: Pipeline) -> Self {
        Self { pipeline, ..self }
    }

    /// The settings that gave this result.
    pub fn pipeline(&self) -> &Pipeline {
        &self.pipeline
    }

    /// The labels of the nodes, in the order of every other result.
    pub fn nodes(&self) -> &[String] {
        &self.nodes
    }

    /// The rules by which the layers were aligned.
    pub fn alignment(&self) -> &Alignment {
        &self.alignment
    }

    /// The route that was taken.
    pub fn route(&self) -> Route {
        self.route
    }

    /// The number of neighbours that each node kept, or `None` for all.
    pub fn top_k(&self) -> Option<usize> {
        self.top_k
    }

    /// The layers.
    pub fn layers(&self) -> &[LayerReport] {
        &self.layers
    }

    /// The mean, on the dense route.
    pub fn matrix(&self) -> Option<MatRef<'_, f64>> {
        self.matrix.as_ref().map(Mat::as_ref)
    }

    /// The `Y` of the mean `Y Y'`, on the low-rank route.
    pub fn factor(&self) -> Option<MatRef<'_, f64>> {
        self.factor.as_ref().map(Mat::as_ref)
    }

    /// How good the mean is, on the routes that approximate it.
    pub fn approximation(&self) -> Option<&Approximation> {
        self.approximation.as_ref()
    }

    /// The name of the weighting.
    pub fn weighting(&self) -> &str {
        &self.weighting
    }

    /// The weights of the layers.
    pub fn weights(&self) -> &Weights {
        &self.weights
    }

    /// The RV coefficients of the layers.
    pub fn rv(&self) -> MatRef<'_, f64> {
        self.rv.as_ref()
    }

    /// The layers' [distance correlations](simavg_weights::Dcor), each on the nodes that both have.
    pub fn dcor(&self) -> MatRef<'_, f64> {
        self.dcor.as_ref()
    }

    /// The shift that was used for singular layers.
    pub fn ridge(&self) -> f64 {
        self.ridge
    }

    /// How the iteration went.
    pub fn convergence(&self) -> &Convergence {
        &self.convergence
    }

    /// The log-determinant of the mean before normalising, as for the layers.
    pub fn log_determinant(&self) -> Option<f64> {
        self.log_determinant
    }

    /// What was added to each diagonal so that singular matrices have a log-determinant.
    pub fn determinant_shift(&self) -> f64 {
        self.determinant_shift
    }

    /// The network.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The negative entries that the network leaves out, among the pairs that the route scored.
    pub fn negatives(&self) -> Negatives {
        self.negatives
    }

    /// The communities.
    pub fn partition(&self) -> &Partition {
        &self.partition
    }

    /// The resolution that gave them, unless none were searched for. With a number of groups it
    /// differs from the pipeline's.
    pub fn resolution(&self) -> Option<f64> {
        self.resolution
    }

    /// Up to ten items for each community and layer, in that order and the most typical first.
    pub fn typical_items(&self) -> &[TypicalItem] {
        &self.typical_items
    }

    /// How sure the communities and the weights are, if the pipeline asked.
    pub fn bootstrap(&self) -> Option<&Bootstrap> {
        self.bootstrap.as_ref()
    }

    /// The modularity of data without groups, if the pipeline asked.
    pub fn null(&self) -> Option<&Null> {
        self.null.as_ref()
    }

    /// The [agreement](simavg_network::Grouping::seed_agreement) among the searches for communities, if there were any.
    pub fn seed_agreement(&self) -> Option<f64> {
        self.seed_agreement
    }

    /// The leading principal coordinates of the mean, if the pipeline asked.
    pub fn embedding(&self) -> Option<&Embedding> {
        self.embedding.as_ref()
    }

    /// What refining did, if the pipeline asked.
    pub fn refinement(&self) -> Option<&Refinement> {
        self.refinement.as_ref()
    }

    /// For each of the 60 largest communities that are no single node, how strongly each layer holds it together.
    pub fn cohesion(&self) -> &[Vec<Cohesion>] {
        &self.cohesion
    }

    /// The communities' modularity on the network, at the pipeline's resolution.
    pub fn modularity(&self) -> f64 {
        self.modularity
    }

    /// The drawing of the network.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The nearest neighbours of every node or, past 4,000 nodes, of the largest or strongest in each
    /// community, in order of node.
    pub fn explanations(&self) -> &[Explanation] {
        &self.explanations
    }

    /// In plain words, what was done about singular layers, missing nodes and negative entries.
    pub fn notes(&self) -> &[String] {
        self.messages.notes()
    }

    /// Reasons to doubt the result.
    pub fn warnings(&self) -> &[String] {
        self.messages.warnings()
    }

    /// The notes and the warnings, as data.
    pub fn messages(&self) -> &[Message] {
        self.messages.all()
    }

    /// The number of nodes without an edge. Each is a community of its own, if any were searched for.
    pub fn isolated_nodes(&self) -> usize {
        self.network.strengths().iter().filter(|&&strength| strength == 0.0).count()
    }
}
