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
//! Once `Q` spans the layers, `X` is the exact mean. Short of that, [`error`] says how far off it is.

mod basis;
mod correction;
mod error;
mod fits;
mod neighbours;
mod ties;
mod units;

use simavg_graph::Multiplex;
use simavg_metric::faer::{Mat, MatRef};
use simavg_metric::{Mean, MetricError, Options, Ridge, Stop};

use self::correction::{Compressed, Corrected};
pub(crate) use self::ties::NearTies;
use self::units::Units;
use super::similarities::boxed;
use super::sparse::{SparseGram, SparseLayer, grams, has_factors};
use super::survey::{Survey, weighted};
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

type Layers = [Box<dyn SparseLayer>];

pub(crate) fn run(
    pipeline: &Pipeline,
    multiplex: &Multiplex,
    progress: &dyn Progress,
) -> Result<Averaged, Error> {
    let (layers, survey) = surveyed_layers(pipeline, multiplex, progress)?;
    let (n, given_weights) = (multiplex.nodes().len(), survey.weights.values());
    let counted: Vec<usize> = (0..layers.len()).filter(|&layer| given_weights[layer] > 0.0).collect();
    let directions = directions(pipeline, counted.len());
    let basis = basis::leading(&layers, &counted, directions, progress)?;

    let units = Units::new(pipeline, &survey, &counted, basis.nrows());
    let mut weights = units.applied_to(given_weights);
    let mut compressed = Compressed::new(&layers, &weights, &basis, progress)?;
    let observer = digits_gained(progress, pipeline.tol);
    let options = pipeline.options().with_ridge(units.ridge);
    let metric_mean =
        |layers: &[Mat<f64>], options| small_mean(pipeline, &units.equalized(layers), given_weights, options);
    let small_mean = metric_mean(&compressed.layers, options.with_observer(&observer))
        .map_err(|error| in_subspace(error, multiplex))?;
    // A median leaves out an outlying layer, and so must the linear part.
    if let Some(effective) = small_mean.effective_weights() {
        counted.iter().zip(effective).for_each(|(&layer, &weight)| weights[layer] = weight);
        compressed.image = Mat::new();
        compressed = Compressed::new(&layers, &weights, &basis, progress)?;
    }
    let Compressed { layers: small_layers, image } = compressed;
    let mean = Corrected::new(&layers, weights, &survey, basis, image, &small_layers, &small_mean)?;

    let kept = |layer: usize| small_layers[layer].diagonal().column_vector().sum();
    let trace_share = weighted(given_weights, kept) / weighted(given_weights, |layer| survey.trace(layer));
    let is_spanned = |&layer: &usize| kept(layer) >= (1.0 - WHOLE_TRACE) * survey.trace(layer);
    let is_exact = counted.iter().all(is_spanned) || pipeline.metric.is_linear();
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
        error::edge_error(samples.iter().zip(&sampled_images).map(squares))
    };

    let mut approximation = Approximation::new(mean.basis.nrows(), trace_share);
    approximation.directions = Some(directions.min(n));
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
    let layers = rows::layers(pipeline, multiplex)?;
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
fn in_subspace(error: Error, multiplex: &Multiplex) -> Error {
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
    let band = if has_factors(pipeline, multiplex) { dimension.min(SparseGram::BAND) } else { dimension };
    let items = multiplex.layers().iter().map(|layer| layer.items().len()).max().unwrap_or(0);
    let vectors = 8.0 * (2 * dimension * n) as f64;
    let product = 8.0 * (band * (n + items.min(n))) as f64;
    let order = (dimension + error::VECTORS).min(n) as f64;
    let small = 8.0 * (2 * m + pipeline.metric.workspace(m)) as f64 * order * order;
    let factors = if landmarks::are_worthwhile(pipeline, multiplex) {
        landmarks::bytes_needed(multiplex, directions)
    } else {
        0.0
    };
    (factors + vectors + SELECTION_SHARE * network + product.max(small)).max(network)
}
