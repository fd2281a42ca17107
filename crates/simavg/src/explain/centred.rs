//! Distance correlations among matrices that are given row by row.

use rayon::prelude::*;
use simavg_metric::faer::Mat;

/// What centring or a projection leaves of a matrix, if it is less than this share of its squares, is rounding noise.
pub(super) const CANCELLED: f64 = 1e-9;
/// U-centring leaves nothing of a smaller matrix.
pub(super) const FEWEST_NODES: usize = 4;
/// The sums are taken in this many parts, whatever the number of threads.
const PARTS: usize = 4;

/// What some of the rows give.
struct Part {
    /// The lower triangle of the matrices' inner products.
    products: Mat<f64>,
    /// For each matrix, the sums of its rows.
    sums: Vec<Vec<f64>>,
}

/// The correlations of U-centred matrices, from `rows(i)`: each one's row `i` up to the diagonal.
pub(super) fn centred_correlations(
    n: usize,
    count: usize,
    rows: impl Fn(usize) -> Vec<Vec<f64>> + Sync,
) -> Mat<f64> {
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
