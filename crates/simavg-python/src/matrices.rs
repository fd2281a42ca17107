//! Functions of ready matrices.

use numpy::PyReadonlyArray2;
use pyo3::prelude::*;
use serde_json::json;
use simavg::Registry;
use simavg::faer::{Mat, MatRef};
use simavg::weights::Evidence;
use simavg_cli::bindings::{MeanArgs, convergence_json, parse_flags, verdict_json};

use crate::worker::{exception, interruptibly};
use crate::{Array, to_numpy};

/// A copy of a C-ordered array, which Python may change while the work runs.
struct Owned(Vec<f64>, (usize, usize));

impl Owned {
    fn new(array: &PyReadonlyArray2<'_, f64>) -> PyResult<Self> {
        Ok(Self(array.as_slice()?.to_vec(), array.as_array().dim()))
    }

    fn view(&self) -> MatRef<'_, f64> {
        MatRef::from_row_major_slice(&self.0, self.1.0, self.1.1)
    }
}

fn copies(arrays: &[PyReadonlyArray2<'_, f64>]) -> PyResult<Vec<Owned>> {
    arrays.iter().map(Owned::new).collect()
}

/// The mean, and a JSON report.
#[pyfunction]
pub(crate) fn mean<'py>(
    py: Python<'py>,
    matrices: Vec<PyReadonlyArray2<'py, f64>>,
    flags: Vec<String>,
    normalize: bool,
) -> PyResult<(Array<'py>, String)> {
    let (matrices, args) = (copies(&matrices)?, parse_flags::<MeanArgs>(&flags).map_err(exception)?);
    let (matrix, report) = interruptibly(py, move |progress| {
        args.on_threads(|| {
            let views: Vec<_> = matrices.iter().map(Owned::view).collect();
            let average = args.pipeline(&Registry::default())?.average(&views, &[], &[], progress)?;
            let mean = average.mean;
            let report = json!({"convergence": convergence_json(mean.convergence()), "weights": average.weights.values(), "ridge": mean.ridge(), "notes": mean.notes()});
            let mut matrix = mean.into_matrix();
            if normalize {
                simavg::metric::normalize(matrix.as_mut())?;
            }
            Ok((matrix, report))
        })
    })?;
    Ok((to_numpy(py, matrix.transpose()), report.to_string()))
}

/// The distance between two matrices.
#[pyfunction]
pub(crate) fn distance(
    py: Python<'_>,
    a: PyReadonlyArray2<'_, f64>,
    b: PyReadonlyArray2<'_, f64>,
    metric: String,
) -> PyResult<f64> {
    let (a, b) = (Owned::new(&a)?, Owned::new(&b)?);
    interruptibly(py, move |_| {
        Ok(simavg::metric::distance(&*Registry::default().metrics.get(&metric)?, a.view(), b.view())?)
    })
}

/// The weights, their goodness and the RV matrix.
#[pyfunction]
pub(crate) fn weigh<'py>(
    py: Python<'py>,
    matrices: Vec<PyReadonlyArray2<'py, f64>>,
    rule: String,
) -> PyResult<(Vec<f64>, Option<f64>, Array<'py>)> {
    let matrices = copies(&matrices)?;
    let (weights, rv): (_, Mat<f64>) = interruptibly(py, move |_| {
        let views: Vec<_> = matrices.iter().map(Owned::view).collect();
        simavg::metric::check_matrices(&views)?;
        let evidence = Evidence::from_matrices(&views)?;
        Ok((Registry::default().weightings.get(&rule)?.weights(&evidence)?, evidence.rv().to_owned()))
    })?;
    Ok((weights.values().to_vec(), weights.goodness(), to_numpy(py, rv.as_ref())))
}

/// The verdict on one matrix, as JSON.
#[pyfunction]
pub(crate) fn examine(py: Python<'_>, matrix: PyReadonlyArray2<'_, f64>) -> PyResult<String> {
    let matrix = Owned::new(&matrix)?;
    interruptibly(py, move |_| {
        let bound = simavg_verify::default_bound(matrix.view());
        Ok(verdict_json(&simavg_verify::examine(matrix.view(), bound)?, bound, &[]).to_string())
    })
}
