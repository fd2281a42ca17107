//! The result of a run.

use std::sync::Arc;

use simavg_graph::{Alignment, Multiplex};
use simavg_message::{Decision, Message, Messages};
use simavg_metric::Convergence;
use simavg_metric::faer::{Mat, MatRef};
use simavg_network::{Layout, Negatives, Network, Partition};
use simavg_weights::Weights;

use crate::explain::cohesion;
use crate::explain::hubs;
use crate::explain::neighbours;
use crate::explain::remarks;
use crate::explain::support;
use crate::explain::typical::typical_items;
use crate::groups::communities::Communities;
use crate::notes::Note;
use crate::planning::decisions;
use crate::routes::Averaged;
use crate::weighing::corroboration;
use crate::{
    Approximation, Bootstrap, Cohesion, Edges, Embedding, Error, Explanation, LayerReport, Null, Pipeline,
    Plan, Refinement, Route, TypicalItem,
};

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
    #[cfg_attr(feature = "serde", serde(default))]
    plan: Vec<Decision>,
    top_k: Option<usize>,
    #[cfg_attr(feature = "serde", serde(default))]
    edges: Edges,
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
        plan: &Plan,
        averaged: Averaged,
        communities: Communities,
    ) -> Result<Self, Error> {
        let Communities { partition, resolution, seed_agreement, refinement, .. } = communities;
        let Averaged { network, entries, weights, similarities, .. } = averaged;
        let names: Vec<&str> = multiplex.layers().iter().map(|layer| layer.name()).collect();
        let of_agreement =
            corroboration::remarks(&averaged.dcor, &averaged.weighting, weights.values(), &names);
        let mut layers = Vec::new();
        for (place, layer) in multiplex.layers().iter().enumerate() {
            let weight = weights.values()[place];
            layers.push(LayerReport::new(
                pipeline,
                layer,
                weight,
                &averaged.fits[place],
                averaged.contributions[place],
            ));
        }
        let sizes = pipeline.sizes.as_deref();
        let samples = &plan.choices.samples;
        if resolution.is_some() {
            let supports =
                support::of_layers(multiplex, &partition, &similarities, samples.contribution_nodes);
            for (layer, support) in layers.iter_mut().zip(supports) {
                layer.support = Some(support);
            }
        }
        let explained = neighbours::featured(&network, &partition, sizes, samples.explained_nodes);
        let entries = entries.as_ref().unwrap_or(&network);
        let hubs = hubs::warning(pipeline, multiplex, entries, weights.values(), plan.choices.top_k);
        // The layout leaves threads idle.
        let (layout, (cohesion, explanations, typical_items)) = rayon::join(
            || Layout::placed(plan.choices.placement, &network, &partition, sizes),
            || {
                (
                    cohesion::of_communities(multiplex, &partition, &similarities, samples),
                    neighbours::explain(multiplex, entries, explained, &similarities, samples),
                    typical_items(multiplex, &partition),
                )
            },
        );
        let mut this = Self {
            pipeline: pipeline.clone(),
            nodes: multiplex.nodes().into(),
            alignment: multiplex.alignment().clone(),
            route: plan.route(),
            plan: plan.decisions(),
            top_k: plan.choices.top_k,
            edges: plan.choices.edges,
            layers,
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
        let own =
            remarks::about(&this, multiplex).into_iter().chain(of_agreement).chain(hubs).map(Message::from);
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
        if null.is_exceeded {
            self.messages.push(Note::AboveNull { real, null: &null });
            self.messages.extend(remarks::lenient_null(&self.layers, &null));
        } else {
            self.messages.push(Note::NotAboveNull { real, null: &null });
        }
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
    pub fn with_pipeline(mut self, pipeline: Pipeline) -> Self {
        // Another process is told its route, and does not know why that was chosen.
        if let Some(of_route) = self.plan.first_mut().filter(|of_route| !of_route.is_by_preset()) {
            *of_route = decisions::route(self.route, pipeline.cause_of(self.route));
        }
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

    /// Each choice that depended on size or memory, with its reason. The route is the first. A result that was
    /// stored without a plan has none.
    pub fn plan(&self) -> &[Decision] {
        &self.plan
    }

    /// The number of neighbours that each node kept, or `None` for all.
    pub fn top_k(&self) -> Option<usize> {
        self.top_k
    }

    /// What the weights of the network's edges are.
    pub fn edges(&self) -> Edges {
        self.edges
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

    /// The nearest neighbours of every node or, in a large network, of the largest or strongest in each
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
