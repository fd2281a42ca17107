//! The layout of a large network: forces place the largest nodes of each community, and the others gather
//! around those.

use super::forces::{GAP, PULLING_EDGES, SIDE, by_forces, sunflower};
use crate::{Edge, Network, Partition};

const STEPS: usize = 60;
/// An anchor has few fellows to hold it, so only so many of its edges to other communities pull, and this much less again.
const EDGES_ACROSS: usize = 2;
const PULL_ACROSS: f64 = 0.1;
/// A node that is more edges than this from every anchor follows the first of its community.
const FURTHEST: usize = 12;
/// A node goes this share of the way from its anchor to those of its neighbours.
const LEANING: f64 = 0.25;

pub(super) struct Anchors {
    /// The number that was asked for. Each community rounds its share up.
    count: usize,
    nodes: Vec<usize>,
    /// For each node, the place among those of the one that it follows.
    followed: Vec<usize>,
}

impl Anchors {
    pub(super) fn new(
        count: usize,
        network: &Network,
        partition: &Partition,
        strengths: &[f64],
        radii: &[f64],
    ) -> Self {
        let labels = partition.labels();
        let mut by_size: Vec<usize> = (0..labels.len()).collect();
        by_size.sort_by(|&a, &b| radii[b].total_cmp(&radii[a]).then(strengths[b].total_cmp(&strengths[a])));
        let mut room: Vec<usize> =
            partition.sizes().iter().map(|size| (size * count).div_ceil(labels.len())).collect();
        let mut nodes = Vec::new();
        let mut followed = vec![None; labels.len()];
        let mut first = vec![None; room.len()];
        for node in by_size {
            if room[labels[node]] > 0 {
                room[labels[node]] -= 1;
                followed[node] = Some(nodes.len());
                first[labels[node]].get_or_insert(nodes.len());
                nodes.push(node);
            }
        }
        for _ in 0..FURTHEST {
            if !spread(network, labels, &mut followed) {
                break;
            }
        }
        let anchor =
            |(own, &community): (Option<usize>, &usize)| own.or(first[community]).unwrap_or_default();
        Self { count, nodes, followed: followed.into_iter().zip(labels).map(anchor).collect() }
    }

    fn is_anchor(&self, node: usize) -> bool {
        self.nodes[self.followed[node]] == node
    }

    /// Each anchor's strongest edges, led to the anchors of their other ends.
    fn pulling(&self, network: &Network, labels: &[usize]) -> Network {
        let mut inside = vec![Vec::new(); self.nodes.len()];
        let mut across = inside.clone();
        for (node, other, weight) in both_ways(network) {
            if !self.is_anchor(node) || self.followed[node] == self.followed[other] {
                continue;
            }
            let [own, theirs] = [node, other].map(|end| self.followed[end]);
            if labels[node] == labels[other] {
                inside[own].push(Edge::new(own as u32, theirs as u32, weight));
            } else {
                across[own].push(Edge::new(own as u32, theirs as u32, PULL_ACROSS * weight));
            }
        }
        let mut kept = Vec::new();
        for (lists, most) in [(inside, PULLING_EDGES), (across, EDGES_ACROSS)] {
            for mut list in lists {
                list.sort_by(|a, b| b.weight.total_cmp(&a.weight));
                kept.extend(list.into_iter().take(most));
            }
        }
        Network::new(self.nodes.len(), kept)
    }

    pub(super) fn positions(
        &self,
        network: &Network,
        partition: &Partition,
        strengths: &[f64],
        radii: &[f64],
    ) -> Vec<[f64; 2]> {
        let labels = partition.labels();
        let own_strengths: Vec<f64> = self.nodes.iter().map(|&node| strengths[node]).collect();
        let communities = Partition::from_labels(self.nodes.iter().map(|&node| labels[node]));
        let anchors =
            by_forces(&self.pulling(network, labels), &communities, &own_strengths, STEPS * self.count);

        let mut pulls = vec![[0.0; 2]; labels.len()];
        for (node, other, weight) in
            both_ways(network).filter(|&(node, other, _)| labels[node] == labels[other])
        {
            let [from, to] = [node, other].map(|end| anchors[self.followed[end]]);
            for axis in 0..2 {
                pulls[node][axis] += weight / strengths[node] * (to[axis] - from[axis]);
            }
        }
        let mut followers = vec![0; anchors.len()];
        let place = |(node, &anchor): (usize, &usize)| {
            if self.is_anchor(node) {
                return anchors[anchor];
            }
            followers[anchor] += 1;
            let offset = sunflower(followers[anchor], GAP * radii[node] * (followers[anchor] as f64).sqrt());
            let along = |axis: usize| anchors[anchor][axis] + LEANING * pulls[node][axis] + offset[axis];
            [0, 1].map(|axis| along(axis).clamp(-SIDE / 2.0, SIDE / 2.0))
        };
        self.followed.iter().enumerate().map(place).collect()
    }
}

fn both_ways(network: &Network) -> impl Iterator<Item = (usize, usize, f64)> {
    let ends = |edge: &Edge| {
        [(edge.source(), edge.target(), edge.weight), (edge.target(), edge.source(), edge.weight)]
    };
    network.edges().iter().flat_map(ends)
}

/// Lets each node without an anchor follow that of its strongest neighbour in its community, and returns whether any did.
fn spread(network: &Network, labels: &[usize], followed: &mut [Option<usize>]) -> bool {
    let mut strongest = vec![0.0; followed.len()];
    let mut found = vec![None; followed.len()];
    for (node, other, weight) in both_ways(network) {
        let can_follow =
            followed[node].is_none() && followed[other].is_some() && labels[node] == labels[other];
        if can_follow && weight > strongest[node] {
            strongest[node] = weight;
            found[node] = followed[other];
        }
    }
    for (own, &found) in followed.iter_mut().zip(&found) {
        *own = own.or(found);
    }
    found.iter().any(Option::is_some)
}
