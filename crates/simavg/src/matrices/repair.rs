//! Matrices that rounding has left slightly asymmetric or indefinite.
//!
//! A fault is repaired only if rounding to the digits that the matrix shows can explain it.

use simavg_metric::eigen;
use simavg_metric::faer::{Mat, MatRef};

use crate::notes::Note;
use crate::routes::blocks::{product, symmetric};

/// The error of a computation in single precision, relative to the scale of two nodes.
const SINGLE_PRECISION: f64 = 1e-6;
/// Faults below this are those of double precision, and not worth a word.
const DOUBLE_PRECISION: f64 = 1e-12;
/// A matrix with fewer decimals or digits than these was written by hand, not rounded to them.
const FEWEST_DECIMALS: i32 = 2;
const FEWEST_DIGITS: i32 = 4;
/// Past these, single precision is coarser.
const MOST_DECIMALS: i32 = 12;
const MOST_DIGITS: i32 = 6;
/// No rounding explains an error of more than this share of two nodes' scale.
const COARSEST: f64 = 0.01;

/// How far rounding may have moved the entries.
struct Rounding {
    absolute: f64,
    /// As a share of the scale of an entry's two nodes.
    relative: f64,
}

impl Rounding {
    fn of(matrix: MatRef<'_, f64>) -> Self {
        // A rounded number may have been stored in single precision since.
        let is_whole =
            |value: f64| (value - value.round()).abs() <= (f64::from(f32::EPSILON) * value.abs()).min(0.1);
        let holds = |test: &dyn Fn(f64) -> bool| {
            matrix.col_iter().all(|column| column.iter().all(|&entry| entry == 0.0 || test(entry)))
        };
        let decimals = (FEWEST_DECIMALS..=MOST_DECIMALS)
            .find(|&count| holds(&|entry| is_whole(entry * 10f64.powi(count))));
        let in_digits =
            |entry: f64, count: i32| entry * 10f64.powi(count - 1 - entry.abs().log10().floor() as i32);
        let digits =
            (FEWEST_DIGITS..=MOST_DIGITS).find(|&count| holds(&|entry| is_whole(in_digits(entry, count))));
        Self {
            absolute: decimals.map_or(0.0, |count| 0.5 * 10f64.powi(-count)),
            relative: SINGLE_PRECISION + digits.map_or(0.0, |count| 5.0 * 10f64.powi(-count)),
        }
    }

    /// The most that rounding can add to `v'Sv` at a unit diagonal, given `|v|_1` before and after
    /// dividing by the nodes' scales.
    fn reach(&self, length: f64, scaled_length: f64) -> f64 {
        f64::min(self.absolute * scaled_length.powi(2), COARSEST * length.powi(2))
            + self.relative * length.powi(2)
    }
}

/// The roots of the diagonal entries. A node whose entry is not positive gets the largest.
fn scales(matrix: MatRef<'_, f64>) -> Vec<f64> {
    let largest = matrix.norm_max();
    matrix
        .diagonal()
        .column_vector()
        .iter()
        .map(|&entry| if entry > 0.0 { entry } else { largest }.sqrt())
        .collect()
}

/// The average with the transpose, and what to say of it, if rounding explains the difference.
pub(crate) fn symmetrized(matrix: MatRef<'_, f64>) -> Option<(Mat<f64>, Note<'static>)> {
    let n = matrix.nrows();
    if n != matrix.ncols() {
        return None;
    }
    let gaps = || (0..n).flat_map(|j| (0..j).map(move |i| (i, j, (matrix[(i, j)] - matrix[(j, i)]).abs())));
    let scales = scales(matrix);
    if !gaps().any(|(i, j, gap)| gap > DOUBLE_PRECISION * scales[i] * scales[j]) || !matrix.is_all_finite() {
        return None;
    }
    let rounding = Rounding::of(matrix);
    let is_explained = |(i, j, gap): (usize, usize, f64)| {
        let scale = scales[i] * scales[j];
        gap <= 2.0 * scale * rounding.reach(1.0, scale.sqrt().recip())
    };
    let largest = gaps().map(|(_, _, gap)| gap).fold(0.0, f64::max);
    if gaps().all(is_explained) {
        Some((symmetric(matrix), Note::Symmetrized { gap: largest }))
    } else {
        None
    }
}

/// The symmetric matrix without its negative eigenvalues and with its own diagonal, and what to
/// say of it, if rounding explains each of them.
pub(crate) fn semidefinite(matrix: MatRef<'_, f64>) -> Option<(Mat<f64>, Note<'static>)> {
    let n = matrix.nrows();
    let scales = scales(matrix);
    let rounding = Rounding::of(matrix);
    let scaled = Mat::from_fn(n, n, |i, j| matrix[(i, j)] / (scales[i] * scales[j]));
    let (values, vectors) = eigen(symmetric(scaled.as_ref()).as_ref()).ok()?;
    let is_explained = |k: usize| {
        let scaled_length =
            vectors.col(k).iter().zip(&scales).map(|(entry, scale)| entry.abs() / scale).sum();
        -values[k] <= rounding.reach(vectors.col(k).norm_l1(), scaled_length)
    };
    let negative = values.partition_point(|&value| value < 0.0);
    if values[0] >= -DOUBLE_PRECISION * values[n - 1] || !(0..negative).all(is_explained) {
        return None;
    }
    let mut factor =
        Mat::from_fn(n, n - negative, |i, k| vectors[(i, negative + k)] * values[negative + k].sqrt());
    for (node, row) in factor.row_iter_mut().enumerate() {
        let stretch = matrix[(node, node)].max(0.0).sqrt() / row.as_ref().norm_l2().max(f64::MIN_POSITIVE);
        for entry in row.iter_mut() {
            *entry *= stretch;
        }
    }
    let mut repaired = symmetric(product(factor.as_ref(), factor.transpose()).as_ref());
    for node in 0..n {
        repaired[(node, node)] = matrix[(node, node)].max(0.0);
    }
    let note = Note::MadeSemidefinite { eigenvalue: values[0], moved: (&repaired - matrix).norm_max() };
    Some((repaired, note))
}
