//! What two nodes have in common in one layer.

use simavg_graph::{Incidence, Layer, LayerKind, Standardization};

/// The items that two nodes both hold. In a layer of features, those on which both are at least
/// half a standard deviation above the mean, or both below.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct SharedItems {
    /// How many there are.
    pub count: usize,
    /// The labels of the most telling few: the rarest items, or the features that stand out the most.
    /// A feature's label ends in `↑` or `↓`.
    pub examples: Vec<String>,
}

/// A standard score that is further from 0 than this stands out.
const STANDS_OUT: f64 = 0.5;

pub(crate) enum Finder<'a> {
    Items { layer: &'a Layer, holders: Vec<usize> },
    Features { layer: &'a Layer, standard: Standardization<'a> },
    Nothing,
}

/// An item that two nodes share.
struct Shared {
    item: usize,
    /// The lowest is the most telling.
    rank: f64,
    suffix: &'static str,
}

impl<'a> Finder<'a> {
    pub(crate) fn new(layer: &'a Layer) -> Self {
        match layer.kind() {
            _ if !layer.has_own_items() => Self::Nothing,
            LayerKind::Features => Self::Features { layer, standard: layer.standardization() },
            _ => Self::Items { layer, holders: layer.incidence().column_counts() },
        }
    }

    pub(crate) fn shared(&self, pair: [usize; 2], most: usize) -> SharedItems {
        match self {
            Self::Nothing => SharedItems::default(),
            Self::Items { layer, holders } => {
                let ranked = common(layer.incidence(), pair).map(|(item, _)| Shared {
                    item,
                    rank: holders[item] as f64,
                    suffix: "",
                });
                best(ranked.collect(), layer, most)
            }
            Self::Features { layer, standard } => {
                let scores = common(layer.incidence(), pair)
                    .map(|(feature, values)| (feature, values.map(|value| standard.score(feature, value))));
                let alike = scores.filter(|(_, [a, b])| a * b > 0.0 && a.abs().min(b.abs()) >= STANDS_OUT);
                let ranked = alike.map(|(item, [a, b])| Shared {
                    item,
                    rank: -a.abs().min(b.abs()),
                    suffix: if a > 0.0 { " ↑" } else { " ↓" },
                });
                best(ranked.collect(), layer, most)
            }
        }
    }
}

/// The columns that two rows both have, with their values.
fn common(matrix: &Incidence, [a, b]: [usize; 2]) -> impl Iterator<Item = (usize, [f64; 2])> {
    let mut others = matrix.row(b).peekable();
    matrix.row(a).filter_map(move |(column, own)| {
        while others.next_if(|&(other, _)| other < column).is_some() {}
        others.next_if(|&(other, _)| other == column).map(|(_, theirs)| (column, [own, theirs]))
    })
}

fn best(mut items: Vec<Shared>, layer: &Layer, most: usize) -> SharedItems {
    let count = items.len();
    let order = |a: &Shared, b: &Shared| a.rank.total_cmp(&b.rank).then(a.item.cmp(&b.item));
    if count > most {
        items.select_nth_unstable_by(most, order);
        items.truncate(most);
    }
    items.sort_unstable_by(order);
    SharedItems {
        count,
        examples: items
            .iter()
            .map(|&Shared { item, suffix, .. }| layer.items()[item].clone() + suffix)
            .collect(),
    }
}
