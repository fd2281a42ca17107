//! The documents that commands write. Their keys are a promise: they may be added to, never changed.

use serde::{Deserialize, Serialize};
use simavg::faer::MatRef;
use simavg::graph::Layer;
use simavg::message::{Decision, Level, Message};
use simavg::metric::{Convergence, Stop};

use simavg::{Aggregate, Approximation, Cohesion, LayerReport, Null, Route};

use crate::{Fingerprints, Input, Job, Settings};

pub(crate) const FORMAT_VERSION: u32 = 1;
pub(crate) const PROGRAM: &str = "simavg";

/// The keys that start every document.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Heading {
    /// The version of the document's format.
    pub format_version: u32,
    /// `simavg`.
    pub program: String,
    /// The release that wrote it.
    pub version: String,
    /// The files that were read, each as `PATH` or `NAME=PATH`.
    pub inputs: Vec<String>,
    /// The number of nodes.
    pub nodes: usize,
    /// What was guessed, dropped, merged or approximated.
    pub notes: Vec<String>,
    /// Reasons to doubt the result.
    pub warnings: Vec<String>,
    /// Both, each with its code and level. Release 0.1 wrote none.
    #[serde(default)]
    pub messages: Vec<Message>,
    /// The databases, records and filters, if the files hold a corpus.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub corpus: Option<simavg_io::Description>,
}

impl Heading {
    pub(crate) fn new(input: &Input) -> Self {
        let mut this = Self::empty(input.arguments.clone(), input.multiplex.nodes().len());
        this.add(input.messages());
        Self { corpus: input.corpus.clone(), ..this }
    }

    pub(crate) fn empty(inputs: Vec<String>, nodes: usize) -> Self {
        Self {
            format_version: FORMAT_VERSION,
            program: PROGRAM.into(),
            version: env!("CARGO_PKG_VERSION").into(),
            inputs,
            nodes,
            notes: Vec::new(),
            warnings: Vec::new(),
            messages: Vec::new(),
            corpus: None,
        }
    }

    /// Adds what a run has to say to what was noticed while reading.
    pub(crate) fn add(&mut self, messages: &[Message]) {
        for message in messages {
            let texts = if message.level() == Level::Warning { &mut self.warnings } else { &mut self.notes };
            texts.push(message.text().into());
        }
        self.messages.extend_from_slice(messages);
    }
}

/// What every document says of a layer.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LayerCounts {
    /// Its name.
    pub name: String,
    /// The number of its items.
    pub items: usize,
    /// The number of nodes that have no item in it.
    pub missing_nodes: usize,
}

impl LayerCounts {
    pub(crate) fn new(layer: &Layer) -> Self {
        Self { name: layer.name().into(), items: layer.item_count(), missing_nodes: layer.missing_nodes() }
    }
}

/// How the iteration for a mean went.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Iteration {
    /// Whether the tolerance was met.
    pub converged: bool,
    /// Why it ended.
    pub stop: Stop,
    /// The number of steps.
    pub iterations: usize,
    /// The residual of the result.
    pub residual: f64,
    /// The residual at the start and after each step.
    pub residuals: Vec<f64>,
}

impl From<&Convergence> for Iteration {
    fn from(report: &Convergence) -> Self {
        Self {
            converged: report.converged(),
            stop: report.stop(),
            iterations: report.iterations(),
            residual: report.residual(),
            residuals: report.residuals().into(),
        }
    }
}

/// What a run did and found: the contents of `summary.json`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    /// The inputs, notes and warnings.
    #[serde(flatten)]
    pub heading: Heading,
    /// The layers.
    pub layers: Vec<LayerReport>,
    /// Their bias-corrected distance correlations. Only the summaries of release 0.1 lack them.
    #[serde(default)]
    pub dcor: Vec<Vec<f64>>,
    /// Their RV coefficients.
    pub rv: Vec<Vec<f64>>,
    /// The name of the similarity, or those of several with commas between.
    pub similarity: String,
    /// The name of the metric.
    pub metric: String,
    /// The name of the weighting. The robust preset's is `coverage` unless it left a layer out.
    pub weighting: String,
    /// How well the weights represent the layers, if the rule has such a measure.
    pub goodness: Option<f64>,
    /// The route that was taken.
    pub route: Route,
    /// Each choice that depended on the data or on memory, with its reason. An older summary has none.
    #[serde(default)]
    pub plan: Vec<Decision>,
    /// The columns of the factor, on the low-rank route.
    pub rank: Option<usize>,
    /// The shift that was taken off the mean's diagonal.
    pub ridge: f64,
    /// How good the mean is, unless it is exact.
    pub approximation: Option<Approximation>,
    /// How the iteration went.
    #[serde(flatten)]
    pub iteration: Iteration,
    /// The mean's log-determinant before normalising, on the dense route.
    pub log_determinant: Option<f64>,
    /// What was added to its diagonal for that.
    pub determinant_shift: f64,
    /// The pairs of nodes with a negative entry.
    pub negative_entries: usize,
    /// Their share of the mass off the diagonal.
    pub negative_share: f64,
    /// The neighbours that each node kept, or `None` for all.
    pub top_k: Option<usize>,
    /// The number of edges.
    pub edges: usize,
    /// The number of communities.
    pub communities: usize,
    /// The nodes without an edge. Each is one of those communities, if any were searched for.
    #[serde(default)]
    pub isolated_nodes: usize,
    /// The communities' sizes, the largest first.
    pub community_sizes: Vec<usize>,
    /// Their names, from the terms of their papers or else their most typical items. One without any has an empty name.
    #[serde(default)]
    pub community_names: Vec<String>,
    /// Their stabilities, after a bootstrap.
    #[serde(default)]
    pub community_stability: Option<Vec<f64>>,
    /// The resolution that gave them, unless none were searched for.
    #[serde(default)]
    pub resolution: Option<f64>,
    /// Their modularity, at the resolution of the options.
    pub modularity: f64,
    /// The mean adjusted mutual information among the searches for them, unless there were none.
    #[serde(default)]
    pub seed_agreement: Option<f64>,
    /// The modularity of data without groups, if that was asked for.
    #[serde(default)]
    pub null: Option<Null>,
    /// The nodes that refining moved, if that was asked for.
    #[serde(default)]
    pub moved_nodes: Option<usize>,
    /// For each of the 60 largest communities that are no single node, how strongly each layer holds it together.
    #[serde(default)]
    pub community_cohesion: Vec<Vec<Cohesion>>,
    /// Each principal coordinate's share of the variance, if those were asked for.
    #[serde(default)]
    pub embedding_shares: Option<Vec<f64>>,
    /// Every setting in force.
    pub options: Settings,
    /// Those of them that hold a choice from the data, as they were before that choice.
    #[serde(default, skip_serializing_if = "serde_json::Map::is_empty")]
    pub options_as_given: serde_json::Map<String, serde_json::Value>,
    /// A digest of each layer and attribute as it was read, by name. Release 0.1 wrote none.
    #[serde(default)]
    pub fingerprints: Option<Fingerprints>,
    /// The files of the folder. It is empty until the result is saved.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<String>,
}

impl Summary {
    /// The communities with the isolated nodes counted apart: `9 communities and 20 isolated nodes`.
    pub fn communities_in_words(&self) -> String {
        simavg_report::communities_in_words(&self.community_sizes, self.isolated_nodes)
    }

    pub(crate) fn new(
        job: &Job<'_>,
        input: &Input,
        result: &Aggregate,
        community_names: Vec<String>,
    ) -> Self {
        let mut heading = Heading::new(input);
        heading.add(&job.spelled(result.messages().to_vec()));
        let plan = job.spelled_plan(input, result.plan());
        let given = job.settings.in_force(result.pipeline());
        let options = given.clone().with_choices(input, result, &plan);
        Self {
            heading,
            layers: result.layers().into(),
            dcor: rows(result.dcor()),
            rv: rows(result.rv()),
            similarity: result.pipeline().similarity_names(&input.multiplex),
            metric: result.pipeline().metric.name(),
            weighting: result.weighting().into(),
            goodness: result.weights().goodness(),
            route: result.route(),
            plan,
            rank: result.factor().map(|factor| factor.ncols()),
            ridge: result.ridge(),
            approximation: result.approximation().copied(),
            iteration: result.convergence().into(),
            log_determinant: result.log_determinant(),
            determinant_shift: result.determinant_shift(),
            negative_entries: result.negatives().pairs(),
            negative_share: result.negatives().share(),
            top_k: result.top_k(),
            edges: result.network().edges().len(),
            communities: result.partition().count(),
            isolated_nodes: result.isolated_nodes(),
            community_sizes: result.partition().sizes().into(),
            community_names,
            community_stability: result.bootstrap().map(|bootstrap| bootstrap.stability.clone()),
            resolution: result.resolution(),
            modularity: result.modularity(),
            seed_agreement: result.seed_agreement(),
            null: result.null().cloned(),
            moved_nodes: result.refinement().map(|it| it.moved),
            community_cohesion: result.cohesion().into(),
            embedding_shares: result.embedding().map(|it| it.shares.clone()),
            options_as_given: given.differing_from(&options),
            options,
            fingerprints: Some(Fingerprints::of(input)),
            files: Vec::new(),
        }
    }
}

fn rows(matrix: MatRef<'_, f64>) -> Vec<Vec<f64>> {
    matrix.row_iter().map(|row| row.iter().copied().collect()).collect()
}
