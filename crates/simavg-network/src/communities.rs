//! Communities of high modularity.

use rayon::prelude::*;
use single_clustering::community_search::leiden::{LeidenConfig, leiden};
use single_clustering::error::ClusteringError;
use single_clustering::network::CSRNetwork;

use crate::thresholds::Effort;
use crate::ties::SAME_MODULARITY;
use crate::{Network, NetworkError, Partition, Search, Thresholds, coarse, split};

pub(crate) const HIGHEST_RESOLUTION: f64 = 1e6;

/// A search within one community only has to show whether that holds several groups.
const ITERATIONS_WITHIN: usize = 2;

/// How communities are searched for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Method {
    /// Leiden, whose communities are connected.
    #[default]
    Leiden,
    /// Louvain, as in the paper.
    Louvain,
}

/// A search for communities. Start from `Clustering::default()`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
#[non_exhaustive]
pub struct Clustering {
    /// The algorithm.
    pub method: Method,
    /// Higher values give more and smaller communities. Default 1.
    pub resolution: f64,
    /// The seed of the random choices. Default 0.
    pub seed: u64,
    /// The number of communities to find, by a search that starts from `resolution`. Default none.
    pub groups: Option<usize>,
}

impl Default for Clustering {
    fn default() -> Self {
        Self { method: Method::default(), resolution: 1.0, seed: 0, groups: None }
    }
}

impl Clustering {
    /// Fails if a setting is out of range.
    ///
    /// # Errors
    /// Unless the resolution is above 0 and at most 1e6, and `groups` at least 1.
    pub fn check(&self) -> Result<(), NetworkError> {
        if self.groups == Some(0) {
            return Err(NetworkError::NoGroups);
        }
        let valid = self.resolution > 0.0 && self.resolution <= HIGHEST_RESOLUTION;
        if valid { Ok(()) } else { Err(NetworkError::BadResolution(self.resolution)) }
    }

    /// Whether a search of so many nodes is [`Search::Gathered`], unless it is told otherwise.
    pub fn gathers(nodes: usize) -> bool {
        Thresholds::default().search(nodes, 0) == Search::Gathered
    }

    /// The runs at one resolution, the best last.
    pub(crate) fn runs_at(
        &self,
        resolution: f64,
        search: Search,
        network: &Network,
    ) -> Result<Vec<Partition>, NetworkError> {
        // The library keeps weights in single precision and has an absolute threshold.
        let unit = network.mean_weight();
        let edges = network.edges().iter().map(|edge| (edge.source(), edge.target(), edge.weight()));
        let graph = graph_of(network.nodes(), edges, unit)?;
        let Effort { runs, iterations } = Effort::for_edges(network.edges().len());
        let mut random = fastrand::Rng::with_seed(self.seed);
        let seeds: Vec<u64> = (0..runs).map(|_| random.u64(..)).collect();
        let run = |&seed: &u64| {
            let method = |graph: &CSRNetwork| self.find(graph, resolution, seed, iterations);
            if search == Search::Gathered {
                coarse::search(&graph, resolution, seed, method)
            } else {
                method(&graph)
            }
        };
        let mut partitions: Vec<Partition> =
            seeds.par_iter().map(run).collect::<Result<_, NetworkError>>()?;
        drop(graph);
        if search == Search::Split {
            split::lumps_in_runs(network, &mut partitions, resolution, |run, nodes, edges| {
                self.find(&graph_of(nodes, edges.iter().copied(), unit)?, 1.0, seeds[run], ITERATIONS_WITHIN)
            })?;
        }
        let scored = |partition: Partition| Ok((network.modularity(&partition, resolution)?, partition));
        let mut found: Vec<(f64, Partition)> =
            partitions.into_par_iter().map(scored).collect::<Result<_, NetworkError>>()?;
        // Among runs that are as good as the best but for rounding, the last one is taken.
        let best = found.iter().map(|&(modularity, _)| modularity).fold(f64::MIN, f64::max);
        let evened = |modularity: f64| if best - modularity <= SAME_MODULARITY { best } else { modularity };
        found.sort_by(|&(a, _), &(b, _)| evened(a).total_cmp(&evened(b)));
        Ok(found.into_iter().map(|(_, partition)| partition).collect())
    }

    /// One run of the method.
    fn find(
        &self,
        graph: &CSRNetwork,
        resolution: f64,
        seed: u64,
        iterations: usize,
    ) -> Result<Partition, NetworkError> {
        let config = LeidenConfig {
            seed: Some(seed),
            refine: self.method == Method::Leiden,
            n_iterations: iterations,
            ..LeidenConfig::with_resolution(resolution)
        };
        Ok(Partition::from_labels(leiden(graph, &config).map_err(failed)?.into_labels()))
    }
}

/// The library's form of a network, with its weights in this unit.
fn graph_of(
    nodes: usize,
    edges: impl Iterator<Item = (usize, usize, f64)>,
    unit: f64,
) -> Result<CSRNetwork, NetworkError> {
    let edges: Vec<_> = edges.map(|(a, b, weight)| (a, b, weight / unit)).collect();
    CSRNetwork::from_edges(nodes, &edges).map_err(failed)
}

fn failed(cause: ClusteringError) -> NetworkError {
    NetworkError::Failed(cause.to_string())
}
