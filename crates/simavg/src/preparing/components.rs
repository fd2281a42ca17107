//! A layer's leading principal components, by a block Krylov method (Musco and Musco, 2015).
//!
//! They come from the leading eigenvectors of `G = M'M`, for the [`Centred`] measurements `M`:
//!
//! 1. `Q` is an orthonormal basis of `B, G B, G^2 B, ...` for a random block `B`.
//! 2. The leading eigenvectors of the small matrix `Q'G Q` give those of `G`.
//!
//! If the layer has few nodes or few features, `Q` grows to the whole space, and the components are exact.

use simavg_graph::Layer;
use simavg_metric::eigen;
use simavg_metric::faer::{Mat, MatRef, RowRef};

use super::centred::{BAND, Centred};
use crate::planning::thresholds::Thresholds;
use crate::routes::blocks::{add_product, product, symmetric};

/// A block has at least this many vectors beyond the components, so that the last of those converge too.
const SPARE_VECTORS: usize = 10;
/// However large a layer is, the basis has this many blocks.
const FEWEST_BLOCKS: usize = 5;
/// Where less than this share of a vector lies outside the basis, that rest is rounding noise.
const NOTHING_NEW: f64 = 1e-8;

fn block_for(components: usize) -> usize {
    (components + SPARE_VECTORS).next_multiple_of(BAND)
}

/// The number of vectors in the basis.
fn dimension(layer: &Layer, components: usize, thresholds: &Thresholds) -> usize {
    let whole = layer.nodes().len().min(layer.items().len());
    let block = block_for(components);
    if whole <= thresholds.exact_components {
        return whole;
    }
    let affordable = thresholds.work_on_components / layer.incidence().entries().max(whole);
    let blocks = (affordable.min(thresholds.exact_components / 2) / block).max(FEWEST_BLOCKS);
    whole.min(blocks * block)
}

pub(super) fn are_exact(layer: &Layer, components: usize, thresholds: &Thresholds) -> bool {
    dimension(layer, components, thresholds) == layer.nodes().len().min(layer.items().len())
}

/// The layer of the nodes' scores on so many components, in a unit of their own.
pub(super) fn leading(layer: &Layer, components: usize, thresholds: &Thresholds) -> Layer {
    let matrix = Centred::new(layer);
    let (basis, small) = krylov(&matrix, block_for(components), dimension(layer, components, thresholds));
    let last = small.nrows().saturating_sub(1);
    let components = components.min(small.nrows());
    let Ok((variances, vectors)) = eigen(small.as_ref()) else {
        // Only values that are not finite get here. Their scores are none either, and so the similarity refuses them.
        return layer.with_components(components, |_, _| f64::NAN);
    };
    let mix = Mat::from_fn(components, small.nrows(), |component, at| vectors[(at, last - component)]);
    let mut scores = product(mix.as_ref(), basis.as_ref());
    if matrix.has_nodes_in_rows {
        scores = matrix.times(&scores);
    } else {
        for (component, row) in scores.row_iter_mut().enumerate() {
            let length = variances[last - component].max(0.0).sqrt();
            for score in row.iter_mut() {
                *score *= length;
            }
        }
    }
    // Each component's sign is open, and `correlation` would depend on it. The long tail is the positive one.
    let sign = |row: RowRef<'_, f64>| row.iter().map(|x| x.powi(3)).sum::<f64>().signum();
    let signs: Vec<f64> = scores.row_iter().map(sign).collect();
    layer.with_components(components, |node, component| signs[component] * scores[(component, node)])
}

/// `Q` with a vector in each row, and `Q'G Q`.
fn krylov(matrix: &Centred<'_>, block: usize, dimension: usize) -> (Mat<f64>, Mat<f64>) {
    let mut random = fastrand::Rng::with_seed(0);
    let mut basis = Mat::zeros(dimension, matrix.columns());
    let mut small = Mat::zeros(dimension, dimension);
    let mut next = Mat::from_fn(block, matrix.columns(), |_, _| random.f64() - 0.5);
    for first in (0..dimension).step_by(block) {
        let count = block.min(dimension - first);
        let vectors = orthonormal_beyond(basis.subrows(0, first), next.subrows(0, count), &mut random);
        basis.subrows_mut(first, count).copy_from(&vectors);
        next = matrix.gram_times(&vectors);
        let products = product(next.as_ref(), basis.subrows(0, first + count).transpose());
        small.submatrix_mut(0, first, first + count, count).copy_from(products.transpose());
        small.submatrix_mut(first, 0, count, first + count).copy_from(&products);
    }
    (basis, symmetric(small.as_ref()))
}

/// Orthonormal vectors for what these add to the basis. A random one takes the place of each that adds nothing.
fn orthonormal_beyond(
    basis: MatRef<'_, f64>,
    vectors: MatRef<'_, f64>,
    random: &mut fastrand::Rng,
) -> Mat<f64> {
    let outside = |mut vectors: Mat<f64>| {
        let inside = product(vectors.as_ref(), basis.transpose());
        add_product(vectors.as_mut(), -1.0, inside.as_ref(), basis);
        vectors
    };
    let noise = NOTHING_NEW * vectors.norm_l2();
    let first_try = outside(vectors.to_owned()).transpose().qr();
    let mut found = first_try.compute_thin_Q().transpose().to_owned();
    for (place, row) in found.row_iter_mut().enumerate() {
        if first_try.thin_R()[(place, place)].abs() <= noise {
            for entry in row.iter_mut() {
                *entry = random.f64() - 0.5;
            }
        }
    }
    // Further rounds remove what rounding, or a random vector, has left inside the basis.
    for _ in 0..2 {
        found = outside(found).transpose().qr().compute_thin_Q().transpose().to_owned();
    }
    found
}

#[cfg(test)]
mod tests {
    use simavg_graph::{LayerBuilder, Measure, Shape};

    use super::*;

    /// Four groups, each high in a quarter of the features. A third of the values are stored, and node 1 has none.
    fn layer(nodes: usize, features: usize, measure: Measure, unit: f64) -> Layer {
        let mut random = fastrand::Rng::with_seed(3);
        let mut builder = LayerBuilder::new();
        for node in 0..nodes {
            builder.add_node(&node.to_string());
            for feature in 0..features {
                let level = if feature % 4 == node % 4 { 4.0 + (node % 4) as f64 } else { 1.0 };
                if node != 1 && (feature == 0 || random.f64() < 0.33) {
                    builder.measure(&node.to_string(), &feature.to_string(), unit * level * random.f64());
                }
            }
        }
        builder.build("layer", Shape::Features).measured_as(measure)
    }

    /// The nodes' inner products on the leading components, from the singular values of the dense, centred table.
    fn by_definition(layer: &Layer, components: usize) -> Mat<f64> {
        let by_feature = layer.incidence().transposed();
        let mut table = Mat::<f64>::zeros(layer.nodes().len(), layer.items().len());
        for feature in 0..table.ncols() {
            let nodes: Vec<usize> = match layer.measure() {
                Measure::Sparse => (0..table.nrows()).filter(|&node| !layer.lacks(node)).collect(),
                _ => by_feature.row(feature).map(|(node, _)| node).collect(),
            };
            let mean = by_feature.row(feature).map(|(_, value)| value).sum::<f64>() / nodes.len() as f64;
            for node in nodes {
                table[(node, feature)] = by_feature.get(feature, node) - mean;
            }
        }
        let svd = table.thin_svd().unwrap();
        normalised_products(&Mat::from_fn(table.nrows(), components, |node, k| {
            svd.U()[(node, k)] * svd.S()[k]
        }))
    }

    fn normalised_products(scores: &Mat<f64>) -> Mat<f64> {
        let products = scores * scores.transpose();
        &products / products.norm_l2()
    }

    fn error(layer: &Layer, wanted: &Mat<f64>, components: usize, thresholds: &Thresholds) -> f64 {
        let reduced = leading(layer, components, thresholds);
        assert!(reduced.lacks(1) && reduced.missing_nodes() == 1);
        let scores =
            Mat::from_fn(layer.nodes().len(), components, |node, k| reduced.incidence().get(node, k));
        (normalised_products(&scores) - wanted).norm_l2()
    }

    #[test]
    fn small_layers_get_exact_components_in_any_unit() {
        for (nodes, features, components) in [(90, 130, 5), (130, 90, 45), (700, 12, 12), (7, 1100, 5)] {
            for measure in [Measure::Sparse, Measure::Numbers] {
                let wanted = by_definition(&layer(nodes, features, measure, 1.0), components);
                for unit in [1.0, 1e200, 1e-200] {
                    let error = error(
                        &layer(nodes, features, measure, unit),
                        &wanted,
                        components,
                        &Thresholds::default(),
                    );
                    assert!(error < 1e-9, "{nodes} x {features}, {measure:?}, {unit}: {error}");
                }
            }
        }
    }

    #[test]
    fn large_layers_get_their_strong_components_from_a_few_blocks() {
        let thresholds = Thresholds { exact_components: 0, ..Thresholds::default() };
        for (nodes, features) in [(400, 1200), (1200, 400)] {
            let layer = layer(nodes, features, Measure::Sparse, 1.0);
            assert!(!are_exact(&layer, 3, &thresholds));
            let error = error(&layer, &by_definition(&layer, 3), 3, &thresholds);
            assert!(error < 1e-4, "{error}");
        }
    }

    #[test]
    fn a_layer_of_low_rank_or_without_variation_gets_finite_scores() {
        for step in [0.0, 1.0] {
            let plain = layer(100, 100, Measure::Numbers, 1.0)
                .with_components(100, |node, _| 1.0 + step * (node % 2) as f64);
            let reduced = leading(&plain, 30, &Thresholds::default());
            let distance = |other: usize| {
                (0..30)
                    .map(|k| (reduced.incidence().get(0, k) - reduced.incidence().get(other, k)).powi(2))
                    .sum::<f64>()
            };
            assert!(distance(2) < 1e-12 && (distance(3) > 1.0) == (step > 0.0), "{}", distance(2));
        }
    }
}
