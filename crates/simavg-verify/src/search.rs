//! Looks for evidence about a matrix of unknown origin.

use faer::MatRef;

use crate::{Certificate, CheckError, Expression, Verdict, Witness, check_certificate, check_witness};

/// Cycles of five are searched up to this order.
const HORN_ORDER: usize = 40;

/// The bound on rounding that verdicts use: 1e-9 of the largest entry.
pub fn default_bound(matrix: MatRef<'_, f64>) -> f64 {
    1e-9 * matrix.norm_max()
}

/// The verdict on any symmetric matrix, whose entries are known to within `bound`.
///
/// # Errors
/// Unless the matrix is square, finite and symmetric.
pub fn examine(matrix: MatRef<'_, f64>, bound: f64) -> Result<Verdict, CheckError> {
    examine_with(matrix, bound, std::iter::empty())
}

/// As [`examine`], trying the given expressions first.
pub(crate) fn examine_with(
    matrix: MatRef<'_, f64>,
    bound: f64,
    expressions: impl Iterator<Item = Expression>,
) -> Result<Verdict, CheckError> {
    simavg_metric::check_matrices(&[matrix])?;
    let n = matrix.nrows();
    let refute = |witness| {
        check_witness(matrix, &witness, bound).ok().map(|value| Verdict::Refuted { witness, value })
    };
    let certify = |certificate| {
        check_certificate(matrix, &certificate, bound)
            .ok()
            .map(|error| Verdict::Certified { certificate, error })
    };
    let entries = (0..n).flat_map(|j| (0..=j).map(move |i| (i, j)));
    let (row, column) = entries.min_by(|&a, &b| matrix[a].total_cmp(&matrix[b])).unwrap_or_default();
    let conditions = [Certificate::SmallOrder, Certificate::DiagonallyDominant];
    let found = refute(Witness::NegativeEntry(row, column))
        .or_else(|| expressions.map(Certificate::Factor).chain(conditions).find_map(certify));
    if let Some(verdict) = found {
        return Ok(verdict);
    }
    let lowest = simavg_metric::eigen(matrix)?.1.col(0).iter().copied().collect();
    Ok(refute(Witness::NegativeDirection(lowest))
        .or_else(|| horn(matrix).and_then(refute))
        .unwrap_or(Verdict::Unknown))
}

/// The cycle of five on which Horn's matrix is most negative, at a unit diagonal.
fn horn(matrix: MatRef<'_, f64>) -> Option<Witness> {
    let n = Some(matrix.nrows()).filter(|&n| n <= HORN_ORDER)?;
    let scales: Vec<f64> = (0..n).map(|i| matrix[(i, i)].sqrt().recip()).collect();
    let at = |i: usize, j: usize| matrix[(i, j)] * scales[i] * scales[j];
    let mut paths: Vec<Vec<usize>> = (0..n).map(|node| vec![node]).collect();
    let mut best = (0.0, None);
    while let Some(path) = paths.pop() {
        if let Ok(cycle) = <[usize; 5]>::try_from(&path[..]) {
            let value: f64 = (0..5)
                .map(|k| {
                    1.0 - 2.0 * at(cycle[k], cycle[(k + 1) % 5]) + 2.0 * at(cycle[k], cycle[(k + 2) % 5])
                })
                .sum();
            best = if value < best.0 { (value, Some(cycle)) } else { best };
        } else {
            let next =
                (path[0] + 1..n).filter(|node| !path.contains(node) && at(path[path.len() - 1], *node) > 0.0);
            paths.extend(next.map(|node| [&path[..], &[node]].concat()));
        }
    }
    best.1.map(|cycle| Witness::Horn(cycle.map(|node| (node, scales[node]))))
}
