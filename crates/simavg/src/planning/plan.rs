//! The route that a run takes, and whether it fits in memory.

use simavg_graph::{Layer, LayerKind, Multiplex};
use simavg_message::Decision;

use super::choices::Choices;
use super::decisions;
use super::free_memory::available_memory;
use super::need::{bytes_held, bytes_on_any_route};
use super::route::{Route, RouteCause};
use crate::groups::refine::has_items;
use crate::routes::low_rank::lacks_low_rank_mean;
use crate::routes::sparse;
use crate::{Bootstrap, Error, Null, Pipeline};

/// The choices of a run and its need for memory, known before anything large is allocated.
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
    #[cfg_attr(feature = "serde", serde(skip))]
    cause: RouteCause,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) choices: Choices,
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

    /// Each choice that depends on size or memory, with its reason. A few can change once the work has begun, such as
    /// those that follow the number of edges; [`Aggregate::plan`](crate::Aggregate::plan) has them as they were taken.
    pub fn decisions(&self) -> Vec<Decision> {
        decisions::all(self.cause, &self.choices)
    }

    /// How many rounds of a bootstrap or a null model run at the same time.
    pub(crate) fn rounds_at_once(&self) -> usize {
        if !self.choices.rounds_side_by_side {
            return 1;
        }
        let room = (self.available / self.needed.max(1)) as usize;
        room.clamp(1, rayon::current_num_threads())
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

impl Pipeline {
    /// Chooses the route for these layers, and all that follows from it.
    ///
    /// # Errors
    /// [`Error::Conflict`], with the reason, if the settings ask for a route that they cannot take.
    pub fn plan(&self, multiplex: &Multiplex) -> Result<Plan, Error> {
        self.check_layers(multiplex)?;
        // What is free has the layers taken off already.
        let available = self
            .max_memory
            .unwrap_or_else(|| available_memory().saturating_add(bytes_held(multiplex) as u64));
        if let Some(route) = self.route_asked_for(multiplex)? {
            return Ok(self.plan_on(route, multiplex, available));
        }
        if self.is_auto {
            let (route, cause) = self.quick_route(multiplex);
            let quick = Plan { cause, ..self.plan_on(route, multiplex, available) };
            if quick.needed <= available || route != Route::Dense {
                return Ok(quick);
            }
        }
        let dense = self.plan_on(Route::Dense, multiplex, available);
        if dense.needed <= available {
            return Ok(dense);
        }
        let route = if self.metric.is_linear() { Route::Rows } else { Route::Subspace };
        if self.obstacle(multiplex, route).is_none() {
            let other = self.plan_on(route, multiplex, available);
            if other.needed < dense.needed {
                return Ok(other);
            }
        }
        Ok(Plan { cause: RouteCause::NoSmallerRoute, ..dense })
    }

    fn plan_on(&self, route: Route, multiplex: &Multiplex, available: u64) -> Plan {
        let choices = Choices::new(self, multiplex, route);
        let on_any_route = bytes_on_any_route(multiplex, &choices.samples);
        let on_this_route = self.bytes_needed(multiplex, &choices);
        let nodes = multiplex.nodes().len();
        let layers = multiplex.layers().len();
        let way_out = if on_any_route > on_this_route && layers > nodes {
            "Each layer is compared with each: use fewer with `only_layers`, or join some with `pool`."
        } else {
            self.way_out(multiplex, route)
        };
        let needed = (bytes_held(multiplex) as u64).saturating_add((on_any_route + on_this_route) as u64);
        Plan { route, nodes, layers, needed, available, way_out, cause: self.cause_of(route), choices }
    }

    /// Why these settings led to a route that fits.
    pub(crate) fn cause_of(&self, route: Route) -> RouteCause {
        if self.rank.is_some() {
            RouteCause::Rank
        } else if self.route.is_some() {
            RouteCause::Asked
        } else if route == Route::Dense {
            RouteCause::MatricesFit
        } else {
            RouteCause::MatricesDoNotFit
        }
    }

    /// Fails if a setting does not suit these layers, on any route.
    pub(crate) fn check_layers(&self, multiplex: &Multiplex) -> Result<(), Error> {
        for layer in multiplex.layers() {
            self.check_similarity(layer)?;
            self.check_columns(layer)?;
        }
        if self.bootstrap > 0 {
            Bootstrap::check(multiplex)?;
        }
        if self.null > 0 {
            Null::check(multiplex)?;
        }
        if self.refine && !multiplex.layers().iter().any(has_items) {
            return Err(Error::Conflict(
                "`refine` needs a layer of links to items, and there is none; leave it out".into(),
            ));
        }
        if self.sizes.as_ref().is_some_and(|sizes| sizes.len() != multiplex.nodes().len()) {
            return Err(Error::Conflict("the sizes need one value for each node".into()));
        }
        Ok(())
    }

    fn route_asked_for(&self, multiplex: &Multiplex) -> Result<Option<Route>, Error> {
        let (route, setting) = match (self.route, self.rank) {
            (None, None) => return Ok(None),
            (None | Some(Route::LowRank), Some(_)) => (Route::LowRank, "`rank`".into()),
            (Some(_), Some(_)) | (Some(Route::LowRank), None) => {
                return Err(Error::Conflict(
                    "`rank` and `route` exclude each other; give one of them".into(),
                ));
            }
            (Some(route), None) => (route, format!("`route={}`", route.as_str())),
        };
        match self.obstacle(multiplex, route) {
            Some(reason) => Err(Error::Conflict(format!("{setting} cannot be used: {reason}"))),
            None => Ok(Some(route)),
        }
    }

    /// Why a route cannot be taken, if it cannot.
    pub(super) fn obstacle(&self, multiplex: &Multiplex, route: Route) -> Option<String> {
        let name = self.metric.name();
        match route {
            Route::Dense => None,
            Route::Rows if !self.metric.is_linear() => {
                Some(format!("the {name} mean cannot be computed row by row, as `metric=frobenius` can"))
            }
            Route::LowRank if self.metric.has_low_rank_mean() == Some(false) => {
                Some(lacks_low_rank_mean(&name))
            }
            Route::Subspace if !self.metric.commutes_with_rotations() => Some(format!(
                "the {name} mean is not known to commute with rotations, as `metric=riemannian` does"
            )),
            _ => sparse::obstacle(self, multiplex),
        }
    }

    fn way_out(&self, multiplex: &Multiplex, route: Route) -> &'static str {
        let is_ready = |layer: &Layer| layer.kind() == LayerKind::Similarity;
        match route {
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
}
