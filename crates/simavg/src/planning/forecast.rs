//! How long a run will take.

use simavg_graph::{Layer, LayerKind, Multiplex};
use simavg_similarity::Similarity;

use super::choices::{Backend, Choices, has_features, suit_landmarks};
use crate::routes::sparse::{self, ByRows};
use crate::{Pipeline, Plan, Route};

/// An eigendecomposition of order n takes about n^3 times this many seconds on one core.
const SECONDS_PER_CUBE: f64 = 4e-10;
/// One pass over the rows takes about this many seconds on one core for each pair that shares an item.
const SECONDS_PER_PAIR: f64 = 5e-9;
/// This many features of two nodes take as long as such a pair.
const FEATURES_PER_PAIR: f64 = 16.0;
/// The passes of the route by rows.
const ROWS_PASSES: f64 = 2.0;
/// The passes that the subspace route makes over a similarity without a factor.
const SUBSPACE_PASSES: f64 = 25.0;
/// Runs that take longer than this many seconds are announced.
const LONG_RUN: f64 = 60.0;

impl Pipeline {
    /// What to tell a user before a run that will take more than about a minute.
    pub fn forecast(&self, multiplex: &Multiplex, plan: &Plan) -> Option<String> {
        // Threads gain less the more there are.
        let threads = rayon::current_num_threads() as f64;
        let speed = threads.min(2.0 * threads.sqrt());
        let runs = (1 + self.bootstrap + self.null) as f64;
        let seconds =
            runs * self.seconds_on_one_core(multiplex, &plan.choices, LONG_RUN * speed / runs)? / speed;
        if seconds <= LONG_RUN {
            return None;
        }
        let rounds = if runs > 1.0 { ", with all its rounds" } else { "" };
        let faster = self.faster_way(multiplex, plan.route()).map_or(String::new(), |way| format!("; {way}"));
        let preset =
            if self.is_auto { "" } else { " `preset=auto` chooses settings that suit the size of the data." };
        Some(format!(
            "The {} mean of {} nodes will take roughly {} on the {} route{rounds}{faster}.{preset}",
            self.metric.name(),
            multiplex.nodes().len(),
            duration(seconds),
            plan.route().as_str()
        ))
    }

    /// The time of one run, unless that grows only with the links, or is surely below `short`.
    pub(super) fn seconds_on_one_core(
        &self,
        multiplex: &Multiplex,
        choices: &Choices,
        short: f64,
    ) -> Option<f64> {
        let layers = multiplex.layers();
        let pairs = |layer: &Layer| {
            let (pairs, features) = match self.reduction_of(layer) {
                Some(reduction) => (layer.nodes().len().pow(2), reduction.components),
                None if layer.kind() == LayerKind::Features => (layer.projection_size(), layer.items().len()),
                None => (layer.projection_size(), 0),
            };
            pairs as f64 * (1.0 + features as f64 / FEATURES_PER_PAIR)
        };
        let by_pairs = |passes: f64| passes * SECONDS_PER_PAIR * layers.iter().map(pairs).sum::<f64>();
        match (choices.route, choices.backend) {
            (Route::Dense, _) if layers.len() > 1 => {
                let decompositions = self.metric.work(layers.len()) as f64;
                Some(decompositions * SECONDS_PER_CUBE * (multiplex.nodes().len() as f64).powi(3))
            }
            (Route::Rows, _) => Some(by_pairs(ROWS_PASSES)),
            (Route::Subspace, Backend::Rows) if has_features(multiplex) => Some(by_pairs(SUBSPACE_PASSES)),
            (Route::Subspace, Backend::Rows) if by_pairs(SUBSPACE_PASSES) > short => {
                // Common items may be no part of the rows.
                let entries = |similarity: &dyn Similarity, layer: &Layer| {
                    Some(ByRows::parted(similarity, layer)?.estimated_entries())
                };
                let pairs: f64 = sparse::of_each_layer(self, multiplex, entries)?.iter().sum();
                Some(SUBSPACE_PASSES * SECONDS_PER_PAIR * pairs)
            }
            _ => None,
        }
    }

    fn faster_way(&self, multiplex: &Multiplex, route: Route) -> Option<&'static str> {
        let has_features = has_features(multiplex);
        match route {
            Route::Subspace if has_features => Some("`metric=frobenius` takes a fraction of that"),
            Route::Subspace => Some("`similarity=cosine` takes a fraction of that"),
            Route::Rows if !has_features => Some("`route=subspace` passes over the items that cost the most"),
            // Without landmarks, the subspace route visits every pair of nodes too.
            _ if has_features && !suit_landmarks(self, multiplex) => None,
            Route::Dense if self.obstacle(multiplex, Route::Subspace).is_some() => None,
            _ => Some("`route=subspace` approximates it in a fraction of that"),
        }
    }
}

fn duration(seconds: f64) -> String {
    match seconds / 60.0 {
        ..1.5 => "a minute".into(),
        minutes @ ..120.0 => format!("{minutes:.0} minutes"),
        minutes => format!("{:.0} hours", minutes / 60.0),
    }
}
