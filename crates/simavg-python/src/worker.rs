//! Runs work without the GIL, while Python still hears Ctrl-C.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use simavg::metric::MetricError;
use simavg::{Error, Progress};

pyo3::import_exception!(simavg._errors, InputError);
pyo3::import_exception!(simavg._errors, ReadError);
pyo3::import_exception!(simavg._errors, WriteError);
pyo3::import_exception!(simavg._errors, SingularError);
pyo3::import_exception!(simavg._errors, IndefiniteError);
pyo3::import_exception!(simavg._errors, TooLargeError);

pub(crate) fn exception(error: anyhow::Error) -> PyErr {
    let message = format!("{error:#}");
    let cause = match error.downcast_ref() {
        Some(Error::TooLarge { .. }) => return TooLargeError::new_err(message),
        Some(Error::Layer { cause, .. } | Error::Metric(cause)) => Some(cause),
        _ => error.downcast_ref(),
    };
    match cause {
        Some(MetricError::Singular { .. }) => SingularError::new_err(message),
        Some(MetricError::Indefinite { .. }) => IndefiniteError::new_err(message),
        _ if error.is::<simavg_io::ReadError>() => ReadError::new_err(message),
        _ if error.is::<simavg_io::write::WriteError>() => WriteError::new_err(message),
        _ => InputError::new_err(message),
    }
}

/// On Ctrl-C this returns at once, and the work stops at its next report of progress.
pub(crate) fn interruptibly<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&dyn Progress) -> anyhow::Result<T> + Send + 'static,
) -> PyResult<T> {
    let cancelled = Arc::new(AtomicBool::new(false));
    let (heard, (sender, receiver)) = (cancelled.clone(), channel());
    let progress = move |_: &str, _: f64| {
        if heard.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    std::thread::Builder::new().spawn(move || _ = sender.send(work(&progress)))?;
    py.detach(move || {
        loop {
            match receiver.recv_timeout(Duration::from_millis(50)) {
                Ok(outcome) => return outcome.map_err(exception),
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("simavg failed unexpectedly"));
                }
                Err(RecvTimeoutError::Timeout) => Python::attach(|py| py.check_signals())
                    .inspect_err(|_| cancelled.store(true, Ordering::Relaxed))?,
            }
        }
    })
}
