//! A similarity that is `C C'` for a sparse `C`.

use rayon::prelude::*;
use simavg_graph::Incidence;
use simavg_metric::Operator;
use simavg_metric::faer::{Mat, MatRef};
use simavg_similarity::Row;

use super::{Effort, Skipped, SparseLayer, Tally, add_scaled, column, column_mut, warm};

/// `C C'`. Items that one node alone holds are folded into a diagonal.
pub(crate) struct SparseGram {
    pub(crate) by_node: Incidence,
    pub(crate) by_item: Incidence,
    unshared: Vec<f64>,
}

impl SparseGram {
    /// Wider products are no faster for each vector, and take more memory.
    pub(crate) const BAND: usize = 64;

    pub(crate) fn new(factor: &Incidence) -> Self {
        let (all, holders) = (factor.transposed(), factor.column_counts());
        let shared = (0..all.rows()).filter(|&item| holders[item] > 1);
        let by_item = Incidence::from_rows(factor.rows(), shared.map(|item| all.row(item)));
        drop(all);
        let unshared =
            |node| factor.row(node).filter(|link| holders[link.0] == 1).map(|link| link.1 * link.1).sum();
        Self { by_node: by_item.transposed(), by_item, unshared: (0..factor.rows()).map(unshared).collect() }
    }

    /// The same off the diagonal for the nodes that are kept, and 0 for the others.
    pub(crate) fn among(&self, is_kept: &[bool]) -> Self {
        Self::new(&self.by_node.map(|node, _, value| if is_kept[node] { value } else { 0.0 }))
    }

    /// The part of a node's diagonal entry that comes from items which others hold too.
    pub(crate) fn shared_diagonal(&self, node: usize) -> f64 {
        self.by_node.row(node).map(|link| link.1 * link.1).sum()
    }

    pub(crate) fn diagonal(&self, node: usize) -> f64 {
        self.shared_diagonal(node) + self.unshared[node]
    }

    pub(crate) fn holders(&self, item: usize) -> usize {
        self.by_item.row(item).len()
    }

    /// Marks an even spread of an item's holders, which differs from node to node, in `sum`.
    fn offer_holders(&self, node: usize, item: usize, count: usize, sum: &mut Tally) {
        let (holders, mut random) = (self.by_item.row(item), fastrand::Rng::with_seed(node as u64));
        let (all, count) = (holders.len(), count.min(holders.len()));
        let pick = |at: usize| random.usize(at * all / count..(at + 1) * all / count);
        let picked: Vec<_> = (0..count).map(pick).filter_map(|at| self.by_item.entry(item, at)).collect();
        sum.add(picked.into_iter().map(|(other, _)| (other, MARK)));
    }
}

/// Makes a column a candidate without changing its value.
const MARK: f64 = 1e-280;

impl Operator for SparseGram {
    fn order(&self) -> usize {
        self.unshared.len()
    }

    fn multiply(&self, block: MatRef<'_, f64>) -> Mat<f64> {
        if block.row_stride() != 1 {
            return self.multiply(block.to_owned().as_ref());
        }
        let by_item = combine(&self.by_item, block, |_, _| ());
        let add_own = |node, sum: &mut [f64]| add_scaled(sum, self.unshared[node], column(block, node));
        combine(&self.by_node, by_item.as_ref(), add_own)
    }
}

impl SparseLayer for SparseGram {
    fn band(&self) -> usize {
        Self::BAND
    }

    fn entries(&self, node: usize, others: &[usize]) -> Vec<f64> {
        let own: Skipped = self.by_node.row(node).collect();
        let entry = |&other| if other == node { self.diagonal(node) } else { self.remainder(&own, other) };
        others.iter().map(entry).collect()
    }

    fn compressed(&self, vectors: &Incidence) -> Mat<f64> {
        let items = self.by_item.rows();
        let by_items = |row: &mut Row, vector: usize| {
            for (node, own) in vectors.row(vector) {
                row.add(self.by_node.row(node).map(|(item, value)| (item, own * value)));
            }
            let mut entries: Vec<_> = row.entries().collect();
            row.clear();
            entries.sort_unstable_by_key(|entry| entry.0);
            entries.dedup_by_key(|entry| entry.0);
            entries
        };
        let shared: Vec<_> =
            (0..vectors.rows()).into_par_iter().map_init(|| Row::new(items), by_items).collect();
        let unshared = vectors.map(|_, node, own| own * self.unshared[node].sqrt());
        gram_of_rows(&Incidence::from_rows(items, shared)) + gram_of_rows(&unshared)
    }

    /// Rare items come first: they say the most about a node, and cost the least.
    fn add_row(&self, node: usize, weight: f64, effort: Effort, sum: &mut Tally, _: &mut Row) -> Skipped {
        let mut items: Skipped = self.by_node.row(node).map(|(item, own)| (item, weight * own)).collect();
        warm(&self.by_item, items.iter().map(|link| link.0));
        items.sort_by_key(|link| self.holders(link.0));
        let (mut visits, mut walked) = (0, 0);
        for &(item, own) in &items {
            let holders = self.by_item.row(item);
            if holders.len() > effort.holders.min(effort.visits - visits) {
                break;
            }
            visits += holders.len();
            walked += 1;
            sum.add(holders.map(|(other, theirs)| (other, own * theirs)));
        }
        let mut skipped = items.split_off(walked);
        // Each item leads back to the node itself once.
        if let Some(&(rarest, _)) = skipped.first().filter(|_| visits - walked < effort.columns) {
            self.offer_holders(node, rarest, effort.columns, sum);
        }
        skipped.sort_unstable_by_key(|link| link.0);
        skipped
    }

    fn remainder(&self, skipped: &Skipped, other: usize) -> f64 {
        let term = |&(item, own): &(usize, f64)| own * self.by_node.get(other, item);
        skipped.iter().map(term).sum()
    }
}

/// The inner products of a few sparse rows.
pub(crate) fn gram_of_rows(rows: &Incidence) -> Mat<f64> {
    let (columns, mut gram) = (rows.transposed(), Mat::zeros(rows.rows(), rows.rows()));
    gram.par_col_iter_mut().enumerate().for_each(|(i, sums)| {
        let sums = column_mut(sums);
        rows.row(i).for_each(|(k, own)| columns.row(k).for_each(|(j, theirs)| sums[j] += own * theirs));
    });
    gram
}

/// Column `i` of the result combines the columns of `block` as row `i` of `links` says.
pub(crate) fn combine(
    links: &Incidence,
    block: MatRef<'_, f64>,
    finish: impl Fn(usize, &mut [f64]) + Sync,
) -> Mat<f64> {
    let mut sums = Mat::zeros(block.nrows(), links.rows());
    sums.par_col_iter_mut().enumerate().for_each(|(i, sum)| {
        let sum = column_mut(sum);
        links.row(i).for_each(|(source, weight)| add_scaled(sum, weight, column(block, source)));
        finish(i, sum);
    });
    sums
}
