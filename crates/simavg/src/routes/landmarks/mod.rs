//! Layers that relate every pair of nodes, for the subspace route, without a visit to every pair.
//!
//! Products come from a factor of each layer ([`factor`]), and the weights from a sample of nodes. A node's
//! neighbours are sought among those that are near it in all layers together ([`nearest`]), and scored exactly.

mod factor;
mod nearest;

use std::sync::Arc;

use simavg_graph::{Incidence, Multiplex};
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
use crate::planning::choices::{Choices, Landmarks};
use crate::{Error, Pipeline, Progress};

/// The directions that a factor has beyond those that the subspace takes from it.
const SPARE_DIRECTIONS: usize = 64;

/// The length of a row of which no columns are asked for.
const SHORTEST_ROW: usize = 10;

/// What the factors, the points and the search take.
pub(crate) fn bytes_needed(pipeline: &Pipeline, multiplex: &Multiplex, choices: &Choices) -> f64 {
    let n = multiplex.nodes().len();
    let values: usize = multiplex.layers().iter().map(|layer| pipeline.values_seen(layer)).sum();
    let rank = choices.directions.saturating_add(SPARE_DIRECTIONS).min(choices.landmarks.count);
    8.0 * (multiplex.layers().len() * rank * n + 2 * values) as f64
}

pub(super) fn kernels(pipeline: &Pipeline, multiplex: &Multiplex) -> Option<Vec<Box<dyn Kernel>>> {
    of_each_layer(pipeline, multiplex, |similarity, layer| similarity.kernel(layer))
}

pub(super) fn layers(
    pipeline: &Pipeline,
    multiplex: &Multiplex,
    kernels: Vec<Box<dyn Kernel>>,
    choices: &Choices,
    progress: &dyn Progress,
) -> Result<(Vec<ByLandmarks>, Survey), Error> {
    let n = multiplex.nodes().len();
    let Landmarks { count, surveyed, candidates, cells } = choices.landmarks;
    let rank = choices.directions.saturating_add(SPARE_DIRECTIONS);
    let mut survey =
        Survey::of_sample(pipeline, multiplex, &kernels, &sample((0..n).collect(), surveyed), progress)?;
    let mut factors = Vec::new();
    let mut space = Space::default();
    for ((kernel, layer), &weight) in kernels.iter().zip(multiplex.layers()).zip(survey.weights.values()) {
        let landmarks = sample((0..n).filter(|&node| !layer.lacks(node)).collect(), count);
        let factor = Factor::new(&**kernel, n, &landmarks, rank, progress)?;
        space.add(layer, weight, &**kernel, &factor);
        factors.push(factor);
    }
    survey.messages.push(Note::Landmarks { landmarks: count, surveyed, candidates }.into());
    let candidates = Arc::new(space.nearest(candidates, cells, progress)?);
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
