//! How much of the mean each layer alone explains: its partial distance correlation with the mean, the other
//! layers projected out (Székely and Rizzo, Annals of Statistics 42, 2014).

use rayon::prelude::*;
use simavg_metric::faer::linalg::solvers::DenseSolveCore;
use simavg_metric::faer::{Mat, Side};

use super::sample;
use crate::routes::similarities::Similarities;

/// What a projection leaves of a matrix, if it is less than this share of its squares, is rounding noise.
const CANCELLED: f64 = 1e-9;
/// This keeps two equal layers from making their correlations singular.
const SHIFT: f64 = 1e-12;
/// The sums are taken in this many parts, whatever the number of threads.
const PARTS: usize = 4;

/// The correlations are taken among at most `most` of the nodes. `mean(node, others, by_layer)` gives the
/// mean's entries, and gets those of each layer.
pub(crate) fn of_layers(
    similarities: &Similarities,
    nodes: usize,
    most: usize,
    mean: impl Fn(usize, &[usize], &[Vec<f64>]) -> Vec<f64> + Sync,
) -> Vec<f64> {
    let layers = similarities.layers();

    let chosen = sample((0..nodes).collect(), most);
    if chosen.len() < 4 {
        return vec![0.0; layers];
    }
    let rows = |place: usize| {
        let node = chosen[place];
        let others = &chosen[..place];
        let mut rows: Vec<_> = (0..layers).map(|layer| similarities.entries(layer, node, others)).collect();
        rows.push(mean(node, others, &rows));
        rows
    };
    partial_correlations(&centred_correlations(chosen.len(), layers + 1, rows))
}

/// What some of the rows give.
struct Part {
    /// The lower triangle of the matrices' inner products.
    products: Mat<f64>,
    /// For each matrix, the sums of its rows.
    sums: Vec<Vec<f64>>,
}

/// The correlations of U-centred matrices, from `rows(i)`: each one's row `i` up to the diagonal.
fn centred_correlations(n: usize, count: usize, rows: impl Fn(usize) -> Vec<Vec<f64>> + Sync) -> Mat<f64> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(x, y)| x * y).sum::<f64>();
    let of_part = |part: usize| {
        let mut products = Mat::<f64>::zeros(count, count);
        let mut sums = vec![vec![0.0; n]; count];
        for place in (part..n).step_by(PARTS) {
            let rows = rows(place);
            for (a, (row, sums)) in rows.iter().zip(&mut sums).enumerate() {
                for (sum, entry) in sums.iter_mut().zip(row) {
                    *sum += entry;
                }
                sums[place] += row.iter().sum::<f64>();
                for b in 0..=a {
                    products[(a, b)] += 2.0 * dot(row, &rows[b]);
                }
            }
        }
        Part { products, sums }
    };
    let parts: Vec<_> = (0..PARTS).into_par_iter().map(of_part).collect();
    let row_sums =
        |a: usize| (0..n).map(|node| parts.iter().map(|part| part.sums[a][node]).sum()).collect::<Vec<f64>>();
    let sums: Vec<_> = (0..count).map(row_sums).collect();
    let totals: Vec<f64> = sums.iter().map(|sums| sums.iter().sum()).collect();
    let raw = |a: usize, b: usize| parts.iter().map(|part| part.products[(a.max(b), a.min(b))]).sum::<f64>();
    let n = n as f64;
    let centred = |a: usize, b: usize| {
        raw(a, b) - 2.0 * dot(&sums[a], &sums[b]) / (n - 2.0)
            + totals[a] * totals[b] / ((n - 1.0) * (n - 2.0))
    };
    let scale =
        |a: usize| if centred(a, a) > CANCELLED * raw(a, a) { centred(a, a).sqrt().recip() } else { 0.0 };
    let scales: Vec<f64> = (0..count).map(scale).collect();
    Mat::from_fn(count, count, |a, b| {
        if scales[a] * scales[b] > 0.0 { centred(a, b) * scales[a] * scales[b] } else { 0.0 }
    })
}

/// That of each variable with the last, given all the others. It is 0 where those leave nothing of either.
fn partial_correlations(correlations: &Mat<f64>) -> Vec<f64> {
    let last = correlations.nrows() - 1;
    let shifted = Mat::from_fn(last, last, |a, b| correlations[(a, b)] + if a == b { SHIFT } else { 0.0 });
    let Ok(factor) = shifted.llt(Side::Lower) else { return vec![0.0; last] };
    let inverse = factor.inverse();
    let slopes: Vec<f64> =
        (0..last).map(|a| (0..last).map(|b| inverse[(a, b)] * correlations[(b, last)]).sum()).collect();
    let explained: f64 = (0..last).map(|a| slopes[a] * correlations[(a, last)]).sum();
    let unexplained = (correlations[(last, last)] - explained).max(0.0);
    let partial = |a: usize| {
        let own = inverse[(a, a)].recip();
        let left = unexplained + slopes[a] * slopes[a] * own;
        if own > CANCELLED && left > CANCELLED { slopes[a] * (own / left).sqrt() } else { 0.0 }
    };
    (0..last).map(partial).collect()
}
