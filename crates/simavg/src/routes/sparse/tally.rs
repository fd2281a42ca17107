//! A row that is being summed.

use simavg_similarity::Row;

/// Past this many nodes, a slot for each no longer fits in a core's cache, and a table of the
/// columns that are in use is faster.
const SLOTS_FIT_IN_CACHE: usize = 150_000;

pub(crate) enum Tally {
    Slots(Row),
    Table(Table),
}

/// The sums of the columns in use, by open addressing. It stays nearly empty, so that the first place is mostly
/// the right one.
pub(crate) struct Table {
    /// A power of two of them. Each holds a place in `entries` plus 1, or 0.
    slots: Vec<u32>,
    entries: Vec<Sum>,
}

struct Sum {
    column: u32,
    value: f64,
}

impl Table {
    const SLOTS_PER_ENTRY: usize = 8;

    #[inline]
    fn slot(&self, column: u32) -> usize {
        let mask = self.slots.len() - 1;
        let mut slot = (u64::from(column).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize & mask;
        while self.slots[slot] != 0 && self.entries[self.slots[slot] as usize - 1].column != column {
            slot = (slot + 1) & mask;
        }
        slot
    }

    #[inline]
    fn add(&mut self, entries: impl ExactSizeIterator<Item = (usize, f64)>) {
        let needed = Self::SLOTS_PER_ENTRY * (self.entries.len() + entries.len());
        if needed > self.slots.len() {
            self.grow(needed);
        }
        for (column, value) in entries {
            let slot = self.slot(column as u32);
            match self.slots[slot] {
                0 => {
                    self.entries.push(Sum { column: column as u32, value });
                    self.slots[slot] = self.entries.len() as u32;
                }
                place => self.entries[place as usize - 1].value += value,
            }
        }
    }

    #[cold]
    fn grow(&mut self, slots: usize) {
        self.slots.clear();
        self.slots.resize(slots.next_power_of_two(), 0);
        for place in 0..self.entries.len() {
            let slot = self.slot(self.entries[place].column);
            self.slots[slot] = place as u32 + 1;
        }
    }

    fn clear(&mut self) {
        // After one long row, short ones must not pay for its slots.
        self.slots.truncate((2 * Self::SLOTS_PER_ENTRY * self.entries.len()).next_power_of_two());
        self.slots.fill(0);
        self.entries.clear();
    }
}

impl Tally {
    pub(crate) fn new(length: usize) -> Self {
        if length <= SLOTS_FIT_IN_CACHE {
            Self::Slots(Row::new(length))
        } else {
            Self::Table(Table { slots: vec![0], entries: Vec::new() })
        }
    }

    /// Adds positive values to the entries that they are paired with.
    #[inline]
    pub(crate) fn add(&mut self, entries: impl ExactSizeIterator<Item = (usize, f64)>) {
        match self {
            Self::Slots(row) => row.add(entries),
            Self::Table(table) => table.add(entries),
        }
    }

    pub(crate) fn add_row(&mut self, factor: f64, other: &Row) {
        match self {
            Self::Slots(row) => row.add_row(factor, other),
            Self::Table(_) => {
                for (column, value) in other.entries().filter(|&(_, value)| value != 0.0) {
                    self.add([(column, factor * value)].into_iter());
                }
            }
        }
    }

    /// A value that `count` entries reach, and not many more, if the row is full enough for a sample to find one.
    pub(crate) fn bar_of_largest(&self, count: usize) -> Option<f64> {
        /// The sample has about this many of the entries that are sought, and the bar lets in half as many again.
        const SOUGHT: usize = 32;
        let Self::Slots(row) = self else { return None };
        let step = count / SOUGHT;
        if step < 2 {
            return None;
        }
        let values = row.as_slice()?;
        let mut sample: Vec<f64> = values.iter().step_by(step).copied().collect();
        let place = SOUGHT + SOUGHT / 2;
        if place >= sample.len() {
            return None;
        }
        let (_, &mut bar, _) = sample.select_nth_unstable_by(place, |a, b| b.total_cmp(a));
        if values.iter().filter(|&&value| value >= bar).count() >= count { Some(bar) } else { None }
    }

    /// Visits the entries that are not zero, and perhaps others, and leaves none.
    #[inline]
    pub(crate) fn drain(&mut self, mut visit: impl FnMut(usize, f64)) {
        match self {
            Self::Slots(row) => {
                match row.as_slice() {
                    Some(values) => {
                        for (column, &value) in values.iter().enumerate() {
                            visit(column, value);
                        }
                    }
                    None => {
                        for (column, value) in row.entries() {
                            visit(column, value);
                        }
                    }
                }
                row.clear();
            }
            Self::Table(table) => {
                for &Sum { column, value } in &table.entries {
                    visit(column as usize, value);
                }
                table.clear();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slots_and_the_table_hold_the_same_sums() {
        for length in [4, SLOTS_FIT_IN_CACHE + 1] {
            let mut tally = Tally::new(length);
            let mut row = Row::new(length);
            let mut sums = [0.0; 4];
            row.add([(1, 2.0), (3, 1.0)].into_iter());
            tally.add([(1, 0.5), (2, 4.0)].into_iter());
            tally.add_row(3.0, &row);
            for _ in 0..2 {
                tally.drain(|column, value| sums[column] += value);
            }
            assert_eq!(sums, [0.0, 6.5, 4.0, 3.0]);
        }
    }
}
