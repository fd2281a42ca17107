use std::ops::ControlFlow;
use std::sync::OnceLock;

use crate::Error;

/// Hears how a run advances, and can cancel it.
///
/// ```
/// use std::ops::ControlFlow;
/// use std::time::Instant;
/// use simavg::{Error, Pipeline, Progress, faer::mat};
///
/// struct Deadline(Instant);
///
/// impl Progress for Deadline {
///     fn update(&self, _stage: &str, _done: f64) -> ControlFlow<()> {
///         if Instant::now() < self.0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
///     }
/// }
///
/// let layer = mat![[1.0]];
/// let outcome = Pipeline::default().average(&[layer.as_ref()], &[], &[], &Deadline(Instant::now()));
/// assert_eq!(outcome.err(), Some(Error::Cancelled));
/// ```
pub trait Progress: Sync {
    /// Called with the name of the current stage and the share of it that is done.
    fn update(&self, stage: &str, done: f64) -> ControlFlow<()>;
}

impl<F: Fn(&str, f64) -> ControlFlow<()> + Sync> Progress for F {
    fn update(&self, stage: &str, done: f64) -> ControlFlow<()> {
        self(stage, done)
    }
}

/// Ignores progress.
#[derive(Debug, Clone, Copy, Default)]
pub struct Silent;

impl Progress for Silent {
    fn update(&self, _stage: &str, _done: f64) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

pub(crate) fn reach(progress: &dyn Progress, stage: &str, done: f64) -> Result<(), Error> {
    progress.update(stage, done).continue_value().ok_or(Error::Cancelled)
}

/// Reports an iteration by the share of the digits between its start and `tol` that it has gained.
pub(crate) fn digits_gained(
    progress: &dyn Progress,
    tol: f64,
) -> impl Fn(usize, f64) -> ControlFlow<()> + Sync {
    let start = OnceLock::new();
    move |_, residual| {
        let start = start.get_or_init(|| residual.max(10.0 * tol));
        progress.update("mean", ((start / residual).ln() / (start / tol).ln()).clamp(0.0, 1.0))
    }
}

impl std::fmt::Debug for dyn Progress + '_ {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("Progress")
    }
}
