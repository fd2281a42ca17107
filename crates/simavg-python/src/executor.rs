//! The job's tasks on their way to an executor in Python.

use std::sync::mpsc::{Sender, channel};

use simavg_job::{Batch, Error, Executor};

/// A batch, and where its results go.
pub(crate) type Request = (Batch, Sender<Vec<String>>);

/// Passes batches to the thread that called simavg, which alone hears Ctrl-C.
pub(crate) struct ToCaller {
    pub(crate) requests: Sender<Request>,
}

impl Executor for ToCaller {
    fn run(&self, batch: Batch) -> Result<Vec<String>, Error> {
        let (reply, results) = channel();
        // Without an answer the caller has gone, and raises the cause itself.
        _ = self.requests.send((batch, reply));
        results.recv().map_err(|_| simavg::Error::Cancelled.into())
    }
}
