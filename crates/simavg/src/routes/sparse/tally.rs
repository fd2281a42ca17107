//! A row that is being summed.

use std::collections::HashMap;

use foldhash::fast::FixedState;
use simavg_similarity::Row;

/// Past this many nodes, a slot for each no longer fits in a core's cache, and a table of the
/// columns that are in use is faster.
const SLOTS_FIT_IN_CACHE: usize = 150_000;

pub(crate) enum Tally {
    Slots(Row),
    Table(HashMap<u32, f64, FixedState>),
}

impl Tally {
    pub(crate) fn new(length: usize) -> Self {
        if length <= SLOTS_FIT_IN_CACHE {
            Self::Slots(Row::new(length))
        } else {
            Self::Table(HashMap::default())
        }
    }

    /// Adds positive values to the entries that they are paired with.
    #[inline]
    pub(crate) fn add(&mut self, entries: impl ExactSizeIterator<Item = (usize, f64)>) {
        match self {
            Self::Slots(row) => row.add(entries),
            Self::Table(table) => {
                entries.for_each(|(column, value)| *table.entry(column as u32).or_default() += value)
            }
        }
    }

    pub(crate) fn add_row(&mut self, factor: f64, other: &Row) {
        match self {
            Self::Slots(row) => row.add_row(factor, other),
            Self::Table(_) => {
                other
                    .entries()
                    .filter(|entry| entry.1 != 0.0)
                    .for_each(|(column, value)| self.add([(column, factor * value)].into_iter()));
            }
        }
    }

    /// Visits the entries that are not zero, and perhaps others, and leaves none.
    #[inline]
    pub(crate) fn drain(&mut self, mut visit: impl FnMut(usize, f64)) {
        match self {
            Self::Slots(row) => {
                row.entries().for_each(|(column, value)| visit(column, value));
                row.clear();
            }
            Self::Table(table) => table.drain().for_each(|(column, value)| visit(column as usize, value)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slots_and_the_table_hold_the_same_sums() {
        for length in [4, SLOTS_FIT_IN_CACHE + 1] {
            let (mut tally, mut row, mut sums) = (Tally::new(length), Row::new(length), [0.0; 4]);
            row.add([(1, 2.0), (3, 1.0)].into_iter());
            tally.add([(1, 0.5), (2, 4.0)].into_iter());
            tally.add_row(3.0, &row);
            (0..2).for_each(|_| tally.drain(|column, value| sums[column] += value));
            assert_eq!(sums, [0.0, 6.5, 4.0, 3.0]);
        }
    }
}
