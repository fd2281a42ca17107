//! The sparse linear mean `F = sum w S`, corrected by the metric in the layers' leading subspace.
//!
//! A geometric mean differs from `F` mostly along the layers' leading directions, while each
//! node's nearest neighbours lie in the rest of the spectrum. With the ridge `mu`:
//!
//! 1. `Q` is an orthonormal basis of every layer's leading eigenvectors ([`basis`]).
//! 2. `M` is the metric's mean of the small matrices `Q'(S + mu I)Q`, and `L` their linear mean.
//! 3. `I + T` is the map with `(I + T) L (I + T)' = M`.
//! 4. With `E = I + Q T Q'`, the mean is `X = E (F + mu I) E' - mu I = F + P Q' + Q P'` ([`correction`]).
//! 5. Each node's strongest neighbours under `F` are scored under `X` ([`neighbours`]).
//!
//! Once `Q` spans the layers, `X` is the exact mean. Short of that, [`error`] says how far off it is. That
//! error is far above single precision, in which a large network's `Q` and `P` are therefore held.

mod basis;
mod candidates;
mod correction;
mod error;
mod fits;
mod neighbours;
mod ties;
mod units;

use rayon::prelude::*;
use simavg_graph::Multiplex;
use simavg_metric::faer::{Mat, MatRef};
use simavg_metric::{Mean, MetricError, Options, Ridge, Stop};

use self::correction::{Compressed, Corrected};
pub(crate) use self::ties::NearTies;
use self::units::Units;
use super::similarities::boxed;
use super::sparse::{ByRows, SparseGram, SparseLayer, grams, has_factors};
use super::survey::{Survey, weighted};
use super::tall::{Real, Tall};
use super::{Averaged, Similarities, landmarks, rows};
use crate::embedding::ByProducts;
use crate::notes::Note;
use crate::progress::digits_gained;
use crate::{Approximation, Error, Pipeline, Progress};

const DEFAULT_DIRECTIONS: usize = 64;
/// By default the layers share this many directions, since the small mean costs their cube.
const SHARED_DIRECTIONS: usize = 512;

/// A subspace that lacks less than this share of the trace spans the layers.
const WHOLE_TRACE: f64 = 1e-9;

/// Single precision serves from this many nodes on, unless the subspace nearly spans the layers.
const NODES_FOR_SINGLE: usize = 10_000;
const NEARLY_WHOLE_TRACE: f64 = 1e-3;
/// Its range needs diagonal entries between this and its inverse.
const LEAST_FOR_SINGLE: f64 = 1e-12;

type Layers = [Box<dyn SparseLayer>];

pub(crate) fn run(
    pipeline: &Pipeline,
    multiplex: &Multiplex,
    progress: &dyn Progress,
) -> Result<Averaged, Error> {
    let (layers, survey) = surveyed_layers(pipeline, multiplex, progress)?;
    let diagonals = || survey.diagonals.col_iter().flat_map(|node| node.iter());
    if may_be_single(pipeline, multiplex)
        && layers.iter().all(|layer| layer.as_gram().is_some())
        && diagonals().all(|entry| (LEAST_FOR_SINGLE..LEAST_FOR_SINGLE.recip()).contains(entry))
    {
        let single = Subspace::<f32>::new(pipeline, &layers, &survey, progress)?;
        if !single.spans(&survey, NEARLY_WHOLE_TRACE) {
            return in_subspace(single, pipeline, multiplex, (layers, survey), progress);
        }
    }
    let double = Subspace::<f64>::new(pipeline, &layers, &survey, progress)?;
    in_subspace(double, pipeline, multiplex, (layers, survey), progress)
}

fn may_be_single(pipeline: &Pipeline, multiplex: &Multiplex) -> bool {
    multiplex.nodes().len() >= NODES_FOR_SINGLE && !pipeline.metric.is_linear()
}

/// The basis, and the layers in it.
struct Subspace<T> {
    /// The layers of positive weight.
    counted: Vec<usize>,
    basis: Tall<T>,
    units: Units,
    compressed: Compressed<T>,
}

impl<T: Real> Subspace<T> {
    fn new(
        pipeline: &Pipeline,
        layers: &Layers,
        survey: &Survey,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        let weights = survey.weights.values();
        let counted: Vec<usize> = (0..layers.len()).filter(|&layer| weights[layer] > 0.0).collect();
        let basis = basis::leading(layers, &counted, directions(pipeline, counted.len()), progress)?;
        let units = Units::new(pipeline, survey, &counted, basis.shape().0);
        let compressed = Compressed::new(layers, &units.applied_to(weights), &basis, progress)?;
        Ok(Self { counted, basis, units, compressed })
    }

    /// Whether it lacks at most this share of each layer's trace.
    fn spans(&self, survey: &Survey, lacking: f64) -> bool {
        self.counted
            .iter()
            .all(|&layer| self.compressed.trace(layer) >= (1.0 - lacking) * survey.trace(layer))
    }
}

fn in_subspace<T: Real>(
    subspace: Subspace<T>,
    pipeline: &Pipeline,
    multiplex: &Multiplex,
    (layers, survey): (Vec<Box<dyn SparseLayer>>, Survey),
    progress: &dyn Progress,
) -> Result<Averaged, Error> {
    let (n, given_weights) = (multiplex.nodes().len(), survey.weights.values());
    let is_exact = subspace.spans(&survey, WHOLE_TRACE) || pipeline.metric.is_linear();
    let Subspace { counted, basis, units, mut compressed } = subspace;
    let trace_share = weighted(given_weights, |layer| compressed.trace(layer))
        / weighted(given_weights, |layer| survey.trace(layer));
    let mut weights = units.applied_to(given_weights);
    let observer = digits_gained(progress, pipeline.tol);
    let options = pipeline.options().with_ridge(units.ridge);
    let metric_mean =
        |layers: &[Mat<f64>], options| small_mean(pipeline, &units.equalized(layers), given_weights, options);
    let small_mean = metric_mean(&compressed.layers, options.with_observer(&observer))
        .map_err(|error| with_layer_named(error, multiplex))?;
    // A median leaves out an outlying layer, and so must the linear part.
    if let Some(effective) = small_mean.effective_weights() {
        counted.iter().zip(effective).for_each(|(&layer, &weight)| weights[layer] = weight);
        drop(compressed);
        compressed = Compressed::new(&layers, &weights, &basis, progress)?;
    }
    let Compressed { layers: small_layers, image } = compressed;
    let mean = Corrected::new(&layers, weights, &survey, basis, image, &small_layers, &small_mean)?;

    // An exact mean's own order stands, as on the dense route.
    let near_ties = (!is_exact).then(|| NearTies::new(&mean, pipeline.normalize));
    let (network, negatives, mut notes) = neighbours::select(pipeline, &mean, near_ties.as_ref(), progress)?;
    let samples =
        if is_exact || pipeline.is_round { Vec::new() } else { error::Sample::draw(&network, &mean) };
    let (fits, sampled_images) = if pipeline.is_round {
        Default::default()
    } else {
        fits::measure(&mean, &survey, &samples, progress)?
    };
    let options = options.with_ridge(Ridge::Fixed(small_mean.ridge()));
    let exact_mean = |layers: &[Mat<f64>]| metric_mean(layers, error::loosened(options));
    let squares = |(sample, images): (&error::Sample, &Vec<_>)| {
        sample.squares(&mean, &small_layers, images, pipeline.normalize, exact_mean)
    };
    let edge_error = if is_exact && !network.edges().is_empty() {
        Some(0.0)
    } else {
        error::edge_error(samples.par_iter().zip(&sampled_images).map(squares).collect())
    };

    let mut approximation = Approximation::new(mean.basis.shape().0, trace_share);
    approximation.directions = Some(directions(pipeline, counted.len()).min(n));
    approximation.edge_error = edge_error;
    let scale = |node: usize| {
        let diagonal =
            if mean.diagonal(node) > 0.0 { mean.diagonal(node) } else { mean.linear_diagonal[node] };
        if pipeline.normalize { diagonal.sqrt().recip() } else { 1.0 }
    };
    let scales: Vec<f64> = (0..n).map(scale).collect();
    let multiply = |block: MatRef<'_, f64>| mean.multiply(block);
    let diagonal = (0..n).map(|node| mean.diagonal(node)).collect();
    let embedding = ByProducts { multiply: &multiply, diagonal, scales: Some(&scales), is_held: false }
        .embedding(pipeline, progress)?;
    let Corrected { weights, basis, change, .. } = mean;
    notes.extend(small_mean.notes().iter().map(|text| Note::OfMetric { text }));
    notes.extend((units.differ() && small_mean.ridge() > 0.0).then_some(Note::OwnRidges));
    let convergence = small_mean.convergence().clone();
    let mut averaged = survey.finish(Similarities::Sparse(layers), (network, negatives), fits, convergence);
    averaged.messages.extend(notes.into_iter().map(Into::into));
    let averaged = averaged.with_contributions(pipeline, |node, others, by_layer| {
        let of_pair = |(at, &other): (usize, &usize)| {
            let linear = weighted(&weights, |layer| by_layer[layer][at]);
            (linear + correction::between(&basis, &change, node, other)) * scales[node] * scales[other]
        };
        others.iter().enumerate().map(of_pair).collect()
    });
    Ok(Averaged {
        approximation: Some(approximation),
        near_ties,
        embedding,
        ridge: small_mean.ridge(),
        ..averaged
    })
}

/// The layers by their sparse factors where the similarity has them, else by landmarks, and else by their rows.
fn surveyed_layers(
    pipeline: &Pipeline,
    multiplex: &Multiplex,
    progress: &dyn Progress,
) -> Result<(Vec<Box<dyn SparseLayer>>, Survey), Error> {
    if let Some(layers) = grams(pipeline, multiplex) {
        let survey = Survey::of_factors(pipeline, multiplex, &layers, progress)?;
        return Ok((boxed(layers), survey));
    }
    if let Some(kernels) = landmarks::kernels(pipeline, multiplex) {
        let directions = directions(pipeline, kernels.len());
        let (layers, survey) = landmarks::layers(pipeline, multiplex, kernels, directions, progress)?;
        return Ok((boxed(layers), survey));
    }
    let layers = rows::layers(pipeline, multiplex, ByRows::parted)?;
    let survey = Survey::of_rows(pipeline, multiplex, &layers, progress)?;
    Ok((boxed(layers), survey))
}

fn directions(pipeline: &Pipeline, layers: usize) -> usize {
    pipeline.subspace.unwrap_or((SHARED_DIRECTIONS / layers).clamp(1, DEFAULT_DIRECTIONS))
}

fn small_mean(
    pipeline: &Pipeline,
    layers: &[Mat<f64>],
    weights: &[f64],
    options: Options<'_>,
) -> Result<Mean, Error> {
    let views: Vec<MatRef<'_, f64>> = layers.iter().map(Mat::as_ref).collect();
    let mean = simavg_metric::mean(&*pipeline.metric, &views, weights, &options)?;
    if mean.convergence().stop() == Stop::Cancelled { Err(Error::Cancelled) } else { Ok(mean) }
}

/// Names the layer of an error about a small matrix, whose rows are no nodes.
fn with_layer_named(error: Error, multiplex: &Multiplex) -> Error {
    let Error::Metric(cause) = error else { return error };
    let (layer, message) = match cause {
        MetricError::Singular { layer, .. } => (
            layer,
            "is singular, and this metric needs definite layers. Use `ridge=auto` or a larger `ridge`",
        ),
        MetricError::Indefinite { layer, .. } => {
            (layer, "is indefinite under this similarity. Use `metric=frobenius`")
        }
        other => return other.into(),
    };
    Error::Layer { layer: multiplex.layers()[layer].name().into(), message: message.into(), cause }
}

/// The share of a network's memory that exists while the edges are selected.
const SELECTION_SHARE: f64 = 0.45;

/// The bytes that the route needs besides the layers, given what the network will take.
pub(crate) fn bytes_needed(pipeline: &Pipeline, multiplex: &Multiplex, network: f64) -> f64 {
    let (n, m) = (multiplex.nodes().len(), multiplex.layers().len());
    let directions = directions(pipeline, m);
    let dimension = directions.saturating_mul(m).min(n);
    let items = multiplex.layers().iter().map(|layer| layer.items().len()).max().unwrap_or(0);
    let (entry, held_in_products) = if has_factors(pipeline, multiplex) {
        let by_bands = dimension.min(SparseGram::BAND) * (n + items);
        let at_once = dimension * items.min(SparseGram::items_at_once(n));
        (if may_be_single(pipeline, multiplex) { 4.0 } else { 8.0 }, by_bands.max(at_once))
    } else {
        (8.0, 2 * dimension * n)
    };
    let (vectors, product) = (entry * (2 * dimension * n) as f64, entry * held_in_products as f64);
    let order = (dimension + error::VECTORS).min(n) as f64;
    let small = 8.0
        * error::samples_at_once(n) as f64
        * (2 * m + pipeline.metric.workspace(m)) as f64
        * order
        * order;
    let factors = if landmarks::are_worthwhile(pipeline, multiplex) {
        landmarks::bytes_needed(multiplex, directions)
    } else {
        0.0
    };
    (factors + vectors + SELECTION_SHARE * network + product.max(small)).max(network)
}
