//! Python's keywords as a job.

use std::sync::Arc;

use pyo3::prelude::*;
use serde_json::{Map, Value};
use simavg::Registry;
use simavg::metric::Barycenter;
use simavg_job::{Error, Job, Settings};

use crate::errors::{exception, input_error};
use crate::metric::PythonMetric;
use crate::spelling::as_keyword;
use crate::worker::interruptibly;

/// A job, with the Python objects that it calls.
#[pyclass(frozen, module = "simavg._native")]
pub(crate) struct Options {
    pub(crate) job: Job<'static>,
    metric: Option<Arc<PythonMetric>>,
    progress: Option<Py<PyAny>>,
}

#[pymethods]
impl Options {
    /// Takes a JSON object of settings, a metric written in Python, and a function that hears progress.
    #[new]
    fn new(settings: &str, metric: Option<Bound<'_, PyAny>>, progress: Option<Py<PyAny>>) -> PyResult<Self> {
        let given: Map<String, Value> = serde_json::from_str(settings).map_err(input_error)?;
        let mut settings = Settings::default();
        given.into_iter().try_for_each(|(name, value)| settings.set(&name, value)).map_err(exception)?;
        let metric = metric.map(PythonMetric::new).transpose()?.map(Arc::new);
        let job = match &metric {
            None => Job::new(settings),
            Some(metric) => {
                let mut registry = Registry::default();
                settings.metric = metric.name();
                registry.metrics.add(&settings.metric, "written in Python", metric.clone());
                Job::new(settings).with_registry(registry)
            }
        };
        Ok(Self { job: job.with_spelling(as_keyword), metric, progress })
    }
}

impl Options {
    /// Does a step of the job on another thread, while Python hears its progress and Ctrl-C.
    pub(crate) fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        step: impl FnOnce(&Job<'_>) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let job = self.job.clone();
        self.raised(interruptibly(py, self.progress.as_ref(), move |progress| {
            step(&job.with_progress(progress))
        })?)
    }

    /// What a metric in Python raised is raised again as it was, even if the job could do without
    /// the answer.
    pub(crate) fn raised<T>(&self, outcome: Result<T, Error>) -> PyResult<T> {
        self.metric
            .as_ref()
            .and_then(|metric| metric.take_exception())
            .map_or_else(|| outcome.map_err(exception), Err)
    }
}
