//! The route for a linear metric: each row of the mean is built, thinned and forgotten.

use simavg_graph::Multiplex;
use simavg_metric::Convergence;
use simavg_network::Selector;
use simavg_similarity::Row;

use super::moments::Moments;
use super::survey::{Survey, by_blocks};
use super::{Averaged, Fit};
use crate::{Error, Pipeline, Progress};

pub(crate) fn run(
    pipeline: &Pipeline,
    multiplex: &Multiplex,
    progress: &dyn Progress,
) -> Result<Averaged, Error> {
    if !pipeline.metric.is_linear() {
        let name = pipeline.metric.name();
        return Err(Error::Conflict(format!(
            "the {name} mean cannot be computed row by row; use --metric frobenius"
        )));
    }
    let survey = Survey::new(pipeline, multiplex, "--route rows", progress)?;
    let (n, weights) = (multiplex.nodes().len(), survey.weights.values());
    let weighted =
        |of: &dyn Fn(usize) -> f64| weights.iter().enumerate().map(|(k, weight)| weight * of(k)).sum::<f64>();
    let scale_of = |node| {
        if pipeline.normalize { weighted(&|k| survey.diagonals[(k, node)]).sqrt().recip() } else { 1.0 }
    };
    let scales: Vec<f64> = (0..n).map(scale_of).collect();

    let blocks = by_blocks((n, 512), "mean", progress, |nodes| {
        let mut selector = Selector::new(pipeline.top_k.resolve(n), 0.0);
        let (mut row, mut mean) = (Row::new(n), Row::new(n));
        let select = |node: usize| {
            for (layer, &weight) in survey.rows.iter().zip(weights).filter(|layer| *layer.1 > 0.0) {
                layer.fill(node, &mut row);
                mean.add_row(weight, &row);
                row.clear();
            }
            let own_scale = scales[node];
            selector.offer_all(
                node,
                mean.entries().map(|(other, value)| (other, value * (own_scale * scales[other]))),
            );
            mean.clear();
            selector.finish(node)
        };
        nodes.map(select).collect()
    })?;

    let with_mean = |k: usize| weighted(&|other| survey.products[(k, other)]);
    let mean = Moments { sum: weighted(&|k| survey.sums[k]), squares: weighted(&with_mean) };
    let whole_with_mean = |k: usize| weighted(&|other| survey.whole_products[(k, other)]);
    let squared_norm = weighted(&whole_with_mean);
    let fit = |k: usize| Fit {
        correlation: survey.moments(k).correlation(mean, with_mean(k), n),
        distance: Some(
            (survey.whole_products[(k, k)] - 2.0 * whole_with_mean(k) + squared_norm).max(0.0).sqrt(),
        ),
        log_determinant: None,
    };
    let fits = (0..weights.len()).map(fit).collect();
    Ok(survey.finish(blocks, fits, Convergence::exact(), None))
}
