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
mod need;
mod neighbours;
mod ties;
mod units;

use rayon::prelude::*;
use simavg_graph::Multiplex;
use simavg_metric::faer::{Mat, MatRef};
use simavg_metric::precision::Real;
use simavg_metric::{Mean, MetricError, Options, Ridge, Stop};

use self::correction::{Compressed, Corrected};
use self::error::Sample;
pub(crate) use self::need::bytes_needed;
pub(crate) use self::ties::NearTies;
use self::units::Units;
use super::similarities::boxed;
use super::sparse::{ByRows, SparseLayer, grams};
use super::survey::{Survey, weighted};
use super::tall::Tall;
use super::{Averaged, Fit, Similarities, landmarks, rows};
use crate::embedding::{ByProducts, LOOSE_TOLERANCE};
use crate::notes::Note;
use crate::planning::choices::{Backend, Choices, Precision, WhyDouble};
use crate::progress::digits_gained;
use crate::{Approximation, Embedding, Error, Pipeline, Progress};

/// A subspace that lacks less than this share of the trace spans the layers.
const WHOLE_TRACE: f64 = 1e-9;

/// One that lacks less than this is so nearly exact that single precision would be its largest error.
const NEARLY_WHOLE_TRACE: f64 = 1e-3;

type Layers = [Box<dyn SparseLayer>];

pub(crate) fn run(
    pipeline: &Pipeline,
    multiplex: &Multiplex,
    choices: &mut Choices,
    progress: &dyn Progress,
) -> Result<Averaged, Error> {
    let (layers, survey) = surveyed_layers(pipeline, multiplex, choices, progress)?;
    choices.settle_directions(survey.weights.values().iter().filter(|&&weight| weight > 0.0).count());
    choices.settle_range(survey.diagonals.col_iter().flat_map(|node| node.iter().copied()));
    if choices.precision == Precision::Single {
        let single = Subspace::<f32>::new(pipeline, choices.directions, &layers, &survey, progress)?;
        if !single.spans(&survey, NEARLY_WHOLE_TRACE) {
            return in_subspace(single, pipeline, multiplex, choices, layers, survey, progress);
        }
        choices.settle_on_double(WhyDouble::NearlyExact);
    }
    let double = Subspace::<f64>::new(pipeline, choices.directions, &layers, &survey, progress)?;
    in_subspace(double, pipeline, multiplex, choices, layers, survey, progress)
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
        directions: usize,
        layers: &Layers,
        survey: &Survey,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        let weights = survey.weights.values();
        let counted: Vec<usize> = (0..layers.len()).filter(|&layer| weights[layer] > 0.0).collect();
        let basis = basis::leading(layers, &counted, directions, progress)?;
        let units = Units::new(pipeline, survey, &counted, basis.vectors());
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

/// Steps 2 to 5 of the method.
fn in_subspace<T: Real>(
    subspace: Subspace<T>,
    pipeline: &Pipeline,
    multiplex: &Multiplex,
    choices: &Choices,
    layers: Vec<Box<dyn SparseLayer>>,
    survey: Survey,
    progress: &dyn Progress,
) -> Result<Averaged, Error> {
    let given_weights = survey.weights.values();
    let is_exact = subspace.spans(&survey, WHOLE_TRACE) || pipeline.metric.is_linear();
    let Subspace { counted, basis, units, mut compressed } = subspace;
    let trace_share = weighted(given_weights, |layer| compressed.trace(layer))
        / weighted(given_weights, |layer| survey.trace(layer));
    let mut approximation = Approximation::new(basis.vectors(), trace_share);
    approximation.directions = Some(choices.directions.min(basis.nodes()));

    let observer = digits_gained(progress, pipeline.tol);
    let options = pipeline.options().with_ridge(units.ridge);
    let metric_mean =
        |layers: &[Mat<f64>], options| small_mean(pipeline, &units.equalized(layers), given_weights, options);
    let small_mean = metric_mean(&compressed.layers, options.with_observer(&observer))
        .map_err(|error| with_layer_named(error, multiplex))?;
    let mut weights = units.applied_to(given_weights);
    // A median leaves out an outlying layer, and so must the linear part.
    if let Some(effective) = small_mean.effective_weights() {
        for (&layer, &weight) in counted.iter().zip(effective) {
            weights[layer] = weight;
        }
        drop(compressed);
        compressed = Compressed::new(&layers, &weights, &basis, progress)?;
    }
    let mean = Corrected::new(pipeline, &layers, weights, &survey, basis, compressed, &small_mean)?;

    // An exact mean's own order stands, as on the dense route.
    let near_ties = if is_exact { None } else { Some(NearTies::new(&mean)) };
    let (network, negatives, mut notes) = neighbours::select(choices, &mean, near_ties.as_ref(), progress)?;
    notes.extend(small_mean.notes().iter().map(|text| Note::OfMetric { text }));
    if units.differ() && small_mean.ridge() > 0.0 {
        notes.push(Note::OwnRidges);
    }

    let mut fits = Vec::new();
    if !pipeline.is_round {
        let samples =
            if is_exact { Vec::new() } else { Sample::draw(&network, &mean, choices.samples.error_vectors) };
        let options = error::loosened(options.with_ridge(Ridge::Fixed(small_mean.ridge())));
        (fits, approximation.edge_error) =
            diagnostics(&mean, &survey, &samples, |layers| metric_mean(layers, options), progress)?;
    }
    if is_exact && !network.edges().is_empty() {
        approximation.edge_error = Some(0.0);
    }
    let scales = mean.scales();
    let embedding = embedding(pipeline, &mean, &scales, progress)?;

    let Corrected { weights, basis, change, .. } = mean;
    let convergence = small_mean.convergence().clone();
    let mut averaged =
        survey.finish(Similarities::Sparse(layers.into()), (network, negatives), fits, convergence);
    averaged.messages.extend(notes.into_iter().map(Into::into));
    let averaged = averaged.with_contributions(pipeline, choices, |node, others, by_layer| {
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

/// How each layer fits the mean, and the error of the edges by these samples of them.
fn diagnostics<T: Real>(
    mean: &Corrected<'_, T>,
    survey: &Survey,
    samples: &[Sample],
    exact_mean: impl Fn(&[Mat<f64>]) -> Result<Mean, Error> + Sync,
    progress: &dyn Progress,
) -> Result<(Vec<Fit>, Option<f64>), Error> {
    let (fits, images) = fits::measure(mean, survey, samples, progress)?;
    let squares =
        samples.par_iter().zip(&images).map(|(sample, images)| sample.squares(mean, images, &exact_mean));
    Ok((fits, error::edge_error(squares.collect())))
}

fn embedding<T: Real>(
    pipeline: &Pipeline,
    mean: &Corrected<'_, T>,
    scales: &[f64],
    progress: &dyn Progress,
) -> Result<Option<Embedding>, Error> {
    let multiply = |block: MatRef<'_, f64>| mean.multiply(block);
    let diagonal = (0..scales.len()).map(|node| mean.diagonal(node)).collect();
    ByProducts { multiply: &multiply, diagonal, scales: Some(scales), tolerance: LOOSE_TOLERANCE }
        .embedding(pipeline, progress)
}

/// The layers in the form that was planned, or by their rows if a similarity does not give that form.
fn surveyed_layers(
    pipeline: &Pipeline,
    multiplex: &Multiplex,
    choices: &mut Choices,
    progress: &dyn Progress,
) -> Result<(Vec<Box<dyn SparseLayer>>, Survey), Error> {
    if choices.backend == Backend::Factors
        && let Some(layers) = grams(pipeline, multiplex)
    {
        let survey = Survey::of_factors(pipeline, multiplex, &layers, progress)?;
        return Ok((boxed(layers), survey));
    }
    if choices.backend == Backend::Landmarks
        && let Some(kernels) = landmarks::kernels(pipeline, multiplex)
    {
        let (layers, survey) = landmarks::layers(pipeline, multiplex, kernels, choices, progress)?;
        return Ok((boxed(layers), survey));
    }
    choices.settle_on_rows();
    let layers = rows::layers(pipeline, multiplex, ByRows::parted)?;
    let survey = Survey::of_rows(pipeline, multiplex, &layers, progress)?;
    Ok((boxed(layers), survey))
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
