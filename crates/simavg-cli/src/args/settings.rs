//! Flags for the mean and the network.

use clap::Args;
use serde::Serialize;
use simavg_job::{RouteChoice, Settings};

use super::reading::ReadArgs;
use super::{apply, switch};

#[derive(Args, Serialize)]
#[command(next_help_heading = "Mean")]
pub(crate) struct MeanArgs {
    /// How matrices are averaged [default: riemannian]
    #[arg(long, value_name = "NAME")]
    pub(crate) metric: Option<String>,
    /// auto (the default: rv-eigen for frobenius, else rv-sum), W1,W2,... or one of
    #[arg(long, value_name = "RULE", allow_hyphen_values = true)]
    weights: Option<String>,
    /// The shift for singular layers, where the metric needs one [default: auto; 0 in `mean`]
    #[arg(long, value_name = "auto|MU", allow_hyphen_values = true)]
    ridge: Option<String>,
    /// The bound on the residual of the mean's defining equation [default: 1e-8]
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    tol: Option<String>,
    /// The largest number of steps [default: 500]
    #[arg(long, value_name = "N")]
    max_iter: Option<String>,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<String>,
}

#[derive(Args, Serialize)]
#[command(next_help_heading = "Similarity and network")]
pub(crate) struct RunArgs {
    /// Settings to start from; robust is corroborated weights and adaptive top-k
    #[arg(long, value_parser = ["default", "robust"])]
    preset: Option<String>,
    /// How layers become matrices: a name for all that it suits, or one for each [default: cosine]
    #[arg(long, value_name = "[LAYER=]NAME,...")]
    similarity: Option<Vec<String>>,
    /// Count shared items (g, the default), or shared neighbours (f)
    #[arg(long, value_parser = ["g", "f"])]
    projection: Option<String>,
    /// Do not scale the mean to a unit diagonal
    #[arg(long, value_name = "yes|no", num_args = 0..=1, require_equals = true, default_missing_value = "yes", value_parser = switch(), hide_possible_values = true)]
    no_normalize: Option<bool>,
    /// Keep an edge that is among the K strongest of either end [default: auto]
    #[arg(long, value_name = "auto|adaptive|all|K")]
    top_k: Option<String>,
    /// The search for communities [default: leiden]
    #[arg(long, value_parser = ["leiden", "louvain", "none"])]
    communities: Option<String>,
    /// Higher values give more and smaller communities [default: 1]
    #[arg(long, value_name = "R", allow_hyphen_values = true)]
    resolution: Option<String>,
    /// Find this many communities, by searching the resolution
    #[arg(long, value_name = "K")]
    groups: Option<String>,
    /// Repeat the run this often on resampled items, to see how sure each node, community and weight is
    #[arg(long, value_name = "B")]
    bootstrap: Option<String>,
    /// The seed of the search for communities, and of the resampling [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<String>,
    /// Hold matrices, go row by row (frobenius), or approximate in a subspace; auto holds matrices if they fit
    #[arg(long, value_parser = ["auto", "dense", "rows", "subspace"])]
    route: Option<String>,
    /// The directions that each layer gives to the subspace route [default: 64; fewer past 8 layers]
    #[arg(long, value_name = "R")]
    subspace: Option<String>,
    /// Limit the rank of a wasserstein mean, and write its factor
    #[arg(long, value_name = "R")]
    rank: Option<String>,
    /// The memory that a run may use, as in 512M or 4G [default: what is free]
    #[arg(long, value_name = "SIZE")]
    max_memory: Option<String>,
    #[command(flatten)]
    #[serde(flatten)]
    pub(crate) mean: MeanArgs,
    #[command(flatten)]
    #[serde(flatten)]
    reading: ReadArgs,
}

impl RunArgs {
    /// Whether a flag changes what routes a run can take.
    pub(crate) fn may_change_route(&self) -> bool {
        self.mean.metric.is_some() || self.similarity.is_some() || self.max_memory.is_some()
    }

    /// The settings that these flags make of `base`.
    pub(crate) fn over(&self, mut base: Settings) -> anyhow::Result<Settings> {
        // A flag also overrules the settings that would undo or exclude it.
        if self.preset.is_some() {
            base.weights = None;
            base.top_k = None;
        }
        if self.route.is_some() || self.rank.is_some() {
            base.route = RouteChoice::Auto;
            base.rank = None;
        }
        if self.resolution.is_some() {
            base.groups = None;
        }
        apply(self, &mut base)?;
        Ok(base)
    }
}
