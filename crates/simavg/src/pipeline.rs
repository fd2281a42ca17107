//! The settings of a run, and its stages in order.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use simavg_graph::{Layer, LayerKind, Measure, Multiplex, Projection};
use simavg_metric::{Barycenter, Options, Ridge, Riemannian};
use simavg_network::{Clustering, TopK};
use simavg_similarity::{Cosine, Gaussian, Gower, Similarity};
use simavg_weights::Weighting;

use crate::matrices::of_layers::Cache;
use crate::planning::choices::Choices;
use crate::planning::thresholds::Thresholds;
use crate::routes::{self, Averaged};
use crate::weighing::corroboration::Robust;
use crate::{Aggregate, Columns, Edges, Error, Progress, Registry, Route};

/// More rounds than this would take days, and their list alone could exhaust the memory.
const MOST_ROUNDS: usize = 1_000_000;

/// The way from layers to a network. Start from `Pipeline::default()`, [`Pipeline::robust`] or [`Pipeline::auto`].
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Pipeline {
    /// The similarity of the layers that it suits. Default cosine.
    #[cfg_attr(feature = "serde", serde(serialize_with = "by_name"))]
    pub similarity: Arc<dyn Similarity>,
    /// That of layers of features, unless `similarity` suits them. Default Gaussian, which leaves Gower's
    /// to those with categories.
    #[cfg_attr(feature = "serde", serde(serialize_with = "by_name"))]
    pub feature_similarity: Arc<dyn Similarity>,
    /// Similarities of single layers, by the layer's name. They overrule both.
    #[cfg_attr(feature = "serde", serde(serialize_with = "each_by_name"))]
    pub layer_similarities: BTreeMap<String, Arc<dyn Similarity>>,
    /// How the columns of single layers of measurements are taken, by the layer's name. The others are scaled.
    pub columns: BTreeMap<String, Columns>,
    /// What similarities count: shared items (G, the default) or shared neighbours (F).
    pub projection: Projection,
    /// Default Riemannian.
    #[cfg_attr(feature = "serde", serde(serialize_with = "by_name"))]
    pub metric: Arc<dyn Barycenter>,
    /// `None`, the default, takes the weighting that the metric asks for from `registry`.
    #[cfg_attr(feature = "serde", serde(serialize_with = "by_name_if_any"))]
    pub weighting: Option<Arc<dyn Weighting>>,
    /// The shift for singular layers. Default automatic.
    pub ridge: Ridge,
    /// The bound on the residual. Default 1e-8.
    pub tol: f64,
    /// The largest number of steps. Default 500.
    pub max_iter: usize,
    /// Whether the mean is scaled to a unit diagonal. Default true.
    pub normalize: bool,
    /// How many neighbours each node keeps.
    pub top_k: TopK,
    /// What the edges' weights are. Default the mean's entries. `None` takes local edges where most of the weight is on
    /// measurements or distances.
    pub edges: Option<Edges>,
    /// The search for communities. With `None`, all nodes are in one.
    pub clustering: Option<Clustering>,
    /// How often the run is repeated on resampled items, for a [`Bootstrap`](crate::Bootstrap). Default 0.
    pub bootstrap: usize,
    /// How often it is repeated on data without groups, for a [`Null`](crate::Null). Default 0.
    pub null: usize,
    /// Whether the layers' items correct the communities, in a [`Refinement`](crate::Refinement). Default false.
    pub refine: bool,
    /// Whether the result has an [`Embedding`](crate::Embedding). Default false.
    pub embedding: bool,
    /// A value for each node, none negative, that its size in the drawing follows. `None`, the default, is its strength.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub sizes: Option<Arc<[f64]>>,
    /// The run is only wanted for its communities, and needs no diagnostics.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) is_round: bool,
    /// The route follows the time that it would take, and no advice names the preset `auto`.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) is_auto: bool,
    /// A limit on the rank of the mean, which avoids dense matrices.
    pub rank: Option<usize>,
    /// The route to take. `None`, the default, takes the dense one if it fits.
    pub route: Option<Route>,
    /// The directions that each layer gives to the subspace route. `None`, the default, is 64, or
    /// fewer where more than eight layers would give over 512 together.
    pub subspace: Option<usize>,
    /// The bytes that a run may use. `None`, the default, asks the system what is free.
    pub max_memory: Option<u64>,
    /// Where the weighting that a metric asks for is looked up. Default the shipped names.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub registry: Arc<Registry>,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) thresholds: Thresholds,
}

/// A similarity, metric or weighting shows as its name.
#[cfg(feature = "serde")]
fn by_name<S: serde::Serializer>(value: &impl std::fmt::Debug, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&format_args!("{value:?}"))
}

#[cfg(feature = "serde")]
fn by_name_if_any<S: serde::Serializer>(
    value: &Option<Arc<dyn Weighting>>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serde::Serialize::serialize(&value.as_ref().map(|weighting| weighting.name()), serializer)
}

#[cfg(feature = "serde")]
fn each_by_name<S: serde::Serializer>(
    values: &BTreeMap<String, Arc<dyn Similarity>>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map(values.iter().map(|(layer, similarity)| (layer, similarity.name())))
}

impl Default for Pipeline {
    fn default() -> Self {
        let Options { tol, max_iter, .. } = Options::default();
        Self {
            similarity: Arc::new(Cosine),
            feature_similarity: Arc::new(Gaussian),
            layer_similarities: BTreeMap::new(),
            columns: BTreeMap::new(),
            projection: Projection::G,
            metric: Arc::new(Riemannian),
            weighting: None,
            ridge: Ridge::Auto,
            tol,
            max_iter,
            normalize: true,
            top_k: TopK::Auto,
            edges: Some(Edges::Similarity),
            clustering: Some(Clustering::default()),
            bootstrap: 0,
            null: 0,
            refine: false,
            embedding: false,
            sizes: None,
            is_round: false,
            is_auto: false,
            rank: None,
            route: None,
            subspace: None,
            max_memory: None,
            registry: Registry::shipped(),
            thresholds: Thresholds::default(),
        }
    }
}

impl Pipeline {
    /// The settings that recover known classes best: layers that cover few nodes count less, those
    /// that no other agrees with count for nothing, and the number of neighbours follows the size of the
    /// communities.
    pub fn robust() -> Self {
        Self { weighting: Some(Arc::new(Robust)), top_k: TopK::Adaptive, ..Self::default() }
    }

    /// The [robust](Self::robust) settings, with the edges that suit the layers, and with the dense route only while that
    /// takes seconds. Later releases may choose better.
    pub fn auto() -> Self {
        Self { edges: None, is_auto: true, ..Self::robust() }
    }

    /// Fails if a setting is out of range. Every run starts with this.
    ///
    /// # Errors
    /// The first such setting, by its name.
    pub fn check(&self) -> Result<(), Error> {
        self.options().check()?;
        if !matches!(self.projection, Projection::G | Projection::F) {
            return Err(Error::Conflict(format!(
                "similarities need the projection G or F, not {:?}",
                self.projection
            )));
        }
        if self.subspace == Some(0) {
            return Err(Error::Conflict(
                "`subspace` must be at least 1; with no direction, the mean is that of `metric=frobenius`"
                    .into(),
            ));
        }
        for (setting, rounds) in [("bootstrap", self.bootstrap), ("null", self.null)] {
            if rounds == 1 {
                return Err(Error::Conflict(format!(
                    "`{setting}` needs at least 2 rounds; 20 is a good start"
                )));
            }
            if rounds > MOST_ROUNDS {
                return Err(Error::Conflict(format!(
                    "`{setting}` can have at most {MOST_ROUNDS} rounds; 20 is a good start"
                )));
            }
        }
        for (setting, is_set) in
            [("bootstrap", self.bootstrap > 0), ("null", self.null > 0), ("refine", self.refine)]
        {
            if is_set && self.clustering.is_none() {
                return Err(Error::Conflict(format!(
                    "`{setting}` needs communities; leave out `communities=none`"
                )));
            }
        }
        if let Some(clustering) = &self.clustering {
            clustering.check()?;
        }
        Ok(())
    }

    /// Averages the layers, and finds the network and its communities.
    ///
    /// Not converging is no error: ask [`Aggregate::convergence`].
    ///
    /// # Errors
    /// If a setting is out of range or does not suit the layers, the run would not fit in memory, a
    /// layer lies outside the metric's domain, or the run is cancelled.
    pub fn run(&self, multiplex: &Multiplex, progress: &dyn Progress) -> Result<Aggregate, Error> {
        self.run_cached(multiplex, &mut Cache::default(), progress)
    }

    /// As [`run`](Self::run), but leaves the [`rounds`](Aggregate::rounds) to the caller.
    ///
    /// # Errors
    /// As `run`.
    pub fn run_without_rounds(
        &self,
        multiplex: &Multiplex,
        progress: &dyn Progress,
    ) -> Result<Aggregate, Error> {
        let mean = self.kept_mean(multiplex, progress)?;
        let (result, _) = self.finish(mean, multiplex, progress)?;
        Ok(result)
    }

    pub(crate) fn run_cached(
        &self,
        multiplex: &Multiplex,
        cache: &mut Cache,
        progress: &dyn Progress,
    ) -> Result<Aggregate, Error> {
        let mean = self.mean_cached(multiplex, cache, progress)?;
        let (result, plan) = self.finish(mean, multiplex, progress)?;
        if self.bootstrap + self.null > 0 {
            // The rounds need the memory.
            *cache = Cache::default();
        }
        result.after_own_rounds(multiplex, plan.rounds_at_once(), progress)
    }

    pub(crate) fn averaged(
        &self,
        multiplex: &Multiplex,
        choices: &mut Choices,
        cache: &mut Cache,
        progress: &dyn Progress,
    ) -> Result<Averaged, Error> {
        match choices.route {
            Route::Dense => routes::dense::run(self, multiplex, choices, cache, progress),
            Route::Rows => routes::rows::run(self, multiplex, choices, progress),
            Route::Subspace => routes::subspace::run(self, multiplex, choices, progress),
            Route::LowRank => routes::low_rank::run(self, multiplex, choices, progress),
        }
    }

    /// The similarity that a layer gets.
    pub fn similarity_of(&self, layer: &Layer) -> &Arc<dyn Similarity> {
        let is_for_features = layer.kind() == LayerKind::Features && !self.similarity.suits(layer.kind());
        static FOR_CATEGORIES: LazyLock<Arc<dyn Similarity>> = LazyLock::new(|| Arc::new(Gower));
        let usual = if is_for_features { &self.feature_similarity } else { &self.similarity };
        let usual = if layer.measure() == Measure::Mixed && !usual.takes_categories() {
            &FOR_CATEGORIES
        } else {
            usual
        };
        self.layer_similarities.get(layer.name()).unwrap_or(usual)
    }

    /// The names of the similarities that these layers get, each once, with commas between.
    pub fn similarity_names(&self, multiplex: &Multiplex) -> String {
        let mut names = Vec::new();
        for name in multiplex.layers().iter().map(|layer| self.similarity_of(layer).name()) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        names.join(",")
    }

    /// Fails unless a layer's similarity means something on it.
    pub(crate) fn check_similarity(&self, layer: &Layer) -> Result<(), Error> {
        let name = layer.name();
        let similarity = self.similarity_of(layer);
        let (what, way_out) = match layer.kind() {
            LayerKind::Similarity if self.layer_similarities.contains_key(name) => {
                ("is a ready similarity matrix", "leave it out of `similarity`")
            }
            kind if kind == LayerKind::Similarity || similarity.suits(kind) => return Ok(()),
            LayerKind::Features => {
                ("holds features", "use gaussian or correlation, or read it with `two_mode` and `weighted`")
            }
            _ => ("holds links", "use cosine or the like, or read it with `features`"),
        };
        Err(Error::Conflict(format!(
            "layer '{name}' {what}, so it cannot take the similarity {similarity:?}; {way_out}"
        )))
    }

    pub(crate) fn options(&self) -> Options<'static> {
        Options::default().with_tol(self.tol).with_max_iter(self.max_iter).with_ridge(self.ridge)
    }
}
