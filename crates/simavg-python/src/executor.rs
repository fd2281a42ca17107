//! The two ends of an executor: the job's tasks on their way to Python, and a worker that does them.

use std::sync::Arc;
use std::sync::mpsc::{Sender, channel};

use pyo3::prelude::*;
use simavg_job::{Batch, Error, Executor};

use crate::options::Options;

/// A batch, and where its results go.
pub(crate) type Request = (Batch, Sender<Vec<String>>);

/// Passes batches to the thread that called simavg, which alone hears Ctrl-C.
pub(crate) struct ToCaller(pub(crate) Sender<Request>);

impl Executor for ToCaller {
    fn run(&self, batch: Batch) -> Result<Vec<String>, Error> {
        let (reply, results) = channel();
        // Without an answer the caller has gone, and raises the cause itself.
        _ = self.0.send((batch, reply));
        results.recv().map_err(|_| simavg::Error::Cancelled.into())
    }
}

/// Holds what the tasks of one batch share.
#[pyclass(frozen, module = "simavg._native")]
pub(crate) struct Worker {
    worker: Arc<simavg_job::Worker>,
    options: Py<Options>,
}

#[pymethods]
impl Worker {
    #[new]
    fn new(py: Python<'_>, shared: String, options: Py<Options>) -> PyResult<Self> {
        let worker = options.get().run(py, move |job| job.worker(&shared))?;
        Ok(Self { worker: Arc::new(worker), options })
    }

    fn perform(&self, py: Python<'_>, task: String) -> PyResult<String> {
        let worker = self.worker.clone();
        self.options.get().run_reporting(py, move |_, progress| worker.perform(&task, progress))
    }
}
