//! A matrix of distances as a layer of coordinates, by classical scaling.

use simavg_graph::{LayerKind, Measure};
use simavg_metric::eigen;
use simavg_metric::faer::Mat;

use super::among_nodes::ROUNDED_APART;

use crate::Matrix;
use crate::context::Context;
use crate::error::{ReadError, Result, quoted, refuse};
use crate::layers::draft::{Draft, Nodes};
use crate::notes::FileNote;
use crate::text::numbered;

/// An eigenvalue below this share of the largest is rounding noise.
const NEGLIGIBLE: f64 = 1e-11;
/// A node's distance to itself may be this share of the largest, by rounding.
const NEARLY_ZERO: f64 = 1e-6;

pub(crate) fn draft(mut matrix: Matrix, context: &mut Context<'_>) -> Result<Draft> {
    let (n, columns) = matrix.shape;
    if n != columns || n < 2 {
        refuse!(
            "`distances` needs a square matrix of two nodes or more, but this is {n} x {columns}; name the layers that hold distances"
        );
    }
    let labels = matrix.labels().map_or_else(|| numbered(n), <[_]>::to_vec);
    matrix.reorder(labels.clone())?;
    if let Some(note) = mirror_triangle(&mut matrix) {
        context.note(note);
    }
    let largest = checked(&matrix, &labels)?;
    let halved =
        Mat::from_fn(n, n, |i, j| -0.5 * (matrix.at(i, j).midpoint(matrix.at(j, i)) / largest).powi(2));
    let means: Vec<f64> = halved.col_iter().map(|column| column.sum() / n as f64).collect();
    let overall = means.iter().sum::<f64>() / n as f64;
    let centred = Mat::from_fn(n, n, |i, j| halved[(i, j)] - (means[i] + means[j]) + overall);
    let (values, vectors) = eigen(centred.as_ref()).map_err(ReadError::of)?;
    let floor = NEGLIGIBLE * values[n - 1];
    let axes: Vec<usize> = (0..n).rev().take_while(|&axis| values[axis] > floor).collect();
    let negative = values.iter().filter(|&&value| value < -floor).fold(0.0, |sum, value| sum - value);
    let negative_share = negative / values.iter().map(|value| value.abs()).sum::<f64>();
    context.note(FileNote::Coordinates { axes: axes.len(), negative_share });
    let coordinates = Matrix {
        shape: (n, axes.len()),
        values: (0..n)
            .flat_map(|node| axes.iter().map(move |&axis| (node, axis)))
            .map(|(node, axis)| vectors[(node, axis)] * values[axis].sqrt())
            .collect(),
        row_labels: Some(labels),
        ..Matrix::default()
    };
    Ok(Draft {
        links: coordinates.measured(),
        measure: Measure::Coordinates,
        nodes: Nodes::InRows,
        ..Draft::new(&matrix.name, LayerKind::Features)
    })
}

/// A triangle of distances has an empty diagonal, so a full one stands in while it is mirrored.
fn mirror_triangle(matrix: &mut Matrix) -> Option<FileNote<'static>> {
    let n = matrix.rows();
    let diagonal: Vec<f64> =
        (0..n).map(|node| std::mem::replace(&mut matrix.values[node * (n + 1)], 1.0)).collect();
    let note = matrix.mirror_triangle();
    for (node, own) in diagonal.into_iter().enumerate() {
        matrix.values[node * (n + 1)] = own;
    }
    note
}

/// The largest distance, if all are distances.
fn checked(matrix: &Matrix, labels: &[String]) -> Result<f64> {
    let n = labels.len();
    let largest = matrix.values.iter().copied().fold(0.0, f64::max);
    // Blanks are held as 0, so only where the diagonal has the only zeros are they known to lie on it.
    if matrix.blanks > 0 && matrix.values.iter().filter(|&&value| value == 0.0).count() > n {
        refuse!("{} distances are blank; fill them in, or remove those nodes", matrix.blanks);
    }
    for (i, j) in (0..n).flat_map(|i| (0..n).map(move |j| (i, j))) {
        let there = matrix.at(i, j);
        let back = matrix.at(j, i);
        let fault = if !there.is_finite() || there < -NEARLY_ZERO * largest {
            "no distance is negative or unknown; correct it, or remove a node"
        } else if i == j && there > NEARLY_ZERO * largest {
            "a node is at distance 0 from itself; if these are similarities, leave the layer out of `distances`"
        } else if (there - back).abs() > ROUNDED_APART * largest {
            "the way back differs; make the matrix symmetric"
        } else {
            continue;
        };
        refuse!("the distance from {} to {} is {there}, but {fault}", quoted(&labels[i]), quoted(&labels[j]));
    }
    if largest == 0.0 {
        refuse!("all distances are 0, so they tell no node from another; leave this file out");
    }
    Ok(largest)
}
