use rayon::prelude::*;

use crate::selector::Entry;
use crate::{Negatives, Neighbours, NetworkError, Partition, Selector, TopK, largest_first};

/// An undirected edge, with `source < target` and a positive weight.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Edge {
    pub(crate) source: u32,
    pub(crate) target: u32,
    pub(crate) weight: f64,
}

impl Edge {
    pub(crate) fn new(a: u32, b: u32, weight: f64) -> Self {
        Self { source: a.min(b), target: a.max(b), weight }
    }

    /// The end with the lower number.
    pub fn source(&self) -> usize {
        self.source as usize
    }

    /// The end with the higher number.
    pub fn target(&self) -> usize {
        self.target as usize
    }

    /// The weight.
    pub fn weight(&self) -> f64 {
        self.weight
    }
}

/// An undirected network with positive weights, no loops, and each pair at most once.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "StoredNetwork")
)]
pub struct Network {
    nodes: usize,
    edges: Vec<Edge>,
}

impl Network {
    /// Builds a network on nodes `0..nodes`. A pair given twice keeps its larger weight.
    ///
    /// # Errors
    /// For a loop, a node that does not exist, or a weight that is not positive and finite.
    pub fn from_edges(
        nodes: usize,
        edges: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<Self, NetworkError> {
        let check = |(from, to, weight): (usize, usize, f64)| {
            let valid = from != to
                && from.max(to) < nodes.min(u32::MAX as usize)
                && weight > 0.0
                && weight.is_finite();
            if !valid {
                return Err(NetworkError::BadEdge { from, to, weight, nodes });
            }
            Ok(Edge::new(from as u32, to as u32, weight))
        };
        Ok(Self::new(nodes, edges.into_iter().map(check).collect::<Result<_, _>>()?))
    }

    /// Joins the selections of nodes 0, 1, and so on. Entries for other nodes are ignored.
    pub fn from_neighbours(rows: Vec<Neighbours>) -> (Self, Negatives) {
        let nodes = rows.len();
        let mut negatives = Negatives::default();
        let mut edges = Vec::with_capacity(rows.iter().map(|row| row.kept.len()).sum());
        for (node, row) in (0..).zip(rows) {
            for Entry { column, value } in row.kept {
                if (column as usize) < nodes && column != node {
                    edges.push(Edge::new(node, column, value));
                }
            }
            negatives.add(row.negatives);
        }
        (Self::new(nodes, edges), negatives)
    }

    /// The network of a symmetric matrix that is given by `entry(row, column)`.
    ///
    /// Entries below 1e-12 of the largest diagonal entry are rounding noise, and count as 0.
    pub fn from_matrix(
        nodes: usize,
        entry: impl Fn(usize, usize) -> f64 + Sync,
        top_k: TopK,
    ) -> (Self, Negatives) {
        let noise = 1e-12 * (0..nodes).map(|node| entry(node, node).abs()).fold(0.0, f64::max);
        let selector = Selector::new(top_k.resolve(nodes), noise);
        let select = |selector: &mut Selector, node: usize| {
            selector.offer_all(node, (0..nodes).map(|other| (other, entry(other, node))));
            selector.finish(node)
        };
        Self::from_neighbours((0..nodes).into_par_iter().map_with(selector, select).collect())
    }

    pub(crate) fn new(nodes: usize, mut edges: Vec<Edge>) -> Self {
        let pair = |edge: &Edge| (edge.source, edge.target);
        edges.par_sort_unstable_by(|a, b| pair(a).cmp(&pair(b)).then(b.weight.total_cmp(&a.weight)));
        edges.dedup_by_key(|edge| pair(edge));
        edges.shrink_to_fit();
        Self { nodes, edges }
    }

    /// The number of nodes, isolated ones included.
    pub fn nodes(&self) -> usize {
        self.nodes
    }

    /// The edges, ordered by source and then by target.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The weighted degree of each node.
    pub fn strengths(&self) -> Vec<f64> {
        let mut strengths = vec![0.0; self.nodes];
        for edge in &self.edges {
            strengths[edge.source()] += edge.weight;
            strengths[edge.target()] += edge.weight;
        }
        strengths
    }

    /// The nodes from the largest down, by these sizes or else by their strength. Of two as large the stronger comes
    /// first, and of two that differ only by rounding the earlier.
    ///
    /// # Panics
    /// If there are fewer sizes than nodes.
    pub fn nodes_by_size(&self, sizes: Option<&[f64]>) -> Vec<usize> {
        let mut nodes = largest_first(&self.strengths());
        if let Some(sizes) = sizes {
            nodes.sort_by(|&a, &b| sizes[b].total_cmp(&sizes[a]));
        }
        nodes
    }

    /// The modularity of a partition at a resolution. It is 0 for a network without edges.
    ///
    /// # Errors
    /// If the partition has another number of nodes.
    pub fn modularity(&self, partition: &Partition, resolution: f64) -> Result<f64, NetworkError> {
        let labels = partition.labels_for(self.nodes)?;
        let total: f64 = self.edges.iter().map(Edge::weight).sum();
        let mut inside = 0.0;
        let mut volumes = vec![0.0; partition.count()];
        for edge in &self.edges {
            let a = labels[edge.source()];
            let b = labels[edge.target()];
            let share = edge.weight / total;
            inside += if a == b { share } else { 0.0 };
            volumes[a] += share / 2.0;
            volumes[b] += share / 2.0;
        }
        Ok(inside - resolution * volumes.iter().map(|volume| volume * volume).sum::<f64>())
    }

    /// The edges that are among the `k` strongest of either end.
    #[must_use]
    pub fn strongest(&self, k: usize) -> Self {
        self.select(Selector::new(Some(k), 0.0), Selector::finish)
    }

    /// The same, where a second opinion decides among a node's edges that are within `share` of its
    /// `k`-th; see [`Selector::finish_by`]. That gets the node too.
    #[must_use]
    pub fn strongest_by(
        &self,
        k: usize,
        share: f64,
        second_opinion: impl Fn(usize, &[usize]) -> Vec<f64> + Sync,
    ) -> Self {
        let selector = Selector::new(Some(k), 0.0).with_near_ties(share);
        self.select(selector, |selector, node| {
            selector.finish_by(node, |others| second_opinion(node, others))
        })
    }

    /// Each node's neighbours, with the weights of the edges to them.
    pub(crate) fn neighbours(&self) -> Vec<Vec<(usize, f64)>> {
        let mut lists = vec![Vec::new(); self.nodes];
        for edge in &self.edges {
            lists[edge.source()].push((edge.target(), edge.weight));
            lists[edge.target()].push((edge.source(), edge.weight));
        }
        lists
    }

    fn select(&self, selector: Selector, finish: impl Fn(&mut Selector, usize) -> Neighbours + Sync) -> Self {
        let lists = self.neighbours();
        let select = |selector: &mut Selector, (node, list): (usize, Vec<(usize, f64)>)| {
            selector.offer_all(node, list.into_iter());
            finish(selector, node)
        };
        let (network, _) =
            Self::from_neighbours(lists.into_par_iter().enumerate().map_with(selector, select).collect());
        network
    }

    pub(crate) fn mean_weight(&self) -> f64 {
        self.edges.iter().map(|edge| edge.weight / self.edges.len() as f64).sum()
    }
}

/// A network as serde reads it, before its edges are checked.
#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
struct StoredNetwork {
    nodes: usize,
    edges: Vec<StoredEdge>,
}

#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
struct StoredEdge {
    source: usize,
    target: usize,
    weight: f64,
}

#[cfg(feature = "serde")]
impl TryFrom<StoredNetwork> for Network {
    type Error = NetworkError;

    fn try_from(StoredNetwork { nodes, edges }: StoredNetwork) -> Result<Self, NetworkError> {
        Self::from_edges(nodes, edges.into_iter().map(|edge| (edge.source, edge.target, edge.weight)))
    }
}
