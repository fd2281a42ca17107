//! How far the edges' weights are from the exact mean's.
//!
//! The subspace is widened for a sample of edges, and the metric's own mean is taken in that. Each end
//! adds its unit vector and its row in each layer, since a mean differs from the linear one first of
//! all through a node's neighbours. For those edges it then comes much closer to the exact mean than
//! the route does, so the gap between the two estimates the route's error.

use std::collections::BTreeSet;

use simavg_graph::Incidence;
use simavg_metric::faer::{Mat, MatRef};
use simavg_metric::precision::Real;
use simavg_metric::{Mean, Options, map_spectrum};
use simavg_network::{Edge, Network};
use simavg_similarity::Row;

use super::correction::Corrected;
use crate::Error;
use crate::routes::blocks::{in_general_position, product, symmetric, whitener};
use crate::routes::sparse::{Effort, Tally, combine, gram_of_rows};
use crate::routes::tall::inner;

/// Samples are drawn until they hold this many edges together, but no more than `MOST_SAMPLES`.
const EDGES: usize = 100;
const MOST_SAMPLES: usize = 3;
/// In a large network, other edges' vectors add nothing for an edge, so samples that many times smaller serve as well.
const PARTS_IN_LARGE_NETWORKS: usize = 2;
/// More layers than this share so many rows of a node.
const MOST_ROWS: usize = 9;
/// A row keeps this many of its largest entries, from items with at most this many holders in all.
const LONGEST_ROW: usize = 1000;
const VISITS: usize = 100_000;
/// A unit vector with less than this squared length outside the subspace adds nothing to it.
const INSIDE: f64 = 1e-6;
const INSIDE_IN_SINGLE: f64 = 1e-3;
/// The estimate needs few digits.
const TOLERANCE: f64 = 1e-4;
const MOST_STEPS: usize = 30;

/// The samples whose means may be taken side by side.
pub(super) fn samples_at_once(nodes: usize, vectors: usize) -> usize {
    if nodes <= vectors { 1 } else { MOST_SAMPLES.min(rayon::current_num_threads()) }
}

pub(super) fn loosened(options: Options<'_>) -> Options<'_> {
    options.with_tol(options.tol.max(TOLERANCE)).with_max_iter(options.max_iter.min(MOST_STEPS))
}

/// Some edges, and the vectors that widen the subspace for them.
pub(super) struct Sample {
    /// One in each row, the unit vectors of the edges' ends first.
    pub(super) vectors: Incidence,
    /// The places of each edge's ends among those, its weight, and how many edges it stands for.
    edges: Vec<([usize; 2], f64, f64)>,
}

/// What the edges of a sample add to `|w - exact|^2` and to `|exact|^2`.
#[derive(Default)]
pub(super) struct Squares {
    gaps: f64,
    sizes: f64,
}

pub(super) fn edge_error(samples: Vec<Option<Squares>>) -> Option<f64> {
    let mut all = Squares::default();
    for sample in samples {
        let Squares { gaps, sizes } = sample?;
        all.gaps += gaps;
        all.sizes += sizes;
    }
    let error = (all.gaps / all.sizes).sqrt();
    if error.is_finite() { Some(error) } else { None }
}

impl Sample {
    /// A small network is taken whole. From a larger one, edges are drawn in proportion to their weight,
    /// since the heavy ones decide the error. One sample adds at most so many `vectors`.
    pub(super) fn draw<T: Real>(network: &Network, mean: &Corrected<'_, T>, vectors: usize) -> Vec<Self> {
        let n = network.nodes();
        let edges = network.edges();
        if edges.is_empty() {
            return Vec::new();
        }
        if n <= vectors {
            let whole = edges.iter().map(|edge| ([edge.source(), edge.target()], edge.weight(), 1.0));
            let vectors = Incidence::from_rows(n, (0..n).map(|node| [(node, 1.0)]));
            return vec![Self { vectors, edges: whole.collect() }];
        }
        let counted: Vec<usize> =
            (0..mean.weights.len()).filter(|&layer| mean.weights[layer] > 0.0).collect();
        let groups: Vec<&[usize]> = counted.chunks(counted.len().div_ceil(MOST_ROWS)).collect();
        let parts = if T::IS_SINGLE { PARTS_IN_LARGE_NETWORKS } else { 1 };
        let per_sample = vectors / parts / (2 * (1 + groups.len()));
        let samples = EDGES.div_ceil(per_sample).min(parts * MOST_SAMPLES);
        let drawn = by_weight(edges, samples * per_sample);
        drawn.chunks(per_sample).map(|edges| Self::of(edges, &groups, mean)).collect()
    }

    fn of<T: Real>(edges: &[Edge], groups: &[&[usize]], mean: &Corrected<'_, T>) -> Self {
        let n = mean.basis.nodes();
        let ends = |edge: &Edge| [edge.source(), edge.target()];
        let nodes = Vec::from_iter(edges.iter().flat_map(ends).collect::<BTreeSet<usize>>());
        let mut vectors: Vec<Vec<(usize, f64)>> = nodes.iter().map(|&node| vec![(node, 1.0)]).collect();
        let mut sum = Tally::new(n);
        let mut spare = Row::new(n);
        let effort = Effort { visits: VISITS, holders: VISITS, columns: 0 };
        for (&node, group) in nodes.iter().flat_map(|node| groups.iter().map(move |group| (node, group))) {
            for &layer in *group {
                mean.layers[layer].add_row(node, mean.weights[layer], effort, &mut sum, &mut spare);
            }
            vectors.push(strongest_direction(&mut sum, node));
        }
        let place = |node: usize| nodes.partition_point(|&other| other < node);
        let edges = edges.iter().map(|edge| (ends(edge).map(place), edge.weight(), edge.weight().recip()));
        Self { vectors: Incidence::from_rows(n, vectors), edges: edges.collect() }
    }

    /// `images` holds each layer's `Q'S` times the vectors.
    pub(super) fn squares<T: Real>(
        &self,
        mean: &Corrected<'_, T>,
        images: &[Mat<f64>],
        exact_mean: impl Fn(&[Mat<f64>]) -> Result<Mean, Error>,
    ) -> Option<Squares> {
        let dimension = mean.basis.vectors();
        let count = self.vectors.rows();
        let inside = self.times(mean.basis.view());
        let gram = gram_of_rows(&self.vectors);
        let least = if T::IS_SINGLE { INSIDE_IN_SINGLE } else { INSIDE };
        let whitener =
            whitener((&gram - product(inside.transpose(), inside.as_ref())).as_ref(), 0.0, least).ok()?;
        if whitener.nrows() == 0 {
            let sizes = self.edges.iter().map(|&(_, weight, share)| share * weight * weight).sum();
            return Some(Squares { gaps: 0.0, sizes });
        }
        // The wider basis is `Q` and then `W (V' - V'QQ')`, for the sample's vectors `V`.
        let back = -product(whitener.as_ref(), inside.transpose());
        let wider = joined([
            [&Mat::identity(dimension, dimension), &Mat::zeros(dimension, count)],
            [&back, &whitener],
        ]);
        let wider = in_general_position(wider).ok()?;
        let widened = |(layer, (small, image)): (usize, (&Mat<f64>, &Mat<f64>))| {
            let among = mean.layers[layer].compressed(&self.vectors);
            let both = joined([[small, image], [&image.transpose().to_owned(), &among]]);
            symmetric(product(product(wider.as_ref(), both.as_ref()).as_ref(), wider.transpose()).as_ref())
        };
        let layers: Vec<_> = mean.small_layers.iter().zip(images).enumerate().map(widened).collect();
        // Landmarks give the products only nearly, which can leave a layer slightly indefinite.
        let semidefinite = |layer: &Mat<f64>| map_spectrum(layer.as_ref(), |value| value.max(0.0)).ok();
        let repaired = || exact_mean(&layers.iter().map(semidefinite).collect::<Option<Vec<_>>>()?).ok();
        let closer = exact_mean(&layers).ok().or_else(repaired)?;

        let inner_products = Mat::from_fn(dimension + count, count, |i, at| {
            if i < dimension { inside[(i, at)] } else { gram[(i - dimension, at)] }
        });
        let coordinates = product(wider.as_ref(), inner_products.as_ref());
        let image = product(closer.matrix(), coordinates.as_ref());
        let entry = |a: usize, b: usize| inner(coordinates.subcols(a, 1), image.subcols(b, 1));
        let mut squares = Squares::default();
        for &([a, b], weight, share) in &self.edges {
            let exact =
                entry(a, b) / if mean.is_normalized { (entry(a, a) * entry(b, b)).sqrt() } else { 1.0 };
            squares.gaps += share * (weight - exact).powi(2);
            squares.sizes += share * exact * exact;
        }
        Some(squares)
    }

    /// The inner products of a block of vectors with the sample's.
    pub(super) fn times<T: Real>(&self, block: MatRef<'_, T>) -> Mat<f64> {
        combine(&self.vectors, block)
    }
}

/// One edge from each of `count` runs of equal weight, the edges being in order of weight.
fn by_weight(edges: &[Edge], count: usize) -> Vec<Edge> {
    const POOL: usize = 100_000;
    let mut random = fastrand::Rng::with_seed(0);
    let mut pool = random.choose_multiple(edges.iter().copied(), POOL);
    random.shuffle(&mut pool);
    pool.sort_by(|a, b| a.weight().total_cmp(&b.weight()));
    let add = |sum: &mut f64, edge: &Edge| {
        *sum += edge.weight();
        Some(*sum)
    };
    let sums: Vec<f64> = pool.iter().scan(0.0, add).collect();
    let run = sums[sums.len() - 1] / count as f64;
    let pick = |nth: usize| {
        let mark = (nth as f64 + random.f64()) * run;
        pool[sums.partition_point(|&sum| sum < mark).min(pool.len() - 1)]
    };
    (0..count).map(pick).collect()
}

/// Drains a node's row into a unit vector of its largest entries off the diagonal.
fn strongest_direction(sum: &mut Tally, node: usize) -> Vec<(usize, f64)> {
    let mut entries = Vec::new();
    sum.drain(|other, value| {
        if other != node && value != 0.0 {
            entries.push((other, value));
        }
    });
    entries.sort_unstable_by(|(a, of_a), (b, of_b)| of_b.abs().total_cmp(&of_a.abs()).then(a.cmp(b)));
    entries.truncate(LONGEST_ROW);
    entries.sort_unstable_by_key(|&(node, _)| node);
    let length = entries.iter().map(|&(_, value)| value * value).sum::<f64>().sqrt().max(f64::MIN_POSITIVE);
    entries.into_iter().map(|(other, value)| (other, value / length)).collect()
}

/// The matrix with these four blocks.
fn joined(blocks: [[&Mat<f64>; 2]; 2]) -> Mat<f64> {
    let (top, left) = blocks[0][0].shape();
    let (bottom, right) = blocks[1][1].shape();
    let split = |at: usize, first: usize| if at < first { (0, at) } else { (1, at - first) };
    Mat::from_fn(top + bottom, left + right, |i, j| {
        let (row, i) = split(i, top);
        let (column, j) = split(j, left);
        blocks[row][column][(i, j)]
    })
}
