//! Bounds on the matrix that an expression stands for.

use faer::Mat;
use simavg_graph::Incidence;

use super::enclosure::Enclosure;
use super::interval::{Interval, LARGEST_WHOLE};
use super::work::Columns;
use crate::Expression;
use crate::error::{CheckError, require};

/// A series multiplies the error of its base by about its own sum. Past this, none is within the tolerance.
const LARGEST_SERIES: f64 = (1 << 22) as f64;

/// The system's `exp` is trusted to this many roundings. Common ones keep within two.
const ROUNDINGS_OF_EXP: usize = 8;
/// Smaller powers add nothing to a series, and squaring them would be slow.
const VANISHED: f64 = 1e-30;

/// Takes an expression whose shape and work have been checked.
pub(super) fn enclose(expression: &Expression, n: usize) -> Result<Enclosure, CheckError> {
    match expression {
        Expression::Gram(factor) => pairwise(factor, |a, b| a * b),
        Expression::DenseGram(factor) => {
            let rows = [factor.transpose(); 2];
            Enclosure::times_transposed(rows, rows)
        }
        Expression::Minimum(weights) => pairwise(weights, f64::min),
        Expression::Absent(weights) => absent(weights),
        Expression::Sum(terms) => terms.iter().try_fold(Enclosure::zeros(n, n), |sum, (weight, term)| {
            let term = enclose(term, n)?;
            sum.map(|i, j, sum| sum + Interval::exact(*weight) * term.at(i, j))
        }),
        Expression::Hadamard(a, b) => {
            let a = enclose(a, n)?;
            let b = enclose(b, n)?;
            a.map(|i, j, entry| entry * b.at(i, j))
        }
        Expression::Congruence(z, inner) => enclose(inner, z.columns())?.congruent(&Enclosure::of_sparse(z)),
        Expression::Series(base, doublings) => {
            let sums = enclose(base, n)?.map(|_, _, base| series(base, *doublings))?;
            require(sums.largest() <= LARGEST_SERIES, "a series magnifies rounding errors too much")?;
            Ok(sums)
        }
        Expression::Walk(z, start, doublings) => {
            let mut sum = enclose(start, n)?;
            let mut power = Enclosure::of_sparse(z);
            for doubling in 0..*doublings {
                if doubling > 0 {
                    power = power.squared()?;
                }
                let later = sum.congruent(&power)?;
                sum = sum.map(|i, j, sum| sum + later.at(i, j))?;
            }
            Ok(sum)
        }
        Expression::Gaussian(points) => gaussian(points),
    }
}

/// `1 + x + ... + x^(2^t - 1) = (1 + x)(1 + x^2)(1 + x^4)...`
fn series(mut power: Interval, doublings: u32) -> Interval {
    let mut sum = Interval::ONE;
    for _ in 0..doublings {
        if power.high < VANISHED {
            // All the factors that are left multiply to at most 1 / (1 - x).
            return sum * (Interval::ONE + Interval { low: 0.0, high: 2.0 * power.high });
        }
        sum = sum * (Interval::ONE + power);
        power = power * power;
    }
    sum
}

/// `sum_k term(c_ik, c_jk)`, for a product or a minimum.
fn pairwise(matrix: &Incidence, term: impl Fn(f64, f64) -> f64 + Sync) -> Result<Enclosure, CheckError> {
    let n = matrix.rows();
    let columns = Columns::of(matrix);
    let mut sums = Mat::<f64>::zeros(n, n);
    for j in 0..n {
        let sums = sums.col_as_slice_mut(j);
        for (k, a) in matrix.row(j) {
            for entry in columns.get(k) {
                sums[entry.row] += term(a, entry.value);
            }
        }
    }
    let values = |row: usize| matrix.row(row).map(|(_, value)| value).filter(|&value| value > 0.0);
    let is_whole = (0..n).flat_map(values).all(|value| value.fract() == 0.0);
    let least: Vec<f64> = (0..n).map(|row| values(row).fold(f64::INFINITY, f64::min)).collect();
    Enclosure::from_fn((n, n), |i, j| {
        let sum = Interval::exact(sums[(i, j)]);
        let terms = matrix.row(i).len().min(matrix.row(j).len());
        if is_whole && sum.high < LARGEST_WHOLE {
            sum
        } else if term(least[i], least[j]) <= f64::MIN_POSITIVE {
            sum.after_underflows(terms).after_roundings(terms)
        } else {
            sum.after_roundings(terms)
        }
    })
}

fn absent(weights: &Incidence) -> Result<Enclosure, CheckError> {
    let shared = pairwise(weights, f64::min)?;
    let total: Interval = (Columns::of(weights).iter())
        .map(|column| Interval::exact(column.iter().map(|entry| entry.value).fold(0.0, f64::max)))
        .sum();
    require(total.low > 0.0, "an absence has no entry")?;
    Enclosure::from_fn((weights.rows(), weights.rows()), |i, j| {
        let either = (shared.at(i, i) + shared.at(j, j) - shared.at(i, j)).nonnegative();
        // The first form is the closer one near 1, and the second near 0.
        (Interval::ONE - either.over(total)).within((total - either).nonnegative().over(total))
    })
}

fn gaussian(points: &Incidence) -> Result<Enclosure, CheckError> {
    let n = points.rows();
    let columns = Columns::of(points);
    let mut dense = Mat::<f64>::zeros(columns.iter().count(), n);
    for (k, column) in columns.iter().enumerate() {
        for entry in column {
            dense[(k, entry.row)] = entry.value;
        }
    }
    Enclosure::from_fn((n, n), |i, j| {
        let pairs = dense.col_as_slice(i).iter().zip(dense.col_as_slice(j));
        let squared = Interval::exact(pairs.map(|(a, b)| (a - b) * (a - b)).sum());
        // A term is rounded as a difference, which its square doubles, and as a square.
        let squared = squared.after_underflows(dense.nrows()).after_roundings(dense.nrows() + 3);
        let value = Interval { low: (-squared.high).exp(), high: (-squared.low).exp() };
        value.after_underflows(1).after_roundings(ROUNDINGS_OF_EXP)
    })
}
