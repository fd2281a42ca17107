//! Communities followed through periods.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use simavg_job::{Evolution, Periods};

use crate::errors::{exception, input_error};
use crate::layers::changes_of_values;
use crate::options::Options;
use crate::run::{Run, output};
use crate::sources::Source;
use crate::to_json;

/// A finished evolution.
#[pyclass(frozen, module = "simavg._native")]
pub(crate) struct Evolved(Arc<Evolution>);

#[pyfunction]
pub(crate) fn evolve(
    py: Python<'_>,
    sources: Vec<PyRefMut<'_, Source>>,
    periods: Option<&str>,
    options: &Options,
) -> PyResult<Evolved> {
    let sources: Vec<_> = sources.into_iter().filter_map(|mut source| source.0.take()).collect();
    let periods: Option<Periods> = periods.map(str::parse).transpose().map_err(exception)?;
    options.run(py, move |job| job.evolve(&sources, periods.as_ref())).map(Arc::new).map(Evolved)
}

#[pymethods]
impl Evolved {
    /// Restores one that was pickled.
    #[new]
    fn restore(stored: &str) -> PyResult<Self> {
        serde_json::from_str(stored).map(Arc::new).map(Self).map_err(input_error)
    }

    fn __getnewargs__(&self) -> PyResult<(String,)> {
        Ok((to_json(&*self.0)?,))
    }

    fn summary(&self) -> PyResult<String> {
        to_json(self.0.summary())
    }

    /// Each flow's earlier period and its two communities, from 0, and what they share.
    fn flows(&self) -> Vec<(usize, usize, usize, usize)> {
        self.0.flows().iter().map(|flow| (flow.period, flow.from, flow.to, flow.shared)).collect()
    }

    /// The guesses of reading that changed values. The periods read the same files.
    fn changes_of_values(&self) -> Vec<String> {
        self.0.outcomes().first().map(|first| changes_of_values(first.input().messages())).unwrap_or_default()
    }

    fn runs(&self) -> Vec<Run> {
        self.0.outcomes().iter().cloned().map(Run::from).collect()
    }

    fn svg(&self) -> String {
        self.0.svg()
    }

    fn save(
        &self,
        py: Python<'_>,
        folder: PathBuf,
        export: Vec<String>,
        no_matrix: bool,
        overwrite: bool,
        options: &Options,
    ) -> PyResult<Vec<String>> {
        let evolution = self.0.clone();
        let output = output(folder, export, no_matrix, overwrite)?;
        options.run(py, move |job| job.save_evolution(&evolution, &output))
    }
}
