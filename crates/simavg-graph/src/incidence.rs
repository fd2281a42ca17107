use rayon::prelude::*;

/// A sparse matrix stored by rows, each row in increasing order of columns.
///
/// In a layer, rows are nodes and columns are items: it is the transpose of the paper's B.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "crate::stored::Incidence")
)]
pub struct Incidence {
    pub(crate) offsets: Vec<usize>,
    pub(crate) indices: Vec<u32>,
    pub(crate) values: Vec<f64>,
    pub(crate) columns: usize,
}

impl Incidence {
    /// Builds a matrix from the `(column, value)` pairs of each row. Zeros are left out.
    ///
    /// # Panics
    /// Unless the columns of each row increase and are below `columns`.
    pub fn from_rows<R>(columns: usize, rows: impl IntoIterator<Item = R>) -> Self
    where
        R: IntoIterator<Item = (usize, f64)>,
    {
        Self::with_zeros(
            columns,
            rows.into_iter().map(|row| row.into_iter().filter(|&(_, value)| value != 0.0)),
        )
    }

    /// As [`from_rows`](Self::from_rows), but zeros are stored: a measured 0 is no gap.
    pub(crate) fn with_zeros<R>(columns: usize, rows: impl IntoIterator<Item = R>) -> Self
    where
        R: IntoIterator<Item = (usize, f64)>,
    {
        assert!(u32::try_from(columns).is_ok(), "too many columns");
        let mut offsets = vec![0];
        let mut indices = Vec::new();
        let mut values = Vec::new();
        for row in rows {
            let mut lowest = 0;
            for (column, value) in row {
                assert!((lowest..columns).contains(&column), "column {column} is out of order or range");
                lowest = column + 1;
                indices.push(column as u32);
                values.push(value);
            }
            offsets.push(indices.len());
        }
        Self { offsets, indices, values, columns }
    }

    /// Builds a matrix from entries in any order. Repeated ones are merged from the smallest up,
    /// so that the order of arrival leaves no trace.
    pub(crate) fn from_entries(
        (rows, columns): (usize, usize),
        mut entries: Vec<Entry>,
        merge: fn(f64, f64) -> f64,
    ) -> Self {
        let merged = |same: &[Entry]| same[1..].iter().map(|&(_, _, value)| value).fold(same[0].2, merge);
        Self::from_rows(columns, merged_rows(rows, &mut entries, merged))
    }

    /// Builds a matrix from measurements in any order. Repeated ones are averaged.
    pub(crate) fn from_measurements((rows, columns): (usize, usize), mut entries: Vec<Entry>) -> Self {
        let average = |same: &[Entry]| same.iter().map(|&(_, _, value)| value / same.len() as f64).sum();
        Self::with_zeros(columns, merged_rows(rows, &mut entries, average))
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.offsets.len() - 1
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The number of stored entries. Only a layer of features stores zeros.
    pub fn entries(&self) -> usize {
        self.indices.len()
    }

    /// The `(column, value)` pairs of a row.
    #[inline]
    pub fn row(&self, row: usize) -> impl ExactSizeIterator<Item = (usize, f64)> + Clone + '_ {
        let span = self.offsets[row]..self.offsets[row + 1];
        self.indices[span.clone()].iter().map(|&j| j as usize).zip(self.values[span].iter().copied())
    }

    /// The columns and the values of a row, as they are stored.
    #[inline]
    pub fn row_slices(&self, row: usize) -> (&[u32], &[f64]) {
        let span = self.offsets[row]..self.offsets[row + 1];
        (&self.indices[span.clone()], &self.values[span])
    }

    /// The value in a row and a column, which is 0 unless it is stored.
    #[inline]
    pub fn get(&self, row: usize, column: usize) -> f64 {
        let place = self.pattern(row).binary_search_by(|&stored| (stored as usize).cmp(&column));
        place.map_or(0.0, |place| self.values[self.offsets[row] + place])
    }

    /// The pair that [`row`](Self::row) gives at this place, without passing those before it.
    #[inline]
    pub fn entry(&self, row: usize, place: usize) -> Option<(usize, f64)> {
        Some((*self.pattern(row).get(place)? as usize, self.values[self.offsets[row] + place]))
    }

    #[inline]
    pub(crate) fn pattern(&self, row: usize) -> &[u32] {
        &self.indices[self.offsets[row]..self.offsets[row + 1]]
    }

    /// Whether every entry is 0 or 1.
    pub fn is_binary(&self) -> bool {
        self.values.iter().all(|&value| value == 1.0)
    }

    /// The number of entries in each column.
    pub fn column_counts(&self) -> Vec<usize> {
        let mut counts = vec![0; self.columns];
        for &column in &self.indices {
            counts[column as usize] += 1;
        }
        counts
    }

    /// The matrix with each entry replaced by `f(row, column, value)`.
    #[must_use]
    pub fn map(&self, f: impl Fn(usize, usize, f64) -> f64) -> Self {
        let mut mapped = self.clone();
        for (row, span) in self.offsets.windows(2).enumerate() {
            let entries = mapped.values[span[0]..span[1]].iter_mut().zip(self.pattern(row));
            for (value, &column) in entries {
                *value = f(row, column as usize, *value);
            }
        }
        if !mapped.values.contains(&0.0) {
            return mapped;
        }
        Self::from_rows(self.columns, (0..self.rows()).map(|row| mapped.row(row)))
    }

    /// The matrix with one more column for each empty row, which that row alone holds.
    /// A node without items thereby becomes similar to itself only. Its value is the smallest of
    /// the matrix, so it is 1 in a binary layer and follows the unit of a weighted one.
    #[must_use]
    pub fn completed(&self) -> Self {
        let empty = |row: &usize| self.pattern(*row).is_empty();
        let mut spare = self.columns..self.columns + (0..self.rows()).filter(empty).count();
        let columns = spare.end;
        let unit = self.values.iter().map(|value| value.abs()).reduce(f64::min).unwrap_or(1.0);
        let row =
            |i| self.row(i).chain(if empty(&i) { spare.next() } else { None }.map(|column| (column, unit)));
        Self::from_rows(columns, (0..self.rows()).map(row))
    }

    /// The transpose.
    #[must_use]
    pub fn transposed(&self) -> Self {
        let mut offsets = vec![0];
        offsets.extend(self.column_counts().into_iter().scan(0, |total, count| {
            *total += count;
            Some(*total)
        }));
        let mut next = offsets.clone();
        let mut indices = vec![0; self.entries()];
        let mut values = vec![0.0; self.entries()];
        for row in 0..self.rows() {
            for (column, value) in self.row(row) {
                (indices[next[column]], values[next[column]]) = (row as u32, value);
                next[column] += 1;
            }
        }
        Self { offsets, indices, values, columns: self.rows() }
    }

    /// The inner products of the rows.
    pub(crate) fn gram(&self, products: Products) -> Self {
        let pattern_only = products == Products::Pattern;
        let n = self.rows();
        let by_column = self.transposed();
        let mut sums = vec![0.0; n];
        let row = |i: usize| {
            let mut touched = Vec::new();
            for (column, a) in self.row(i) {
                for (j, b) in by_column.row(column) {
                    if sums[j] == 0.0 {
                        touched.push(j);
                    }
                    sums[j] = if pattern_only { 1.0 } else { sums[j] + a * b };
                }
                if pattern_only && touched.len() == n {
                    break;
                }
            }
            touched.sort_unstable();
            touched.dedup();
            touched.into_iter().map(|j| (j, std::mem::take(&mut sums[j]))).collect::<Vec<_>>()
        };
        Self::from_rows(n, (0..n).map(row))
    }
}

/// What is kept of inner products.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Products {
    Values,
    /// Each that is not zero is 1.
    Pattern,
}

/// A row, a column and a value.
pub(crate) type Entry = (u32, u32, f64);

/// Sorts the entries, and gives each row's columns with one value for each.
fn merged_rows(
    rows: usize,
    entries: &mut [Entry],
    merge: impl Fn(&[Entry]) -> f64 + Copy,
) -> impl Iterator<Item = impl Iterator<Item = (usize, f64)>> {
    entries.par_sort_unstable_by_key(|&(row, column, _)| u64::from(row) << 32 | u64::from(column));
    for same in entries.chunk_by_mut(|a, b| (a.0, a.1) == (b.0, b.1)).filter(|same| same.len() > 1) {
        same.sort_unstable_by(|a, b| a.2.total_cmp(&b.2));
    }
    let mut rest = &entries[..];
    (0..rows).map(move |row| {
        let own;
        (own, rest) =
            rest.split_at(rest.iter().take_while(|&&(own_row, _, _)| own_row as usize == row).count());
        own.chunk_by(|a, b| a.1 == b.1).map(move |same| (same[0].1 as usize, merge(same)))
    })
}
