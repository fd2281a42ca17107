//! How long a run will take.

use simavg_graph::{Layer, LayerKind, Multiplex};
use simavg_similarity::Similarity;

use crate::routes::landmarks;
use crate::routes::sparse::{self, ByRows};
use crate::{Pipeline, Plan, Route};

/// An eigendecomposition of order n takes about n^3 times this many seconds on one core.
const SECONDS_PER_CUBE: f64 = 4e-10;
/// One pass over the rows takes about this many seconds on one core for each pair that shares an item.
const SECONDS_PER_PAIR: f64 = 5e-9;
/// This many features of two nodes take as long as such a pair.
const FEATURES_PER_PAIR: f64 = 16.0;
/// The passes that the subspace route makes over a similarity without a factor, in units of the above.
const SUBSPACE_PASSES: f64 = 25.0;
/// Runs that take longer than this many seconds are announced.
const LONG_RUN: f64 = 60.0;

impl Pipeline {
    /// What to tell a user before a run that will take more than about a minute.
    pub fn forecast(&self, multiplex: &Multiplex, plan: &Plan) -> Option<String> {
        // Threads gain less the more there are.
        let speed =
            (rayon::current_num_threads() as f64).min(2.0 * (rayon::current_num_threads() as f64).sqrt());
        let by_pairs = |passes: f64| {
            let pairs = |layer: &Layer| {
                let features = if layer.kind() == LayerKind::Features { layer.items().len() } else { 0 };
                layer.projection_size() as f64 * (1.0 + features as f64 / FEATURES_PER_PAIR)
            };
            passes * SECONDS_PER_PAIR * multiplex.layers().iter().map(pairs).sum::<f64>() / speed
        };
        let runs = (1 + self.bootstrap + self.null) as f64;
        let has_features = multiplex.layers().iter().any(|layer| layer.kind() == LayerKind::Features);
        let by_landmarks = landmarks::are_worthwhile(self, multiplex);
        let (seconds, faster) = match plan.route() {
            Route::Dense => {
                let work =
                    if multiplex.layers().len() > 1 { self.metric.work(multiplex.layers().len()) } else { 0 };
                let seconds =
                    work as f64 * SECONDS_PER_CUBE * (multiplex.nodes().len() as f64).powi(3) / speed;
                let possible = runs * seconds > LONG_RUN
                    && (!has_features || by_landmarks)
                    && self.obstacle(multiplex, Route::Subspace).is_none();
                (seconds, possible.then_some("`route=subspace` approximates it in a fraction of that"))
            }
            Route::Subspace if by_landmarks => return None,
            Route::Rows if has_features => (
                by_pairs(2.0),
                by_landmarks.then_some("`route=subspace` approximates it in a fraction of that"),
            ),
            Route::Subspace if has_features => {
                (by_pairs(SUBSPACE_PASSES), Some("`metric=frobenius` takes a fraction of that"))
            }
            Route::Rows => (by_pairs(2.0), Some("`route=subspace` passes over the items that cost the most")),
            Route::Subspace
                if runs * by_pairs(SUBSPACE_PASSES) > LONG_RUN && !sparse::has_factors(self, multiplex) =>
            {
                // Common items may be no part of the rows.
                let entries = |similarity: &dyn Similarity, layer: &Layer| {
                    Some(ByRows::parted(similarity, layer)?.estimated_entries())
                };
                let pairs: f64 = sparse::of_each_layer(self, multiplex, entries)?.iter().sum();
                (
                    SUBSPACE_PASSES * SECONDS_PER_PAIR * pairs / speed,
                    Some("`similarity=cosine` takes a fraction of that"),
                )
            }
            _ => return None,
        };
        let seconds = runs * seconds;
        let rounds = if runs > 1.0 { ", with all its rounds" } else { "" };
        (seconds > LONG_RUN).then(|| {
            let faster = faster.map_or(String::new(), |faster| format!("; {faster}"));
            let (metric, route) = (self.metric.name(), plan.route().as_str());
            format!(
                "The {metric} mean of {} nodes will take roughly {} on the {route} route{rounds}{faster}.",
                multiplex.nodes().len(),
                duration(seconds)
            )
        })
    }
}

fn duration(seconds: f64) -> String {
    match seconds / 60.0 {
        ..1.5 => "a minute".into(),
        minutes @ ..120.0 => format!("{minutes:.0} minutes"),
        minutes => format!("{:.0} hours", minutes / 60.0),
    }
}
