//! The route for a linear metric: each row of the mean is built, thinned and forgotten.

use simavg_graph::{Layer, Multiplex};
use simavg_metric::Convergence;
use simavg_metric::faer::MatRef;
use simavg_network::{Negatives, Network, Selector};
use simavg_similarity::{Row, Similarity};

use super::blocks::linear_image;
use super::moments::Moments;
use super::similarities::boxed;
use super::sparse::{ByRows, Effort, SparseLayer, Tally, by_blocks, grams, of_each_layer};
use super::survey::{Survey, weighted};
use super::{Averaged, Fit, Similarities};
use crate::embedding::{ByProducts, LOOSE_TOLERANCE};
use crate::planning::choices::{Backend, Choices};
use crate::{Error, Pipeline, Progress};

/// Rows with more than this share of their entries set are summed fastest with a slot for every node.
const LONG_ROWS: f64 = 0.02;

pub(crate) fn run(
    pipeline: &Pipeline,
    multiplex: &Multiplex,
    choices: &mut Choices,
    progress: &dyn Progress,
) -> Result<Averaged, Error> {
    let (layers, survey) = surveyed_layers(pipeline, multiplex, choices, progress)?;
    let weights = survey.weights.values();
    let scale_of = |diagonal: f64| if pipeline.normalize { diagonal.sqrt().recip() } else { 1.0 };
    let scales: Vec<f64> = survey.diagonal(weights).into_iter().map(scale_of).collect();
    let selector = Selector::new(choices.top_k, 0.0);
    let entry = |node: usize, other: usize, value: f64| value * (scales[node] * scales[other]);
    let network = select(multiplex, &layers, weights, &selector, entry, "mean", progress)?;
    let fits = fits(&survey);
    let multiply = |block: MatRef<'_, f64>| linear_image(layers.iter().map(|it| &**it as _), weights, block);
    let mean = ByProducts {
        multiply: &multiply,
        diagonal: survey.diagonal(weights),
        scales: Some(&scales),
        tolerance: LOOSE_TOLERANCE,
    };
    let embedding = mean.embedding(pipeline, progress)?;
    let weights = weights.to_vec();
    let averaged = survey.finish(Similarities::Sparse(layers.into()), network, fits, Convergence::exact());
    Ok(Averaged { embedding, ..averaged }.with_contributions(pipeline, choices, |node, others, by_layer| {
        let of_pair = |(at, &other): (usize, &usize)| {
            entry(node, other, weighted(&weights, |layer| by_layer[layer][at]))
        };
        others.iter().enumerate().map(of_pair).collect()
    }))
}

/// Sparse factors give the weights without a pass over the rows.
fn surveyed_layers(
    pipeline: &Pipeline,
    multiplex: &Multiplex,
    choices: &mut Choices,
    progress: &dyn Progress,
) -> Result<(Vec<Box<dyn SparseLayer>>, Survey), Error> {
    if choices.backend == Backend::Factors
        && let Some(layers) = grams(pipeline, multiplex)
        && !layers.iter().any(|layer| layer.has_negatives())
    {
        let survey = Survey::of_factors(pipeline, multiplex, &layers, progress)?;
        return Ok((boxed(layers), survey));
    }
    choices.settle_on_rows();
    let layers = layers(pipeline, multiplex, ByRows::whole)?;
    let survey = Survey::of_rows(pipeline, multiplex, &layers, progress)?;
    Ok((boxed(layers), survey))
}

pub(super) fn layers(
    pipeline: &Pipeline,
    multiplex: &Multiplex,
    by_rows: fn(&dyn Similarity, &Layer) -> Option<ByRows>,
) -> Result<Vec<ByRows>, Error> {
    of_each_layer(pipeline, multiplex, by_rows).ok_or_else(|| {
        let names = pipeline.similarity_names(multiplex);
        Error::Conflict(format!(
            "the similarity {names} cannot give these layers row by row; use `route=dense`"
        ))
    })
}

/// The network on the pairs of nodes that share an item. `entry` gets each such pair with its
/// value in the weighted sum of the layers.
pub(super) fn select(
    multiplex: &Multiplex,
    layers: &[Box<dyn SparseLayer>],
    weights: &[f64],
    selector: &Selector,
    entry: impl Fn(usize, usize, f64) -> f64 + Sync,
    stage: &str,
    progress: &dyn Progress,
) -> Result<(Network, Negatives), Error> {
    let n = layers[0].order();
    let pairs: f64 = multiplex.layers().iter().map(|layer| layer.projection_size() as f64).sum();
    let blocks = by_blocks(n, stage, progress, |nodes| {
        let mut selector = selector.clone();
        let mut spare = Row::new(n);
        let mut shared = Vec::new();
        let mut sum =
            if pairs > LONG_ROWS * (n as f64).powi(2) { Tally::Slots(Row::new(n)) } else { Tally::new(n) };
        let select = |node: usize| {
            for (layer, &weight) in layers.iter().zip(weights).filter(|&(_, weight)| *weight > 0.0) {
                layer.add_row(node, weight, Effort::UNBOUNDED, &mut sum, &mut spare);
            }
            sum.drain(|other, value| {
                if value != 0.0 {
                    shared.push((other, entry(node, other, value)));
                }
            });
            selector.offer_all(node, shared.drain(..));
            selector.finish(node)
        };
        nodes.map(select).collect::<Vec<_>>()
    })?;
    Ok(Network::from_neighbours(blocks.into_iter().flatten().collect()))
}

fn fits(survey: &Survey) -> Vec<Fit> {
    let weights = survey.weights.values();
    let n = survey.diagonals.ncols();
    let with_mean = |k: usize| weighted(weights, |other| survey.products[(k, other)]);
    let mean = Moments { sum: weighted(weights, |k| survey.sums[k]), squares: weighted(weights, with_mean) };
    let whole_with_mean = |k: usize| weighted(weights, |other| survey.whole_products[(k, other)]);
    let squared_norm = weighted(weights, whole_with_mean);
    let fit = |k: usize| Fit {
        correlation: survey.moments(k).correlation(mean, with_mean(k), n),
        distance: Some(
            (survey.whole_products[(k, k)] - 2.0 * whole_with_mean(k) + squared_norm).max(0.0).sqrt(),
        ),
        log_determinant: None,
    };
    (0..weights.len()).map(fit).collect()
}
