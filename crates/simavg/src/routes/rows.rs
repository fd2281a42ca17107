//! The route for a linear metric: each row of the mean is built, thinned and forgotten.

use simavg_graph::Multiplex;
use simavg_metric::Convergence;
use simavg_metric::faer::MatRef;
use simavg_network::{Negatives, Network, Selector};
use simavg_similarity::Row;

use super::blocks::linear_image;
use super::moments::Moments;
use super::sparse::{ByRows, by_blocks, of_each_layer};
use super::survey::{Survey, weighted};
use super::{Averaged, Fit, Similarities};
use crate::embedding::ByProducts;
use crate::{Error, Pipeline, Progress};

pub(crate) fn run(
    pipeline: &Pipeline,
    multiplex: &Multiplex,
    progress: &dyn Progress,
) -> Result<Averaged, Error> {
    let layers = layers(pipeline, multiplex)?;
    let survey = Survey::of_rows(pipeline, multiplex, &layers, progress)?;
    let weights = survey.weights.values();
    let scale_of = |diagonal: f64| if pipeline.normalize { diagonal.sqrt().recip() } else { 1.0 };
    let scales: Vec<f64> = survey.diagonal(weights).into_iter().map(scale_of).collect();
    let selector = Selector::new(pipeline.top_k.resolve(scales.len()), 0.0);
    let entry = |node: usize, other: usize, value: f64| value * (scales[node] * scales[other]);
    let network = select(&layers, weights, &selector, entry, "mean", progress)?;
    let fits = fits(&survey);
    let multiply = |block: MatRef<'_, f64>| linear_image(layers.iter().map(|it| it as _), weights, block);
    let mean = ByProducts {
        multiply: &multiply,
        diagonal: survey.diagonal(weights),
        scales: Some(&scales),
        is_held: false,
    };
    let (embedding, weights) = (mean.embedding(pipeline, progress)?, weights.to_vec());
    let averaged = survey.finish(Similarities::sparse(layers), network, fits, Convergence::exact());
    Ok(Averaged { embedding, ..averaged }.with_contributions(pipeline, |node, others, by_layer| {
        let of_pair = |(at, &other): (usize, &usize)| {
            entry(node, other, weighted(&weights, |layer| by_layer[layer][at]))
        };
        others.iter().enumerate().map(of_pair).collect()
    }))
}

pub(super) fn layers(pipeline: &Pipeline, multiplex: &Multiplex) -> Result<Vec<ByRows>, Error> {
    let order = multiplex.nodes().len();
    of_each_layer(pipeline, multiplex, |similarity, layer| {
        Some(ByRows { rows: similarity.rows(layer)?, order })
    })
    .ok_or_else(|| {
        let names = pipeline.similarity_names(multiplex);
        Error::Conflict(format!(
            "the similarity {names} cannot give these layers row by row; use `route=dense`"
        ))
    })
}

/// The network on the pairs of nodes that share an item. `entry` gets each such pair with its
/// value in the weighted sum of the layers.
pub(super) fn select(
    layers: &[ByRows],
    weights: &[f64],
    selector: &Selector,
    entry: impl Fn(usize, usize, f64) -> f64 + Sync,
    stage: &str,
    progress: &dyn Progress,
) -> Result<(Network, Negatives), Error> {
    let n = layers[0].order;
    let blocks = by_blocks(n, stage, progress, |nodes| {
        let (mut selector, mut row, mut sum) = (selector.clone(), Row::new(n), Row::new(n));
        let select = |node: usize| {
            for (layer, &weight) in layers.iter().zip(weights).filter(|layer| *layer.1 > 0.0) {
                layer.rows.fill(node, &mut row);
                sum.add_row(weight, &row);
                row.clear();
            }
            let shared = sum.entries().filter(|entry| entry.1 != 0.0);
            selector.offer_all(node, shared.map(|(other, value)| (other, entry(node, other, value))));
            sum.clear();
            selector.finish(node)
        };
        nodes.map(select).collect::<Vec<_>>()
    })?;
    Ok(Network::from_neighbours(blocks.into_iter().flatten().collect()))
}

fn fits(survey: &Survey) -> Vec<Fit> {
    let (weights, n) = (survey.weights.values(), survey.diagonals.ncols());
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
