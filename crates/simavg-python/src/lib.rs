//! The native half of the Python package: arrays in and out, and the work left to `simavg-job`.

mod errors;
mod evolution;
mod layers;
mod matrices;
mod metric;
mod options;
mod run;
mod sources;
mod spelling;
mod worker;

use std::ffi::OsString;

use numpy::ndarray::Array2;
use numpy::{IntoPyArray, PyArray2};
use pyo3::prelude::*;
use simavg::faer::MatRef;

#[pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use super::evolution::{Evolved, evolve};
    #[pymodule_export]
    use super::layers::Layers;
    #[pymodule_export]
    use super::main;
    #[pymodule_export]
    use super::matrices::{distance, examine, mean, weigh};
    #[pymodule_export]
    use super::options::Options;
    #[pymodule_export]
    use super::run::Run;
    #[pymodule_export]
    use super::sources::Source;
}

/// Runs the command line, and returns its exit status.
#[pyfunction]
fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| simavg_cli::run(arguments, &simavg::Registry::default()))
}

type Array<'py> = Bound<'py, PyArray2<f64>>;

fn to_numpy<'py>(py: Python<'py>, matrix: MatRef<'_, f64>) -> Array<'py> {
    Array2::from_shape_fn(matrix.shape(), |at| matrix[at]).into_pyarray(py)
}

fn to_json(document: &impl serde::Serialize) -> PyResult<String> {
    serde_json::to_string(document).map_err(errors::input_error)
}
