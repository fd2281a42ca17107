//! Communities of high modularity.

use std::ops::ControlFlow;

use rayon::prelude::*;
use single_clustering::community_search::leiden::{LeidenConfig, leiden};
use single_clustering::network::CSRNetwork;

use crate::{Network, NetworkError, Partition, coarse, split};

pub(crate) const HIGHEST_RESOLUTION: f64 = 1e6;

/// Past this many edges, a search may lump large groups together.
const EDGES_THAT_LUMP: usize = 1_000_000;

/// Past this many nodes, a search takes them in small groups.
const MOST_SINGLE_NODES: usize = 200_000;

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

    /// The partition of highest modularity among several runs: 16 on a small network, down to 2
    /// on a large one. An isolated node is a community of its own.
    ///
    /// # Errors
    /// If a setting is out of range.
    pub fn run(&self, network: &Network) -> Result<Partition, NetworkError> {
        self.search(network, &|_| ControlFlow::Continue(())).map(|found| found.partition)
    }

    /// Whether a search of so many nodes first gathers them in small groups. That is several times as fast, and lumps
    /// no large groups together, but can give up about 1% of the modularity.
    pub fn gathers(nodes: usize) -> bool {
        nodes > MOST_SINGLE_NODES
    }

    /// The runs at one resolution, the best last.
    pub(crate) fn at(&self, resolution: f64, network: &Network) -> Result<Vec<Partition>, NetworkError> {
        let failed =
            |error: single_clustering::error::ClusteringError| NetworkError::Failed(error.to_string());
        // The library keeps weights in single precision and has an absolute threshold.
        let unit = network.mean_weight();
        let edges: Vec<_> =
            network.edges().iter().map(|edge| (edge.source(), edge.target(), edge.weight() / unit)).collect();
        let graph = CSRNetwork::from_edges(network.nodes(), &edges).map_err(failed)?;
        drop(edges);
        let mut random = fastrand::Rng::with_seed(self.seed);
        let runs = (1_000_000 / network.edges().len().max(1)).clamp(2, 16);
        let seeds: Vec<u64> = (0..runs).map(|_| random.u64(..)).collect();
        let find = |graph: &CSRNetwork, resolution: f64, seed: u64, n_iterations: usize| {
            let refine = self.method == Method::Leiden;
            let config = LeidenConfig {
                seed: Some(seed),
                refine,
                n_iterations,
                ..LeidenConfig::with_resolution(resolution)
            };
            Ok(Partition::from_labels(leiden(graph, &config).map_err(failed)?.into_labels()))
        };
        let gathers = Self::gathers(network.nodes());
        let search = |&seed: &u64| {
            let method = |graph: &CSRNetwork| find(graph, resolution, seed, if runs > 2 { 10 } else { 4 });
            if gathers { coarse::search(&graph, resolution, seed, method) } else { method(&graph) }
        };
        let mut partitions: Vec<Partition> =
            seeds.par_iter().map(search).collect::<Result<_, NetworkError>>()?;
        drop(graph);
        if network.edges().len() > EDGES_THAT_LUMP && !gathers {
            split::lumps_in_runs(network, &mut partitions, resolution, |run, nodes, edges| {
                let edges: Vec<_> = edges.iter().map(|&(a, b, weight)| (a, b, weight / unit)).collect();
                find(&CSRNetwork::from_edges(nodes, &edges).map_err(failed)?, 1.0, seeds[run], 2)
            })?;
        }
        let scored = |partition: Partition| Ok((network.modularity(&partition, resolution)?, partition));
        let mut found: Vec<(f64, Partition)> =
            partitions.into_par_iter().map(scored).collect::<Result<_, NetworkError>>()?;
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(found.into_iter().map(|run| run.1).collect())
    }
}
