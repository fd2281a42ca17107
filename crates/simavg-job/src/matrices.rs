//! Jobs on matrices: ready ones, or those of layers.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use simavg::faer::{Mat, MatRef};
use simavg::message::{Message, Messages};
use simavg::metric::{Ridge, normalize};
use simavg::weights::Weights;
use simavg::{Average, Pipeline};
use simavg_io::write::{check_file, matrix_csv, matrix_npy, write_file};
use simavg_io::{Matrix, Remarks, prepare_matrices};

use crate::{Error, Input, Iteration, Job};

/// The mean of ready matrices.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MatrixMean {
    /// The mean.
    #[serde(with = "simavg::metric::matrix_rows")]
    pub matrix: Mat<f64>,
    /// The labels of its rows and columns, if a matrix had any.
    pub nodes: Option<Vec<String>>,
    /// The name of the metric.
    pub metric: String,
    /// The weights of the matrices.
    pub weights: MatrixWeights,
    /// The shift that was taken off the mean's diagonal.
    pub ridge: f64,
    /// How the iteration went.
    pub iteration: Iteration,
    /// What was repaired or assumed.
    pub notes: Vec<String>,
    /// Reasons to doubt the result.
    pub warnings: Vec<String>,
    /// Both, as data.
    #[serde(default)]
    pub messages: Vec<Message>,
}

/// The weights of ready matrices.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MatrixWeights {
    /// The names of the matrices.
    pub names: Vec<String>,
    /// The name of the weighting.
    pub weighting: String,
    /// The weights.
    pub weights: Weights,
    /// The RV coefficients. It is empty for over 1,000 matrices whose weighting did not need it.
    #[serde(with = "simavg::metric::matrix_rows")]
    pub rv: Mat<f64>,
}

impl MatrixMean {
    /// Writes the mean as CSV, with its labels.
    ///
    /// # Errors
    /// Those of the writer.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let labels = self.nodes.as_deref();
        // The mean is symmetric, and its columns are contiguous.
        matrix_csv(out, self.matrix.shape(), &|i, j| self.matrix[(j, i)], labels.zip(labels))
    }
}

/// Ready matrices with their rows and columns in one order.
struct Aligned {
    matrices: Vec<Matrix>,
    remarks: Remarks,
}

impl Aligned {
    fn new(mut matrices: Vec<Matrix>) -> Result<Self, Error> {
        let remarks = prepare_matrices(&mut matrices)?;
        Ok(Self { matrices, remarks })
    }

    fn views(&self) -> Vec<MatRef<'_, f64>> {
        self.matrices
            .iter()
            .map(|matrix| {
                let (rows, columns) = matrix.shape();
                MatRef::from_row_major_slice(matrix.values(), rows, columns)
            })
            .collect()
    }

    fn names(&self) -> Vec<&str> {
        self.matrices.iter().map(Matrix::name).collect()
    }

    fn nodes(&self) -> Option<&[String]> {
        self.matrices.iter().find_map(Matrix::labels)
    }
}

impl Job<'_> {
    /// The mean of ready matrices, aligned by their labels. Its ridge is 0 unless the settings give
    /// one, and it gets a unit diagonal only if `normalized`.
    ///
    /// # Errors
    /// If a matrix is not square, finite and symmetric, lies outside the metric's domain, or has
    /// other labels than the rest. Not converging is no error.
    #[expect(clippy::fn_params_excessive_bools, reason = "the signature is released")]
    pub fn mean(&self, matrices: Vec<Matrix>, normalized: bool) -> Result<MatrixMean, Error> {
        let aligned = Aligned::new(matrices)?;
        let pipeline = self.for_matrices(&aligned)?;
        self.settings.on_threads(|| {
            let nodes = aligned.nodes().unwrap_or_default();
            let average = pipeline.average(&aligned.views(), &aligned.names(), nodes, self.progress)?;
            let mut result = self.matrix_mean(&pipeline, &aligned, average);
            if normalized {
                normalize(result.matrix.as_mut())?;
            }
            Ok(result)
        })
    }

    fn matrix_mean(&self, pipeline: &Pipeline, aligned: &Aligned, average: Average) -> MatrixMean {
        let Average { mean, weighting, weights, rv, messages, .. } = average;
        let said: Messages =
            self.spelled(aligned.remarks.messages.iter().cloned().chain(messages)).into_iter().collect();
        let names = aligned.names().into_iter().map(String::from).collect();
        MatrixMean {
            nodes: aligned.nodes().map(Vec::from),
            metric: pipeline.metric.name(),
            weights: MatrixWeights { names, weighting, weights, rv },
            ridge: mean.ridge(),
            iteration: mean.convergence().into(),
            notes: said.notes().into(),
            warnings: said.warnings().into(),
            messages: said.all().into(),
            matrix: mean.into_matrix(),
        }
    }

    /// Writes a mean to a file, whole or not at all: as a NumPy array if the name ends in `.npy`,
    /// and else as CSV.
    ///
    /// # Errors
    /// If the file would replace one of `inputs`, the system refuses, or the writing is cancelled.
    pub fn save_mean(&self, mean: &MatrixMean, path: &Path, inputs: &[PathBuf]) -> Result<(), Error> {
        check_file(path, inputs)?;
        let is_array = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("npy"));
        let contents = |out: &mut dyn Write| {
            if is_array {
                matrix_npy(out, mean.matrix.shape(), &|i, j| mean.matrix[(j, i)])
            } else {
                mean.write_csv(out)
            }
        };
        self.settings
            .on_threads(|| self.reporting(|fill| write_file(path, &mut |out| fill(out, 0.0, &contents))))
    }

    /// The weights of ready matrices under the settings' rule, with warnings.
    ///
    /// # Errors
    /// If a matrix is not square, finite and symmetric, or has other labels than the rest.
    pub fn weigh(&self, matrices: Vec<Matrix>) -> Result<(MatrixWeights, Vec<String>), Error> {
        let aligned = Aligned::new(matrices)?;
        let pipeline = self.for_matrices(&aligned)?;
        let names = aligned.names();
        let weighed = self.settings.on_threads(|| {
            Ok(pipeline.weigh_matrices(&aligned.views(), &names, aligned.nodes().unwrap_or_default())?)
        })?;
        let warnings = self.spell_all(aligned.remarks.warnings.iter().chain(&weighed.warnings));
        let names = names.into_iter().map(String::from).collect();
        Ok((
            MatrixWeights { names, weighting: weighed.weighting, weights: weighed.weights, rv: weighed.rv },
            warnings,
        ))
    }

    /// The distance between two ready matrices, aligned by their labels, with remarks on what was
    /// repaired or is doubtful.
    ///
    /// # Errors
    /// As [`mean`](Self::mean). No ridge is added, so a singular matrix is an error for a metric
    /// that needs definite ones.
    pub fn distance(&self, a: Matrix, b: Matrix) -> Result<(f64, Vec<String>), Error> {
        let aligned = Aligned::new(vec![a, b])?;
        let views = aligned.views();
        let mut pipeline = Pipeline::default();
        pipeline.metric = self.registry.metrics.get(&self.settings.metric)?;
        let (distance, notes) =
            pipeline.distance([views[0], views[1]], &aligned.names(), aligned.nodes().unwrap_or_default())?;
        Ok((
            distance,
            self.spell_all(aligned.remarks.warnings.iter().chain(&aligned.remarks.notes).chain(&notes)),
        ))
    }

    /// The distance from each of `first`, in the rows, to each of `second`, or if that is empty, to each other; with
    /// remarks as for [`distance`](Self::distance). The ridge is that of [`mean`](Self::mean).
    ///
    /// # Errors
    /// As `mean`.
    pub fn pairwise_distances(
        &self,
        first: Vec<Matrix>,
        second: Vec<Matrix>,
    ) -> Result<(Mat<f64>, Vec<String>), Error> {
        let rows = first.len();
        let aligned = Aligned::new(first.into_iter().chain(second).collect())?;
        let pipeline = self.for_matrices(&aligned)?;
        let nodes = aligned.nodes().unwrap_or_default();
        let (distances, notes) = self.settings.on_threads(|| {
            Ok(pipeline.pairwise_distances(
                (&aligned.views(), rows),
                &aligned.names(),
                nodes,
                self.progress,
            )?)
        })?;
        Ok((
            distances,
            self.spell_all(aligned.remarks.warnings.iter().chain(&aligned.remarks.notes).chain(&notes)),
        ))
    }

    /// The point at `t`, from 0 to 1, on the shortest path from `a` to `b`. It is their mean under the weights
    /// `1 - t` and `t`.
    ///
    /// # Errors
    /// As [`mean`](Self::mean), and if the metric has no geodesics or `t` is out of range.
    pub fn geodesic(&self, a: Matrix, b: Matrix, t: f64) -> Result<MatrixMean, Error> {
        let aligned = Aligned::new(vec![a, b])?;
        let mut job = self.clone();
        job.settings.weights = None;
        let pipeline = job.for_matrices(&aligned)?;
        self.settings.on_threads(|| {
            let views = aligned.views();
            let nodes = aligned.nodes().unwrap_or_default();
            let point = pipeline.geodesic([views[0], views[1]], t, &aligned.names(), nodes, self.progress)?;
            Ok(self.matrix_mean(&pipeline, &aligned, point))
        })
    }

    /// The similarity matrix of each layer.
    ///
    /// # Errors
    /// If they do not fit in memory, or the similarity fails.
    pub fn similarities(&self, input: &Input) -> Result<Vec<Mat<f64>>, Error> {
        self.settings
            .on_threads(|| Ok(self.pipeline(input)?.layer_matrices(&input.multiplex, self.progress)?))
    }

    fn for_matrices(&self, aligned: &Aligned) -> Result<Pipeline, Error> {
        let mut pipeline = self.settings.pipeline(&self.registry, &aligned.names())?;
        pipeline.ridge = self.settings.ridge.unwrap_or(Ridge::Fixed(0.0));
        Ok(pipeline)
    }
}
