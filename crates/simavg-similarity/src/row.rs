//! Rows of a similarity matrix that is too large to hold.

/// A matrix that gives its rows on demand.
///
/// ```
/// use simavg_graph::Incidence;
/// use simavg_similarity::{Row, Rows};
///
/// /// The number of items that two nodes share.
/// struct Shared {
///     by_node: Incidence,
///     by_item: Incidence,
/// }
///
/// impl Rows for Shared {
///     fn fill(&self, node: usize, row: &mut Row) {
///         for (item, _) in self.by_node.row(node) {
///             row.add(self.by_item.row(item).map(|(other, _)| (other, 1.0)));
///         }
///     }
/// }
///
/// let by_node = Incidence::from_rows(2, [vec![(0, 1.0), (1, 1.0)], vec![(1, 1.0)]]);
/// let mut row = Row::new(2);
/// Shared { by_item: by_node.transposed(), by_node }.fill(0, &mut row);
/// assert_eq!((row.get(0), row.get(1)), (2.0, 1.0));
/// ```
pub trait Rows: Send + Sync {
    /// Adds the row of `node` to `row`, which is empty.
    fn fill(&self, node: usize, row: &mut Row);
}

/// One row, cheap to fill and to clear whether it has few entries or many.
#[derive(Debug, Clone)]
pub struct Row {
    values: Vec<f64>,
    /// The columns that are not zero, unless the row is `dense`. One spare slot follows them.
    touched: Vec<u32>,
    count: usize,
    dense: bool,
}

impl Row {
    /// An empty row of this length.
    pub fn new(length: usize) -> Self {
        Self { values: vec![0.0; length], touched: vec![0; length + 1], count: 0, dense: false }
    }

    /// Adds positive values to the entries that they are paired with.
    #[inline]
    pub fn add(&mut self, entries: impl ExactSizeIterator<Item = (usize, f64)>) {
        self.dense |= 4 * (self.count + entries.len()) > self.values.len();
        let values = &mut self.values[..];
        let touched = &mut self.touched[..];
        let mut count = self.count;
        if self.dense {
            for (column, value) in entries {
                values[column] += value;
            }
            return;
        }
        for (column, value) in entries {
            // Writing first and advancing on a new column avoids a branch that cannot be predicted.
            touched[count] = column as u32;
            count += usize::from(values[column] == 0.0 && value != 0.0);
            values[column] += value;
        }
        self.count = count;
    }

    /// Adds `factor` times another row.
    pub fn add_row(&mut self, factor: f64, other: &Self) {
        if other.dense {
            self.dense = true;
            for (a, b) in self.values.iter_mut().zip(&other.values) {
                *a += factor * b;
            }
        } else {
            self.add(other.touched().map(|column| (column, factor * other.values[column])));
        }
    }

    /// The entry in a column.
    #[inline]
    pub fn get(&self, column: usize) -> f64 {
        self.values[column]
    }

    /// Returns the entry in a column, and sets it to zero.
    pub fn take(&mut self, column: usize) -> f64 {
        std::mem::take(&mut self.values[column])
    }

    /// The entries that are not zero, and perhaps others, in no particular order.
    #[inline]
    pub fn entries(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        let (all, touched) = if self.dense { (self.values.len(), 0) } else { (0, self.count) };
        let touched = self.touched().take(touched).map(|column| (column, self.values[column]));
        self.values[..all].iter().copied().enumerate().chain(touched)
    }

    /// Every entry, if so many are set that they are no longer listed.
    #[inline]
    pub fn as_slice(&self) -> Option<&[f64]> {
        if self.dense { Some(&self.values) } else { None }
    }

    /// The sum of the entries.
    pub fn sum(&self) -> f64 {
        if self.dense {
            faer::ColRef::from_slice(&self.values).sum()
        } else {
            self.entries().map(|(_, value)| value).sum()
        }
    }

    /// The inner product with another row.
    pub fn dot(&self, other: &Self) -> f64 {
        if self.dense && other.dense {
            return faer::RowRef::from_slice(&self.values) * faer::ColRef::from_slice(&other.values);
        }
        let sparser = if other.dense || (!self.dense && self.count < other.count) { self } else { other };
        sparser.touched().map(|column| self.values[column] * other.values[column]).sum()
    }

    /// Sets every entry to zero.
    pub fn clear(&mut self) {
        if self.dense {
            self.values.fill(0.0);
        } else {
            for &column in &self.touched[..self.count] {
                self.values[column as usize] = 0.0;
            }
        }
        self.count = 0;
        self.dense = false;
    }

    /// Every entry, to be set at will. The row stops listing those that are set.
    pub fn as_dense(&mut self) -> &mut [f64] {
        self.dense = true;
        &mut self.values
    }

    pub(crate) fn add_to_all(&mut self, value: f64) {
        for entry in self.as_dense().iter_mut() {
            *entry += value;
        }
    }

    /// Replaces each entry by `f(entry, size of its column)`, where `f` maps 0 to 0.
    #[inline]
    pub(crate) fn rescale(&mut self, sizes: &[f64], f: impl Fn(f64, f64) -> f64) {
        if self.dense {
            for (entry, &size) in self.values.iter_mut().zip(sizes) {
                *entry = f(*entry, size);
            }
        } else {
            for column in self.touched[..self.count].iter().map(|&column| column as usize) {
                self.values[column] = f(self.values[column], sizes[column]);
            }
        }
    }

    /// Replaces each entry that is not 0 by `f(column, entry)`.
    #[inline]
    pub(crate) fn update(&mut self, f: impl Fn(usize, f64) -> f64) {
        let (all, touched) = if self.dense { (self.values.len(), 0) } else { (0, self.count) };
        for column in (0..all).chain(self.touched[..touched].iter().map(|&column| column as usize)) {
            if self.values[column] != 0.0 {
                self.values[column] = f(column, self.values[column]);
            }
        }
    }

    fn touched(&self) -> impl ExactSizeIterator<Item = usize> + '_ {
        self.touched[..self.count].iter().map(|&column| column as usize)
    }
}
