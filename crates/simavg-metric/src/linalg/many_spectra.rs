//! The eigenvalues of several small symmetric matrices at once, each in one lane of the processor's vectors.
//!
//! A single small matrix keeps the processor waiting for one division after another. The steps are Householder's
//! reduction to a tridiagonal matrix, and the QR method without square roots of Pal, Walker and Kahan; see
//! Parlett (1998), "The Symmetric Eigenvalue Problem", sections 7.4 and 8.15.

use std::array::from_fn;

use faer::{Mat, Par};

use super::eigenvalues;
use super::simd::{Entry, LANES, dot, lanes};
use crate::precision::vectorized;

/// Past this order the lanes no longer fit in a core's cache, and one matrix fills the vectors well enough.
const LARGEST_ORDER: usize = 96;
/// Wilkinson's shift needs two or three sweeps for an eigenvalue.
const MOST_SWEEPS: usize = 30;

/// Calls `visit` with the eigenvalues of each matrix, which is given by its lower triangle and is of moderate size.
/// They are in no order, and missing if they were not found.
pub(crate) fn each_spectrum(
    matrices: impl Iterator<Item = Mat<f64>>,
    par: Par,
    mut visit: impl FnMut(Option<&[f64]>),
) {
    let mut matrices = matrices.peekable();
    let mut packed = Vec::new();
    let mut own = Vec::new();
    let Some(n) = matrices.peek().map(Mat::nrows) else { return };
    if n > LARGEST_ORDER {
        for matrix in matrices {
            visit(eigenvalues(matrix, par).ok().as_deref());
        }
        return;
    }
    while matrices.peek().is_some() {
        let group: Vec<Mat<f64>> = matrices.by_ref().take(LANES).collect();
        packed.resize(n * (n + 1) / 2, [0.0; LANES]);
        for j in 0..n {
            let columns: [&[f64]; LANES] = from_fn(|lane| group[lane.min(group.len() - 1)].col_as_slice(j));
            for i in j..n {
                packed[row_start(i) + j] = from_fn(|lane| columns[lane][i]);
            }
        }
        let values = vectorized(
            #[inline(always)]
            || {
                let (diagonal, squares) = tridiagonal(&mut packed, n);
                by_sweeps(diagonal, squares)
            },
        );
        for lane in 0..group.len() {
            own.clear();
            own.extend(values.iter().map(|value| value[lane]));
            visit(if own.iter().all(|value| value.is_finite()) { Some(&own) } else { None });
        }
    }
}

#[inline(always)]
fn row_start(row: usize) -> usize {
    row * (row + 1) / 2
}

/// The diagonal, and the squares of the entries beside it. The lower triangle, by rows, is used up.
#[inline(always)]
fn tridiagonal(packed: &mut [Entry], n: usize) -> (Vec<Entry>, Vec<Entry>) {
    let zeros = || vec![[0.0; LANES]; n];
    let mut diagonal = zeros();
    let mut squares = zeros();
    let mut image = zeros();
    for last in (1..n).rev() {
        let (above, row) = packed[..row_start(last + 1)].split_at_mut(row_start(last));
        let mirror = &mut row[..last];
        let image = &mut image[..last];
        let squared = dot(mirror, mirror);
        let end = mirror[last - 1];
        squares[last - 1] = squared;
        // The reflection `I - scale u u'` leaves one entry of the row beside the diagonal.
        let length = lanes(|k| squared[k].sqrt().copysign(end[k]));
        mirror[last - 1] = lanes(|k| end[k] + length[k]);
        let scale = lanes(|k| {
            if squared[k] > f64::MIN_POSITIVE { (squared[k] + end[k] * length[k]).recip() } else { 0.0 }
        });
        for i in 0..last {
            let entries = &above[row_start(i)..=row_start(i) + i];
            let own = mirror[i];
            let mut sum = lanes(|k| entries[i][k] * own[k]);
            for ((entry, other), theirs) in entries[..i].iter().zip(&*mirror).zip(&mut *image) {
                sum = lanes(|k| sum[k] + entry[k] * other[k]);
                *theirs = lanes(|k| theirs[k] + entry[k] * own[k]);
            }
            image[i] = sum;
        }
        let along = dot(image, mirror);
        for (entry, own) in image.iter_mut().zip(&*mirror) {
            *entry = lanes(|k| scale[k] * (entry[k] - 0.5 * scale[k] * along[k] * own[k]));
        }
        for i in 0..last {
            let own = mirror[i];
            let own_image = image[i];
            for ((entry, other), theirs) in
                above[row_start(i)..=row_start(i) + i].iter_mut().zip(&*mirror).zip(&*image)
            {
                *entry = lanes(|k| entry[k] - (own[k] * theirs[k] + own_image[k] * other[k]));
            }
        }
        diagonal[last] = row[last];
    }
    diagonal[0] = packed[0];
    (diagonal, squares)
}

/// The eigenvalues, the last first to settle. All lanes sweep until each has it; one that never does ends in NaN.
#[inline(always)]
fn by_sweeps(mut diagonal: Vec<Entry>, mut squares: Vec<Entry>) -> Vec<Entry> {
    let mut negligible: Entry = [0.0; LANES];
    for (entry, square) in diagonal.iter().zip(&squares) {
        negligible = lanes(|k| negligible[k].max(f64::EPSILON.powi(2) * (entry[k] * entry[k] + square[k])));
    }
    for last in (1..diagonal.len()).rev() {
        for sweeps in 0..=MOST_SWEEPS {
            let square = squares[last - 1];
            let own = diagonal[last];
            if !(0..LANES).any(|k| square[k] > negligible[k]) {
                break;
            }
            if sweeps == MOST_SWEEPS {
                diagonal[last] = lanes(|k| if square[k] > negligible[k] { f64::NAN } else { own[k] });
                break;
            }
            sweep(&mut diagonal[..=last], &mut squares[..last]);
        }
    }
    diagonal
}

#[inline(always)]
fn sweep(diagonal: &mut [Entry], squares: &mut [Entry]) {
    /// Keeps 0 / 0 away, at an error far below rounding.
    const TINY: f64 = 1e-150;
    let last = squares.len();
    let before = diagonal[last - 1];
    let own = diagonal[last];
    let square = squares[last - 1];
    let shift = lanes(|k| {
        let gap = 0.5 * (before[k] - own[k]);
        own[k] - square[k] / (gap + (gap * gap + square[k] + TINY).sqrt().copysign(gap))
    });
    let off_zero = |value: f64| if value.abs() < TINY.sqrt() { TINY.sqrt() } else { value };
    let mut gamma = lanes(|k| off_zero(diagonal[0][k] - shift[k]));
    let mut sine = [0.0; LANES];
    let mut pivot = lanes(|k| gamma[k] * gamma[k]);
    for i in 0..last {
        let square = squares[i];
        let next = diagonal[i + 1];
        let old = gamma;
        let sum = lanes(|k| pivot[k] + square[k]);
        if i > 0 {
            squares[i - 1] = lanes(|k| sine[k] * sum[k]);
        }
        let inverse = lanes(|k| sum[k].recip());
        let secant = lanes(|k| sum[k] / pivot[k]);
        sine = lanes(|k| square[k] * inverse[k]);
        gamma = lanes(|k| off_zero(pivot[k] * inverse[k] * (next[k] - shift[k]) - sine[k] * old[k]));
        diagonal[i] = lanes(|k| old[k] + (next[k] - gamma[k]));
        pivot = lanes(|k| gamma[k] * gamma[k] * secant[k]);
    }
    squares[last - 1] = lanes(|k| sine[k] * pivot[k]);
    diagonal[last] = lanes(|k| shift[k] + gamma[k]);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::scattered;

    #[test]
    fn the_lanes_agree_with_the_solver_for_one_matrix() {
        for n in [1, 2, 3, 8, 33] {
            let entry = |kind: usize, i: usize, j: usize| match kind {
                0 => f64::from(i == j),
                1 => 1.0,
                2 => f64::from(i == j) * (i % 3) as f64,
                3 => f64::from(i.abs_diff(j) == 1),
                4 => f64::from(i / 2 == j / 2) * scattered(i.max(j), i.min(j)),
                5 => 1.0 / (i + j + 1) as f64,
                _ => scattered(i.max(j) + kind * n, i.min(j)),
            };
            let matrices = (0..19).map(|kind| Mat::from_fn(n, n, |i, j| entry(kind, i, j)));
            let mut wanted = matrices.clone().map(|matrix| eigenvalues(matrix, Par::Seq).unwrap());
            each_spectrum(matrices, Par::Seq, |found| {
                let mut found = found.unwrap().to_vec();
                found.sort_by(f64::total_cmp);
                assert!(
                    found.iter().zip(wanted.next().unwrap()).all(|(a, b)| (a - b).abs() < 1e-12),
                    "order {n}"
                );
            });
            assert!(wanted.next().is_none());
        }
    }
}
