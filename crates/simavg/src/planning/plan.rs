//! Which route a run takes.

use simavg_graph::{Layer, LayerKind, Multiplex};

use super::free_memory::available_memory;
use super::need::{bytes_held, bytes_on_any_route};
use crate::routes::low_rank::lacks_low_rank_mean;
use crate::routes::sparse;
use crate::{Bootstrap, Error, Pipeline};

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
        if self.null > 0 {
            crate::Null::check(multiplex)?;
        }
        if self.refine && !multiplex.layers().iter().any(crate::groups::refine::has_items) {
            return Err(Error::Conflict(
                "`refine` needs a layer of links to items, and there is none; leave it out".into(),
            ));
        }
        if self.sizes.as_ref().is_some_and(|sizes| sizes.len() != multiplex.nodes().len()) {
            return Err(Error::Conflict("the sizes need one value for each node".into()));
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

    /// Why a route cannot be taken, if it cannot.
    pub(super) fn obstacle(&self, multiplex: &Multiplex, route: Route) -> Option<String> {
        let name = self.metric.name();
        let of_metric = match route {
            Route::Dense => return None,
            Route::Rows => (!self.metric.is_linear())
                .then(|| format!("the {name} mean cannot be computed row by row, as `metric=frobenius` can")),
            Route::LowRank => {
                (self.metric.has_low_rank_mean() == Some(false)).then(|| lacks_low_rank_mean(&name))
            }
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
}
