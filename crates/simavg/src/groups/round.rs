//! The repetitions of a run on other data. Each stands alone, so any thread or machine can run it.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rayon::prelude::*;
use simavg_graph::{Multiplex, Resampling};
use simavg_network::TopK;
use simavg_weights::{Given, Weights};

use super::communities::Communities;
use super::spread::Spread;
use crate::matrices::of_layers::Cache;
use crate::planning::choices::Choices;
use crate::{Aggregate, Bootstrap, Edges, Error, Null, Pipeline, Progress, Route};

/// Other data move the mean far more than an error of this size does.
const LOOSE_TOL: f64 = 1e-3;

/// One round of a [`Bootstrap`] or a [`Null`], from [`Aggregate::rounds`].
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Round {
    data: Data,
    number: usize,
    route: Route,
    #[cfg_attr(feature = "serde", serde(default))]
    edges: Edges,
    /// The state in which its random numbers begin.
    seed: u64,
}

#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Data {
    Resampled,
    /// Modularity rises as neighbours or layers get fewer, so these rounds keep the numbers of both.
    WithoutGroups {
        top_k: Option<usize>,
        weights: Vec<f64>,
    },
}

/// What a [`Round`] found, for [`Aggregate::with_rounds`].
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct RoundResult {
    /// The community of each node. Many rounds are held at once, so those of a null model keep none.
    pub(super) communities: Vec<u32>,
    pub(super) weights: Weights,
    pub(super) modularity: f64,
    pub(super) converged: bool,
}

/// What is the same in all rounds of one run, which the first that needs it works out.
#[derive(Default)]
pub struct RoundCache {
    /// The matrices of the layers that have nothing to resample.
    matrices: OnceLock<Cache>,
    spread: OnceLock<Spread>,
}

impl std::fmt::Debug for RoundCache {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("RoundCache")
    }
}

/// The value of a cell. Threads may each make it: one that waited could be holding up a part of that very work.
fn kept<T>(cell: &OnceLock<T>, make: impl FnOnce() -> Result<T, Error>) -> Result<&T, Error> {
    match cell.get() {
        Some(value) => Ok(value),
        None => make().map(|value| cell.get_or_init(|| value)),
    }
}

fn below(random: &mut fastrand::Rng) -> impl FnMut(usize) -> usize {
    |count| random.u64(..count as u64) as usize
}

/// All that one round of a bootstrap draws: its items, and the seed of its search.
fn draw_bootstrap<'a>(multiplex: &'a Multiplex, random: &mut fastrand::Rng) -> (Resampling<'a>, u64) {
    let items = multiplex.resampling(&mut below(random));
    (items, random.u64(..))
}

impl Round {
    /// The setting that asked for it, which is also its stage of progress.
    pub fn stage(&self) -> &'static str {
        if matches!(self.data, Data::Resampled) { "bootstrap" } else { "null" }
    }

    /// Runs it with the pipeline and the layers of the run that it belongs to.
    ///
    /// # Errors
    /// As [`Pipeline::run`].
    pub fn run(
        &self,
        given: &Pipeline,
        multiplex: &Multiplex,
        cache: &RoundCache,
        progress: &dyn Progress,
    ) -> Result<RoundResult, Error> {
        // A rank-limited mean's residual is a square, so there the same number is much looser.
        let loose = if given.rank.is_some() { LOOSE_TOL * LOOSE_TOL } else { LOOSE_TOL };
        let mut pipeline =
            Pipeline { tol: given.tol.max(loose), edges: Some(self.edges), is_round: true, ..given.clone() };
        let mut random = fastrand::Rng::with_seed(self.seed);
        let mut matrices = Cache::default();
        let (layers, search_seed) = match &self.data {
            Data::Resampled => {
                if self.route == Route::Dense {
                    matrices = kept(&cache.matrices, || Cache::of_fixed_layers(given, multiplex))?.clone();
                }
                let (items, search_seed) = draw_bootstrap(multiplex, &mut random);
                (items.build(), search_seed)
            }
            Data::WithoutGroups { top_k, weights } => {
                pipeline.top_k = top_k.map_or(TopK::All, TopK::Count);
                pipeline.weighting = Some(Arc::new(Given::new(weights.clone())?));
                let spread = kept(&cache.spread, || Ok(Spread::of(given, multiplex)))?;
                let measure = spread.draw(multiplex, &mut random);
                let layers = multiplex.scrambled(&mut below(&mut random), &measure);
                (layers, random.u64(..))
            }
        };
        let clustering = pipeline.clustering.get_or_insert_default();
        clustering.seed = search_seed;
        let resolution = clustering.resolution;
        let in_round = |cause| match cause {
            Error::Cancelled => cause,
            _ => Error::Conflict(format!(
                "on the data of round {} of `{}`: {cause}",
                self.number + 1,
                self.stage()
            )),
        };
        let mut choices = Choices::new(&pipeline, &layers, self.route);
        let mut averaged =
            pipeline.averaged(&layers, &mut choices, &mut matrices, progress).map_err(in_round)?;
        let partition =
            Communities::find(&pipeline, &layers, &mut choices, &mut averaged, progress)?.partition;
        let kept = if matches!(self.data, Data::Resampled) { partition.labels() } else { &[] };
        Ok(RoundResult {
            modularity: averaged.network.modularity(&partition, resolution)?,
            converged: averaged.convergence.converged(),
            weights: averaged.weights,
            communities: kept.iter().map(|&community| community as u32).collect(),
        })
    }
}

/// Reports each share once it is reached, in order, however the rounds overlap.
struct RoundsDone<'a> {
    rounds: &'a [Round],
    progress: &'a dyn Progress,
    /// `None` once the run is cancelled.
    count: Mutex<Option<usize>>,
}

impl RoundsDone<'_> {
    fn report(&self, newly_done: usize) -> ControlFlow<()> {
        let mut count = self.count.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(done) = count.as_mut() else { return ControlFlow::Break(()) };
        *done += newly_done;
        let all = self.rounds.len();
        if *done < all && self.progress.update(self.rounds[0].stage(), *done as f64 / all as f64).is_break() {
            *count = None;
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }
}

impl Aggregate {
    /// The rounds that the pipeline asks for: those of the bootstrap, and then those without groups.
    pub fn rounds(&self, multiplex: &Multiplex) -> Vec<Round> {
        let pipeline = self.pipeline();
        let route = self.route();
        let edges = self.edges();
        let seed = pipeline.clustering.unwrap_or_default().seed;
        let mut rounds = Vec::new();
        // The rounds of a bootstrap share one stream, so each begins where the draws of the last one end.
        let mut stream = fastrand::Rng::with_seed(seed);
        for number in 0..pipeline.bootstrap {
            rounds.push(Round { data: Data::Resampled, number, route, edges, seed: stream.get_seed() });
            draw_bootstrap(multiplex, &mut stream);
        }
        let mut seeds = fastrand::Rng::with_seed(!seed);
        for number in 0..pipeline.null {
            let data = Data::WithoutGroups { top_k: self.top_k(), weights: self.weights().values().into() };
            rounds.push(Round { data, number, route, edges, seed: seeds.u64(..) });
        }
        rounds
    }

    /// Adds what the [`rounds`](Self::rounds) found, in their order.
    ///
    /// # Errors
    /// [`Error::Conflict`] if these are not the results of those rounds.
    pub fn with_rounds(mut self, multiplex: &Multiplex, results: &[RoundResult]) -> Result<Self, Error> {
        let Pipeline { bootstrap, null, .. } = *self.pipeline();
        let fits = |(number, it): (usize, &RoundResult)| {
            it.communities.len() == if number < bootstrap { self.nodes().len() } else { 0 }
                && it.weights.values().len() == self.layers().len()
        };
        if results.len() != bootstrap + null || !results.iter().enumerate().all(fits) {
            return Err(Error::Conflict("these results are not those of this run's rounds".into()));
        }
        if bootstrap > 0 {
            let found = Bootstrap::of(&self, &results[..bootstrap]);
            self = self.with_bootstrap(found, multiplex);
        }
        if null > 0 {
            let modularities = results[bootstrap..].iter().map(|it| it.modularity).collect();
            let found = Null::of(self.modularity(), modularities, multiplex);
            self = self.with_null(found);
        }
        Ok(self)
    }

    /// Runs the rounds here, so many at once.
    pub(crate) fn after_own_rounds(
        self,
        multiplex: &Multiplex,
        at_once: usize,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        let rounds = self.rounds(multiplex);
        let cache = RoundCache::default();
        let mut results = Vec::new();

        for rounds in rounds.chunk_by(|a, b| a.stage() == b.stage()) {
            let next = AtomicUsize::new(0);
            let tally = RoundsDone { rounds, progress, count: Mutex::new(Some(0)) };
            let run_next = || {
                let round = rounds.get(next.fetch_add(1, Ordering::Relaxed))?;
                let result =
                    round.run(self.pipeline(), multiplex, &cache, &|_: &str, _: f64| tally.report(0));
                let result = result.and_then(|found| match tally.report(1) {
                    ControlFlow::Continue(()) => Ok(found),
                    ControlFlow::Break(()) => Err(Error::Cancelled),
                });
                if result.is_err() {
                    next.store(rounds.len(), Ordering::Relaxed);
                }
                Some((round.number, result))
            };
            let mut found: Vec<_> =
                (0..at_once).into_par_iter().flat_map_iter(|_| std::iter::from_fn(&run_next)).collect();
            found.sort_by_key(|&(number, _)| number);
            for (_, result) in found {
                results.push(result?);
            }
        }
        self.with_rounds(multiplex, &results)
    }
}
