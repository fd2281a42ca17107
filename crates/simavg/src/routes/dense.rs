//! The route that holds every layer as a matrix.

use rayon::prelude::*;
use simavg_graph::{Layer, Multiplex};
use simavg_metric::faer::{Mat, MatRef};
use simavg_metric::{Mean, automatic_ridge, distances_to_mean, log_determinant, normalize};
use simavg_network::Network;
use simavg_weights::Dcor;

use super::blocks::product;
use super::moments::Moments;
use super::{Averaged, Fit, Similarities};
use crate::embedding::{ByProducts, TOLERANCE};
use crate::matrices::of_layers::Cache;
use crate::planning::choices::Choices;
use crate::progress::reach;
use crate::{Average, Error, Pipeline, Progress};

pub(crate) fn run(
    pipeline: &Pipeline,
    multiplex: &Multiplex,
    choices: &Choices,
    cache: &mut Cache,
    progress: &dyn Progress,
) -> Result<Averaged, Error> {
    let layers = multiplex.layers();
    let owned = cache.matrices(pipeline, multiplex, progress)?;
    let matrices: Vec<MatRef<'_, f64>> = owned.iter().map(|matrix| Mat::as_ref(matrix)).collect();
    let names: Vec<&str> = layers.iter().map(Layer::name).collect();
    let dcor = pipeline.dcor_or_none(layers.len(), || {
        Dcor::from_matrices(&matrices, |layer, node| !layers[layer].lacks(node))
    });
    let Average { mean, weighting, weights, rv, messages, .. } = pipeline.average_knowing(
        if pipeline.compares_layers() { Some(&dcor) } else { None },
        &matrices,
        &names,
        multiplex.nodes(),
        progress,
    )?;

    reach(progress, "diagnostics", 0.0)?;
    let ridge = mean.ridge();
    let (fits, log_determinant, shift) =
        if pipeline.is_round { Default::default() } else { diagnostics(pipeline, &matrices, &mean)? };

    reach(progress, "network", 0.0)?;
    let convergence = mean.convergence().clone();

    let mut matrix = mean.into_matrix();
    if pipeline.normalize {
        normalize(matrix.as_mut())
            .map_err(|cause| Error::Conflict(format!("{cause}; use `no_normalize`")))?;
    }
    let (network, negatives) = Network::from_matrix(matrix.nrows(), |i, j| matrix[(i, j)], pipeline.top_k);
    let multiply = |block: MatRef<'_, f64>| product(block, matrix.as_ref());
    let diagonal = (0..matrix.nrows()).map(|node| matrix[(node, node)]).collect();
    let averaged = Averaged {
        embedding: ByProducts { multiply: &multiply, diagonal, scales: None, tolerance: TOLERANCE }
            .embedding(pipeline, progress)?,
        contributions: Vec::new(),
        similarities: Similarities::Dense(owned),
        weighting,
        weights,
        rv,
        dcor,
        convergence,
        fits,
        network,
        negatives,
        matrix: None,
        factor: None,
        approximation: None,
        near_ties: None,
        entries: None,
        ridge,
        log_determinant,
        determinant_shift: shift,
        messages,
    };
    let averaged = averaged.with_contributions(pipeline, choices, |node, others, _| {
        others.iter().map(|&other| matrix[(other, node)]).collect()
    });
    Ok(Averaged { matrix: Some(matrix), ..averaged })
}

/// How each layer relates to the mean, the mean's log-determinant, and the shift that was used for that.
fn diagnostics(
    pipeline: &Pipeline,
    matrices: &[MatRef<'_, f64>],
    mean: &Mean,
) -> Result<(Vec<Fit>, Option<f64>, f64), Error> {
    let ridge = mean.ridge();
    let shift = if ridge > 0.0 { ridge } else { automatic_ridge(matrices)? };
    let correlations: Vec<_> = matrices.par_iter().map(|&layer| correlation(layer, mean.matrix())).collect();
    let fit = |(layer, distance): (usize, Option<f64>)| Fit {
        correlation: correlations[layer],
        distance,
        log_determinant: log_determinant(
            matrices[layer],
            if ridge > 0.0 { mean.layer_ridge(layer) } else { shift },
        ),
    };
    let fits =
        distances_to_mean(&*pipeline.metric, matrices, mean).into_iter().enumerate().map(fit).collect();
    Ok((fits, log_determinant(mean.matrix(), shift), shift))
}

fn correlation(a: MatRef<'_, f64>, b: MatRef<'_, f64>) -> Option<f64> {
    let mut of_a = Moments::default();
    let mut of_b = Moments::default();
    let mut products = 0.0;
    // Each entry above the diagonal stands for its mirror image too.
    for j in 0..a.ncols() {
        for (x, y) in a.col(j).iter().zip(b.col(j).iter()).take(j) {
            of_a.sum += 2.0 * x;
            of_a.squares += 2.0 * (x * x);
            of_b.sum += 2.0 * y;
            of_b.squares += 2.0 * (y * y);
            products += 2.0 * (x * y);
        }
    }
    of_a.correlation(of_b, products, a.nrows())
}
