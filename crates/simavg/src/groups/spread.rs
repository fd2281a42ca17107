//! Features without groups: one normal distribution with the covariance of the real ones.

use std::collections::BTreeMap;

use simavg_graph::{Incidence, Layer, LayerKind, Measure, Multiplex};
use simavg_metric::faer::{Mat, MatMut};

use crate::Pipeline;
use crate::routes::blocks::product;

/// The covariance of all layers' features together, so that a gradient through them survives.
pub(super) struct Spread {
    /// `R`, with `R'R` the covariance.
    root: Mat<f64>,
    first_columns: Vec<usize>,
}

/// Sparse counts are nothing like a normal distribution, and are dealt out anew instead.
fn is_drawn(layer: &Layer) -> bool {
    layer.kind() == LayerKind::Features && layer.measure() != Measure::Sparse
}

impl Spread {
    pub(super) fn of(pipeline: &Pipeline, multiplex: &Multiplex) -> Self {
        let n = multiplex.nodes().len();
        let mut columns = 0;
        let mut first_columns = Vec::new();
        for layer in multiplex.layers() {
            first_columns.push(columns);
            columns += if is_drawn(layer) { layer.items().len() } else { 0 };
        }
        let mut scores = Mat::zeros(n, columns);
        for (layer, first) in
            multiplex.layers().iter().zip(&first_columns).filter(|(layer, _)| is_drawn(layer))
        {
            let own = if pipeline.columns_of(layer).are_scaled() {
                layer.standard_scores()
            } else {
                layer.clone().unscaled().standard_scores()
            };
            for node in 0..n {
                for (feature, score) in own.row(node) {
                    scores[(node, first + feature)] = score / (n as f64).sqrt();
                }
            }
        }
        Self {
            root: if columns < n && columns > 0 {
                scores.qr().thin_R().to_owned()
            } else {
                scores.subrows(0, n.min(columns)).to_owned()
            },
            first_columns,
        }
    }

    /// Values by layer, node and feature. The normal ones come by the method of Box and Muller.
    pub(super) fn draw(
        &self,
        multiplex: &Multiplex,
        random: &mut fastrand::Rng,
    ) -> impl Fn(usize, usize, usize) -> f64 + use<'_> {
        let normal =
            |_, _| (-2.0 * (1.0 - random.f64()).ln()).sqrt() * (std::f64::consts::TAU * random.f64()).cos();
        let nodes = multiplex.nodes().len();
        let mut values = product(Mat::from_fn(nodes, self.root.nrows(), normal).as_ref(), self.root.as_ref());
        for (layer, &first) in multiplex.layers().iter().zip(&self.first_columns) {
            if layer.measure() == Measure::Mixed {
                replace_by_own_values(layer, values.subcols_mut(first, layer.items().len()), random);
            }
        }
        move |layer, node, feature| values[(node, self.first_columns[layer] + feature)]
    }
}

/// In a table with categories, each variable keeps its real values, and only their nodes change.
fn replace_by_own_values(layer: &Layer, mut draws: MatMut<'_, f64>, random: &mut fastrand::Rng) {
    let by_feature = layer.incidence().transposed();
    let mut categories: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (feature, label) in layer.items().iter().enumerate() {
        match label.split_once(Measure::LEVEL_MARK) {
            Some((category, _)) => categories.entry(category).or_default().push(feature),
            None => deal_numbers(&by_feature, feature, draws.as_mut()),
        }
    }
    for levels in categories.values() {
        shuffle_category(&by_feature, levels, draws.as_mut(), random);
    }
}

/// The node with the lowest draw gets the lowest value, and so on: a Gaussian copula. Such numbers are often codes or
/// grades, whose ties shape the network.
fn deal_numbers(by_feature: &Incidence, feature: usize, mut draws: MatMut<'_, f64>) {
    let (mut nodes, mut values): (Vec<usize>, Vec<f64>) = by_feature.row(feature).unzip();
    nodes.sort_by(|&a, &b| draws[(a, feature)].total_cmp(&draws[(b, feature)]));
    values.sort_by(f64::total_cmp);
    for (node, value) in nodes.into_iter().zip(values) {
        draws[(node, feature)] = value;
    }
}

/// A category has no order, and so no gradient to keep. Each node that has it takes the levels of another.
fn shuffle_category(
    by_feature: &Incidence,
    levels: &[usize],
    mut values: MatMut<'_, f64>,
    random: &mut fastrand::Rng,
) {
    let nodes: Vec<usize> = by_feature.row(levels[0]).map(|(node, _)| node).collect();
    let mut donors = nodes.clone();
    random.shuffle(&mut donors);
    for &level in levels {
        for (&node, &donor) in nodes.iter().zip(&donors) {
            values[(node, level)] = by_feature.get(level, donor);
        }
    }
}
