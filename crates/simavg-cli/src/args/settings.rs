//! Flags for the mean and the network.

use clap::Args;
use simavg::Edges;
use simavg::graph::Projection;
use simavg::metric::Ridge;
use simavg::network::TopK;
use simavg_job::{Communities, Names, Preset, RouteChoice, Settings, WeightChoice};

use super::flags::{Switch, as_setting, flags, joined, selection, word};
use super::reading::{CorpusArgs, ReadArgs, TextArgs};

flags! {
    #[command(next_help_heading = "Mean")]
    struct MeanArgs {
        /// How matrices are averaged [default: riemannian]
        #[arg(long, value_name = "NAME")]
        metric: String,
        /// auto (the default: rv-eigen for frobenius, else rv-sum), W1,W2,..., LAYER=W,... or a rule
        #[arg(long, value_name = "RULE", allow_hyphen_values = true)]
        weights: Vec<String> => |written| WeightChoice::Rule(joined(written)),
        /// The shift for singular layers, where the metric needs one [default: auto; 0 in `mean`]
        #[arg(long, value_name = "auto|MU", allow_hyphen_values = true, value_parser = as_setting("ridge", |it| it.ridge))]
        ridge: Ridge,
        /// The bound on the residual of the mean's defining equation [default: 1e-8]
        #[arg(long, value_name = "T", allow_hyphen_values = true)]
        tol: f64,
        /// The largest number of steps [default: 500]
        #[arg(long, value_name = "N")]
        max_iter: usize,
        /// The number of threads [default: one for each core]
        #[arg(long, value_name = "N")]
        threads: usize,
    }
}

flags! {
    #[command(next_help_heading = "Similarity and network")]
    struct NetworkArgs {
        /// Start with auto, which chooses from the data; robust is corroborated weights and adaptive top-k
        #[arg(long, value_parser = word::<Preset>(["auto", "default", "robust"]))]
        preset: Preset,
        /// How layers become matrices: a name for all that it suits, or one for each [default: cosine]
        #[arg(long, value_name = "[LAYER=]NAME,...")]
        similarity: Vec<String> => joined,
        /// Replace all layers of measurements, or one, by K leading principal components; K may be none
        #[arg(long, value_name = "[LAYER=]K", value_delimiter = ',')]
        reduce: Vec<String>,
        /// Take the columns of all layers of measurements, of those named, or of none, as they are
        #[arg(long, of_layers())]
        unscaled: Vec<String> => selection,
        /// Count shared items (g, the default), or shared neighbours (f)
        #[arg(long, value_parser = word::<Projection>(["g", "f"]))]
        projection: Projection,
        /// Do not scale the mean to a unit diagonal
        #[arg(long, switch())]
        no_normalize: bool,
        /// Keep an edge that is among the K strongest of either end [default: auto]
        #[arg(long, value_name = "auto|adaptive|all|K", value_parser = as_setting("top_k", |it| it.top_k))]
        top_k: TopK,
        /// Weigh edges by the mean's entries, or by the share that each node gives its neighbours [default: similarity]
        #[arg(long, value_parser = word::<Edges>(["similarity", "local"]))]
        edges: Edges,
        /// The search for communities [default: leiden]
        #[arg(long, value_parser = word::<Communities>(["leiden", "louvain", "none"]))]
        communities: Communities,
        /// Higher values give more and smaller communities [default: 1]
        #[arg(long, value_name = "R", allow_hyphen_values = true)]
        resolution: f64,
        /// Find this many communities, by searching the resolution
        #[arg(long, value_name = "K")]
        groups: usize,
        /// Repeat the run this often on resampled items, to see how sure each node, community and weight is
        #[arg(long, value_name = "B")]
        bootstrap: usize,
        /// Repeat the run this often on data without groups, to see whether the communities are more than chance
        #[arg(long, value_name = "B")]
        null: usize,
        /// Let the layers' items correct the communities, and write memberships.csv
        #[arg(long, switch())]
        refine: bool,
        /// The attribute that a node's size follows [default: papers or citations in a corpus, else strength]
        #[arg(long, value_name = "NAME")]
        size_by: String,
        /// The attribute that a node's colour follows, such as mean_year [default: community]
        #[arg(long, value_name = "NAME")]
        color_by: String,
        /// Your own names for the communities: a table with the columns community and name, and for evolve period
        #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
        names: std::path::PathBuf => Names::File,
        /// The seed of the search for communities, and of the resampling [default: 0]
        #[arg(long, value_name = "N")]
        seed: u64,
        /// Hold matrices, go row by row (frobenius), or approximate in a subspace; auto holds matrices if they fit
        #[arg(long, value_parser = word::<RouteChoice>(["auto", "dense", "rows", "subspace"]))]
        route: RouteChoice,
        /// The directions that each layer gives to the subspace route [default: 64; fewer past 8 layers]
        #[arg(long, value_name = "R")]
        subspace: usize,
        /// Limit the rank of a wasserstein mean, and write its factor
        #[arg(long, value_name = "R")]
        rank: usize,
        /// The memory that a run may use, as in 512M or 4G [default: what is free]
        #[arg(long, value_name = "SIZE", value_parser = as_setting("max_memory", |it| it.max_memory))]
        max_memory: u64,
    }
}

#[derive(Args)]
pub(crate) struct RunArgs {
    #[command(flatten)]
    network: NetworkArgs,
    #[command(flatten)]
    pub(crate) mean: MeanArgs,
    #[command(flatten)]
    reading: ReadArgs,
    #[command(flatten)]
    corpus: CorpusArgs,
    #[command(flatten)]
    text: TextArgs,
}

impl RunArgs {
    /// Whether a flag changes what routes a run can take, or what its preset would choose.
    pub(crate) fn may_change_choices(&self) -> bool {
        let NetworkArgs { preset, similarity, max_memory, reduce, unscaled, .. } = &self.network;
        self.mean.metric.is_some()
            || preset.is_some()
            || similarity.is_some()
            || max_memory.is_some()
            || reduce.is_some()
            || unscaled.is_some()
    }

    /// The settings that these flags make of `base`.
    pub(crate) fn over(&self, mut base: Settings) -> Settings {
        // A flag also overrules the settings that would undo or exclude it.
        if self.network.preset.is_some() {
            base.weights = None;
            base.top_k = None;
        }
        if self.network.route.is_some() || self.network.rank.is_some() {
            base.route = RouteChoice::Auto;
            base.rank = None;
        }
        if self.network.resolution.is_some() {
            base.groups = None;
        }
        self.network.apply(&mut base);
        self.mean.apply(&mut base);
        self.reading.apply(&mut base);
        self.corpus.apply(&mut base);
        self.text.apply(&mut base);
        base
    }
}
