use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::hash::Hash;

use crate::NetworkError;

/// A community for each node. Communities are numbered from 0, the largest first.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(from = "StoredPartition"))]
pub struct Partition {
    labels: Vec<usize>,
    sizes: Vec<usize>,
}

impl Partition {
    /// Groups the nodes that have equal labels.
    pub fn from_labels<L: Hash + Eq>(labels: impl IntoIterator<Item = L>) -> Self {
        let mut numbers = HashMap::new();
        let mut sizes = Vec::new();
        let number = |label| {
            let next = numbers.len();
            let number = *numbers.entry(label).or_insert(next);
            sizes.resize(numbers.len(), 0);
            sizes[number] += 1;
            number
        };
        let labels: Vec<usize> = labels.into_iter().map(number).collect();
        let mut by_size: Vec<usize> = (0..sizes.len()).collect();
        by_size.sort_by_key(|&number| Reverse(sizes[number]));
        let mut ranks = vec![0; sizes.len()];
        for (rank, &number) in by_size.iter().enumerate() {
            ranks[number] = rank;
        }
        Self {
            labels: labels.into_iter().map(|number| ranks[number]).collect(),
            sizes: by_size.into_iter().map(|number| sizes[number]).collect(),
        }
    }

    /// The connected parts of so many nodes, of which these pairs are linked.
    pub(crate) fn connected(nodes: usize, pairs: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut parents: Vec<usize> = (0..nodes).collect();
        for (a, b) in pairs {
            let [a, b] = [a, b].map(|node| root(&mut parents, node));
            parents[a.max(b)] = a.min(b);
        }
        Self::from_labels((0..nodes).map(|node| root(&mut parents, node)))
    }

    /// The community of each node.
    pub fn labels(&self) -> &[usize] {
        &self.labels
    }

    /// The number of nodes in each community.
    pub fn sizes(&self) -> &[usize] {
        &self.sizes
    }

    /// The number of communities.
    pub fn count(&self) -> usize {
        self.sizes.len()
    }

    /// Each community of this partition and of another that have nodes in common, with their number. In order.
    pub fn overlaps(&self, other: &Self) -> Vec<(usize, usize, usize)> {
        let mut counts = BTreeMap::new();
        for pair in self.labels.iter().zip(&other.labels) {
            *counts.entry(pair).or_insert(0) += 1;
        }
        counts.into_iter().map(|((&own, &others), count)| (own, others, count)).collect()
    }

    pub(crate) fn labels_for(&self, nodes: usize) -> Result<&[usize], NetworkError> {
        let labels = self.labels.len();
        if labels == nodes { Ok(&self.labels) } else { Err(NetworkError::SizeMismatch { labels, nodes }) }
    }
}

/// The node that stands for this one's part. The way there is halved on each visit.
fn root(parents: &mut [usize], mut node: usize) -> usize {
    while parents[node] != node {
        parents[node] = parents[parents[node]];
        node = parents[node];
    }
    node
}

/// A partition as serde reads it. The sizes are counted anew.
#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
struct StoredPartition {
    labels: Vec<usize>,
}

#[cfg(feature = "serde")]
impl From<StoredPartition> for Partition {
    fn from(stored: StoredPartition) -> Self {
        Self::from_labels(stored.labels)
    }
}
