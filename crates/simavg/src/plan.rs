//! Which route a run takes, and what it will cost.

use simavg_graph::{Layer, LayerKind, Multiplex, Projection};
use simavg_metric::faer::MatRef;

use crate::memory::available_memory;
use crate::routes::{low_rank, sparse, subspace};
use crate::{Bootstrap, Error, Pipeline, explain};

/// How the mean is computed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Route {
    /// With node-by-node matrices.
    Dense,
    /// Exactly, one row at a time. It needs a linear metric, and gives no matrix.
    Rows,
    /// As a factor of limited rank.
    LowRank,
    /// Approximately: the sparse linear mean, corrected by the metric in the layers' leading
    /// subspace. It gives no matrix.
    Subspace,
}

impl Route {
    /// The route as one lower-case word.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Dense => "dense",
            Self::Rows => "rows",
            Self::LowRank => "low-rank",
            Self::Subspace => "subspace",
        }
    }
}

/// The route of a run and its need for memory, known before anything large is allocated.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Plan {
    route: Route,
    nodes: usize,
    layers: usize,
    needed: u64,
    available: u64,
    #[cfg_attr(feature = "serde", serde(skip))]
    way_out: &'static str,
}

impl Plan {
    /// The route.
    pub fn route(&self) -> Route {
        self.route
    }

    /// An estimate of the bytes that the run takes, its layers included.
    pub fn needed(&self) -> u64 {
        self.needed
    }

    /// The bytes that it may use.
    pub fn available(&self) -> u64 {
        self.available
    }

    /// Checks that the run fits in memory.
    ///
    /// # Errors
    /// [`Error::TooLarge`], with the estimate and the way out, if it needs more than is available.
    pub fn ensure_it_fits(&self) -> Result<(), Error> {
        let Self { nodes, layers, needed, available, way_out, .. } = *self;
        if needed <= available {
            Ok(())
        } else {
            Err(Error::TooLarge { nodes, layers, needed, available, way_out })
        }
    }
}

/// Bytes for each kept entry of the network, through selection, communities and layout.
const PER_NEIGHBOUR: f64 = 72.0;
/// Bytes for each link of a sparse layer, in its copies by node and by item and in their making.
const PER_LINK: f64 = 48.0;
/// Bytes for each link and each label of the layers as they were read, which stay in memory.
const PER_HELD_LINK: f64 = 12.0;
const PER_LABEL: f64 = 56.0;
/// Bytes for each pair of layers: their products, coefficients and correlations, and copies of those.
const PER_PAIR_OF_LAYERS: f64 = 128.0;
const PER_PAIR_OF_READY: f64 = 48.0;
/// Bytes for each similarity by layer that explains an edge, with its shared items and its place in a report.
const PER_EXPLANATION: f64 = 200.0;
/// Ready matrices that need less than this are averaged without asking the system, which takes longer.
const ALWAYS_FREE: f64 = (4 << 20) as f64;
/// Node-by-rank matrices that the rank-limited solver holds, its history included.
const FACTOR_COPIES: f64 = 22.0;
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
    /// Chooses the route for these layers.
    ///
    /// # Errors
    /// [`Error::Conflict`], with the reason, if the settings ask for a route that they cannot take.
    pub fn plan(&self, multiplex: &Multiplex) -> Result<Plan, Error> {
        multiplex.layers().iter().try_for_each(|layer| self.check_similarity(layer))?;
        if self.bootstrap > 0 {
            Bootstrap::check(multiplex)?;
        }
        // What is free has the layers taken off already.
        let held = bytes_held(multiplex) as u64;
        let available = self.max_memory.unwrap_or_else(|| available_memory().saturating_add(held));
        let plan = |route| Plan {
            route,
            nodes: multiplex.nodes().len(),
            layers: multiplex.layers().len(),
            needed: held
                .saturating_add((bytes_on_any_route(multiplex) + self.bytes_needed(multiplex, route)) as u64),
            available,
            way_out: self.way_out(multiplex, route),
        };
        let (route, setting) = match (self.route, self.rank) {
            (None | Some(Route::LowRank), Some(_)) => (Route::LowRank, "`rank`".into()),
            (Some(_), Some(_)) | (Some(Route::LowRank), None) => {
                return Err(Error::Conflict(
                    "`rank` and `route` exclude each other; give one of them".into(),
                ));
            }
            (Some(route), None) => (route, format!("`route={}`", route.as_str())),
            (None, None) => {
                let dense = plan(Route::Dense);
                let route = if self.metric.is_linear() { Route::Rows } else { Route::Subspace };
                let other = (dense.needed > available && self.obstacle(multiplex, route).is_none())
                    .then(|| plan(route))
                    .filter(|other| other.needed < dense.needed);
                return Ok(other.unwrap_or(dense));
            }
        };
        match self.obstacle(multiplex, route) {
            Some(reason) => Err(Error::Conflict(format!("{setting} cannot be used: {reason}"))),
            None => Ok(plan(route)),
        }
    }

    /// Fails unless there is room to weigh these matrices, and for so many more of their order.
    pub(crate) fn check_room_for(&self, matrices: &[MatRef<'_, f64>], workspace: usize) -> Result<(), Error> {
        let (nodes, layers) = (matrices.first().map_or(0, MatRef::nrows), matrices.len());
        let pairs = if self.weighting_in_force()?.compares_layers() { (layers as f64).powi(2) } else { 0.0 };
        let needed = PER_PAIR_OF_READY * pairs + 8.0 * workspace as f64 * (nodes as f64).powi(2);
        let ask = || if needed < ALWAYS_FREE { u64::MAX } else { available_memory() };
        let way_out =
            "Average fewer or smaller matrices; `weights=uniform` spares the comparison of each with each.";
        let available = self.max_memory.unwrap_or_else(ask);
        Plan { route: Route::Dense, nodes, layers, needed: needed as u64, available, way_out }
            .ensure_it_fits()
    }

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
        let runs = (1 + self.bootstrap) as f64;
        let has_features = multiplex.layers().iter().any(|layer| layer.kind() == LayerKind::Features);
        let (seconds, faster) = match plan.route {
            Route::Dense => {
                let work = if plan.layers > 1 { self.metric.work(plan.layers) } else { 0 };
                let seconds = work as f64 * SECONDS_PER_CUBE * (plan.nodes as f64).powi(3) / speed;
                let possible = runs * seconds > LONG_RUN
                    && !has_features
                    && self.obstacle(multiplex, Route::Subspace).is_none();
                (seconds, possible.then_some("`route=subspace` approximates it in a fraction of that"))
            }
            Route::Rows if has_features => (by_pairs(2.0), None),
            Route::Subspace if has_features => {
                (by_pairs(SUBSPACE_PASSES), Some("`metric=frobenius` takes a fraction of that"))
            }
            Route::Rows => (by_pairs(2.0), Some("`route=subspace` passes over the items that cost the most")),
            Route::Subspace if !sparse::has_factors(self, multiplex) => {
                (by_pairs(SUBSPACE_PASSES), Some("`similarity=cosine` takes a fraction of that"))
            }
            _ => return None,
        };
        let seconds = runs * seconds;
        let rounds = if self.bootstrap > 0 { ", with the rounds of `bootstrap`" } else { "" };
        (seconds > LONG_RUN).then(|| {
            let faster = faster.map_or(String::new(), |faster| format!("; {faster}"));
            let (metric, route) = (self.metric.name(), plan.route.as_str());
            format!(
                "The {metric} mean of {} nodes will take roughly {} on the {route} route{rounds}{faster}.",
                plan.nodes,
                duration(seconds)
            )
        })
    }

    /// Why a route cannot be taken, if it cannot.
    fn obstacle(&self, multiplex: &Multiplex, route: Route) -> Option<String> {
        let name = self.metric.name();
        let of_metric = match route {
            Route::Dense => return None,
            Route::Rows => (!self.metric.is_linear())
                .then(|| format!("the {name} mean cannot be computed row by row, as `metric=frobenius` can")),
            Route::LowRank => low_rank::obstacle(self),
            Route::Subspace => (!self.metric.commutes_with_rotations()).then(|| {
                format!("the {name} mean is not known to commute with rotations, as `metric=riemannian` does")
            }),
        };
        of_metric.or_else(|| sparse::obstacle(self, multiplex))
    }

    fn way_out(&self, multiplex: &Multiplex, route: Route) -> &'static str {
        let is_ready = |layer: &Layer| layer.kind() == LayerKind::Similarity;
        match route {
            _ if bytes_on_any_route(multiplex) > self.bytes_needed(multiplex, route)
                && multiplex.layers().len() > multiplex.nodes().len() =>
            {
                "Each layer is compared with each: use fewer with `only_layers`, or join some with `pool`."
            }
            Route::Dense if multiplex.layers().iter().any(is_ready) => {
                "Ready similarity matrices can take no other route: give layers of items, or fewer nodes with `node_list`."
            }
            Route::Dense if !self.metric.commutes_with_rotations() => {
                "This metric is not known to commute with rotations, so it can take no other route. Use \
                 `metric=riemannian` with `route=subspace`, or drop nodes with `min_node_links`."
            }
            Route::Dense => {
                "`route=subspace` holds no node-by-node matrix; it needs a similarity that comes row by row, as \
                 all but simrank do, and a number for `top_k`. Or drop nodes with `min_node_links`."
            }
            Route::Subspace => {
                "Lower `subspace` or `top_k`, use `projection=g`, or drop nodes with `min_node_links`."
            }
            _ => "Lower `top_k`, use `projection=g`, or drop nodes with `min_node_links`.",
        }
    }

    fn bytes_needed(&self, multiplex: &Multiplex, route: Route) -> f64 {
        let (n, layers) = (multiplex.nodes().len(), multiplex.layers());
        let links_of = |layer: &Layer| match layer.kind() {
            LayerKind::TwoMode if self.projection == Projection::F => layer.projection_size() as f64,
            _ => layer.incidence().entries() as f64,
        };
        let (links, most_links) =
            (layers.iter().map(links_of).sum::<f64>(), layers.iter().map(links_of).fold(0.0, f64::max));
        let network = PER_NEIGHBOUR * n as f64 * self.top_k.resolve(n).map_or(n, |k| k.min(n)) as f64;
        let dense = |count: usize| 8.0 * count as f64 * (n as f64).powi(2);
        let solver = dense(self.metric.workspace(layers.len()));
        // The result is kept while the rounds of a bootstrap run.
        let kept = f64::from(self.bootstrap > 0)
            * (PER_LINK * links + network + dense(usize::from(route == Route::Dense)));
        kept + match route {
            Route::Dense => dense(layers.len()) + solver.max(dense(1) + network).max(PER_LINK * most_links),
            Route::Rows => PER_LINK * links + network,
            Route::LowRank => {
                let rank = self.rank.unwrap_or(n).min(n);
                let items = layers.iter().map(|layer| layer.items().len()).max().unwrap_or(0);
                let factors = 8.0 * rank as f64 * (FACTOR_COPIES * n as f64 + items as f64);
                let exact = if rank == n { dense(layers.len()) + solver } else { 0.0 };
                PER_LINK * links + network + factors + exact
            }
            Route::Subspace => {
                let sharing: f64 = match self.projection {
                    Projection::G => layers.iter().map(|layer| layer.projection_size() as f64).sum(),
                    _ => f64::INFINITY,
                };
                let network = network.min(PER_NEIGHBOUR * sharing);
                PER_LINK * links + subspace::bytes_needed(self, multiplex, network)
            }
        }
    }
}

fn bytes_held(multiplex: &Multiplex) -> f64 {
    let of_layer = |layer: &Layer| {
        let own_labels = if layer.kind() == LayerKind::OneMode { 0 } else { layer.items().len() };
        PER_HELD_LINK * (layer.incidence().entries() + layer.nodes().len()) as f64
            + PER_LABEL * own_labels as f64
    };
    multiplex.layers().iter().map(of_layer).sum::<f64>() + PER_LABEL * multiplex.nodes().len() as f64
}

fn bytes_on_any_route(multiplex: &Multiplex) -> f64 {
    let layers = multiplex.layers().len();
    PER_PAIR_OF_LAYERS * (layers as f64).powi(2)
        + PER_EXPLANATION * explain::most_values(multiplex.nodes().len(), layers) as f64
}

fn duration(seconds: f64) -> String {
    match seconds / 60.0 {
        ..1.5 => "a minute".into(),
        minutes @ ..120.0 => format!("{minutes:.0} minutes"),
        minutes => format!("{:.0} hours", minutes / 60.0),
    }
}
