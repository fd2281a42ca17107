//! Python's keywords as a job.

use std::sync::mpsc::channel;
use std::sync::{Arc, Mutex};

use pyo3::prelude::*;
use serde_json::{Map, Value};
use simavg::metric::Barycenter;
use simavg::{Progress, Registry};
use simavg_job::{Error, Job, Settings};

use crate::errors::{exception, input_error};
use crate::executor::ToCaller;
use crate::metric::PythonMetric;
use crate::spelling::as_keyword;
use crate::waiting::interruptibly;

/// A job, with the Python objects that it calls.
#[pyclass(frozen, module = "simavg._native")]
pub(crate) struct Options {
    pub(crate) job: Job<'static>,
    metrics: Vec<Arc<PythonMetric>>,
    progress: Option<Py<PyAny>>,
    hand_out: Option<Py<PyAny>>,
}

#[pymethods]
impl Options {
    /// Takes a JSON object of settings, the metrics written in Python that those may name, a function that
    /// hears progress, and one that gets the tasks of a batch done.
    #[new]
    fn new(
        settings: &str,
        metrics: Vec<Bound<'_, PyAny>>,
        progress: Option<Py<PyAny>>,
        hand_out: Option<Py<PyAny>>,
    ) -> PyResult<Self> {
        let given: Map<String, Value> = serde_json::from_str(settings).map_err(input_error)?;
        let mut settings = Settings::default();
        for (name, value) in given {
            settings.set(&name, value).map_err(exception)?;
        }
        let metrics: Vec<_> =
            metrics.into_iter().map(|it| PythonMetric::new(it).map(Arc::new)).collect::<PyResult<_>>()?;
        let mut job = Job::new(settings).with_spelling(as_keyword);
        if !metrics.is_empty() {
            let mut registry = Registry::default();
            for metric in &metrics {
                registry.metrics.add(&metric.name(), "written in Python", metric.clone());
            }
            job = job.with_registry(registry);
        }
        Ok(Self { job, metrics, progress, hand_out })
    }
}

impl Options {
    /// Does a step of the job on another thread, while Python hears its progress and Ctrl-C.
    pub(crate) fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        step: impl FnOnce(&Job<'_>) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        self.run_reporting(py, |job, progress| step(&job.with_progress(progress)))
    }

    pub(crate) fn run_reporting<T: Send + 'static>(
        &self,
        py: Python<'_>,
        step: impl FnOnce(&Job<'_>, &dyn Progress) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let mut job = self.job.clone();
        let (sender, requests) = channel();
        if self.hand_out.is_some() {
            job = job.with_executor(Arc::new(ToCaller { requests: sender }));
        }
        let requests = Mutex::new(requests);
        let serve = |py: Python<'_>| {
            let request = requests.lock().ok().and_then(|requests| requests.try_recv().ok());
            let Some((hand_out, (batch, reply))) = self.hand_out.as_ref().zip(request) else { return Ok(()) };
            _ = reply.send(hand_out.call1(py, (batch.shared, batch.tasks))?.extract(py)?);
            Ok(())
        };
        self.raised(interruptibly(py, self.progress.as_ref(), &serve, move |progress| step(&job, progress))?)
    }

    /// What a metric in Python raised is raised again as it was, even if the job could do without
    /// the answer.
    pub(crate) fn raised<T>(&self, outcome: Result<T, Error>) -> PyResult<T> {
        self.metrics
            .iter()
            .find_map(|metric| metric.take_exception())
            .map_or_else(|| outcome.map_err(exception), Err)
    }
}
