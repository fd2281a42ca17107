//! Local edges: each node spreads one unit over its `k` nearest neighbours.
//!
//! With its entries `s_1 >= ... >= s_k`, a node gives neighbour `j` the share `(s_j - s_k) / sum_i (s_i - s_k)`. An
//! edge's weight is the sum of what its two ends give. So the weights tell near from nearer even where the entries are
//! nearly equal, and a sparse region of the data weighs as much as a dense one.

use rayon::prelude::*;

use crate::ties::TIE;
use crate::{Edge, Network};

impl Network {
    /// The local edges of a network that holds each node's `k` strongest entries.
    ///
    /// The `k`-th neighbour gets nothing, unless all tie and so share alike. For a node with fewer than `k` edges, the
    /// `k`-th entry is 0.
    #[must_use]
    pub fn local(&self, k: usize) -> Self {
        let k = k.min(self.nodes().saturating_sub(1));
        let given_by = |(node, neighbours): (usize, Vec<(usize, f64)>)| {
            let edge = move |(other, share): (usize, f64)| Edge::new(node as u32, other as u32, share);
            shares(neighbours, k).into_iter().map(edge)
        };
        let mut given: Vec<Edge> =
            self.neighbours().into_par_iter().enumerate().flat_map_iter(given_by).collect();
        given.par_sort_unstable_by_key(|edge| (edge.source, edge.target));
        given.dedup_by(|later, first| {
            let is_mutual = (later.source, later.target) == (first.source, first.target);
            if is_mutual {
                first.weight += later.weight;
            }
            is_mutual
        });
        Self::new(self.nodes(), given)
    }
}

/// The neighbours that get something, each with its share.
fn shares(mut neighbours: Vec<(usize, f64)>, k: usize) -> Vec<(usize, f64)> {
    if neighbours.is_empty() || k == 0 {
        return Vec::new();
    }
    neighbours.sort_by(|(_, a), (_, b)| b.total_cmp(a));
    let (_, strongest) = neighbours[0];
    let last = neighbours.get(k - 1).map_or(0.0, |&(_, entry)| entry);
    let exceeds_last = |entry: f64| entry > last * (1.0 + TIE);
    let mut shares = Vec::new();
    for (other, entry) in neighbours {
        if exceeds_last(entry) {
            shares.push((other, (entry - last) / strongest));
        } else if !exceeds_last(strongest) && entry >= last * (1.0 - TIE) {
            shares.push((other, 1.0));
        }
    }
    let total: f64 = shares.iter().map(|&(_, share)| share).sum();
    for (_, share) in &mut shares {
        *share /= total;
    }
    shares.retain(|&(_, share)| share > 0.0);
    shares
}

#[cfg(test)]
mod tests {
    use super::*;

    fn local(nodes: usize, edges: &[(usize, usize, f64)], k: usize) -> Vec<(usize, usize, f64)> {
        let network = Network::from_edges(nodes, edges.iter().copied()).unwrap().local(k);
        let rounded = |weight: f64| (weight * 1e9).round() / 1e9;
        network.edges().iter().map(|edge| (edge.source(), edge.target(), rounded(edge.weight()))).collect()
    }

    #[test]
    fn shares_follow_the_excess_over_the_last_entry() {
        // The centre gives 3/4, 1/4 and nothing. Each leaf has one edge, which gets its whole unit.
        let star = [(0, 1, 0.8), (0, 2, 0.6), (0, 3, 0.5), (0, 4, 0.1)];
        assert_eq!(local(6, &star, 3), [(0, 1, 1.75), (0, 2, 1.25), (0, 3, 1.0), (0, 4, 1.0)]);
    }

    #[test]
    fn entries_that_all_tie_share_alike() {
        let star = [(0, 1, 0.5), (0, 2, 0.5), (0, 3, 0.5 + 1e-15), (0, 4, 0.5), (0, 5, 0.2)];
        assert_eq!(local(6, &star, 2), [(0, 1, 1.25), (0, 2, 1.25), (0, 3, 1.25), (0, 4, 1.25), (0, 5, 1.0)]);
    }

    #[test]
    fn the_smallest_networks_keep_an_edge() {
        assert_eq!(local(2, &[(0, 1, 0.3)], 30), [(0, 1, 2.0)]);
        assert_eq!(local(1, &[], 30), []);
    }
}
