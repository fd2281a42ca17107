//! What a solver returns, and the rule by which it stops.

use faer::{Mat, MatRef};

use crate::Options;

/// Why an iteration ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Stop {
    /// The residual is within the tolerance, or the mean has a closed form.
    Converged,
    /// Rounding errors keep the residual above the tolerance.
    Stalled,
    /// The largest number of steps was reached.
    Capped,
    /// The observer asked to stop.
    Cancelled,
}

impl Stop {
    /// The reason as one lower-case word.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Converged => "converged",
            Self::Stalled => "stalled",
            Self::Capped => "capped",
            Self::Cancelled => "cancelled",
        }
    }
}

/// The course of an iteration.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Convergence {
    pub(crate) stop: Stop,
    pub(crate) residuals: Vec<f64>,
}

impl Convergence {
    /// The report of a result that needed no iteration.
    pub fn exact() -> Self {
        Self { stop: Stop::Converged, residuals: vec![0.0] }
    }

    /// Why the iteration ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// Whether the tolerance was met.
    pub fn converged(&self) -> bool {
        self.stop == Stop::Converged
    }

    /// The residual at the start and after each step.
    pub fn residuals(&self) -> &[f64] {
        &self.residuals
    }

    /// The residual of the result.
    pub fn residual(&self) -> f64 {
        self.residuals.last().copied().unwrap_or(0.0)
    }

    /// The number of steps taken.
    pub fn iterations(&self) -> usize {
        self.residuals.len().saturating_sub(1)
    }
}

/// Records residuals and decides when an iteration stops.
///
/// ```
/// use simavg_metric::{Options, Tracker};
///
/// // Heron's root of 2. A metric takes the options from its `Problem`.
/// let (mut root, mut tracker) = (1.0_f64, Tracker::new(&Options::default()));
/// let convergence = loop {
///     if let Some(convergence) = tracker.record((root * root - 2.0).abs()) {
///         break convergence;
///     }
///     root = root.midpoint(2.0 / root);
/// };
/// assert!(convergence.converged() && convergence.iterations() == 4);
/// ```
#[derive(Debug)]
pub struct Tracker<'a> {
    options: Options<'a>,
    residuals: Vec<f64>,
    best: f64,
    steps_since_best: usize,
    pub(crate) patience: usize,
}

/// Above this residual, a pause in progress is not put down to rounding.
const ROUNDING_LEVEL: f64 = 1e-7;
/// A residual must fall below this share of the best so far to count as progress.
const PROGRESS: f64 = 0.99;
/// The steps without progress that show a stall. Mixed steps can pause for several.
const PATIENCE: usize = 25;

impl<'a> Tracker<'a> {
    /// A tracker for one iteration.
    pub fn new(options: &Options<'a>) -> Self {
        Self {
            options: *options,
            residuals: Vec::new(),
            best: f64::INFINITY,
            steps_since_best: 0,
            patience: PATIENCE,
        }
    }

    /// Records the residual of the current iterate. Returns the report once it is time to stop.
    pub fn record(&mut self, residual: f64) -> Option<Convergence> {
        self.record_within(residual, 0.0)
    }

    /// As `record`, for a residual that may be too low by `error`.
    pub(crate) fn record_within(&mut self, residual: f64, error: f64) -> Option<Convergence> {
        let steps = self.residuals.len();
        self.residuals.push(residual);
        self.steps_since_best += 1;
        if residual < PROGRESS * self.best {
            (self.best, self.steps_since_best) = (residual, 0);
        }
        let observer = self.options.observer;
        let cancelled = observer.is_some_and(|o| o.iteration(steps, residual).is_break());
        let stop = if residual + error <= self.options.tol {
            Stop::Converged
        } else if cancelled {
            Stop::Cancelled
        } else if !residual.is_finite()
            || (self.steps_since_best >= self.patience && self.best < ROUNDING_LEVEL)
        {
            Stop::Stalled
        } else if steps >= self.options.max_iter {
            Stop::Capped
        } else {
            return None;
        };
        Some(self.finish(stop))
    }

    pub(crate) fn finish(&mut self, stop: Stop) -> Convergence {
        Convergence { stop, residuals: std::mem::take(&mut self.residuals) }
    }
}

/// How a solver's residual is measured, and so how those of a problem's parts add up.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Residual {
    /// A Frobenius norm that does not change when all layers are scaled.
    Absolute,
    /// A Frobenius norm over that of the mean.
    Relative,
}

/// A mean, with the report of how it was reached.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Mean {
    #[cfg_attr(feature = "serde", serde(with = "crate::matrix_rows"))]
    pub(crate) matrix: Mat<f64>,
    pub(crate) convergence: Convergence,
    pub(crate) ridge: f64,
    /// The ridge of each layer that was given.
    pub(crate) layer_ridges: Vec<f64>,
    pub(crate) notes: Vec<String>,
    /// The distance to each layer of positive weight, where the solver had it for free.
    pub(crate) distances: Option<Vec<f64>>,
    pub(crate) weights: Option<Vec<f64>>,
}

impl Mean {
    /// A mean given by a closed form.
    pub fn exact(matrix: Mat<f64>) -> Self {
        Self::iterated(matrix, Convergence::exact())
    }

    /// A mean found by iteration, with the report of its [`Tracker`].
    pub fn iterated(matrix: Mat<f64>, convergence: Convergence) -> Self {
        Self {
            matrix,
            convergence,
            ridge: 0.0,
            layer_ridges: Vec::new(),
            notes: Vec::new(),
            distances: None,
            weights: None,
        }
    }

    /// Adds a sentence that users should read with this result.
    #[must_use]
    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Hands back the distance to each of the problem's layers, if the solver has them for free. A run
    /// then does not compute them again.
    #[must_use]
    pub fn with_distances(self, distances: impl Into<Option<Vec<f64>>>) -> Self {
        Self { distances: distances.into(), ..self }
    }

    /// Says that this is the mean under other weights than the problem's, as a median is. The subspace
    /// route then takes those for its linear part.
    #[must_use]
    pub fn with_effective_weights(self, weights: Vec<f64>) -> Self {
        Self { weights: Some(weights), ..self }
    }

    /// The mean. It is finite and exactly symmetric.
    pub fn matrix(&self) -> MatRef<'_, f64> {
        self.matrix.as_ref()
    }

    /// The mean, without a copy.
    pub fn into_matrix(self) -> Mat<f64> {
        self.matrix
    }

    /// How the iteration went.
    pub fn convergence(&self) -> &Convergence {
        &self.convergence
    }

    /// The shift that was taken off the mean.
    pub fn ridge(&self) -> f64 {
        self.ridge
    }

    /// The shift that was added to a layer. It is [`ridge`](Self::ridge) unless each layer got one
    /// in its own unit, of which that is the weighted geometric mean.
    pub fn layer_ridge(&self, layer: usize) -> f64 {
        self.layer_ridges.get(layer).copied().unwrap_or(self.ridge)
    }

    /// For a median, the weights under which it is the mean: one for each layer of positive weight.
    pub fn effective_weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    /// What users should know about this result.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}
