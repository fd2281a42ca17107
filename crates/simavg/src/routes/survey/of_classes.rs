//! What the [`Classes`] of layers add to the survey of their rows.
//!
//! A layer is `B + R`, where `B` goes by classes and `R` is sparse. Sums over `B` alone come from the
//! sizes of the classes, and those that mix it with an `R` from the entries of that.

use simavg_metric::faer::Mat;
use simavg_similarity::Row;

use super::presence::Presence;
use crate::routes::blocks::product;
use crate::routes::moments::Moments;
use crate::routes::sparse::Classes;
use crate::routes::tall::inner;

pub(super) struct OfClasses<'a> {
    layers: Vec<Option<&'a Classes>>,
    /// For a layer with classes, among the nodes of each layer, and for each class: the sum of a row of `B`,
    /// and that of its squares.
    rows: Vec<Vec<Vec<[f64; 2]>>>,
}

impl<'a> OfClasses<'a> {
    pub(super) fn new(layers: Vec<Option<&'a Classes>>, presence: &Presence) -> Self {
        let among = |classes: &Classes, other: usize| {
            let mut counts = vec![0.0; classes.between.nrows()];
            let present = classes.of_nodes.iter().zip(presence.nodes_of(other));
            for (&class, &has) in present {
                counts[class] += f64::from(has);
            }
            let of_class = |own: usize| {
                let entries = || classes.between.col_as_slice(own).iter().zip(&counts);
                [1, 2].map(|power| entries().map(|(entry, count)| count * entry.powi(power)).sum())
            };
            (0..counts.len()).map(of_class).collect()
        };
        let of_layer = |classes: &Option<&Classes>| {
            classes
                .map_or(Vec::new(), |classes| (0..layers.len()).map(|other| among(classes, other)).collect())
        };
        Self { rows: layers.iter().map(of_layer).collect(), layers }
    }

    pub(super) fn diagonal(&self, layer: usize, node: usize) -> f64 {
        self.layers[layer].map_or(0.0, |classes| classes.entry(node, node))
    }

    /// What is added to the sum and to the squares of `row`, off the diagonal and among the nodes of `other`.
    pub(super) fn of_row(
        &self,
        [layer, other]: [usize; 2],
        node: usize,
        row: &Row,
        presence: &Presence,
    ) -> Moments {
        let Some(classes) = self.layers[layer] else { return Moments::default() };
        let has = presence.nodes_of(other);
        let [sum, squares] = self.rows[layer][other][classes.of_nodes[node]];
        let own = classes.entry(node, node) * f64::from(has[node]);
        let kept = row.entries().filter(|&(other, _)| has[other]);
        let mixed: f64 = kept.map(|(column, value)| value * classes.entry(node, column)).sum();
        Moments { sum: sum - own, squares: squares - own * own + 2.0 * mixed }
    }

    /// The inner product of a node's row of one layer's `B` with its row of some `R`.
    pub(super) fn with_rest(&self, layer: usize, node: usize, rest: &Row) -> f64 {
        let product = |classes: &Classes| {
            rest.entries().map(|(column, value)| value * classes.entry(node, column)).sum()
        };
        self.layers[layer].map_or(0.0, product)
    }

    /// The inner product of the `B` of two layers, off the diagonal.
    pub(super) fn between(&self, a: usize, b: usize) -> f64 {
        let (Some(a), Some(b)) = (self.layers[a], self.layers[b]) else { return 0.0 };
        let mut counts = Mat::<f64>::zeros(a.between.nrows(), b.between.nrows());
        for (&own, &theirs) in a.of_nodes.iter().zip(&b.of_nodes) {
            counts[(own, theirs)] += 1.0;
        }
        let [left, right] =
            [product(a.between.as_ref(), counts.as_ref()), product(counts.as_ref(), b.between.as_ref())];
        let diagonal: f64 = (0..a.of_nodes.len()).map(|node| a.entry(node, node) * b.entry(node, node)).sum();
        inner(left.as_ref(), right.as_ref()) - diagonal
    }
}
