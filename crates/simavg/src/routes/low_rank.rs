//! The route that holds the mean as `Y Y'`, and each layer as a sparse factor.

use simavg_graph::Multiplex;
use simavg_metric::faer::{Mat, MatRef};
use simavg_metric::{MetricError, Operator, Stop, low_rank_mean};
use simavg_network::{Network, Selector};

use super::blocks::{orthonormal, product};
use super::moments::Moments;
use super::similarities::boxed;
use super::sparse::{ByRows, SparseGram, grams};
use super::survey::{Survey, weighted};
use super::tall::inner;
use super::{Averaged, Fit, Similarities, rows};
use crate::embedding::{ByProducts, TOLERANCE};
use crate::planning::choices::Choices;
use crate::progress::digits_gained;
use crate::{Approximation, Error, Pipeline, Progress};

/// Entries below this share of the largest diagonal entry are rounding noise.
const NOISE: f64 = 1e-12;

pub(crate) fn lacks_low_rank_mean(metric: &str) -> String {
    format!("the metric {metric} has no rank-limited mean, as `metric=wasserstein` has")
}

pub(crate) fn run(
    pipeline: &Pipeline,
    multiplex: &Multiplex,
    choices: &Choices,
    progress: &dyn Progress,
) -> Result<Averaged, Error> {
    let n = multiplex.nodes().len();
    let rank = pipeline.rank.unwrap_or(usize::MAX);
    let Some(layers) = grams(pipeline, multiplex) else {
        return Err(Error::Conflict(format!(
            "`rank` does not work with the similarity {}, which has no sparse factor; use `similarity=cosine`",
            pipeline.similarity_names(multiplex)
        )));
    };
    let by_rows = rows::layers(pipeline, multiplex, ByRows::whole)?;
    let survey = Survey::of_rows(pipeline, multiplex, &by_rows, progress)?;
    let weights = survey.weights.values();

    let observer = digits_gained(progress, pipeline.tol);
    let operators: Vec<&dyn Operator> = layers.iter().map(|layer| layer as _).collect();
    let options = pipeline.options().with_observer(&observer);
    let mean =
        low_rank_mean(&*pipeline.metric, &operators, weights, rank, &options).map_err(
            |cause| match cause {
                MetricError::Unsupported { metric, .. } => {
                    Error::Conflict(format!("`rank` cannot be used: {}", lacks_low_rank_mean(&metric)))
                }
                other => other.into(),
            },
        )?;
    let convergence = mean.convergence().clone();
    if convergence.stop() == Stop::Cancelled {
        return Err(Error::Cancelled);
    }
    let mut columns = mean.into_factor().transpose().to_owned();
    let fits = fits(&survey, &layers, &columns);
    let approximation = approximation(&survey, &layers, &columns)?;
    if pipeline.normalize {
        normalize_columns(&mut columns, convergence.residual());
    }

    let entry = |node: usize, other: usize| columns.col(node).transpose() * columns.col(other);
    let network = if rank >= n {
        Network::from_matrix(n, entry, pipeline.top_k)
    } else {
        // With fewer directions than nodes, unrelated nodes must share some, and so seem alike.
        let largest = (0..n).map(|node| entry(node, node)).fold(0.0, f64::max);
        let selector = Selector::new(choices.top_k, NOISE * largest);
        rows::select(
            multiplex,
            &boxed(by_rows),
            weights,
            &selector,
            |node, other, _| entry(node, other),
            "network",
            progress,
        )?
    };
    let averaged = survey.finish(Similarities::sparse(layers), network, fits, convergence);
    let averaged = averaged.with_contributions(pipeline, choices, |node, others, _| {
        others.iter().map(|&other| entry(node, other)).collect()
    });
    let multiply =
        |block: MatRef<'_, f64>| product(product(block, columns.transpose()).as_ref(), columns.as_ref());
    let diagonal = (0..n).map(|node| entry(node, node)).collect();
    Ok(Averaged {
        embedding: ByProducts { multiply: &multiply, diagonal, scales: None, tolerance: TOLERANCE }
            .embedding(pipeline, progress)?,
        factor: Some(columns.transpose().to_owned()),
        approximation: Some(approximation),
        ..averaged
    })
}

fn approximation(survey: &Survey, layers: &[SparseGram], columns: &Mat<f64>) -> Result<Approximation, Error> {
    let basis = orthonormal(orthonormal(columns.clone())?)?;
    let weights = survey.weights.values();
    let kept = weighted(weights, |k| inner(layers[k].multiply(basis.as_ref()).as_ref(), basis.as_ref()));
    Ok(Approximation::new(basis.nrows(), kept / weighted(weights, |k| survey.trace(k))))
}

/// A node that the factor does not reach holds only the solver's error, and must not be blown up
/// to a unit vector: it becomes zero.
fn normalize_columns(columns: &mut Mat<f64>, residual: f64) {
    let typical = columns.squared_norm_l2() / columns.ncols() as f64;
    let floor = typical * (100.0 * residual).clamp(1e-20, 1e-4);
    for node in 0..columns.ncols() {
        let squared = columns.col(node).squared_norm_l2();
        let scale = if squared > floor { squared.sqrt().recip() } else { 0.0 };
        for entry in columns.col_as_slice_mut(node).iter_mut() {
            *entry *= scale;
        }
    }
}

fn fits(survey: &Survey, layers: &[SparseGram], columns: &Mat<f64>) -> Vec<Fit> {
    let n = columns.ncols();
    let diagonal: Vec<f64> = columns.col_iter().map(|column| column.squared_norm_l2()).collect();
    let core = product(columns.as_ref(), columns.transpose());
    let mean = Moments {
        sum: columns.row_iter().map(|row| row.sum().powi(2)).sum::<f64>() - diagonal.iter().sum::<f64>(),
        squares: core.squared_norm_l2() - diagonal.iter().map(|d| d * d).sum::<f64>(),
    };
    let fit = |(k, layer): (usize, &SparseGram)| {
        let image = layer.multiply(columns.as_ref());
        let of_node = |node| {
            image.col(node).transpose() * columns.col(node) - survey.diagonals[(k, node)] * diagonal[node]
        };
        Fit {
            correlation: survey.moments(k).correlation(mean, (0..n).map(of_node).sum(), n),
            ..Fit::default()
        }
    };
    layers.iter().enumerate().map(fit).collect()
}
