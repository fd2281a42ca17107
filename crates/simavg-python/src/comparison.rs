//! Several metrics side by side.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use simavg_job::ComparisonFiles;

use crate::errors::input_error;
use crate::options::Options;
use crate::run::output;
use crate::to_json;

type Columns<T> = Vec<(String, Vec<T>)>;

/// A finished comparison.
#[pyclass(frozen, module = "simavg._native")]
pub(crate) struct Compared(pub(crate) Arc<ComparisonFiles>);

#[pymethods]
impl Compared {
    /// Restores one that was pickled.
    #[new]
    fn restore(stored: &str) -> PyResult<Self> {
        serde_json::from_str(stored).map(Arc::new).map(Self).map_err(input_error)
    }

    fn __getnewargs__(&self) -> PyResult<(String,)> {
        Ok((to_json(&*self.0)?,))
    }

    fn summary(&self) -> PyResult<String> {
        to_json(&self.0.summary)
    }

    fn nodes(&self) -> Vec<String> {
        self.0.nodes.clone()
    }

    /// The communities of each metric, its confidence, and the communities of each layer alone.
    fn node_columns(&self) -> (Columns<usize>, Columns<f64>, Columns<usize>) {
        (self.0.communities.clone(), self.0.confidence.clone(), self.0.layer_communities.clone())
    }

    fn svg(&self) -> &str {
        &self.0.svg
    }

    fn save(&self, py: Python<'_>, folder: PathBuf, overwrite: bool, options: &Options) -> PyResult<()> {
        let files = self.0.clone();
        let output = output(folder, Vec::new(), false, overwrite)?;
        options.run(py, move |job| job.save_comparison_files(&files, &output))
    }
}
