//! Options for the mean and the network.

use anyhow::{Context, Result};
use clap::Args;
use serde_json::{Value, json};
use simavg::graph::Projection;
use simavg::metric::Ridge;
use simavg::network::{Clustering, Method, TopK};
use simavg::{Pipeline, Registry, Route};

use super::reading::ReadArgs;
use super::{choice, word_for};

const PRESET: &[(&str, bool)] = &[("default", false), ("robust", true)];
const PROJECTION: &[(&str, Projection)] = &[("g", Projection::G), ("f", Projection::F)];
const COMMUNITIES: &[(&str, Option<Method>)] =
    &[("leiden", Some(Method::Leiden)), ("louvain", Some(Method::Louvain)), ("none", None)];
const ROUTE: &[(&str, Option<Route>)] = &[
    ("auto", None),
    ("dense", Some(Route::Dense)),
    ("rows", Some(Route::Rows)),
    ("subspace", Some(Route::Subspace)),
];
const TOP_K: &[(&str, TopK)] = &[("auto", TopK::Auto), ("adaptive", TopK::Adaptive), ("all", TopK::All)];

/// The options of every mean.
#[derive(Args, Clone)]
#[command(next_help_heading = "Mean", about = None, long_about = None)]
pub struct MeanArgs {
    /// How matrices are averaged [default: riemannian]
    #[arg(long, value_name = "NAME")]
    pub(crate) metric: Option<String>,
    /// auto (the default: rv-eigen for frobenius, else rv-sum), W1,W2,... or one of
    #[arg(long, value_name = "RULE", allow_hyphen_values = true)]
    weights: Option<String>,
    /// The shift for singular layers, where the metric needs one [default: auto; 0 in `mean`]
    #[arg(long, value_name = "auto|MU", value_parser = ridge, allow_hyphen_values = true)]
    ridge: Option<Ridge>,
    /// The bound on the residual of the mean's defining equation [default: 1e-8]
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    tol: Option<f64>,
    /// The largest number of steps [default: 500]
    #[arg(long, value_name = "N")]
    max_iter: Option<usize>,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(0..=1024))]
    threads: Option<u16>,
}

/// The options of every run on layers.
#[derive(Args, Clone)]
#[command(next_help_heading = "Similarity and network", about = None, long_about = None)]
pub struct RunArgs {
    /// Settings to start from; robust is coverage weights and adaptive top-k
    #[arg(long, value_parser = choice(PRESET), default_value = "default", action = clap::ArgAction::Set)]
    preset: bool,
    /// How a layer becomes a matrix [default: cosine]
    #[arg(long, value_name = "NAME")]
    similarity: Option<String>,
    /// Count shared items (g), or shared neighbours (f)
    #[arg(long, value_parser = choice(PROJECTION), default_value = "g")]
    projection: Projection,
    /// Do not scale the mean to a unit diagonal
    #[arg(long)]
    no_normalize: bool,
    /// Keep an edge that is among the K strongest of either end [default: auto]
    #[arg(long, value_name = "auto|adaptive|all|K", value_parser = top_k)]
    top_k: Option<TopK>,
    /// The search for communities
    #[arg(long, value_parser = choice(COMMUNITIES), default_value = "leiden")]
    communities: ::std::option::Option<Method>,
    /// Higher values give more and smaller communities
    #[arg(long, value_name = "R", default_value_t = Clustering::default().resolution, allow_hyphen_values = true)]
    resolution: f64,
    /// The seed of that search
    #[arg(long, value_name = "N", default_value_t = Clustering::default().seed)]
    seed: u64,
    /// Limit the rank of a wasserstein mean, which then needs no node-by-node matrix
    #[arg(long, value_name = "R", value_parser = clap::value_parser!(u32).range(1..))]
    rank: Option<u32>,
    /// Hold matrices, or compute a frobenius mean row by row; auto holds them if they fit
    #[arg(long, value_parser = choice(ROUTE), default_value = "auto")]
    route: ::std::option::Option<Route>,
    /// The directions that each layer gives to the subspace route [default: 64; fewer past 8 layers]
    #[arg(long, value_name = "R")]
    subspace: Option<usize>,
    /// The memory that a run may use, as in 512M or 4G [default: what is free]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    max_memory: Option<u64>,
    #[command(flatten)]
    pub(crate) mean: MeanArgs,
    #[command(flatten)]
    pub(crate) reading: ReadArgs,
}

fn ridge(text: &str) -> Result<Ridge, &'static str> {
    if text == "auto" {
        Ok(Ridge::Auto)
    } else {
        text.parse().map(Ridge::Fixed).map_err(|_| "give auto or a number")
    }
}

fn top_k(text: &str) -> Result<TopK, &'static str> {
    let named = TOP_K.iter().find(|entry| entry.0 == text).map(|entry| entry.1);
    named
        .or(text.parse().ok().filter(|&k| k > 0).map(TopK::Count))
        .ok_or("give auto, adaptive, all or a whole number from 1")
}

fn bytes(text: &str) -> Result<u64, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let power = ["", "K", "M", "G", "T"]
        .iter()
        .position(|prefix| unit.to_uppercase().trim_end_matches(['I', 'B']) == *prefix);
    let size = number
        .trim()
        .parse::<f64>()
        .ok()
        .zip(power)
        .map(|(number, power)| number * 1024f64.powi(power as i32));
    size.filter(|&size| size >= 1.0).map(|size| size as u64).ok_or("give a size such as 512M or 4G")
}

impl MeanArgs {
    /// The settings for ready matrices, whose ridge is 0 unless given.
    pub fn pipeline(&self, registry: &Registry) -> Result<Pipeline> {
        let mut base = Pipeline::default();
        base.ridge = Ridge::Fixed(0.0);
        self.apply(base, registry)
    }

    fn apply(&self, mut pipeline: Pipeline, registry: &Registry) -> Result<Pipeline> {
        if let Some(name) = &self.metric {
            pipeline.metric = registry.metrics.get(name)?;
        }
        if self.weights.is_some() || pipeline.weighting.is_none() {
            pipeline.weighting =
                Some(registry.weighting(self.weights.as_deref().unwrap_or("auto"), &*pipeline.metric)?);
        }
        pipeline.ridge = self.ridge.unwrap_or(pipeline.ridge);
        pipeline.tol = self.tol.unwrap_or(pipeline.tol);
        pipeline.max_iter = self.max_iter.unwrap_or(pipeline.max_iter);
        pipeline.check()?;
        Ok(pipeline)
    }

    /// Does the work on the number of threads that was asked for.
    pub fn on_threads<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        match self.threads {
            Some(threads) => rayon::ThreadPoolBuilder::new()
                .num_threads(threads.into())
                .build()
                .context("cannot start the threads")?
                .install(work),
            None => rayon::scope(|_| work()),
        }
    }
}

impl RunArgs {
    /// The settings that these options describe.
    pub fn pipeline(&self, registry: &Registry) -> Result<Pipeline> {
        let mut pipeline = if self.preset { Pipeline::robust() } else { Pipeline::default() };
        if let Some(name) = &self.similarity {
            pipeline.similarity = registry.similarities.get(name)?;
        }
        pipeline.projection = self.projection;
        pipeline.normalize = !self.no_normalize;
        pipeline.top_k = self.top_k.unwrap_or(pipeline.top_k);
        let mut clustering = Clustering::default();
        (clustering.method, clustering.resolution, clustering.seed) =
            (self.communities.unwrap_or_default(), self.resolution, self.seed);
        pipeline.clustering = self.communities.map(|_| clustering);
        pipeline.rank = self.rank.map(|rank| rank as usize);
        (pipeline.route, pipeline.max_memory) = (self.route, self.max_memory);
        pipeline.subspace = self.subspace;
        self.mean.apply(pipeline, registry)
    }

    /// The options that concern the mean alone.
    pub fn mean(&self) -> &MeanArgs {
        &self.mean
    }

    /// Every option in force, under its flag's name.
    pub(crate) fn json(&self, pipeline: &Pipeline) -> Value {
        let own = json!({
            "preset": word_for(PRESET, Some(self.preset)),
            "similarity": pipeline.similarity.name(),
            "projection": word_for(PROJECTION, Some(self.projection)),
            "metric": pipeline.metric.name(),
            "weights": pipeline.weighting.as_ref().map(|weighting| weighting.name()),
            "ridge": if let Ridge::Fixed(mu) = pipeline.ridge { json!(mu) } else { json!("auto") },
            "tol": pipeline.tol,
            "max_iter": pipeline.max_iter,
            "no_normalize": self.no_normalize,
            "top_k": if let TopK::Count(k) = pipeline.top_k { json!(k) } else { json!(word_for(TOP_K, Some(pipeline.top_k))) },
            "communities": word_for(COMMUNITIES, Some(self.communities)),
            "resolution": self.resolution,
            "seed": self.seed,
            "rank": self.rank,
            "route": word_for(ROUTE, Some(self.route)),
            "subspace": self.subspace,
            "max_memory": self.max_memory,
            "threads": rayon::current_num_threads(),
        });
        crate::summary::merged([own, self.reading.json()])
    }
}
