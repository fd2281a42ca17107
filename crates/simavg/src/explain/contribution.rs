//! How much of the mean each layer alone explains: its partial distance correlation with the mean, the other
//! layers projected out (Székely and Rizzo, Annals of Statistics 42, 2014).

use simavg_metric::faer::linalg::solvers::DenseSolveCore;
use simavg_metric::faer::{Mat, Side};

use super::centred::{CANCELLED, FEWEST_NODES, centred_correlations};
use super::sample;
use crate::routes::similarities::Similarities;

/// This keeps two equal layers from making their correlations singular.
const SHIFT: f64 = 1e-12;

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
    if chosen.len() < FEWEST_NODES {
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
