//! Threads for work that cannot have the process's shared ones.
//!
//! A forked process has its parent's record of those, but none of the threads. And a metric in Python that calls
//! simavg would wait for the very threads that wait for it.

use std::cell::RefCell;
use std::sync::{Arc, LazyLock};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// The process that imported the module.
pub(crate) static IMPORTER: LazyLock<u32> = LazyLock::new(std::process::id);

thread_local! {
    /// With the process that started them.
    static OWN: RefCell<Option<(u32, Arc<ThreadPool>)>> = const { RefCell::new(None) };
}

pub(crate) struct Threads(Option<Arc<ThreadPool>>);

impl Threads {
    pub(crate) fn for_this_call() -> PyResult<Self> {
        let process = std::process::id();
        if process == *IMPORTER && rayon::current_thread_index().is_none() {
            return Ok(Self(None));
        }
        OWN.with_borrow_mut(|own| {
            if own.as_ref().is_none_or(|own| own.0 != process) {
                let pool = ThreadPoolBuilder::new()
                    .build()
                    .map_err(|cause| PyRuntimeError::new_err(cause.to_string()))?;
                // Ending a parent's pool would signal threads that are not there.
                std::mem::forget(own.replace((process, Arc::new(pool))));
            }
            Ok(Self(own.as_ref().map(|own| own.1.clone())))
        })
    }

    pub(crate) fn are_shared(&self) -> bool {
        self.0.is_none()
    }

    pub(crate) fn run<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.0 {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }
}
