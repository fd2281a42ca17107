//! The checker. It trusts nothing about how evidence was found, and shares no code with the
//! builders or with the similarities. Whatever it accepts holds in exact arithmetic: each rule
//! carries an [`Interval`] for the exact value, and the decision takes that interval's worse end.

mod enclosure;
mod evaluate;
mod interval;
mod work;

use faer::MatRef;

pub(crate) use self::enclosure::times;
use self::interval::Interval;
pub use self::work::check_work;
use crate::error::{CheckError, require};
use crate::scale::{ROUNDING, relative, unit_diagonal};
use crate::{Certificate, Expression, Witness};

/// A closed condition is computed to nearly full precision, so it gets less room than an expression.
const CONDITION_ROUNDING: f64 = 1e-13;
/// If the Cholesky factorisation of a matrix of order 4 with a diagonal near 1 ends, no eigenvalue is
/// below minus this, the rounding of the scaling included: Demmel's bound is 20 roundoffs, 2.3e-15.
const CHOLESKY_ERROR: f64 = 5e-15;

/// A bound on how far a matrix is from a completely positive one.
#[derive(Clone, Copy, Default)]
struct Gap {
    largest: f64,
    /// The largest share of an entry's own scale.
    share: f64,
}

impl Gap {
    /// Takes in an entry's error, and the scales of its two nodes.
    fn with(self, error: Interval, scales: [Interval; 2]) -> Self {
        let error = error.magnitude();
        // An error that is 0 is no share of any scale, and any other is an infinite share of 0.
        if error == 0.0 {
            return self;
        }
        let share = Interval::exact(error).over(scales[0]).over(scales[1]).magnitude();
        Self { largest: self.largest.max(error), share: self.share.max(share) }
    }
}

/// The root of each node's diagonal entry.
fn scales(matrix: MatRef<'_, f64>) -> Vec<Interval> {
    let root = |entry: &f64| match entry.abs().sqrt() {
        0.0 => Interval::ZERO,
        root => Interval::outward(root, root),
    };
    matrix.diagonal().column_vector().iter().map(root).collect()
}

/// The gap between a matrix and one whose entries lie in these intervals.
fn gap_to(matrix: MatRef<'_, f64>, entry: impl Fn(usize, usize) -> Interval) -> Gap {
    let n = matrix.nrows();
    let scales = scales(matrix);
    let places = (0..n).flat_map(|j| (0..n).map(move |i| (i, j)));
    places.fold(Gap::default(), |gap, (i, j)| {
        gap.with(entry(i, j) - Interval::exact(matrix[(i, j)]), [scales[i], scales[j]])
    })
}

/// Returns how far an entry may be from a completely positive matrix.
///
/// The matrix must have no negative entry, and the evidence must hold for each entry at its own
/// scale, to within rounding. `bound`, which is for the largest entry, can only ask for more.
///
/// # Errors
/// If the matrix is not square, finite and symmetric, or the evidence breaks a rule, misses the bound
/// or would take [too much work](check_work).
pub fn check_certificate(
    matrix: MatRef<'_, f64>,
    certificate: &Certificate,
    bound: f64,
) -> Result<f64, CheckError> {
    simavg_metric::check_matrices(&[matrix])?;
    if let Some(lowest) = matrix.min().filter(|&lowest| lowest < 0.0) {
        return Err(CheckError::Misses(lowest));
    }
    let gap = match certificate {
        Certificate::Factor(expression) => gap_to_expression(matrix, expression)?,
        Certificate::SmallOrder => by_condition(matrix, shortfall_of_eigenvalues(matrix)?)?,
        Certificate::DiagonallyDominant => by_condition(matrix, shortfall_of_diagonal(matrix))?,
    };
    if gap.share <= relative(matrix, bound).min(ROUNDING) {
        Ok(gap.largest)
    } else {
        Err(CheckError::Misses(gap.largest))
    }
}

fn gap_to_expression(matrix: MatRef<'_, f64>, expression: &Expression) -> Result<Gap, CheckError> {
    work::check_expression(expression, matrix.nrows())?;
    let enclosure = evaluate::enclose(expression, matrix.nrows())?;
    Ok(gap_to(matrix, |i, j| enclosure.at(i, j)))
}

/// The conditions read the lower triangle, so any difference of the upper one adds to their gap.
fn by_condition(matrix: MatRef<'_, f64>, shortfall: Gap) -> Result<Gap, CheckError> {
    if shortfall.share > CONDITION_ROUNDING {
        return Err(CheckError::Misses(shortfall.largest));
    }
    let asymmetry = gap_to(matrix, |i, j| Interval::exact(matrix[(i.max(j), i.min(j))]));
    Ok(Gap { largest: shortfall.largest.max(asymmetry.largest), share: shortfall.share.max(asymmetry.share) })
}

/// What the diagonal lacks to be dominant.
fn shortfall_of_diagonal(matrix: MatRef<'_, f64>) -> Gap {
    let n = matrix.nrows();
    let scales = scales(matrix);
    (0..n).fold(Gap::default(), |gap, j| {
        let others = (0..n).filter(|&i| i != j).map(|i| Interval::exact(matrix[(i.max(j), i.min(j))]));
        let excess = others.sum::<Interval>() - Interval::exact(matrix[(j, j)]);
        if excess.high <= 0.0 { gap } else { gap.with(excess.nonnegative(), [scales[j]; 2]) }
    })
}

/// What the diagonal lacks for the matrix to be semidefinite. The eigensolver only proposes that.
fn shortfall_of_eigenvalues(matrix: MatRef<'_, f64>) -> Result<Gap, CheckError> {
    let n = matrix.nrows();
    require(n <= 4, "the order is above 4")?;
    let (scaled, _) = unit_diagonal(matrix);
    let present: Vec<usize> = (0..n).filter(|&node| matrix[(node, node)] > 0.0).collect();
    let is_empty = |node: usize| matrix.col(node).iter().chain(matrix.row(node).iter()).all(|&it| it == 0.0);
    require(
        (0..n).all(|node| present.contains(&node) || is_empty(node)),
        "a node has entries but no diagonal",
    )?;
    if present.is_empty() {
        return Ok(Gap::default());
    }
    let mut scaled =
        faer::Mat::from_fn(present.len(), present.len(), |i, j| scaled[(present[i], present[j])]);
    require(scaled.norm_max() <= 2.0 && scaled.is_all_finite(), "an entry is far above its diagonal")?;
    let shift = (2.0 * CHOLESKY_ERROR - simavg_metric::eigen(scaled.as_ref())?.0[0]).max(-CHOLESKY_ERROR);
    for node in 0..present.len() {
        scaled[(node, node)] += shift;
    }
    require(has_cholesky_factor(scaled), "the matrix is not semidefinite")?;
    let share = shift + CHOLESKY_ERROR;
    Ok(Gap { largest: share * matrix.norm_max(), share })
}

fn has_cholesky_factor(mut matrix: faer::Mat<f64>) -> bool {
    for j in 0..matrix.nrows() {
        for i in j..matrix.nrows() {
            let rest = matrix[(i, j)] - (0..j).map(|k| matrix[(i, k)] * matrix[(j, k)]).sum::<f64>();
            matrix[(i, j)] = if i == j { rest.sqrt() } else { rest / matrix[(j, j)] };
        }
        if !matrix[(j, j)].is_normal() {
            return false;
        }
    }
    true
}

/// Returns the witness's negative value, if no error within the bound could undo it. `bound` is for
/// the largest entry, and each other entry may be off by the same share of its own scale.
///
/// # Errors
/// If the matrix is not square, finite and symmetric, or the evidence breaks a rule or misses the bound.
pub fn check_witness(matrix: MatRef<'_, f64>, witness: &Witness, bound: f64) -> Result<f64, CheckError> {
    simavg_metric::check_matrices(&[matrix])?;
    let n = matrix.nrows();
    let scales = scales(matrix);
    let error = relative(matrix, bound);
    let form = |terms: &[(usize, f64)], sign: fn(usize, usize) -> f64| {
        let of_row = |(a, &(row, own)): (usize, &(usize, f64))| {
            let products = terms.iter().enumerate().map(|(b, &(column, other))| {
                Interval::exact(sign(a, b) * other) * Interval::exact(matrix[(column, row)])
            });
            Interval::exact(own) * products.sum()
        };
        let length: Interval =
            terms.iter().map(|&(node, own)| Interval::exact(own.abs()) * scales[node]).sum();
        let reach = length * length * Interval::exact(error.max(2.0 * ROUNDING));
        (terms.iter().enumerate().map(of_row).sum(), reach)
    };
    let (value, reach) = match witness {
        &Witness::NegativeEntry(row, column) => {
            require(row.max(column) < n, "the entry does not exist")?;
            (Interval::exact(matrix[(row, column)]), scales[row] * scales[column] * Interval::exact(error))
        }
        Witness::NegativeDirection(vector) => {
            require(vector.len() == n, "the vector has another length")?;
            form(&vector.iter().copied().enumerate().collect::<Vec<_>>(), |_, _| 1.0)
        }
        Witness::Horn(nodes) => {
            require(
                nodes.iter().all(|&(node, scale)| node < n && scale > 0.0),
                "a node or its scale is out of range",
            )?;
            form(nodes, |a, b| if matches!(a.abs_diff(b), 1 | 4) { -1.0 } else { 1.0 })
        }
    };
    require(value.is_finite(), "the witness overflows")?;
    if value.high < -reach.magnitude() { Ok(value.high) } else { Err(CheckError::Misses(value.high)) }
}
