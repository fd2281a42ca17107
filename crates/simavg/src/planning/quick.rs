//! The route of the preset `auto`: matrices while they take seconds. It follows the data alone, and no clock.

use simavg_graph::{Layer, LayerKind, Multiplex, Projection};

use super::choices::Choices;
use super::route::{Route, RouteCause};
use crate::Pipeline;
use crate::routes::sparse::has_factors;

impl Pipeline {
    /// The route to take if it fits in memory, and why.
    pub(super) fn quick_route(&self, multiplex: &Multiplex) -> (Route, RouteCause) {
        if self.are_matrices_quick(multiplex) {
            return (Route::Dense, RouteCause::Quick);
        }
        let seconds = |route| self.seconds_on_one_core(multiplex, &Choices::new(self, multiplex, route), 0.0);
        // Features beside links are visited pair by pair, which can take longer than their matrices.
        let is_slower = || {
            seconds(Route::Subspace)
                .zip(seconds(Route::Dense))
                .is_some_and(|(own, dense)| own > dense && dense > 0.0)
        };
        if self.obstacle(multiplex, Route::Subspace).is_some() || is_slower() {
            return (Route::Dense, RouteCause::NoFasterRoute);
        }
        (Route::Subspace, RouteCause::Slow)
    }

    fn are_matrices_quick(&self, multiplex: &Multiplex) -> bool {
        let limits = &self.thresholds;
        let layers = multiplex.layers();
        // The work grows with the layers, and with the cube of the order.
        let surplus = (layers.len() as f64 / limits.quick_layers as f64).max(1.0);
        let work = |order: usize, most: usize| surplus * (order as f64 / most as f64).powi(3);
        let nodes = multiplex.nodes().len();
        if work(nodes, limits.quick_nodes) <= 1.0 {
            return true;
        }
        // The mean is solved in the span of the layers, and a factor has a column for each item.
        let span = layers.iter().map(Layer::item_count).sum();
        work(span, limits.quick_nodes) + work(nodes, limits.quick_nodes_in_narrow_span) <= 1.0
            && self.projection == Projection::G
            && layers.iter().all(|layer| layer.kind() != LayerKind::Similarity)
            && has_factors(self, multiplex)
    }
}
