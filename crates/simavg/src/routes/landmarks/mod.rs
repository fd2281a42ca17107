//! Layers that relate every pair of nodes, for the subspace route, without a visit to every pair.
//!
//! Products come from a factor of each layer ([`factor`]), and the weights from a sample of nodes. A node's
//! neighbours are sought among those that are near it in all layers together ([`nearest`]), and scored exactly.

mod factor;
mod nearest;

use std::sync::Arc;

use simavg_graph::{Incidence, LayerKind, Multiplex};
use simavg_metric::Operator;
use simavg_metric::faer::{Mat, MatRef};
use simavg_similarity::{Kernel, Row};

use self::factor::Factor;
use self::nearest::{Candidates, Space};
use super::blocks::product;
use super::sparse::{Effort, Skipped, SparseLayer, Tally, combine, of_each_layer};
use super::survey::Survey;
use crate::explain::sample;
use crate::notes::Note;
use crate::{Error, Pipeline, Progress};

/// Up to this many nodes, visiting every pair costs no more than the landmarks.
const FEWEST_NODES: usize = 1500;
const LANDMARKS: usize = 1000;
const SURVEYED_NODES: usize = 3000;
/// The directions that a factor has beyond those that the subspace takes from it.
const SPARE_DIRECTIONS: usize = 64;
/// A node has at least this many candidates for each neighbour that it keeps.
const CANDIDATES_PER_NEIGHBOUR: usize = 4;
/// Smaller networks get more, up to this many for all nodes together.
const ALL_CANDIDATES: usize = 1_000_000;
/// The length of a row of which no columns are asked for.
const SHORTEST_ROW: usize = 10;

/// Whether the subspace route will take these layers by landmarks, if their similarities allow it.
pub(crate) fn are_worthwhile(pipeline: &Pipeline, multiplex: &Multiplex) -> bool {
    let n = multiplex.nodes().len();
    n > FEWEST_NODES
        && pipeline.top_k.resolve(n).is_some()
        && multiplex.layers().iter().all(|layer| layer.kind() == LayerKind::Features)
}

/// What the factors, the points and the search take.
pub(crate) fn bytes_needed(multiplex: &Multiplex, directions: usize) -> f64 {
    let n = multiplex.nodes().len();
    let values: usize = multiplex.layers().iter().map(|layer| layer.incidence().entries()).sum();
    8.0 * (multiplex.layers().len() * (directions + SPARE_DIRECTIONS).min(LANDMARKS) * n + 2 * values) as f64
}

pub(super) fn kernels(pipeline: &Pipeline, multiplex: &Multiplex) -> Option<Vec<Box<dyn Kernel>>> {
    let of_layers = || of_each_layer(pipeline, multiplex, |similarity, layer| similarity.kernel(layer));
    are_worthwhile(pipeline, multiplex).then(of_layers).flatten()
}

pub(super) fn layers(
    pipeline: &Pipeline,
    multiplex: &Multiplex,
    kernels: Vec<Box<dyn Kernel>>,
    directions: usize,
    progress: &dyn Progress,
) -> Result<(Vec<ByLandmarks>, Survey), Error> {
    let n = multiplex.nodes().len();
    let surveyed = sample((0..n).collect(), SURVEYED_NODES);
    let mut survey = Survey::of_sample(pipeline, multiplex, &kernels, &surveyed, progress)?;
    let (mut factors, mut space) = (Vec::new(), Space::default());
    for ((kernel, layer), &weight) in kernels.iter().zip(multiplex.layers()).zip(survey.weights.values()) {
        let landmarks = sample((0..n).filter(|&node| !layer.lacks(node)).collect(), LANDMARKS);
        let factor = Factor::new(&**kernel, n, &landmarks, directions + SPARE_DIRECTIONS, progress)?;
        space.add(layer, weight, &**kernel, &factor);
        factors.push(factor);
    }
    let top_k = pipeline.top_k.resolve(n).unwrap_or(n);
    let each = top_k.saturating_mul(CANDIDATES_PER_NEIGHBOUR).max(ALL_CANDIDATES / n).min(n - 1);
    let candidates = Arc::new(space.nearest(each, progress)?);
    survey
        .messages
        .push(Note::Landmarks { landmarks: LANDMARKS, surveyed: surveyed.len(), candidates: each }.into());
    let layer = |(kernel, factor)| ByLandmarks { kernel, factor, candidates: candidates.clone() };
    Ok((kernels.into_iter().zip(factors).map(layer).collect(), survey))
}

pub(super) struct ByLandmarks {
    kernel: Box<dyn Kernel>,
    factor: Factor,
    candidates: Arc<Candidates>,
}

impl Operator for ByLandmarks {
    fn order(&self) -> usize {
        self.factor.columns.ncols()
    }

    fn multiply(&self, block: MatRef<'_, f64>) -> Mat<f64> {
        self.factor.multiply(block)
    }
}

impl SparseLayer for ByLandmarks {
    fn band(&self) -> usize {
        SPARE_DIRECTIONS
    }

    fn entries(&self, node: usize, others: &[usize]) -> Vec<f64> {
        self.kernel.block(others, &[node]).col_as_slice(0).into()
    }

    fn compressed(&self, vectors: &Incidence) -> Mat<f64> {
        let counts = vectors.column_counts();
        let held: Vec<usize> = (0..counts.len()).filter(|&node| counts[node] > 0).collect();
        let row =
            |vector| vectors.row(vector).map(|(node, value)| (held.partition_point(|&it| it < node), value));
        let among = Incidence::from_rows(held.len(), (0..vectors.rows()).map(row));
        let image = combine(&among, self.kernel.block(&held, &held).as_ref());
        let dense = Mat::from_fn(among.rows(), held.len(), |vector, place| among.get(vector, place));
        product(dense.as_ref(), image.as_ref())
    }

    fn add_row(&self, node: usize, weight: f64, effort: Effort, sum: &mut Tally, _: &mut Row) -> Skipped {
        let others: Vec<usize> = self.candidates.of(node).take(effort.columns.max(SHORTEST_ROW)).collect();
        let entries = self.entries(node, &others);
        sum.add(others.into_iter().zip(entries).map(|(other, entry)| (other, weight * entry)));
        Skipped::new()
    }
}
