//! Functions of ready matrices.

use numpy::{PyReadonlyArray2, PyReadonlyArray3};
use pyo3::prelude::*;
use simavg::faer::{Mat, MatRef};
use simavg_job::io::Matrix;
use simavg_job::{Judgement, MatrixMean};

use crate::errors::exception;
use crate::options::Options;
use crate::threads::Threads;
use crate::{Array, to_json, to_numpy};

/// Up to this order, a distance takes less time than a thread takes to start.
const AT_ONCE: usize = 64;

/// A name, a C-ordered array, and the labels of its rows and columns.
pub(crate) type Given<'py> = (String, PyReadonlyArray2<'py, f64>, Option<(Vec<String>, Vec<String>)>);

/// A copy, since Python may change the array while the work runs.
pub(crate) fn copy((name, array, labels): Given<'_>) -> PyResult<Matrix> {
    Matrix::new(&name, array.as_array().dim(), array.as_slice()?.to_vec(), labels)
        .map_err(|cause| exception(cause.into()))
}

/// Matrices one by one, or a C-ordered stack with what their names begin with.
#[derive(FromPyObject)]
pub(crate) enum Several<'py> {
    Stack(String, PyReadonlyArray3<'py, f64>),
    Each(Vec<Given<'py>>),
}

fn copies(given: Several<'_>) -> PyResult<Vec<Matrix>> {
    let (prefix, stack) = match given {
        Several::Stack(prefix, stack) => (prefix, stack),
        Several::Each(each) => return each.into_iter().map(copy).collect(),
    };
    let (count, rows, columns) = stack.as_array().dim();
    let values = stack.as_slice()?;
    let matrix = |place: usize| {
        let own = values[place * rows * columns..][..rows * columns].into();
        Matrix::new(&format!("{prefix}{}", place + 1), (rows, columns), own, None)
    };
    (0..count).map(matrix).collect::<Result<_, _>>().map_err(|cause| exception(cause.into()))
}

/// The mean, and the rest of the result as JSON.
#[pyfunction]
pub(crate) fn mean<'py>(
    py: Python<'py>,
    matrices: Several<'py>,
    normalize: bool,
    options: &Options,
) -> PyResult<(Array<'py>, String)> {
    let matrices = copies(matrices)?;
    parted(py, options.run(py, move |job| job.mean(matrices, normalize))?)
}

/// The same for a point between two matrices.
#[pyfunction]
pub(crate) fn geodesic<'py>(
    py: Python<'py>,
    a: Given<'py>,
    b: Given<'py>,
    t: f64,
    options: &Options,
) -> PyResult<(Array<'py>, String)> {
    let a = copy(a)?;
    let b = copy(b)?;
    parted(py, options.run(py, move |job| job.geodesic(a, b, t))?)
}

fn parted(py: Python<'_>, mut mean: MatrixMean) -> PyResult<(Array<'_>, String)> {
    let matrix = std::mem::replace(&mut mean.matrix, Mat::new());
    // Python does not show the RV matrix of a mean, and for many matrices it is a long text.
    mean.weights.rv = Mat::new();
    Ok((to_numpy(py, matrix.transpose()), to_json(&mean)?))
}

/// The distance between two matrices, and warnings.
#[pyfunction]
pub(crate) fn distance(
    py: Python<'_>,
    a: Given<'_>,
    b: Given<'_>,
    options: &Options,
) -> PyResult<(f64, Vec<String>)> {
    let a = copy(a)?;
    let b = copy(b)?;
    if a.shape().0 <= AT_ONCE && Threads::for_this_call()?.are_shared() {
        return options.raised(options.job.distance(a, b));
    }
    options.run(py, move |job| job.distance(a, b))
}

/// The distances, and warnings.
#[pyfunction]
pub(crate) fn pairwise_distances<'py>(
    py: Python<'py>,
    first: Several<'py>,
    second: Several<'py>,
    options: &Options,
) -> PyResult<(Array<'py>, Vec<String>)> {
    let first = copies(first)?;
    let second = copies(second)?;
    let (distances, warnings) = options.run(py, move |job| job.pairwise_distances(first, second))?;
    Ok((to_numpy(py, distances.as_ref()), warnings))
}

/// The weights as JSON, and warnings.
#[pyfunction]
pub(crate) fn weigh(
    py: Python<'_>,
    matrices: Several<'_>,
    options: &Options,
) -> PyResult<(String, Vec<String>)> {
    let matrices = copies(matrices)?;
    let (weights, warnings) = options.run(py, move |job| job.weigh(matrices))?;
    Ok((to_json(&weights)?, warnings))
}

/// The verdict on one matrix, as JSON.
#[pyfunction]
pub(crate) fn examine(py: Python<'_>, matrix: Given<'_>, options: &Options) -> PyResult<String> {
    let mut matrices = [copy(matrix)?];
    to_json(&options.run(py, move |_| {
        simavg_job::io::prepare_matrices(&mut matrices)?;
        let (rows, columns) = matrices[0].shape();
        Judgement::of(MatRef::from_row_major_slice(matrices[0].values(), rows, columns))
    })?)
}
