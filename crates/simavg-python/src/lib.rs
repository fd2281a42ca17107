//! The native half of the Python package: arrays in and out, and the work left to `simavg-job`.

#![expect(clippy::fn_params_excessive_bools, reason = "Python passes its keywords on as they are")]

mod comparison;
mod errors;
mod evolution;
mod executor;
mod layers;
mod matrices;
mod metric;
mod options;
mod products;
mod run;
mod sources;
mod spelling;
mod threads;
mod waiting;
mod worker;

use std::ffi::OsString;

use numpy::ndarray::Array2;
use numpy::{IntoPyArray, PyArray2, PyReadonlyArray2};
use pyo3::prelude::*;
use simavg::faer::{Mat, MatRef};

#[pymodule(name = "_native")]
mod native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::comparison::Compared;
    #[pymodule_export]
    use super::evolution::{Evolved, evolve};
    #[pymodule_export]
    use super::layers::{Layers, check};
    #[pymodule_export]
    use super::main;
    #[pymodule_export]
    use super::matrices::{distance, examine, geodesic, mean, pairwise_distances, weigh};
    #[pymodule_export]
    use super::options::Options;
    #[pymodule_export]
    use super::run::Run;
    #[pymodule_export]
    use super::sources::Source;
    #[pymodule_export]
    use super::worker::Worker;

    #[pymodule_init]
    fn init(_module: &Bound<'_, PyModule>) -> PyResult<()> {
        std::sync::LazyLock::force(&super::threads::IMPORTER);
        Ok(())
    }
}

/// Runs the command line, and returns its exit status.
#[pyfunction]
fn main(py: Python<'_>, arguments: Vec<OsString>) -> PyResult<u8> {
    let threads = threads::Threads::for_this_call()?;
    Ok(py.detach(|| threads.run(|| simavg_cli::run(arguments, &simavg::Registry::default()))))
}

type Array<'py> = Bound<'py, PyArray2<f64>>;

fn to_numpy<'py>(py: Python<'py>, matrix: MatRef<'_, f64>) -> Array<'py> {
    Array2::from_shape_fn(matrix.shape(), |at| matrix[at]).into_pyarray(py)
}

fn from_numpy(array: &PyReadonlyArray2<'_, f64>) -> PyResult<Mat<f64>> {
    let (rows, columns) = array.as_array().dim();
    Ok(MatRef::from_row_major_slice(array.as_slice()?, rows, columns).to_owned())
}

fn to_json(document: &impl serde::Serialize) -> PyResult<String> {
    serde_json::to_string(document).map_err(errors::input_error)
}
