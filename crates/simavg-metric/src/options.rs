use std::ops::ControlFlow;

use crate::error::{MetricError, Result};

/// The shift mu in `mean(S + mu I) - mu I`. Only metrics that need definite input use it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case", expecting = "expected auto or a number")
)]
#[non_exhaustive]
pub enum Ridge {
    /// 0 if every layer is well conditioned, and else a relative ridge of 0.1.
    Auto,
    /// This share of the mean diagonal entry: of each layer's own where the metric's
    /// [units cancel](crate::Barycenter::units_cancel), and else of all layers together.
    Relative(f64),
    /// This value. With 0, a singular layer is an error.
    #[cfg_attr(feature = "serde", serde(untagged))]
    Fixed(f64),
}

impl Ridge {
    /// The [`Relative`](Self::Relative) ridge that [`Auto`](Self::Auto) takes if a layer is singular.
    pub const AUTOMATIC_SHARE: f64 = 0.1;
}

/// Hears the progress of an iteration, and can cancel it.
///
/// ```
/// use std::ops::ControlFlow;
/// use simavg_metric::{Observer, Options, Stop, Tracker};
///
/// struct AtMost(usize);
///
/// impl Observer for AtMost {
///     fn iteration(&self, steps: usize, _residual: f64) -> ControlFlow<()> {
///         if steps < self.0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
///     }
/// }
///
/// let mut tracker = Tracker::new(&Options::default().with_observer(&AtMost(1)));
/// assert_eq!(tracker.record(0.5), None);
/// assert_eq!(tracker.record(0.1).map(|report| report.stop()), Some(Stop::Cancelled));
/// ```
pub trait Observer: Sync {
    /// Called with the number of steps taken and the residual they reached.
    fn iteration(&self, steps: usize, residual: f64) -> ControlFlow<()>;
}

impl std::fmt::Debug for dyn Observer + '_ {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("Observer")
    }
}

impl<F: Fn(usize, f64) -> ControlFlow<()> + Sync> Observer for F {
    fn iteration(&self, steps: usize, residual: f64) -> ControlFlow<()> {
        self(steps, residual)
    }
}

/// How a mean is computed. Start from `Options::default()`.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
#[non_exhaustive]
pub struct Options<'a> {
    /// The bound on the residual of the metric's defining equation. Default 1e-8.
    pub tol: f64,
    /// The largest number of steps. Default 500.
    pub max_iter: usize,
    /// The shift for singular layers. Default 0.
    pub ridge: Ridge,
    /// Who hears about progress.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub observer: Option<&'a dyn Observer>,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self { tol: 1e-8, max_iter: 500, ridge: Ridge::Fixed(0.0), observer: None }
    }
}

impl<'a> Options<'a> {
    /// Sets the tolerance.
    #[must_use]
    pub fn with_tol(self, tol: f64) -> Self {
        Self { tol, ..self }
    }

    /// Sets the largest number of steps.
    #[must_use]
    pub fn with_max_iter(self, max_iter: usize) -> Self {
        Self { max_iter, ..self }
    }

    /// Sets the ridge.
    #[must_use]
    pub fn with_ridge(self, ridge: Ridge) -> Self {
        Self { ridge, ..self }
    }

    /// Sets the observer.
    #[must_use]
    pub fn with_observer(self, observer: &'a dyn Observer) -> Self {
        Self { observer: Some(observer), ..self }
    }

    /// Fails if a value is out of range. Every mean starts with this.
    ///
    /// # Errors
    /// [`MetricError::BadParameter`], which names the option.
    pub fn check(&self) -> Result<()> {
        let tol = self.tol;
        MetricError::require(tol > 0.0 && tol.is_finite(), "tol", tol, "finite and above 0")?;
        MetricError::require(self.max_iter > 0, "max-iter", 0.0, "at least 1")?;
        let (Ridge::Fixed(mu) | Ridge::Relative(mu)) = self.ridge else { return Ok(()) };
        MetricError::require(mu >= 0.0 && mu.is_finite(), "ridge", mu, "finite and not negative")
    }
}
