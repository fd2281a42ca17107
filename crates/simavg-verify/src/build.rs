//! The paper's proofs as constructions. They only propose: the checker decides.

use faer::{Mat, MatRef};
use simavg_graph::{Incidence, Layer, LayerKind};
use simavg_similarity::{SimRank, Similarity};

use crate::search::examine_with;
use crate::{Certificate, CheckError, Expression, Verdict, default_bound};

/// The verdict on `matrix`, which `similarity` made from `layer`.
///
/// It tries the similarity's own certificate, then the series for Jaccard, Dice and SimRank, so it
/// needs to know no name and serves plug-ins too.
///
/// # Errors
/// Unless the matrix is square, finite and symmetric.
pub fn examine_layer(
    similarity: &dyn Similarity,
    layer: &Layer,
    matrix: MatRef<'_, f64>,
) -> Result<Verdict, CheckError> {
    let links = layer.incidence().completed();
    let recipes: [&dyn Fn() -> Option<Expression>; 4] = [
        &|| similarity.certificate(layer).and_then(Expression::of),
        &|| Some(jaccard(&links)),
        &|| Some(dice(&links)),
        &|| simrank(layer, matrix),
    ];
    let fits = matrix.nrows() == links.rows() && links.rows() > 0;
    let count = if layer.kind() == LayerKind::Features { 1 } else { recipes.len() };
    let tried = if fits { count } else { 0 };
    examine_with(matrix, default_bound(matrix), recipes.into_iter().take(tried).filter_map(|recipe| recipe()))
}

/// The verdict on a mean that is known to within `bound`, given each layer's weight and verdict.
/// If the mean is their weighted sum, their certificates add up to one for it. Give no layers for
/// a mean that is not linear: an iteration that stopped early may happen to be that sum.
///
/// # Errors
/// Unless the matrix is square, finite and symmetric.
pub fn examine_mean(
    matrix: MatRef<'_, f64>,
    bound: f64,
    layers: &[(f64, &Verdict)],
) -> Result<Verdict, CheckError> {
    let term = |&(weight, verdict): &(f64, &Verdict)| match verdict {
        Verdict::Certified { certificate: Certificate::Factor(expression), .. } => {
            Some((weight, expression.clone()))
        }
        _ => None,
    };
    let terms: Option<_> = layers.iter().filter(|(weight, _)| *weight > 0.0).map(term).collect();
    let sum = if layers.is_empty() { None } else { terms.map(Expression::Sum) };
    examine_with(matrix, bound, sum.into_iter())
}

/// The verdict on the RV matrix of some layers. Their entries, scaled to norm 1, are its factor.
///
/// # Errors
/// Unless the matrix is square, finite and symmetric.
pub fn examine_rv(rv: MatRef<'_, f64>, layers: &[MatRef<'_, f64>]) -> Result<Verdict, CheckError> {
    simavg_metric::check_matrices(layers)?;
    let n: usize = layers[0].nrows();
    let norms: Vec<f64> = layers.iter().map(|layer| layer.norm_l2()).collect();
    let factor = Mat::from_fn(n * n, layers.len(), |at, k| layers[k][(at % n, at / n)] / norms[k]);
    examine_with(rv, default_bound(rv), std::iter::once(Expression::DenseGram(factor)))
}

fn sizes(links: &Incidence) -> Vec<f64> {
    (0..links.rows()).map(|node| links.row(node).map(|(_, weight)| weight).sum()).collect()
}

/// Enough doublings for a geometric series of ratio `1 - gap` to leave a tail below `e^-32`.
fn doublings(gap: f64) -> u32 {
    (32.0 / gap).log2().ceil().clamp(0.0, 64.0) as u32
}

fn scaled_product(scale: f64, a: Expression, b: Expression) -> Expression {
    Expression::Sum(vec![(scale, Expression::Hadamard(a.into(), b.into()))])
}

/// `J = G / p * sum (U / p)^k`, entry by entry.
fn jaccard(links: &Incidence) -> Expression {
    let items = links.transposed();
    let total: f64 =
        (0..items.rows()).map(|item| items.row(item).map(|(_, weight)| weight).fold(0.0, f64::max)).sum();
    let smallest = sizes(links).into_iter().fold(f64::INFINITY, f64::min);
    let series = Expression::Series(Expression::Absent(links.clone()).into(), doublings(smallest / total));
    scaled_product(1.0 / total, Expression::Minimum(links.clone()), series)
}

/// With `x = (M - a) / (M + a)`, `1 / (a + b) = 2M / ((M + a)(M + b)) * sum (x_a x_b)^k`.
fn dice(links: &Incidence) -> Expression {
    let sizes = sizes(links);
    let (smallest, largest) =
        sizes.iter().fold((f64::INFINITY, 0.0), |(low, high), &size| (size.min(low), size.max(high)));
    let rank_one = |f: &dyn Fn(f64) -> f64| {
        Expression::Gram(Incidence::from_rows(1, sizes.iter().map(|&size| [(0, f(size))])))
    };
    let series = Expression::Series(
        rank_one(&|a| (largest - a) / (largest + a)).into(),
        doublings(smallest / largest),
    );
    let inverse_sums = Expression::Hadamard(rank_one(&|a| 1.0 / (largest + a)).into(), series.into());
    scaled_product(4.0 * largest, Expression::Minimum(links.clone()), inverse_sums)
}

/// `S = sum c^k P'^k D P^k`, with `c` and `D` read off the matrix.
fn simrank(layer: &Layer, matrix: MatRef<'_, f64>) -> Option<Expression> {
    let walk = SimRank::walk(layer);
    let n = matrix.nrows();
    let averaged = |i: usize, j: usize| {
        walk.row(i).flat_map(|(a, p)| walk.row(j).map(move |(b, q)| p * q * matrix[(b, a)])).sum::<f64>()
    };
    let (i, j) =
        (0..n).flat_map(|j| (0..j).map(move |i| (i, j))).max_by(|&a, &b| matrix[a].total_cmp(&matrix[b]))?;
    let decay = matrix[(i, j)] / averaged(i, j);
    if !(0.0..0.995).contains(&decay) {
        return None;
    }
    let roots = (0..n).map(|i| [(i, (matrix[(i, i)] - decay * averaged(i, i)).max(0.0).sqrt())]);
    let start = Expression::Gram(Incidence::from_rows(n, roots));
    Some(Expression::Walk(
        walk.map(|_, _, share| share * decay.sqrt()),
        start.into(),
        doublings(-1.2 * decay.ln()),
    ))
}
