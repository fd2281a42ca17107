//! Looks for evidence about a matrix of unknown origin.

use faer::{Col, Mat, MatRef};

use crate::factor::nonnegative_factor;
use crate::scale::{ROUNDING, relative, unit_diagonal};
use crate::{Certificate, CheckError, Expression, Verdict, Witness, check_certificate, check_witness};

/// Cycles of five are searched up to this order.
const HORN_ORDER: usize = 40;

/// The bound on rounding that verdicts use: 1e-9 of the largest entry.
pub fn default_bound(matrix: MatRef<'_, f64>) -> f64 {
    ROUNDING * matrix.norm_max()
}

/// The verdict on any symmetric matrix, whose largest entry is known to within `bound`, and each
/// other to the same share of its own scale. Where that error could decide, the verdict is unknown.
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
    let (scaled, scales) = unit_diagonal(matrix);
    let lowest_entry = |of: MatRef<'_, f64>| {
        let entries = (0..n).flat_map(|j| (0..=j).map(move |i| (i, j)));
        let (row, column) = entries.min_by(|&a, &b| of[a].total_cmp(&of[b])).unwrap_or_default();
        Witness::NegativeEntry(row, column)
    };
    let found = ([matrix, scaled.as_ref()].into_iter().map(lowest_entry).find_map(refute))
        .or_else(|| expressions.map(Certificate::Factor).find_map(certify));
    if let Some(verdict) = found {
        return Ok(verdict);
    }
    // Evidence about the matrix as it stands says nothing of the true one, unless there is room to spare.
    let error = relative(matrix, bound);
    let worst_case = if error > 2.0 * ROUNDING { Some(worst_within(scaled.as_ref(), error)) } else { None };
    let certify_all = |find: &dyn Fn(MatRef<'_, f64>) -> Option<Certificate>| {
        let holds = |worst: &Mat<f64>| {
            find(worst.as_ref())
                .is_some_and(|it| check_certificate(worst.as_ref(), &it, f64::INFINITY).is_ok())
        };
        if worst_case.as_ref().is_none_or(holds) { find(matrix).and_then(certify) } else { None }
    };
    let conditions = [Certificate::SmallOrder, Certificate::DiagonallyDominant];
    if let Some(verdict) = conditions.iter().find_map(|condition| certify_all(&|_| Some(condition.clone()))) {
        return Ok(verdict);
    }
    let vectors = simavg_metric::eigen(scaled.as_ref())?.1;
    let direction = Col::from_fn(n, |node| vectors[(node, 0)] / scales[node]);
    Ok(refute(Witness::NegativeDirection((&direction / direction.norm_l2()).iter().copied().collect()))
        .or_else(|| {
            certify_all(&|matrix| {
                Some(Certificate::Factor(Expression::DenseGram(nonnegative_factor(matrix)?)))
            })
        })
        .or_else(|| horn(matrix).and_then(refute))
        .unwrap_or(Verdict::Unknown))
}

/// A matrix that is completely positive only if all within `error` of `scaled` are: each of those
/// exceeds it by one that is nonnegative and diagonally dominant. Nodes that nothing connects are
/// exactly apart in every mean, so the zeros between them have no error.
fn worst_within(scaled: MatRef<'_, f64>, error: f64) -> Mat<f64> {
    let n = scaled.nrows();
    let mut component: Vec<Option<usize>> = vec![None; n];
    for seed in 0..n {
        let mut open = vec![seed];
        while let Some(node) = open.pop() {
            if component[node].is_none() {
                component[node] = Some(seed);
                open.extend(
                    (0..n).filter(|&other| component[other].is_none() && scaled[(other, node)] != 0.0),
                );
            }
        }
    }
    let margin =
        |i: usize, j: usize| if i == j { 2.0 * n as f64 } else { f64::from(component[i] == component[j]) };
    Mat::from_fn(n, n, |i, j| scaled[(i, j)] - error.min(1.0) * margin(i, j))
}

/// The cycle of five on which Horn's matrix is most negative, at a unit diagonal.
fn horn(matrix: MatRef<'_, f64>) -> Option<Witness> {
    let n = matrix.nrows();
    if n > HORN_ORDER {
        return None;
    }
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
