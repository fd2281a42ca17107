//! An overlap measure on a layer with items that many nodes hold.
//!
//! Two nodes that share only such items have a similarity that their sizes and their weights on those decide.
//! So nodes that agree in both form a class, and only pairs that share another item need a visit.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::hash::Hash;

use faer::Mat;
use simavg_graph::Incidence;

use crate::overlap::Combine;
use crate::{ByClasses, Row, Rows};

/// An item is common if more than one node in this many holds it, and more than so many in all.
const COMMON_SHARE: usize = 8;
const FEW_HOLDERS: usize = 2000;
const MOST_COMMON_ITEMS: usize = 16;
/// The work on the classes grows with the cube of their number.
const MOST_CLASSES: usize = 1024;

/// `None` if no item is common, or the most common one already makes too many classes.
pub(crate) fn by_classes(
    links: Incidence,
    combine: Combine,
    size: fn(f64) -> f64,
    score: fn(f64, f64, f64) -> f64,
) -> Option<ByClasses> {
    let n = links.rows();
    let holders = links.column_counts();
    let mut common: Vec<usize> =
        (0..holders.len()).filter(|&item| holders[item] > FEW_HOLDERS.max(n / COMMON_SHARE)).collect();
    common.sort_by_key(|&item| Reverse(holders[item]));
    let sizes: Vec<f64> = (0..n).map(|node| links.row(node).map(|(_, weight)| size(weight)).sum()).collect();
    let mut classes = vec![0; n];
    let mut members = Vec::new();
    let mut taken = 0;
    for &item in common.iter().take(MOST_COMMON_ITEMS) {
        let key = |node: usize| {
            let weight = links.get(node, item);
            let size = if weight == 0.0 { None } else { Some(sizes[node].to_bits()) };
            (classes[node], weight.to_bits(), size)
        };
        let Some(finer) = numbered((0..n).map(key)) else { break };
        (classes, members) = finer;
        taken += 1;
    }
    let common = common.get(..taken).filter(|taken| !taken.is_empty())?;
    let weights: Vec<Vec<f64>> =
        members.iter().map(|&node| common.iter().map(|&item| links.get(node, item)).collect()).collect();
    let shared = Mat::from_fn(members.len(), members.len(), |a, b| {
        weights[a].iter().zip(&weights[b]).map(|(&own, &theirs)| combine.of(own, theirs)).sum()
    });
    let between = Mat::from_fn(members.len(), members.len(), |a, b| {
        score(shared[(a, b)], sizes[members[a]], sizes[members[b]])
    });
    let by_node = links.map(|_, item, weight| if common.contains(&item) { 0.0 } else { weight });
    let rest = Rest {
        by_item: by_node.transposed(),
        by_node,
        combine,
        score,
        sizes,
        classes: classes.clone(),
        shared,
    };
    Some(ByClasses::new(classes, between, Box::new(rest)))
}

/// A number for each key, and the first place with each number, unless those are too many.
fn numbered<K: Hash + Eq>(keys: impl Iterator<Item = K>) -> Option<(Vec<usize>, Vec<usize>)> {
    let mut numbers = HashMap::new();
    let mut firsts = Vec::new();
    let number = |(place, key): (usize, K)| {
        let number = *numbers.entry(key).or_insert_with(|| {
            firsts.push(place);
            firsts.len() - 1
        });
        if number < MOST_CLASSES { Some(number) } else { None }
    };
    Some((keys.enumerate().map(number).collect::<Option<_>>()?, firsts))
}

/// What the other items add.
struct Rest {
    by_node: Incidence,
    by_item: Incidence,
    combine: Combine,
    score: fn(f64, f64, f64) -> f64,
    sizes: Vec<f64>,
    classes: Vec<usize>,
    /// The overlap of two classes on the common items.
    shared: Mat<f64>,
}

impl Rows for Rest {
    fn fill(&self, node: usize, row: &mut Row) {
        for (item, own) in self.by_node.row(node) {
            row.add(self.by_item.row(item).map(|(other, theirs)| (other, self.combine.of(own, theirs))));
        }
        let own_size = self.sizes[node];
        let shared = self.shared.col_as_slice(self.classes[node]);
        row.update(|other, overlap| {
            let common = shared[self.classes[other]];
            let size = self.sizes[other];
            (self.score)(common + overlap, own_size, size) - (self.score)(common, own_size, size)
        });
    }
}
