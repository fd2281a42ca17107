//! The layers' items correct the communities.
//!
//! Each community has its own shares of each layer's items. A node's membership follows the likelihood of its
//! items under those, the community's size, and the share of the node's edges that lead there.

use rayon::prelude::*;
use simavg_graph::{Incidence, Layer, LayerKind, Multiplex};
use simavg_network::{Network, Partition, largest_first};

use crate::progress::reach;
use crate::{Error, Progress};

/// What refining did.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Refinement {
    /// The nodes that changed their community.
    pub moved: usize,
    /// For each node, its communities with their shares, which add up to 1. Its own is first.
    pub memberships: Vec<Vec<(usize, f64)>>,
}

const STEPS: usize = 15;
/// A community's shares are shrunk towards the layer's, which count as this part of the community's items.
const PRIOR: f64 = 0.3;
/// Items are not independent, so their evidence grows only as this times the root of their number.
const WEIGHT_OF_ITEMS: f64 = 2.0;
const WEIGHT_OF_EDGES: f64 = 2.0;
/// The share of its edges that a node is taken to have in a community where it has none.
const UNSEEN_EDGES: f64 = 0.02;
/// A node is scored for at most this many communities, which keeps the work linear in the links.
const MOST_CANDIDATES: usize = 32;
const SMALLEST_SHARE: f64 = 1e-3;
/// A community is dissolved if it has less than this share of a typical node's, within these bounds on its nodes.
const TINY_SHARE: f64 = 0.05;
const ALWAYS_TINY: f64 = 3.0;
const NEVER_TINY: f64 = 20.0;

/// Communities, each with a share or a score.
type Shares = Vec<(usize, f64)>;

/// What refining may do to the number of communities.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Count {
    /// No community is dissolved or left empty.
    Stays,
    MayFall,
}

pub(crate) fn has_items(layer: &Layer) -> bool {
    matches!(layer.kind(), LayerKind::OneMode | LayerKind::TwoMode)
}

pub(super) fn refine(
    multiplex: &Multiplex,
    weights: &[f64],
    network: &Network,
    start: &Partition,
    count: Count,
    progress: &dyn Progress,
) -> Result<(Partition, Refinement), Error> {
    let kept = kept_communities(start, count);
    let counted =
        multiplex.layers().iter().zip(weights).filter(|(layer, weight)| has_items(layer) && **weight > 0.0);
    let layers: Vec<_> =
        counted.map(|(layer, _)| (layer.incidence(), layer.incidence().transposed())).collect();
    let neighbours = neighbours(network);
    let own = |&community: &usize| if community < kept { vec![(community, 1.0)] } else { Vec::new() };
    let mut shares: Vec<Shares> = start.labels().iter().map(own).collect();
    for step in 0..STEPS {
        reach(progress, "refining", step as f64 / STEPS as f64)?;
        let mut sizes = vec![0.0; kept];
        for &(community, share) in shares.iter().flatten() {
            sizes[community] += share;
        }
        let profiles: Vec<Profile<'_>> =
            layers.iter().map(|(by_node, by_item)| Profile::new(by_node, by_item, &shares, kept)).collect();
        let update = |node: usize| {
            let by_edges =
                normalized(summed(neighbours[node].iter().map(|&(other, weight)| (&shares[other], weight))));
            if by_edges.is_empty() {
                return shares[node].clone();
            }
            let mut scores = candidates(by_edges, &sizes);
            for profile in &profiles {
                profile.add_evidence(node, &mut scores);
            }
            softmax(scores)
        };
        shares = (0..shares.len()).into_par_iter().map(update).collect();
    }
    Ok(settle(start, shares, if count == Count::Stays { kept } else { 0 }))
}

/// The number of communities, from the largest down, that nodes can move to.
fn kept_communities(start: &Partition, count: Count) -> usize {
    let typical =
        start.sizes().iter().map(|&size| (size as f64).powi(2)).sum::<f64>() / start.labels().len() as f64;
    let least = match count {
        Count::Stays => 2.0,
        Count::MayFall => (TINY_SHARE * typical).clamp(ALWAYS_TINY, NEVER_TINY),
    };
    start.sizes().partition_point(|&size| size as f64 >= least)
}

fn neighbours(network: &Network) -> Vec<Vec<(usize, f64)>> {
    let mut neighbours = vec![Vec::new(); network.nodes()];
    for edge in network.edges() {
        neighbours[edge.source()].push((edge.target(), edge.weight()));
        neighbours[edge.target()].push((edge.source(), edge.weight()));
    }
    neighbours
}

/// The weighted sum of some nodes' shares, in order of community.
fn summed<'a>(terms: impl Iterator<Item = (&'a Shares, f64)>) -> Shares {
    let mut sums = Shares::new();
    for (shares, weight) in terms {
        for &(community, share) in shares {
            match sums.binary_search_by_key(&community, |&(own, _)| own) {
                Ok(place) => {
                    let (_, sum) = &mut sums[place];
                    *sum += weight * share;
                }
                Err(place) => sums.insert(place, (community, weight * share)),
            }
        }
    }
    sums
}

fn normalized(mut shares: Shares) -> Shares {
    let total: f64 = shares.iter().map(|(_, share)| share).sum();
    for (_, share) in &mut shares {
        *share /= total;
    }
    shares
}

fn share_of(shares: &Shares, community: usize) -> f64 {
    let Ok(place) = shares.binary_search_by_key(&community, |&(own, _)| own) else { return 0.0 };
    let (_, share) = shares[place];
    share
}

/// The largest share first. Shares that differ only by rounding keep their order.
fn by_share(shares: &Shares) -> Shares {
    let values: Vec<f64> = shares.iter().map(|&(_, share)| share).collect();
    largest_first(&values).into_iter().map(|place| shares[place]).collect()
}

/// Every community, or if they are many those that the node's edges lead to, each with its score so far.
fn candidates(mut by_edges: Shares, sizes: &[f64]) -> Shares {
    if sizes.len() <= MOST_CANDIDATES {
        by_edges = (0..sizes.len()).map(|community| (community, share_of(&by_edges, community))).collect();
    } else {
        by_edges = by_share(&by_edges);
        by_edges.truncate(MOST_CANDIDATES);
    }
    let score = |(community, share): (usize, f64)| {
        (community, sizes[community].ln() + WEIGHT_OF_EDGES * (UNSEEN_EDGES + share).ln())
    };
    by_edges.into_iter().filter(|&(community, _)| sizes[community] > 0.0).map(score).collect()
}

fn softmax(mut scores: Shares) -> Shares {
    let best = scores.iter().map(|&(_, score)| score).fold(f64::NEG_INFINITY, f64::max);
    for (_, score) in &mut scores {
        *score = (*score - best).exp();
    }
    scores.retain(|&(_, share)| share >= SMALLEST_SHARE);
    normalized(scores)
}

/// How often each community holds each item of a layer.
struct Profile<'a> {
    by_node: &'a Incidence,
    by_item: &'a Incidence,
    counts: Vec<Shares>,
    totals: Vec<f64>,
}

impl<'a> Profile<'a> {
    fn new(by_node: &'a Incidence, by_item: &'a Incidence, shares: &[Shares], communities: usize) -> Self {
        let count = |item: usize| summed(by_item.row(item).map(|(node, _)| (&shares[node], 1.0)));
        let counts: Vec<Shares> = (0..by_item.rows()).into_par_iter().map(count).collect();
        let mut totals = vec![0.0; communities];
        for &(community, count) in counts.iter().flatten() {
            totals[community] += count;
        }
        Self { by_node, by_item, counts, totals }
    }

    /// An item's share in a community is `(count / total + PRIOR p) / (1 + PRIOR)`, with `p` its share in the layer.
    /// What is the same for all communities is left out of its logarithm.
    fn add_evidence(&self, node: usize, scores: &mut Shares) {
        let weight = WEIGHT_OF_ITEMS / (self.by_node.row(node).len() as f64).sqrt();
        for (item, _) in self.by_node.row(node) {
            let prior = PRIOR * self.by_item.row(item).len() as f64 / self.by_node.entries() as f64;
            for (community, score) in scores.iter_mut() {
                let count = share_of(&self.counts[item], *community);
                if count > 0.0 {
                    *score += weight * (count / self.totals[*community] / prior).ln_1p();
                }
            }
        }
    }
}

/// Puts each node into its likeliest community. The first `lasting` get their members back if they have lost all.
fn settle(start: &Partition, mut shares: Vec<Shares>, lasting: usize) -> (Partition, Refinement) {
    for (own, &community) in shares.iter_mut().zip(start.labels()) {
        if own.is_empty() {
            own.push((community, 1.0));
        }
        *own = by_share(own);
    }
    let likeliest = |own: &Shares| {
        let (community, _) = own[0];
        community
    };
    loop {
        let mut is_held = vec![false; start.count()];
        for own in &shares {
            is_held[likeliest(own)] = true;
        }
        if !is_held[..lasting].contains(&false) {
            break;
        }
        for (own, &community) in shares.iter_mut().zip(start.labels()) {
            if community < lasting && !is_held[community] {
                *own = vec![(community, 1.0)];
            }
        }
    }
    let moved =
        shares.iter().zip(start.labels()).filter(|&(own, &community)| likeliest(own) != community).count();
    let partition = Partition::from_labels(shares.iter().map(likeliest));
    let mut numbers = vec![None; start.count()];
    for (own, &number) in shares.iter().zip(partition.labels()) {
        numbers[likeliest(own)] = Some(number);
    }
    let renumbered = |own: Shares| {
        normalized(own.into_iter().filter_map(|(old, share)| Some((numbers[old]?, share))).collect())
    };
    let memberships = shares.into_iter().map(renumbered).collect();
    (partition, Refinement { moved, memberships })
}

#[cfg(test)]
mod tests {
    use simavg_graph::{Alignment, LayerBuilder, Shape};

    use super::*;
    use crate::Silent;

    /// Each of 60 nodes has three items and eight neighbours of its group, `node % 3`.
    fn refined(start: impl Fn(usize) -> usize, count: Count) -> (Partition, Refinement) {
        let mut links = LayerBuilder::new();
        for node in 0..60 {
            for nth in 0..3 {
                links.link(&node.to_string(), &((node + 3 * nth) % 15).to_string(), 1.0);
            }
        }
        let layers = Multiplex::align(vec![links.build("a", Shape::TwoMode)], &Alignment::default()).unwrap();
        let edges = (0..60).flat_map(|node| (1..=4).map(move |step| (node, (node + 3 * step) % 60, 1.0)));
        let network = Network::from_edges(60, edges).unwrap();
        let start = Partition::from_labels((0..60).map(start));
        refine(&layers, &[1.0], &network, &start, count, &Silent).unwrap()
    }

    #[test]
    fn misplaced_nodes_return_and_a_tiny_community_lasts_only_on_request() {
        let start = |node| match node {
            7 => 0,
            10 | 41 => 3,
            _ => node % 3,
        };
        let (partition, refinement) = refined(start, Count::MayFall);
        assert_eq!((partition, refinement.moved), (Partition::from_labels((0..60).map(|node| node % 3)), 3));
        let (partition, refinement) = refined(start, Count::Stays);
        assert_eq!((partition.count(), refinement.moved), (4, 1));
    }
}
