//! Whether layers agree beyond chance: the bias-corrected distance correlation of Székely and Rizzo
//! (Annals of Statistics 42, 2014).
//!
//! With the row sums `r` and the total `t` of a layer, both without its diagonal, its U-centred form is
//!
//! ```text
//! U_ij = S_ij - (r_i + r_j) / (n - 2) + t / ((n - 1)(n - 2)),    U_ii = 0,
//! ```
//!
//! and `dcor = <U, V> / (|U| |V|)`. No `U` is ever built, since
//! `<U, V> = <S, T> - 2 r's / (n - 2) + t u / ((n - 1)(n - 2))`.

use faer::{Mat, MatRef};
use rayon::prelude::*;

/// The sums over the nodes that two layers share which their distance correlation needs. All leave out
/// the diagonal.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct SharedSums {
    nodes: usize,
    totals: [f64; 2],
    /// Each holds the first layer with itself, the second with itself, and one with the other.
    of_rows: [f64; 3],
    of_entries: [f64; 3],
}

/// What centring leaves of a layer, if it is less than this share of its squares, is rounding noise.
const CANCELLED: f64 = 1e-11;

impl SharedSums {
    /// Takes in one shared node, with its row sum in each layer.
    pub fn add_node(&mut self, [a, b]: [f64; 2]) {
        self.nodes += 1;
        add(&mut self.totals, [a, b]);
        add(&mut self.of_rows, [a * a, b * b, a * b]);
    }

    /// Takes in the sums of squares of some entries of each layer, and the sum of their products.
    pub fn add_entries(&mut self, squares: [f64; 2], products: f64) {
        add(&mut self.of_entries, [squares[0], squares[1], products]);
    }

    /// Takes in the sums over other nodes.
    pub fn merge(&mut self, other: &Self) {
        self.nodes += other.nodes;
        add(&mut self.totals, other.totals);
        add(&mut self.of_rows, other.of_rows);
        add(&mut self.of_entries, other.of_entries);
    }

    /// It is 0 for fewer than four nodes, and if centring leaves nothing of a layer.
    fn correlation(&self) -> f64 {
        let n = self.nodes as f64;
        let [t, u] = self.totals;
        let centred = |place: usize, totals: f64| {
            self.of_entries[place] - 2.0 * self.of_rows[place] / (n - 2.0) + totals / ((n - 1.0) * (n - 2.0))
        };
        let squares = [centred(0, t * t), centred(1, u * u)];
        let varies = |layer: usize| squares[layer] > CANCELLED * self.of_entries[layer];
        if self.nodes < 4 || !varies(0) || !varies(1) {
            return 0.0;
        }
        let correlation = centred(2, t * u) / (squares[0].sqrt() * squares[1].sqrt());
        if correlation.is_finite() { correlation.clamp(-1.0, 1.0) } else { 0.0 }
    }
}

fn add<const N: usize>(sums: &mut [f64; N], terms: [f64; N]) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += term;
    }
}

/// The distance correlation of each pair of layers, on the nodes that both have. It is 0 by chance, and
/// 1 for equal layers.
#[derive(Debug, Clone)]
pub struct Dcor {
    values: Mat<f64>,
    shared_nodes: Mat<f64>,
}

/// For unrelated layers, `dcor sqrt(n (n - 3) / 2)` is about standard normal. On 16 real sets a random
/// layer reached at most 3.3, and each real one at least 8.4 with some other.
const BEYOND_CHANCE: f64 = 5.0;
/// On fewer nodes than this, even a correlation of 0.3 is not beyond chance, so failing says nothing.
const FEWEST_TO_TELL: f64 = 25.0;

impl Dcor {
    /// Takes the sums of each layer with itself and with each earlier one, as `sums(later, earlier)`.
    pub fn from_sums(layers: usize, sums: impl Fn(usize, usize) -> SharedSums + Sync) -> Self {
        let mut values = Mat::zeros(layers, layers);
        let mut shared_nodes = Mat::zeros(layers, layers);
        for a in 0..layers {
            let row: Vec<SharedSums> = (0..=a).into_par_iter().map(|b| sums(a, b)).collect();
            for (b, sums) in row.iter().enumerate() {
                let value = if a == b { sums.correlation().round() } else { sums.correlation() };
                for place in [(a, b), (b, a)] {
                    values[place] = value;
                    shared_nodes[place] = sums.nodes as f64;
                }
            }
        }
        Self { values, shared_nodes }
    }

    /// Takes symmetric matrices of one order, and whether a layer has a node, as `has(layer, node)`.
    ///
    /// # Panics
    /// If a matrix is smaller than the first.
    pub fn from_matrices(matrices: &[MatRef<'_, f64>], has: impl Fn(usize, usize) -> bool + Sync) -> Self {
        let n = matrices.first().map_or(0, MatRef::nrows);
        // In these units no square overflows.
        let units: Vec<f64> =
            matrices.iter().map(|it| it.norm_max().max(f64::MIN_POSITIVE).recip()).collect();
        Self::from_sums(matrices.len(), |a, b| {
            let shared: Vec<usize> = (0..n).filter(|&node| has(a, node) && has(b, node)).collect();
            let mut rows = vec![[0.0; 2]; shared.len()];
            let mut sums = SharedSums::default();
            for (place, &j) in shared.iter().enumerate() {
                let first = matrices[a].col(j);
                let second = matrices[b].col(j);
                let mut own = [0.0; 2];
                let mut entries = [0.0; 3];
                for (&i, row) in shared[..place].iter().zip(&mut rows) {
                    let x = first[i] * units[a];
                    let y = second[i] * units[b];
                    add(row, [x, y]);
                    add(&mut own, [x, y]);
                    add(&mut entries, [x * x, y * y, x * y]);
                }
                rows[place] = own;
                sums.add_entries([2.0 * entries[0], 2.0 * entries[1]], 2.0 * entries[2]);
            }
            for row in rows {
                sums.add_node(row);
            }
            sums
        })
    }

    /// The correlations. One that is undefined, for want of four shared nodes or of any variation, is 0.
    pub fn matrix(&self) -> MatRef<'_, f64> {
        self.values.as_ref()
    }

    /// Whether two layers agree beyond chance, or `None` if they share too few nodes to tell.
    ///
    /// # Panics
    /// If there is no such layer.
    pub fn agree(&self, a: usize, b: usize) -> Option<bool> {
        let n = self.shared_nodes[(a, b)];
        let agree = self.values[(a, b)] * (n * (n - 3.0) / 2.0).sqrt() >= BEYOND_CHANCE;
        if agree || n >= FEWEST_TO_TELL { Some(agree) } else { None }
    }

    /// The layers that agree with no other, though they share enough nodes with one that does. There is
    /// none unless two layers agree.
    pub fn uncorroborated(&self) -> Vec<usize> {
        let layers = 0..self.values.nrows();
        let agrees = |&a: &usize| layers.clone().any(|b| a != b && self.agree(a, b) == Some(true));
        let (corroborated, others): (Vec<usize>, Vec<usize>) = layers.clone().partition(agrees);
        others.into_iter().filter(|&a| corroborated.iter().any(|&b| self.agree(a, b).is_some())).collect()
    }
}
