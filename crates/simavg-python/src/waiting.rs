//! Runs work without the GIL, while Python still hears its progress and Ctrl-C.

use std::ops::ControlFlow;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use simavg::Progress;
use simavg_job::WAITING;

use crate::threads::Threads;

/// Python hears signals, and progress within one stage, about this often.
const PAUSE: Duration = Duration::from_millis(50);

enum Message<T> {
    Progress(String, f64),
    Done(T),
}

/// `listener` and `serve` are called on this thread. On Ctrl-C or an exception from them, this returns at once,
/// and the work stops at its next report of progress.
pub(crate) fn interruptibly<T: Send + 'static>(
    py: Python<'_>,
    listener: Option<&Py<PyAny>>,
    serve: &(dyn Fn(Python<'_>) -> PyResult<()> + Sync),
    work: impl FnOnce(&dyn Progress) -> T + Send + 'static,
) -> PyResult<T> {
    let (sender, receiver) = channel();
    let threads = Threads::for_this_call()?;
    std::thread::Builder::new().spawn(move || {
        // Sending fails once the receiver has gone.
        let progress = |stage: &str, done: f64| match sender.send(Message::Progress(stage.into(), done)) {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        };
        _ = sender.send(Message::Done(threads.run(|| work(&progress))));
    })?;
    py.detach(move || {
        let mut last_stage = String::new();
        let mut last_heard = Instant::now();
        // A report that comes within the pause waits for its end, since the next may be minutes away.
        let mut waiting = None;
        let mut has_waited = false;
        loop {
            match receiver.recv_timeout(PAUSE) {
                Ok(Message::Done(outcome)) => return Ok(outcome),
                Ok(Message::Progress(stage, done)) => {
                    if stage == WAITING && !std::mem::replace(&mut has_waited, true) {
                        Python::attach(warn_of_waiting)?;
                    }
                    waiting = listener.zip(Some((stage, done)));
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("simavg failed unexpectedly"));
                }
            }
            if last_heard.elapsed() >= PAUSE
                || waiting.as_ref().is_some_and(|(_, (stage, _))| *stage != last_stage)
            {
                Python::attach(|py| {
                    py.check_signals()?;
                    if let Some((listener, (stage, done))) = waiting.take() {
                        last_stage = stage;
                        listener.call1(py, (&last_stage, done))?;
                    }
                    serve(py)
                })?;
                last_heard = Instant::now();
            }
        }
    })
}

fn warn_of_waiting(py: Python<'_>) -> PyResult<()> {
    let category = py.import("simavg._errors")?.getattr("SlowRunWarning")?;
    PyErr::warn(py, &category, c"Waiting for another run that writes to this folder.", 2)
}
