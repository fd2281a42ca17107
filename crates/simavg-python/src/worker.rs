//! The other end of an executor, which does the tasks.

use std::sync::Arc;

use pyo3::prelude::*;

use crate::options::Options;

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
