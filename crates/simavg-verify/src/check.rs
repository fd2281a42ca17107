//! The checker. It trusts nothing about how evidence was found, and shares no code with the
//! builders or with the similarities.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatRef, Par};
use simavg_graph::Incidence;

use crate::{Certificate, Expression, Witness};

/// Why evidence was rejected.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CheckError {
    /// The matrix is not square, finite and symmetric.
    #[error(transparent)]
    BadMatrix(#[from] simavg_metric::MetricError),
    /// The evidence breaks the rule named.
    #[error("the evidence is invalid: {0}")]
    Invalid(&'static str),
    /// The evidence is valid, but gives this number, which is on the wrong side of the bound.
    #[error("the evidence gives {0:e}, which does not meet the bound")]
    Misses(f64),
}

fn require(holds: bool, rule: &'static str) -> Result<(), CheckError> {
    if holds { Ok(()) } else { Err(CheckError::Invalid(rule)) }
}

/// Returns how far an entry may be from a completely positive matrix, if that is within `bound`.
///
/// # Errors
/// If the matrix is not square, finite and symmetric, or the evidence breaks a rule or misses the bound.
pub fn check_certificate(
    matrix: MatRef<'_, f64>,
    certificate: &Certificate,
    bound: f64,
) -> Result<f64, CheckError> {
    simavg_metric::check_matrices(&[matrix])?;
    let n = matrix.nrows();
    let negative = matrix.min().map_or(0.0, |lowest| (-lowest).max(0.0));
    let clipped = || Mat::from_fn(n, n, |i, j| matrix[(i, j)].max(0.0));
    let error = match certificate {
        Certificate::Factor(expression) => {
            let difference = evaluate(expression, n)? - matrix;
            require(difference.is_all_finite(), "the expression overflows")?;
            difference.norm_max()
        }
        Certificate::SmallOrder => {
            require(n <= 4, "the order is above 4")?;
            negative + (-simavg_metric::eigen(clipped().as_ref())?.0[0]).max(0.0)
        }
        Certificate::DiagonallyDominant => {
            let clipped = clipped();
            negative + (0..n).map(|j| clipped.col(j).sum() - 2.0 * clipped[(j, j)]).fold(0.0, f64::max)
        }
    };
    if error <= bound { Ok(error) } else { Err(CheckError::Misses(error)) }
}

/// Returns the witness's negative value, if no change of entries by `bound` could undo it.
///
/// # Errors
/// If the matrix is not square, finite and symmetric, or the evidence breaks a rule or misses the bound.
pub fn check_witness(matrix: MatRef<'_, f64>, witness: &Witness, bound: f64) -> Result<f64, CheckError> {
    simavg_metric::check_matrices(&[matrix])?;
    let n = matrix.nrows();
    let form = |terms: &[(usize, f64)], sign: &dyn Fn(usize, usize) -> f64| {
        let pairs = (0..terms.len()).flat_map(|a| (0..terms.len()).map(move |b| (a, b)));
        let value: f64 =
            pairs.map(|(a, b)| sign(a, b) * terms[a].1 * terms[b].1 * matrix[(terms[b].0, terms[a].0)]).sum();
        (value, terms.iter().map(|term| term.1.abs()).sum::<f64>().powi(2))
    };
    let (value, reach) = match witness {
        &Witness::NegativeEntry(row, column) => {
            require(row.max(column) < n, "the entry does not exist")?;
            (matrix[(row, column)], 1.0)
        }
        Witness::NegativeDirection(vector) => {
            require(vector.len() == n, "the vector has another length")?;
            form(&vector.iter().copied().enumerate().collect::<Vec<_>>(), &|_, _| 1.0)
        }
        Witness::Horn(nodes) => {
            require(
                nodes.iter().all(|&(node, scale)| node < n && scale > 0.0),
                "a node or its scale is out of range",
            )?;
            form(nodes, &|a, b| if matches!(a.abs_diff(b), 1 | 4) { -1.0 } else { 1.0 })
        }
    };
    if value < -bound * reach { Ok(value) } else { Err(CheckError::Misses(value)) }
}

fn evaluate(expression: &Expression, n: usize) -> Result<Mat<f64>, CheckError> {
    Ok(match expression {
        Expression::Gram(factor) => pairwise(valid(factor, n)?, |a, b| a * b),
        Expression::DenseGram(factor) => {
            require(
                factor.ncols() == n
                    && factor.is_all_finite()
                    && factor.as_ref().min().is_none_or(|x| x >= 0.0),
                "a factor is negative or misshapen",
            )?;
            times(factor.transpose(), factor.as_ref())
        }
        Expression::Minimum(weights) => pairwise(valid(weights, n)?, f64::min),
        Expression::Absent(weights) => {
            let (shared, columns) = (pairwise(valid(weights, n)?, f64::min), weights.transposed());
            let total: f64 =
                (0..columns.rows()).map(|k| columns.row(k).map(|entry| entry.1).fold(0.0, f64::max)).sum();
            Mat::from_fn(n, n, |i, j| 1.0 - (shared[(i, i)] + shared[(j, j)] - shared[(i, j)]) / total)
        }
        Expression::Sum(terms) => terms.iter().try_fold(Mat::zeros(n, n), |sum, (weight, term)| {
            require(*weight >= 0.0, "a weight is negative")?;
            Ok::<_, CheckError>(sum + evaluate(term, n)? * *weight)
        })?,
        Expression::Hadamard(a, b) => {
            let (a, b) = (evaluate(a, n)?, evaluate(b, n)?);
            Mat::from_fn(n, n, |i, j| a[(i, j)] * b[(i, j)])
        }
        Expression::Congruence(z, inner) => congruence(&dense(valid(z, n)?), &evaluate(inner, z.columns())?),
        Expression::Series(base, doublings) => {
            let base = evaluate(base, n)?;
            // 1 + x + ... + x^(2^t - 1) = (1 + x)(1 + x^2)(1 + x^4)...
            let sum = |x: f64| {
                (0..*doublings)
                    .fold((1.0, x), |(sum, power), _| {
                        (sum * (1.0 + power), if power > 1e-30 { power * power } else { 0.0 })
                    })
                    .0
            };
            Mat::from_fn(n, n, |i, j| sum(base[(i, j)]))
        }
        Expression::Walk(z, start, doublings) => {
            require(z.columns() == n, "a walk is not square")?;
            let (mut power, mut sum) = (dense(valid(z, n)?), evaluate(start, n)?);
            for _ in 0..*doublings {
                sum += congruence(&power, &sum);
                power = times(power.as_ref(), power.as_ref());
            }
            sum
        }
    })
}

fn valid(matrix: &Incidence, n: usize) -> Result<&Incidence, CheckError> {
    let nonnegative =
        || (0..n).flat_map(|i| matrix.row(i)).all(|(_, value)| value >= 0.0 && value.is_finite());
    require(matrix.rows() == n && nonnegative(), "a factor is negative or misshapen").map(|()| matrix)
}

/// `sum_k term(c_ik, c_jk)`, for a `term` that is 0 when either is.
fn pairwise(matrix: &Incidence, term: impl Fn(f64, f64) -> f64) -> Mat<f64> {
    let (columns, mut sums) = (matrix.transposed(), Mat::zeros(matrix.rows(), matrix.rows()));
    for j in 0..matrix.rows() {
        let sums = sums.col_as_slice_mut(j);
        matrix.row(j).for_each(|(k, a)| columns.row(k).for_each(|(i, b)| sums[i] += term(a, b)));
    }
    sums
}

fn dense(matrix: &Incidence) -> Mat<f64> {
    let mut dense = Mat::zeros(matrix.rows(), matrix.columns());
    (0..matrix.rows()).for_each(|i| matrix.row(i).for_each(|(j, value)| dense[(i, j)] = value));
    dense
}

fn congruence(z: &Mat<f64>, x: &Mat<f64>) -> Mat<f64> {
    times(times(z.as_ref(), x.as_ref()).as_ref(), z.transpose())
}

fn times(a: MatRef<'_, f64>, b: MatRef<'_, f64>) -> Mat<f64> {
    let mut product = Mat::zeros(a.nrows(), b.ncols());
    matmul(&mut product, Accum::Replace, a, b, 1.0, if a.nrows() > 200 { Par::rayon(0) } else { Par::Seq });
    product
}
