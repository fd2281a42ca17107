//! The layers of a rank-limited mean, as a function that Python can call.
//!
//! Python may keep an object for ever, and the layers are only lent. So it gets a line to the thread that has them.

use std::sync::mpsc::{Sender, channel};

use numpy::PyReadonlyArray2;
use pyo3::prelude::*;
use simavg::faer::Mat;
use simavg::metric::LowRankProblem;

use crate::errors::input_error;
use crate::{Array, from_numpy, to_numpy};

/// A layer, a block with a row for each node, and where their product goes. `None` ends the line.
type Request = Option<(usize, Mat<f64>, Sender<Mat<f64>>)>;

#[pyclass(frozen)]
pub(crate) struct Products(Sender<Request>);

#[pymethods]
impl Products {
    fn __call__<'py>(
        &self,
        py: Python<'py>,
        layer: usize,
        block: PyReadonlyArray2<'py, f64>,
    ) -> PyResult<Array<'py>> {
        let (reply, product) = channel();
        _ = self.0.send(Some((layer, from_numpy(&block)?, reply)));
        let product = py.detach(move || product.recv()).map_err(|_| {
            input_error("multiply needs the number of a layer and a row for each node, and serves only within low_rank_mean")
        })?;
        Ok(to_numpy(py, product.transpose()))
    }
}

/// Runs `work` on another thread, and multiplies for it meanwhile.
pub(crate) fn lending<T: Send>(
    problem: &LowRankProblem<'_>,
    work: impl FnOnce(Products) -> T + Send,
) -> Option<T> {
    let (line, requests) = channel();
    std::thread::scope(|scope| {
        let python = scope.spawn(move || {
            let outcome = work(Products(line.clone()));
            _ = line.send(None);
            outcome
        });
        for (layer, block, reply) in requests.into_iter().map_while(|request| request) {
            if layer < problem.weights().len() && block.nrows() == problem.order() {
                _ = reply.send(problem.multiply(layer, block.transpose()));
            }
        }
        python.join().ok()
    })
}
