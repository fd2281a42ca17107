//! The root of a matrix `C = D + E` that is too far from diagonal for a first-order formula.
//!
//! With `s = D^1/2`, the root is `s + W`, where `W_ij = (E - W^2)_ij / (s_i + s_j)`. A sweep of
//! that equation costs half a product, and gains as much as `W` is smaller than `s`.

use faer::{Accum, Mat, Par};

use super::gram::NearlyDiagonal;
use super::{LOWER_HALF, Real, cholesky, diagonal, full, mirror, multiply_into};

/// Each sweep gains less than the one before it, so a forecast of the error gets this margin.
const MARGIN: f64 = 2.0;
/// Small eigenvalues weigh little in the error, but their roots must have settled too.
const SETTLED: f64 = 0.03;
/// From this rate on, the sweeps may be about to diverge.
const SLOWEST: f64 = 0.7;

pub(crate) struct Root<T> {
    /// The Cholesky factor of the root.
    pub(crate) factor: Mat<T>,
    pub(crate) diagonal: Vec<f64>,
    /// An estimate of the root's error, in the Frobenius norm.
    pub(crate) error: f64,
}

impl<T: Real> Root<T> {
    /// The root within `allowed`, unless that would take more than `most` sweeps.
    pub(crate) fn by_sweeps(c: &NearlyDiagonal<T>, allowed: f64, most: i32, par: Par) -> Option<Self> {
        let roots = c.roots();
        let n = c.diagonal.len();
        if roots.iter().any(|root| root.is_infinite()) {
            return None;
        }
        let mut excess = Mat::zeros(n, n);
        let mut square = Mat::zeros(n, n);
        let mut before = sweep(&mut excess, &c.gram, &square, &roots);
        for left in (0..most).rev() {
            mirror(&mut excess);
            multiply_into((&mut square, LOWER_HALF, Accum::Replace), full(&excess), full(&excess), par);
            let change = sweep(&mut excess, &c.gram, &square, &roots);
            let rate = f64::max(change.absolute / before.absolute, change.relative / before.relative);
            let error = MARGIN * rate * change.absolute;
            let shortfall = f64::max(error / allowed, rate * change.relative / SETTLED);
            if rate < SLOWEST && shortfall <= 1.0 {
                for i in 0..n {
                    excess[(i, i)] += T::narrow_or_zero(roots[i]);
                }
                let diagonal = diagonal(excess.as_ref());
                return Some(Self { factor: cholesky(excess, par).ok()?, diagonal, error });
            }
            if !(rate < SLOWEST && shortfall * rate.powi(left) <= 1.0) {
                break;
            }
            before = change;
        }
        None
    }
}

/// The norm of a change in `W`, as it is and relative to `s`.
#[derive(Clone, Copy)]
struct Change {
    absolute: f64,
    relative: f64,
}

/// Updates the lower triangle of `W` from its square.
fn sweep<T: Real>(excess: &mut Mat<T>, gram: &Mat<T>, square: &Mat<T>, roots: &[f64]) -> Change {
    let narrow: Vec<T> = roots.iter().map(|&root| T::narrow_or_zero(root)).collect();
    let inverses: Vec<f64> = roots.iter().map(|root| root.recip()).collect();
    // The squared changes are summed by rows, which lets the compiler use vector instructions.
    let mut absolute = vec![0.0; roots.len()];
    let mut relative = vec![0.0; roots.len()];
    for j in 0..roots.len() {
        let column = &mut excess.col_as_slice_mut(j)[j..];
        let square = &square.col_as_slice(j)[j..];
        let own = T::narrow_or_zero(-square[0].wide() / (2.0 * roots[j]));
        let moved = (own - std::mem::replace(&mut column[0], own)).wide().powi(2) / 2.0;
        (absolute[j], relative[j]) = (absolute[j] + moved, relative[j] + moved * inverses[j]);
        let given = gram.col_as_slice(j)[j + 1..].iter().zip(&square[1..]).zip(&narrow[j + 1..]);
        let sums = absolute[j + 1..].iter_mut().zip(&mut relative[j + 1..]);
        for ((entry, ((&e, &square), &root)), (absolute, relative)) in
            column[1..].iter_mut().zip(given).zip(sums)
        {
            let new = T::narrow_or_zero(((e - square) / (root + narrow[j])).wide());
            let moved = (new - std::mem::replace(entry, new)).wide().powi(2);
            (*absolute, *relative) = (*absolute + moved, *relative + moved * inverses[j]);
        }
    }
    let relative: f64 = relative.iter().zip(inverses).map(|(sum, inverse)| sum * inverse).sum();
    Change { absolute: (2.0 * absolute.iter().sum::<f64>()).sqrt(), relative: (2.0 * relative).sqrt() }
}
