//! A metric written in Python.

use std::sync::Mutex;

use numpy::{PyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use simavg::faer::Mat;
use simavg::metric::{Barycenter, Domain, Mean, MetricError, Pair, Problem};

use crate::errors::input_error;
use crate::to_numpy;

/// Wraps the package's `_metric.Adapter`, which has checked the user's object.
pub(crate) struct PythonMetric {
    adapter: Py<PyAny>,
    name: String,
    domain: Domain,
    commutes_with_rotations: bool,
    exception: Mutex<Option<PyErr>>,
}

impl PythonMetric {
    pub(crate) fn new(adapter: Bound<'_, PyAny>) -> PyResult<Self> {
        let domain: String = adapter.getattr("domain")?.extract()?;
        Ok(Self {
            name: adapter.getattr("name")?.extract()?,
            domain: serde_json::from_value(domain.into())
                .map_err(|cause| input_error(format!("the metric's domain: {cause}")))?,
            commutes_with_rotations: adapter.getattr("commutes_with_rotations")?.extract()?,
            adapter: adapter.unbind(),
            exception: Mutex::new(None),
        })
    }

    pub(crate) fn take_exception(&self) -> Option<PyErr> {
        self.exception.lock().ok()?.take()
    }

    fn call<T>(&self, call: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<T>) -> Result<T, MetricError> {
        let failed = || MetricError::Failed(format!("the metric {} raised an exception", self.name));
        // After Ctrl-C the work may outlive the interpreter.
        Python::try_attach(|py| call(self.adapter.bind(py))).ok_or_else(failed)?.map_err(|exception| {
            _ = self.exception.lock().map(|mut first| _ = first.get_or_insert(exception));
            failed()
        })
    }
}

impl Barycenter for PythonMetric {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn mean(&self, problem: &Problem<'_>) -> Result<Mean, MetricError> {
        self.call(|adapter| {
            let (py, weights) = (adapter.py(), problem.weights());
            let layers: Vec<_> =
                (0..weights.len()).map(|layer| to_numpy(py, problem.layer(layer).transpose())).collect();
            let mean = adapter.call_method1("mean", (layers, PyArray1::from_slice(py, weights)))?;
            let mean: PyReadonlyArray2<'_, f64> = mean.extract()?;
            let mean = mean.as_array();
            Ok(Mean::exact(Mat::from_fn(mean.nrows(), mean.ncols(), |i, j| mean[(i, j)])))
        })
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
        self.domain
    }

    fn commutes_with_rotations(&self) -> bool {
        self.commutes_with_rotations
    }
}
