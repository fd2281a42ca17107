//! Matrices as small grids of shades, for the page's script to paint.

use serde_json::{Value, json};
use simavg::faer::MatRef;

use crate::Report;
use crate::colours::GREY;
use crate::text::number;

const MOST_CELLS: usize = 420;

/// Shades from -99 to 99, and the value at which they saturate.
fn shades(size: usize, cells: &[f64], top: f64) -> Value {
    let shade = |value: &f64| ((value / top).clamp(-1.0, 1.0) * 99.0).round() as i8;
    json!({"size": size, "shades": cells.iter().map(shade).collect::<Vec<_>>(), "top": number(top)})
}

/// The mean by community, and within one by strength. Large ones are averaged over blocks, and
/// the network's edges stand in where there is no matrix.
pub(crate) fn of_mean(report: &Report<'_>) -> Value {
    let result = report.result;
    let n = result.nodes().len();
    let labels = result.partition().labels();
    let strengths = result.network().strengths();
    let mut order: Vec<usize> = (0..n).collect();
    order.sort_by(|&a, &b| labels[a].cmp(&labels[b]).then(strengths[b].total_cmp(&strengths[a])));
    let size = n.div_ceil(n.div_ceil(MOST_CELLS));
    let mut bins = vec![0; n];
    let mut counts = vec![0.0; size];
    let mut bands = vec![0; size];
    for (rank, &node) in order.iter().enumerate() {
        bins[node] = rank * size / n;
        counts[bins[node]] += 1.0;
        bands[bins[node]] = labels[node];
    }
    let mut cells = vec![0.0; size * size];
    let mut add = |i: usize, j: usize, value: f64| {
        cells[bins[i] * size + bins[j]] += value / (counts[bins[i]] * counts[bins[j]]);
    };
    match result.matrix() {
        Some(matrix) => {
            for j in 0..n {
                for i in (0..n).filter(|&i| i != j || size == n) {
                    add(j, i, matrix[(i, j)]);
                }
            }
        }
        None => {
            for edge in result.network().edges() {
                add(edge.source(), edge.target(), edge.weight());
                add(edge.target(), edge.source(), edge.weight());
            }
        }
    }
    let mut positive: Vec<f64> =
        (0..cells.len()).filter(|at| at % (size + 1) != 0 && cells[*at] > 0.0).map(|at| cells[at]).collect();
    positive.sort_by(f64::total_cmp);
    let mut map = shades(size, &cells, positive.get(positive.len() * 98 / 100).copied().unwrap_or(1.0));
    map["bands"] =
        bands.into_iter().map(|community| report.colour(community).unwrap_or(GREY.into())).collect();
    map
}

/// A matrix with a row for each layer.
pub(crate) fn of_layers(matrix: MatRef<'_, f64>) -> Value {
    let m = matrix.nrows();
    let size = matrix.nrows().min(MOST_CELLS);
    let cells: Vec<f64> =
        (0..size * size).map(|at| matrix[(at / size * m / size, at % size * m / size)]).collect();
    shades(size, &cells, 1.0)
}
