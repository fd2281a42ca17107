//! A similarity that is `C C'` for a sparse `C`.

use rayon::prelude::*;
use simavg_graph::Incidence;
use simavg_metric::Operator;
use simavg_metric::faer::{Accum, Mat, MatMut, MatRef};
use simavg_metric::precision::{Real, converted};
use simavg_similarity::Row;

use super::spares::Spares;
use super::{Effort, MARK, Skipped, SparseLayer, Tally, spread, warm};
use crate::routes::tall::{Tall, column_mut, combine_into, gram};

/// `C C'`. Items that one node alone holds are folded into a diagonal.
pub(crate) struct SparseGram {
    pub(crate) by_node: Incidence,
    pub(crate) by_item: Incidence,
    unshared: Vec<f64>,
    /// The value that all links of a node have, if each has only one, as cosines of binary layers do.
    one_value_each: Option<Vec<f64>>,
    /// Each has a slot for every item, and for every node.
    spares: Spares,
}

/// An item that is passed over is looked up for every candidate, which takes as long as so many visits.
const VISITS_PER_LOOKUP: usize = 10;

impl SparseGram {
    /// Wider products are no faster for each vector, and take more memory.
    pub(crate) const BAND: usize = 64;

    pub(crate) fn new(factor: &Incidence) -> Self {
        // The items that several nodes hold are numbered anew.
        let mut items = 0;
        let mut numbers: Vec<Option<u32>> = vec![None; factor.columns()];
        for (number, holders) in numbers.iter_mut().zip(factor.column_counts()) {
            if holders > 1 {
                *number = Some(items);
                items += 1;
            }
        }
        let shared =
            |node| factor.row(node).filter_map(|(item, value)| Some((numbers[item]? as usize, value)));
        let unshared = |node| {
            factor
                .row(node)
                .filter(|&(item, _)| numbers[item].is_none())
                .map(|(_, value)| value * value)
                .sum()
        };
        let by_node = Incidence::from_rows(items as usize, (0..factor.rows()).map(shared));
        let only_value = |node: usize| {
            let (_, values) = by_node.row_slices(node);
            match values {
                [] => Some(0.0),
                [first, rest @ ..] if rest.iter().all(|value| value == first) => Some(*first),
                _ => None,
            }
        };
        Self {
            one_value_each: (0..factor.rows()).map(only_value).collect(),
            by_item: by_node.transposed(),
            by_node,
            unshared: (0..factor.rows()).map(unshared).collect(),
            spares: Spares::new(factor.rows().max(items as usize)),
        }
    }

    /// Writes the product with a block to `image`.
    pub(crate) fn multiply_into<T: Real>(&self, mut image: MatMut<'_, T>, block: MatRef<'_, T>) {
        let mut by_item = Tall::zeros(block.nrows(), self.by_item.rows());
        combine_into(by_item.view_mut(), Accum::Replace, |item| self.by_item.row(item), block);
        combine_into(image.as_mut(), Accum::Replace, |node| self.by_node.row(node), by_item.view());
        self.add_unshared(image, 1.0, block);
    }

    fn add_unshared<T: Real>(&self, image: MatMut<'_, T>, weight: f64, block: MatRef<'_, T>) {
        let own = |node: usize| {
            let unshared = self.unshared[node];
            let entry = if unshared > 0.0 { Some((node, weight * unshared)) } else { None };
            entry.into_iter()
        };
        combine_into(image, Accum::Add, own, block);
    }

    /// The items whose products with a whole basis are held at once.
    pub(crate) fn items_at_once(nodes: usize) -> usize {
        nodes.div_ceil(2)
    }

    /// Returns `Q'SQ`, and adds `weight` times `Q'S` to `image`. `C'Q` serves both.
    pub(crate) fn compress<T: Real>(
        &self,
        basis: MatRef<'_, T>,
        weight: f64,
        mut image: MatMut<'_, T>,
    ) -> Mat<f64> {
        let alone: Vec<usize> = (0..self.order()).filter(|&node| self.unshared[node] > 0.0).collect();
        let mut small = gram(basis, alone.len(), |at| (alone[at], self.unshared[alone[at]].sqrt()));
        self.add_unshared(image.as_mut(), weight, basis);
        let items = self.by_item.rows();
        let at_once = Self::items_at_once(self.order());
        let mut room = Tall::zeros(basis.nrows(), items.min(at_once));
        for first in (0..items).step_by(at_once) {
            let count = at_once.min(items - first);
            let mut by_item = room.view_mut().subcols_mut(0, count);
            combine_into(by_item.as_mut(), Accum::Replace, |at| self.by_item.row(first + at), basis);
            small += gram(by_item.as_ref(), count, |at| (at, 1.0));
            let links = |node: usize| {
                let own = self.by_node.row(node).filter(|&(item, _)| (first..first + count).contains(&item));
                own.map(|(item, value)| (item - first, weight * value))
            };
            combine_into(image.as_mut(), Accum::Add, links, by_item.as_ref());
        }
        small
    }

    /// The same off the diagonal for the nodes that are kept, and 0 for the others.
    pub(crate) fn among(&self, is_kept: &[bool]) -> Self {
        Self::new(&self.by_node.map(|node, _, value| if is_kept[node] { value } else { 0.0 }))
    }

    /// The part of a node's diagonal entry that comes from items which others hold too.
    pub(crate) fn shared_diagonal(&self, node: usize) -> f64 {
        self.by_node.row(node).map(|(_, value)| value * value).sum()
    }

    pub(crate) fn diagonal(&self, node: usize) -> f64 {
        self.shared_diagonal(node) + self.unshared[node]
    }

    pub(crate) fn has_negatives(&self) -> bool {
        (0..self.order()).any(|node| self.by_node.row(node).any(|(_, value)| value < 0.0))
    }

    pub(crate) fn holders(&self, item: usize) -> usize {
        self.by_item.row(item).len()
    }

    /// The holders of all of a node's items.
    pub(crate) fn visits(&self, node: usize) -> usize {
        self.by_node.row(node).map(|(item, _)| self.holders(item)).sum()
    }

    /// Adds what these items of a node give, each with its weighted value. They have so many holders in all.
    fn walk(
        &self,
        node: usize,
        weight: f64,
        items: impl ExactSizeIterator<Item = (usize, f64)>,
        visits: usize,
        sum: &mut Tally,
    ) {
        let is_long = visits > self.order() && items.len() <= u16::MAX.into();
        if is_long && let (Tally::Slots(row), Some(values)) = (&mut *sum, &self.one_value_each) {
            self.walk_by_counting(weight * values[node], values, items, row);
            return;
        }
        for (item, own) in items {
            sum.add(self.by_item.row(item).map(|(other, theirs)| (other, own * theirs)));
        }
    }

    /// The same where all links of a node have one of the `values`, and those of this node `own`.
    fn walk_by_counting(
        &self,
        own: f64,
        values: &[f64],
        items: impl Iterator<Item = (usize, f64)>,
        row: &mut Row,
    ) {
        // Counting reads a third of the memory, and its sums stay in the nearest cache.
        let mut counts = vec![0_u16; self.order()];
        for (item, _) in items {
            let (holders, _) = self.by_item.row_slices(item);
            for &other in holders {
                counts[other as usize] += 1;
            }
        }

        for (sum, (theirs, count)) in row.as_dense().iter_mut().zip(values.iter().zip(counts)) {
            *sum += own * theirs * f64::from(count);
        }
    }

    /// Marks some of an item's holders in `sum`.
    fn offer_holders(&self, node: usize, item: usize, count: usize, sum: &mut Tally) {
        let holder = |at: usize| self.by_item.entry(item, at).map_or(node, |(holder, _)| holder);
        sum.add(spread(node, count, self.holders(item)).map(|at| (holder(at), MARK)));
    }
}

impl Operator for SparseGram {
    fn order(&self) -> usize {
        self.unshared.len()
    }

    fn multiply(&self, block: MatRef<'_, f64>) -> Mat<f64> {
        if block.row_stride() != 1 {
            return self.multiply(block.to_owned().as_ref());
        }
        let mut image = Mat::zeros(block.nrows(), self.order());
        self.multiply_into(image.as_mut(), block);
        image
    }
}

impl SparseLayer for SparseGram {
    fn band(&self) -> usize {
        Self::BAND
    }

    fn as_gram(&self) -> Option<&SparseGram> {
        Some(self)
    }

    fn entries(&self, node: usize, others: &[usize]) -> Vec<f64> {
        let off_diagonal = |entry: &dyn Fn(usize) -> f64| {
            others
                .iter()
                .map(|&other| if other == node { self.diagonal(node) } else { entry(other) })
                .collect()
        };
        let links_of_others = others.len() * self.by_node.entries().div_ceil(self.order());
        self.spares.with(|row| {
            if self.visits(node) < links_of_others {
                for (item, own) in self.by_node.row(node) {
                    row.add(self.by_item.row(item).map(|(other, theirs)| (other, own * theirs)));
                }
                return off_diagonal(&|other| row.get(other));
            }
            row.add(self.by_node.row(node));
            off_diagonal(&|other| {
                self.by_node.row(other).fold(0.0, |sum, (item, theirs)| sum + row.get(item) * theirs)
            })
        })
    }

    fn compressed(&self, vectors: &Incidence) -> Mat<f64> {
        let items = self.by_item.rows();
        let by_items = |row: &mut Row, vector: usize| {
            for (node, own) in vectors.row(vector) {
                row.add(self.by_node.row(node).map(|(item, value)| (item, own * value)));
            }
            let mut entries: Vec<_> = row.entries().collect();
            row.clear();
            entries.sort_unstable_by_key(|&(column, _)| column);
            entries.dedup_by_key(|&mut (column, _)| column);
            entries
        };
        let shared: Vec<_> =
            (0..vectors.rows()).into_par_iter().map_init(|| Row::new(items), by_items).collect();
        let unshared = vectors.map(|_, node, own| own * self.unshared[node].sqrt());
        gram_of_rows(&Incidence::from_rows(items, shared)) + gram_of_rows(&unshared)
    }

    /// Rare items come first: they say the most about a node, and cost the least.
    fn add_row(&self, node: usize, weight: f64, effort: Effort, sum: &mut Tally, _: &mut Row) -> Skipped {
        let links = self.by_node.row(node).map(|(item, own)| (item, weight * own));
        warm(&self.by_item, links.clone().map(|(item, _)| item));
        let all_visits = self.visits(node);
        if all_visits <= effort.visits.min(effort.holders) {
            self.walk(node, weight, links, all_visits, sum);
            return Skipped::new();
        }
        let mut items: Skipped = links.collect();
        items.sort_by_key(|&(item, _)| self.holders(item));
        let mut visits = 0;
        let mut walked = 0;
        for holders in items.iter().map(|&(item, _)| self.holders(item)) {
            let is_cheaper_than_skipping = holders <= VISITS_PER_LOOKUP.saturating_mul(effort.columns);
            if holders > effort.holders || (visits + holders > effort.visits && !is_cheaper_than_skipping) {
                break;
            }
            visits += holders;
            walked += 1;
        }
        self.walk(node, weight, items[..walked].iter().copied(), visits, sum);
        let mut skipped = items.split_off(walked);
        // Each item leads back to the node itself once.
        if visits - walked < effort.columns
            && let Some(&(rarest, _)) = skipped.first()
        {
            self.offer_holders(node, rarest, effort.columns, sum);
        }
        skipped.sort_unstable_by_key(|&(item, _)| item);
        skipped
    }

    fn remainder(&self, skipped: &Skipped, other: usize) -> f64 {
        let term = |&(item, own): &(usize, f64)| own * self.by_node.get(other, item);
        skipped.iter().map(term).sum()
    }
}

/// The inner products of a few sparse rows.
pub(crate) fn gram_of_rows(rows: &Incidence) -> Mat<f64> {
    /// A dense product is this many times as fast for each pair of entries.
    const DENSE_GAIN: usize = 30;
    let columns = rows.transposed();
    let order = rows.rows();
    let is_crowded = |column: usize| DENSE_GAIN * columns.row(column).len().pow(2) > order * order;
    let crowded: Vec<usize> = (0..columns.rows()).filter(|&column| is_crowded(column)).collect();
    let mut dense = Mat::<f64>::zeros(order, crowded.len());
    for (place, &column) in crowded.iter().enumerate() {
        for (row, value) in columns.row(column) {
            dense[(row, place)] = value;
        }
    }
    let mut gram = gram(dense.as_ref(), crowded.len(), |place| (place, 1.0));

    gram.par_col_iter_mut().enumerate().for_each(|(i, sums)| {
        let sums = column_mut(sums);
        for (k, own) in rows.row(i).filter(|&(k, _)| !is_crowded(k)) {
            for (j, theirs) in columns.row(k).take_while(|&(j, _)| j <= i) {
                sums[j] += own * theirs;
            }
        }
    });
    Mat::from_fn(order, order, |i, j| gram[(i.min(j), i.max(j))])
}

/// Column `i` of the result combines the columns of `block` as row `i` of `links` says.
pub(crate) fn combine<T: Real>(links: &Incidence, block: MatRef<'_, T>) -> Mat<f64> {
    let mut sums = Mat::<T>::zeros(block.nrows(), links.rows());
    combine_into(sums.as_mut(), Accum::Replace, |i| links.row(i), block);
    converted(sums.as_ref())
}
