//! How much memory a run needs, and which route fits.

use simavg_graph::{Layer, LayerKind, Multiplex, Projection};

use crate::{Error, Pipeline};

/// How the mean is computed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Route {
    /// With node-by-node matrices.
    Dense,
    /// Exactly, one row at a time. It needs a linear metric, and gives no matrix.
    Rows,
    /// As a factor of limited rank.
    LowRank,
}

impl Route {
    /// The route as one lower-case word.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Dense => "dense",
            Self::Rows => "rows",
            Self::LowRank => "low-rank",
        }
    }
}

/// The route of a run and its need for memory, known before anything large is allocated.
#[derive(Debug, Clone, Copy)]
pub struct Plan {
    route: Route,
    nodes: usize,
    layers: usize,
    needed: u64,
    available: u64,
}

impl Plan {
    /// The route.
    pub fn route(&self) -> Route {
        self.route
    }

    /// An estimate of the bytes that the run allocates.
    pub fn needed(&self) -> u64 {
        self.needed
    }

    /// The bytes that it may use.
    pub fn available(&self) -> u64 {
        self.available
    }

    /// Fails, with the estimate and the way out, if the run needs more than is available.
    pub fn ensure_it_fits(&self) -> Result<(), Error> {
        let Self { route, nodes, layers, needed, available } = *self;
        let way_out = match route {
            Route::Dense => {
                "Use --metric frobenius with --top-k K, which is exact, or --metric wasserstein with \
                 --rank 64: neither holds a node-by-node matrix. Or drop nodes with --min-node-links."
            }
            _ => "Lower --top-k or --rank, use --projection g, or drop nodes with --min-node-links.",
        };
        if needed <= available {
            Ok(())
        } else {
            Err(Error::TooLarge { nodes, layers, needed, available, way_out })
        }
    }
}

/// Bytes for each kept entry of the network, through selection, communities and layout.
const PER_NEIGHBOUR: f64 = 72.0;
/// Bytes for each link of a sparse layer, in its copies by node and by item.
const PER_LINK: f64 = 48.0;
/// Node-by-rank matrices that the rank-limited solver holds, its history included.
const FACTOR_COPIES: f64 = 22.0;

impl Pipeline {
    /// Chooses the route for these layers.
    pub fn plan(&self, multiplex: &Multiplex) -> Result<Plan, Error> {
        let (nodes, layers) = (multiplex.nodes().len(), multiplex.layers().len());
        let available = self.max_memory.unwrap_or_else(available_memory);
        let plan =
            |route| Plan { route, nodes, layers, needed: self.estimate(multiplex, route) as u64, available };
        match (self.route, self.rank) {
            (None | Some(Route::LowRank), Some(_)) => Ok(plan(Route::LowRank)),
            (Some(_), Some(_)) | (Some(Route::LowRank), None) => {
                Err(Error::Conflict("--rank and --route exclude each other; give one of them".into()))
            }
            (Some(route), None) => Ok(plan(route)),
            (None, None) => {
                let (dense, rows) = (plan(Route::Dense), plan(Route::Rows));
                let by_rows =
                    dense.needed > available && rows.needed < dense.needed && self.works_by_rows(multiplex);
                Ok(if by_rows { rows } else { dense })
            }
        }
    }

    fn works_by_rows(&self, multiplex: &Multiplex) -> bool {
        let layers = multiplex.layers();
        self.metric.is_linear()
            && layers.iter().all(|layer| layer.kind() != LayerKind::Similarity)
            && self.similarity.rows(&layers[0]).is_some()
    }

    fn estimate(&self, multiplex: &Multiplex, route: Route) -> f64 {
        let (n, layers) = (multiplex.nodes().len(), multiplex.layers());
        let links_of = |layer: &Layer| match layer.kind() {
            LayerKind::TwoMode if self.projection == Projection::F => layer.projection_size(),
            _ => layer.incidence().entries(),
        };
        let links = layers.iter().map(|layer| links_of(layer) as f64 * PER_LINK);
        let network = PER_NEIGHBOUR * n as f64 * self.top_k.resolve(n).map_or(n, |k| k.min(n)) as f64;
        let dense = |count: usize| 8.0 * count as f64 * (n as f64).powi(2);
        let solver = dense(self.metric.workspace(layers.len()));
        match route {
            Route::Dense => {
                dense(layers.len()) + solver.max(dense(1) + network).max(links.fold(0.0, f64::max))
            }
            Route::Rows => links.sum::<f64>() + network,
            Route::LowRank => {
                let rank = self.rank.unwrap_or(n).min(n);
                let items = layers.iter().map(|layer| layer.items().len()).max().unwrap_or(0);
                let factors = 8.0 * rank as f64 * (FACTOR_COPIES * n as f64 + items as f64);
                links.sum::<f64>()
                    + network
                    + factors
                    + if rank == n { dense(layers.len()) + solver } else { 0.0 }
            }
        }
    }
}

/// What the system, the container and the process's own limits leave free.
fn available_memory() -> u64 {
    let Ok(mut system) = sysinfo::System::new() else { return process_limit().unwrap_or(u64::MAX) };
    system.refresh_memory();
    // A container's file cache gives way when memory is needed.
    let container = system.cgroup_limits().map(|limits| limits.total_memory.saturating_sub(limits.rss));
    let known = [Some(system.available_memory()).filter(|&bytes| bytes > 0), container, process_limit()];
    known.into_iter().flatten().min().unwrap_or(u64::MAX)
}

/// The limit set by `ulimit -v` or `ulimit -d`, where the system shows it.
fn process_limit() -> Option<u64> {
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    let soft_limit = |line: &str| {
        let rest = line.strip_prefix("Max address space").or(line.strip_prefix("Max data size"))?;
        rest.split_whitespace().next()?.parse().ok()
    };
    limits.lines().filter_map(soft_limit).min()
}

/// A number of bytes for people to read: `1.5 GiB`.
pub fn format_bytes(bytes: u64) -> String {
    let units = ["KiB", "MiB", "GiB", "TiB"];
    let step = (bytes.max(1).ilog2() / 10).clamp(1, 4);
    format!("{:.1} {}", bytes as f64 / 1024f64.powi(step as i32), units[step as usize - 1])
}
