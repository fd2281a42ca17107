//! A metric written in Python.

use std::sync::Mutex;

use numpy::{PyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use serde::Deserialize;
use simavg::faer::Mat;
use simavg::metric::{
    Barycenter, Convergence, Domain, LowRankMean, LowRankProblem, Mean, MetricError, Options, Pair, Problem,
};

use crate::errors::input_error;
use crate::products::lending;
use crate::{from_numpy, to_numpy};

/// Wraps the package's `_metric.Adapter`, which has checked the user's object.
pub(crate) struct PythonMetric {
    adapter: Py<PyAny>,
    claims: Claims,
    exception: Mutex<Option<PyErr>>,
}

/// What it says of itself. The methods of [`Barycenter`] have the same names.
#[derive(Deserialize)]
struct Claims {
    name: String,
    domain: Domain,
    weighting: String,
    has_geodesics: bool,
    is_linear: bool,
    commutes_with_rotations: bool,
    units_cancel: bool,
    minimises_distances: bool,
    is_reentrant: bool,
    has_low_rank_mean: bool,
}

/// What comes with a mean.
#[derive(Deserialize)]
struct Report {
    convergence: Convergence,
    notes: Vec<String>,
    distances: Option<Vec<f64>>,
    effective_weights: Option<Vec<f64>>,
}

fn matrix_and_report(result: Bound<'_, PyAny>) -> PyResult<(Mat<f64>, Report)> {
    let (matrix, report): (PyReadonlyArray2<'_, f64>, String) = result.extract()?;
    Ok((from_numpy(&matrix)?, serde_json::from_str(&report).map_err(input_error)?))
}

fn limits(options: &Options<'_>) -> (f64, usize) {
    (options.tol, options.max_iter)
}

impl PythonMetric {
    pub(crate) fn new(adapter: Bound<'_, PyAny>) -> PyResult<Self> {
        let claims: String = adapter.getattr("claims")?.extract()?;
        let claims = serde_json::from_str::<serde_json::Value>(&claims).and_then(serde_json::from_value);
        let claims = claims.map_err(|cause| input_error(format!("the metric's domain: {cause}")))?;
        Ok(Self { claims, adapter: adapter.unbind(), exception: Mutex::new(None) })
    }

    pub(crate) fn take_exception(&self) -> Option<PyErr> {
        self.exception.lock().ok()?.take()
    }

    fn failure(&self) -> MetricError {
        MetricError::Failed(format!("the metric {} raised an exception", self.claims.name))
    }

    fn call<T>(&self, call: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<T>) -> Result<T, MetricError> {
        // After Ctrl-C the work may outlive the interpreter.
        Python::try_attach(|py| call(self.adapter.bind(py))).ok_or_else(|| self.failure())?.map_err(
            |exception| {
                _ = self.exception.lock().map(|mut first| _ = first.get_or_insert(exception));
                self.failure()
            },
        )
    }

    /// An exception is kept, and raised when the step ends.
    fn cost(&self, kind: &str, layers: usize) -> usize {
        self.call(|adapter| adapter.call_method1("cost", (kind, layers))?.extract()).unwrap_or_default()
    }
}

impl Barycenter for PythonMetric {
    fn name(&self) -> String {
        self.claims.name.clone()
    }

    fn mean(&self, problem: &Problem<'_>) -> Result<Mean, MetricError> {
        let (matrix, report) = self.call(|adapter| {
            let py = adapter.py();
            let weights = problem.weights();
            let layers: Vec<_> =
                (0..weights.len()).map(|layer| to_numpy(py, problem.layer(layer).transpose())).collect();
            let arguments = (layers, PyArray1::from_slice(py, weights), limits(problem.options()));
            matrix_and_report(adapter.call_method1("mean", arguments)?)
        })?;
        let mean = Mean::iterated(matrix, report.convergence).with_distances(report.distances);
        let mean = report.notes.into_iter().fold(mean, Mean::with_note);
        Ok(report.effective_weights.into_iter().fold(mean, Mean::with_effective_weights))
    }

    fn low_rank_mean(&self, problem: &LowRankProblem<'_>) -> Result<LowRankMean, MetricError> {
        let weights = problem.weights();
        let shape = (problem.order(), problem.rank());
        let limits = limits(problem.options());
        let found = lending(problem, |products| {
            self.call(|adapter| {
                let arguments = (products, PyArray1::from_slice(adapter.py(), weights), shape, limits);
                matrix_and_report(adapter.call_method1("low_rank_mean", arguments)?)
            })
        });
        let (factor, report) = found.ok_or_else(|| self.failure())??;
        Ok(LowRankMean::new(factor, report.convergence))
    }

    fn distance(&self, pair: &Pair<'_>) -> Result<f64, MetricError> {
        let (a, b) = pair.matrices();
        self.call(|adapter| {
            adapter
                .call_method1("distance", (to_numpy(adapter.py(), a), to_numpy(adapter.py(), b)))?
                .extract()
        })
    }

    fn domain(&self) -> Domain {
        self.claims.domain
    }

    fn weighting(&self) -> &str {
        &self.claims.weighting
    }

    fn has_geodesics(&self) -> bool {
        self.claims.has_geodesics
    }

    fn is_linear(&self) -> bool {
        self.claims.is_linear
    }

    fn commutes_with_rotations(&self) -> bool {
        self.claims.commutes_with_rotations
    }

    fn units_cancel(&self) -> bool {
        self.claims.units_cancel
    }

    fn minimises_distances(&self) -> bool {
        self.claims.minimises_distances
    }

    fn is_reentrant(&self) -> bool {
        self.claims.is_reentrant
    }

    fn has_low_rank_mean(&self) -> Option<bool> {
        Some(self.claims.has_low_rank_mean)
    }

    fn work(&self, layers: usize) -> usize {
        self.cost("work", layers)
    }

    fn workspace(&self, layers: usize) -> usize {
        self.cost("workspace", layers)
    }
}
