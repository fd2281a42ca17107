//! How far the edges' weights are from the exact mean's.
//!
//! The subspace is widened by the unit vectors of a few hundred neighbouring nodes, and the
//! metric's own mean is taken in that. Among those nodes it comes much closer to the exact mean
//! than the route does, so the gap between the two estimates the route's error.

use std::collections::HashMap;

use simavg_metric::faer::Mat;
use simavg_metric::{Mean, Options};
use simavg_network::Network;

use super::correction::Corrected;
use crate::Error;
use crate::routes::blocks::{in_general_position, inner, product, symmetric, whitener};

/// The nodes in the sample. The cost grows with their cube.
pub(super) const SAMPLE: usize = 400;
/// They are taken in stars: a node and this many of its strongest neighbours.
const RAYS: usize = 3;
/// A unit vector with less than this squared length outside the subspace adds nothing to it.
const INSIDE: f64 = 1e-6;
/// The estimate needs few digits.
const TOLERANCE: f64 = 1e-5;
const MOST_STEPS: usize = 30;

pub(super) fn loosened(options: Options<'_>) -> Options<'_> {
    options.with_tol(options.tol.max(TOLERANCE)).with_max_iter(options.max_iter.min(MOST_STEPS))
}

/// Some nodes, and the edges among them by places in that list.
pub(super) struct Sample {
    pub(super) nodes: Vec<usize>,
    edges: Vec<(usize, usize, f64)>,
}

impl Sample {
    pub(super) fn of(network: &Network) -> Self {
        let (mut random, strengths) = (fastrand::Rng::with_seed(0), network.strengths());
        let linked = (0..network.nodes()).filter(|&node| strengths[node] > 0.0);
        let mut centres = random.choose_multiple(linked, SAMPLE);
        random.shuffle(&mut centres);
        let mut stars: HashMap<usize, Vec<(usize, f64)>> =
            centres.iter().map(|&node| (node, Vec::new())).collect();
        for edge in network.edges() {
            for (node, other) in [(edge.source(), edge.target()), (edge.target(), edge.source())] {
                stars.entry(node).and_modify(|star| star.push((other, edge.weight())));
            }
        }
        let (mut nodes, mut places) = (Vec::new(), HashMap::new());
        for centre in centres {
            let mut star = stars.remove(&centre).unwrap_or_default();
            star.sort_by(|a, b| b.1.total_cmp(&a.1));
            for node in std::iter::once(centre).chain(star.into_iter().take(RAYS).map(|ray| ray.0)) {
                if nodes.len() < SAMPLE && !places.contains_key(&node) {
                    places.insert(node, nodes.len());
                    nodes.push(node);
                }
            }
        }
        let edges = network.edges().iter();
        let edges = edges.filter_map(|edge| {
            Some((*places.get(&edge.source())?, *places.get(&edge.target())?, edge.weight()))
        });
        Self { edges: edges.collect(), nodes }
    }

    /// `|w - exact| / |exact|` over the sampled edges. `images` holds the sampled columns of each `Q'S`.
    pub(super) fn edge_error(
        &self,
        mean: &Corrected<'_>,
        small_layers: &[Mat<f64>],
        images: &[Mat<f64>],
        normalize: bool,
        exact_mean: impl Fn(&[Mat<f64>]) -> Result<Mean, Error>,
    ) -> Option<f64> {
        if self.edges.is_empty() {
            return None;
        }
        let (dimension, count) = (mean.basis.nrows(), self.nodes.len());
        let inside = Mat::from_fn(dimension, count, |i, at| mean.basis[(i, self.nodes[at])]);
        let gram = Mat::<f64>::identity(count, count) - product(inside.transpose(), inside.as_ref());
        let whitener = whitener(gram.as_ref(), 0.0, INSIDE).ok()?;
        if whitener.nrows() == 0 {
            return Some(0.0);
        }
        // The wider basis is `Q` and then `W (E' - E'QQ')`, for the sample's unit vectors `E`.
        let back = -product(whitener.as_ref(), inside.transpose());
        let wider = joined([
            [&Mat::identity(dimension, dimension), &Mat::zeros(dimension, count)],
            [&back, &whitener],
        ]);
        let wider = in_general_position(wider).ok()?;
        let widened = |(layer, (small, image)): (usize, (&Mat<f64>, &Mat<f64>))| {
            let rows: Vec<_> =
                self.nodes.iter().map(|&node| mean.layers[layer].entries(node, &self.nodes)).collect();
            let both = joined([
                [small, image],
                [&image.transpose().to_owned(), &Mat::from_fn(count, count, |i, j| rows[i][j])],
            ]);
            symmetric(product(product(wider.as_ref(), both.as_ref()).as_ref(), wider.transpose()).as_ref())
        };
        let layers: Vec<_> = small_layers.iter().zip(images).enumerate().map(widened).collect();
        let closer = exact_mean(&layers).ok()?;

        let inner_products = Mat::from_fn(dimension + count, count, |i, at| {
            if i < dimension { inside[(i, at)] } else { f64::from(i - dimension == at) }
        });
        let coordinates = product(wider.as_ref(), inner_products.as_ref());
        let image = product(closer.matrix(), coordinates.as_ref());
        let entry = |a: usize, b: usize| inner(coordinates.subcols(a, 1), image.subcols(b, 1));
        let (mut gaps, mut sizes) = (0.0, 0.0);
        for &(a, b, weight) in &self.edges {
            let exact = entry(a, b) / if normalize { (entry(a, a) * entry(b, b)).sqrt() } else { 1.0 };
            (gaps, sizes) = (gaps + (weight - exact).powi(2), sizes + exact * exact);
        }
        Some((gaps / sizes).sqrt()).filter(|error| error.is_finite())
    }
}

/// The matrix with these four blocks.
fn joined(blocks: [[&Mat<f64>; 2]; 2]) -> Mat<f64> {
    let ((top, left), (bottom, right)) = (blocks[0][0].shape(), blocks[1][1].shape());
    let split = |at: usize, first: usize| if at < first { (0, at) } else { (1, at - first) };
    Mat::from_fn(top + bottom, left + right, |i, j| {
        let ((row, i), (column, j)) = (split(i, top), split(j, left));
        blocks[row][column][(i, j)]
    })
}
