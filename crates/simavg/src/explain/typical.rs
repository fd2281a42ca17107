//! The items that are common inside a community and rare outside it.

use rayon::prelude::*;
use simavg_graph::{Layer, LayerKind, Measure, Multiplex, Standardization};
use simavg_network::Partition;

/// An item or a feature that sets a community apart. Only nodes that the layer has are counted.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct TypicalItem {
    /// The community, from 0.
    pub community: usize,
    /// The layer, from 0.
    pub layer: usize,
    /// The label of the item or feature.
    pub item: String,
    /// The members that hold the item, or have a value of the feature.
    pub inside: usize,
    /// The other nodes that do.
    pub outside: usize,
    /// The share of the members that hold the item, or their mean of the feature.
    pub mean_inside: f64,
    /// The same for the other nodes.
    pub mean_outside: f64,
    /// For an item `p ln(p / q)`, where `p` is its share among the members and `q` among all nodes.
    /// For a feature, the distance of the two means in standard deviations.
    pub score: f64,
}

/// The items that are kept for each community and layer.
const MOST_ITEMS: usize = 10;
/// What one node alone holds is typical of no group.
const FEWEST_HOLDERS: usize = 2;
/// A lower score is rounding noise.
const LOWEST_SCORE: f64 = 1e-9;

/// By community, then by layer, and the highest score first.
pub(crate) fn typical_items(multiplex: &Multiplex, partition: &Partition) -> Vec<TypicalItem> {
    let mut members = vec![Vec::new(); partition.count()];
    for (node, &community) in partition.labels().iter().enumerate() {
        members[community].push(node);
    }
    let layers = multiplex.layers().par_iter().enumerate().filter(|(_, layer)| layer.has_own_items());
    let mut items: Vec<_> = layers.flat_map_iter(|(place, layer)| of_layer(place, layer, &members)).collect();
    items.sort_by_key(|item| item.community);
    items
}

/// An item's sums over some nodes.
#[derive(Clone, Copy, Default)]
struct Sums {
    holders: usize,
    values: f64,
    scores: f64,
}

/// The sums of the items that some nodes hold.
struct Tally {
    sums: Vec<Sums>,
    held: Vec<usize>,
    present: usize,
}

impl Tally {
    fn new(layer: &Layer) -> Self {
        Self { sums: vec![Sums::default(); layer.items().len()], held: Vec::new(), present: 0 }
    }

    fn count(
        &mut self,
        nodes: impl Iterator<Item = usize>,
        layer: &Layer,
        standard: Option<&Standardization<'_>>,
    ) {
        for item in self.held.drain(..) {
            self.sums[item] = Sums::default();
        }
        self.present = 0;
        for node in nodes.filter(|&node| !layer.lacks(node)) {
            self.present += 1;
            for (item, value) in layer.incidence().row(node) {
                if self.sums[item].holders == 0 {
                    self.held.push(item);
                }
                self.sums[item].holders += 1;
                self.sums[item].values += value;
                if let Some(standard) = standard {
                    self.sums[item].scores += standard.score(item, value);
                }
            }
        }
    }
}

fn of_layer(place: usize, layer: &Layer, members: &[Vec<usize>]) -> Vec<TypicalItem> {
    let standard = if layer.kind() == LayerKind::Features { Some(layer.standardization()) } else { None };
    let mut all = Tally::new(layer);
    let mut own = Tally::new(layer);
    let mut typical = Vec::new();
    all.count(0..layer.nodes().len(), layer, standard.as_ref());
    let of_zero = match &standard {
        Some(standard) if layer.measure() == Measure::Sparse => Some(standard.scores_of_zero()),
        _ => None,
    };
    let with_zeros = |tally: &Tally, item: usize| {
        let Some(of_zero) = &of_zero else { return tally.sums[item] };
        let Sums { holders, values, scores } = tally.sums[item];
        Sums {
            holders: tally.present,
            values,
            scores: scores + (tally.present - holders) as f64 * of_zero[item],
        }
    };
    for (community, nodes) in members.iter().enumerate() {
        own.count(nodes.iter().copied(), layer, standard.as_ref());
        let contrast = |item: usize| match standard {
            Some(_) => of_feature(with_zeros(&own, item), with_zeros(&all, item)),
            None => of_item([own.sums[item].holders, all.sums[item].holders], [own.present, all.present]),
        };
        let common = own.held.iter().filter(|&&item| own.sums[item].holders >= FEWEST_HOLDERS);
        let mut best: Vec<_> = common
            .map(|&item| (item, contrast(item)))
            .filter(|(_, contrast)| contrast.score > LOWEST_SCORE)
            .collect();
        let order = |(a, of_a): &(usize, Contrast), (b, of_b): &(usize, Contrast)| {
            of_b.score.total_cmp(&of_a.score).then(a.cmp(b))
        };
        if best.len() > MOST_ITEMS {
            best.select_nth_unstable_by(MOST_ITEMS, order);
            best.truncate(MOST_ITEMS);
        }
        best.sort_unstable_by(order);
        typical.extend(best.into_iter().map(|(item, contrast)| TypicalItem {
            community,
            layer: place,
            item: layer.items()[item].clone(),
            inside: own.sums[item].holders,
            outside: all.sums[item].holders - own.sums[item].holders,
            mean_inside: contrast.inside,
            mean_outside: contrast.outside,
            score: contrast.score,
        }));
    }
    typical
}

#[derive(Default)]
struct Contrast {
    inside: f64,
    outside: f64,
    score: f64,
}

/// Takes the holders and the nodes, each as those of the community and all.
fn of_item([holders, all_holders]: [usize; 2], [nodes, all_nodes]: [usize; 2]) -> Contrast {
    let inside = holders as f64 / nodes as f64;
    let overall = all_holders as f64 / all_nodes as f64;
    let outside = (all_holders - holders) as f64 / (all_nodes - nodes).max(1) as f64;
    Contrast { inside, outside, score: inside * (inside / overall).ln() }
}

fn of_feature(own: Sums, all: Sums) -> Contrast {
    if own.holders == all.holders {
        return Contrast::default();
    }
    let members = own.holders as f64;
    let others = (all.holders - own.holders) as f64;
    Contrast {
        inside: own.values / members,
        outside: (all.values - own.values) / others,
        score: (own.scores / members - (all.scores - own.scores) / others).abs(),
    }
}
