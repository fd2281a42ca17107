//! The checker. It trusts nothing about how evidence was found, and shares no code with the
//! builders or with the similarities.

use faer::MatRef;

use crate::evaluate::evaluate;
use crate::scale::{ROUNDING, relative, scales, unit_diagonal};
use crate::{Certificate, Witness};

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

pub(crate) fn require(holds: bool, rule: &'static str) -> Result<(), CheckError> {
    if holds { Ok(()) } else { Err(CheckError::Invalid(rule)) }
}

/// A closed condition is computed to nearly full precision, so it gets less room than an expression.
const CONDITION_ROUNDING: f64 = 1e-13;

/// Returns how far an entry may be from a completely positive matrix.
///
/// The matrix must have no negative entry, and the evidence must hold for each entry at its own
/// scale, to within rounding. `bound`, which is for the largest entry, can only ask for more.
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
    if let Some(lowest) = matrix.min().filter(|&lowest| lowest < 0.0) {
        return Err(CheckError::Misses(lowest));
    }
    let scales = scales(matrix);
    // An error that is 0 is no share of any scale, and any other is an infinite share of 0.
    let share = |error: f64, scale: f64| if error > 0.0 { error / scale } else { 0.0 };
    let (error, relative_error, allowed) = match certificate {
        Certificate::Factor(expression) => {
            let difference = evaluate(expression, n)? - matrix;
            require(difference.is_all_finite(), "the expression overflows")?;
            let entries = (0..n).flat_map(|j| (0..n).map(move |i| (i, j)));
            let worst = entries
                .map(|(i, j)| share(difference[(i, j)].abs(), scales[i] * scales[j]))
                .fold(0.0, f64::max);
            (difference.norm_max(), worst, ROUNDING)
        }
        Certificate::SmallOrder => {
            require(n <= 4, "the order is above 4")?;
            let shortfall = (-simavg_metric::eigen(unit_diagonal(matrix).0.as_ref())?.0[0]).max(0.0);
            (shortfall * matrix.norm_max(), shortfall, CONDITION_ROUNDING)
        }
        Certificate::DiagonallyDominant => {
            let excess = |j: usize| (matrix.col(j).sum() - 2.0 * matrix[(j, j)]).max(0.0);
            let worst = (0..n).map(|j| share(excess(j), matrix[(j, j)])).fold(0.0, f64::max);
            ((0..n).map(excess).fold(0.0, f64::max), worst, CONDITION_ROUNDING)
        }
    };
    if relative_error <= relative(matrix, bound).min(allowed) {
        Ok(error)
    } else {
        Err(CheckError::Misses(error))
    }
}

/// Returns the witness's negative value, if no error within the bound could undo it. `bound` is for
/// the largest entry, and each other entry may be off by the same share of its own scale.
///
/// # Errors
/// If the matrix is not square, finite and symmetric, or the evidence breaks a rule or misses the bound.
pub fn check_witness(matrix: MatRef<'_, f64>, witness: &Witness, bound: f64) -> Result<f64, CheckError> {
    simavg_metric::check_matrices(&[matrix])?;
    let n = matrix.nrows();
    let (scales, error) = (scales(matrix), relative(matrix, bound));
    let form = |terms: &[(usize, f64)], sign: &dyn Fn(usize, usize) -> f64| {
        let pairs = (0..terms.len()).flat_map(|a| (0..terms.len()).map(move |b| (a, b)));
        let value: f64 =
            pairs.map(|(a, b)| sign(a, b) * terms[a].1 * terms[b].1 * matrix[(terms[b].0, terms[a].0)]).sum();
        (
            value,
            terms.iter().map(|term| term.1.abs() * scales[term.0]).sum::<f64>().powi(2)
                * error.max(2.0 * ROUNDING),
        )
    };
    let (value, reach) = match witness {
        &Witness::NegativeEntry(row, column) => {
            require(row.max(column) < n, "the entry does not exist")?;
            (matrix[(row, column)], scales[row] * scales[column] * error)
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
    if value < -reach && value.is_finite() { Ok(value) } else { Err(CheckError::Misses(value)) }
}
