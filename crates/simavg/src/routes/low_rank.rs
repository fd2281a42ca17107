//! The route that holds the mean as `Y Y'`, and each layer as a sparse factor.

use rayon::prelude::*;
use simavg_graph::{Incidence, Multiplex};
use simavg_metric::faer::linalg::matmul::matmul;
use simavg_metric::faer::{Accum, Mat, MatRef, Par};
use simavg_metric::{MetricError, Operator, Stop, low_rank_mean};
use simavg_network::Selector;

use super::moments::Moments;
use super::survey::{Survey, by_blocks, from_sparse};
use super::{Averaged, Fit};
use crate::progress::digits_gained;
use crate::{Error, Pipeline, Progress};

const BLOCK: usize = 96;

pub(crate) fn run(
    pipeline: &Pipeline,
    multiplex: &Multiplex,
    progress: &dyn Progress,
) -> Result<Averaged, Error> {
    let (n, rank) = (multiplex.nodes().len(), pipeline.rank.unwrap_or(usize::MAX));
    // A problem of one node finds out at no cost whether the metric can do this at all.
    let trivial = SparseGram::new(&Incidence::from_rows(1, [[(0, 1.0)]]));
    if let Err(cause @ MetricError::Unsupported { .. }) =
        low_rank_mean(&*pipeline.metric, &[&trivial], &[1.0], 1, &pipeline.options())
    {
        return Err(Error::Conflict(format!("{cause}; --rank needs --metric wasserstein")));
    }
    let operator = |layer| from_sparse(pipeline, layer, "--rank", |layer| pipeline.similarity.factor(layer));
    let layers: Vec<_> = multiplex
        .layers()
        .iter()
        .map(|layer| Ok(SparseGram::new(&operator(layer)?)))
        .collect::<Result<_, Error>>()?;
    let survey = Survey::new(pipeline, multiplex, "--rank", progress)?;

    let observer = digits_gained(progress, pipeline.tol);
    let operators: Vec<&dyn Operator> = layers.iter().map(|layer| layer as _).collect();
    let options = pipeline.options().with_observer(&observer);
    let mean = low_rank_mean(&*pipeline.metric, &operators, survey.weights.values(), rank, &options)?;
    let convergence = mean.convergence().clone();
    if convergence.stop() == Stop::Cancelled {
        return Err(Error::Cancelled);
    }
    let mut columns = mean.into_factor().transpose().to_owned();
    let fits = fits(&survey, &layers, &columns);
    if pipeline.normalize {
        normalize_columns(&mut columns, convergence.residual());
    }

    let noise = 1e-12 * columns.col_iter().map(|column| column.squared_norm_l2()).fold(0.0, f64::max);
    let blocks = by_blocks((n, BLOCK), "network", progress, |nodes| {
        let mut selectors = vec![Selector::new(pipeline.top_k.resolve(n), noise); nodes.len()];
        // A tile of the mean stays in cache between its product and its selection.
        const TILE: usize = 512;
        let mut tile = Mat::zeros(TILE, nodes.len());
        for first in (0..n).step_by(TILE) {
            let height = TILE.min(n - first);
            let (others, own) = (columns.subcols(first, height), columns.subcols(nodes.start, nodes.len()));
            matmul(tile.subrows_mut(0, height), Accum::Replace, others.transpose(), own, 1.0, Par::Seq);
            for (j, selector) in selectors.iter_mut().enumerate() {
                selector.offer_run(nodes.start + j, first, &tile.col_as_slice(j)[..height]);
            }
        }
        nodes.zip(&mut selectors).map(|(node, selector)| selector.finish(node)).collect()
    })?;
    Ok(survey.finish(blocks, fits, convergence, Some(columns.transpose().to_owned())))
}

/// A node that the factor does not reach holds only the solver's error, and must not be blown up
/// to a unit vector: it becomes zero.
fn normalize_columns(columns: &mut Mat<f64>, residual: f64) {
    let typical = columns.squared_norm_l2() / columns.ncols() as f64;
    let floor = typical * (100.0 * residual).clamp(1e-20, 1e-4);
    for node in 0..columns.ncols() {
        let squared = columns.col(node).squared_norm_l2();
        let scale = if squared > floor { squared.sqrt().recip() } else { 0.0 };
        columns.col_as_slice_mut(node).iter_mut().for_each(|entry| *entry *= scale);
    }
}

fn fits(survey: &Survey, layers: &[SparseGram], columns: &Mat<f64>) -> Vec<Fit> {
    let (rank, n) = columns.shape();
    let diagonal: Vec<f64> = columns.col_iter().map(|column| column.squared_norm_l2()).collect();
    let mut core = Mat::zeros(rank, rank);
    matmul(&mut core, Accum::Replace, columns, columns.transpose(), 1.0, Par::rayon(0));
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

/// `C C'` for a sparse `C`. Items that one node alone holds are folded into a diagonal.
struct SparseGram {
    by_node: Incidence,
    by_item: Incidence,
    diagonal: Vec<f64>,
}

impl SparseGram {
    fn new(factor: &Incidence) -> Self {
        let (all, holders) = (factor.transposed(), factor.column_counts());
        let by_item = Incidence::from_rows(
            factor.rows(),
            (0..all.rows()).filter(|&item| holders[item] > 1).map(|item| all.row(item)),
        );
        let own =
            |node| factor.row(node).filter(|link| holders[link.0] == 1).map(|link| link.1 * link.1).sum();
        Self { by_node: by_item.transposed(), by_item, diagonal: (0..factor.rows()).map(own).collect() }
    }
}

impl Operator for SparseGram {
    fn order(&self) -> usize {
        self.diagonal.len()
    }

    fn multiply(&self, block: MatRef<'_, f64>) -> Mat<f64> {
        if block.row_stride() != 1 {
            return self.multiply(block.to_owned().as_ref());
        }
        let by_item = combine(&self.by_item, block, |_, _| ());
        combine(&self.by_node, by_item.as_ref(), |node, sum| add(sum, self.diagonal[node], block, node))
    }
}

/// Column `i` of the result combines the columns of `block` as row `i` of `links` says.
fn combine(links: &Incidence, block: MatRef<'_, f64>, finish: impl Fn(usize, &mut [f64]) + Sync) -> Mat<f64> {
    let mut sums = Mat::zeros(block.nrows(), links.rows());
    sums.par_col_iter_mut().enumerate().for_each(|(i, sum)| {
        if let Some(sum) = sum.try_as_col_major_mut() {
            let sum = sum.as_slice_mut();
            links.row(i).for_each(|(column, weight)| add(sum, weight, block, column));
            finish(i, sum);
        }
    });
    sums
}

#[inline]
fn add(sum: &mut [f64], weight: f64, block: MatRef<'_, f64>, column: usize) {
    let column = block.col(column).try_as_col_major().map_or(&[][..], |column| column.as_slice());
    sum.iter_mut().zip(column).for_each(|(sum, x)| *sum += weight * x);
}
