/// Why a mean or a distance was not computed. Layers, rows and columns count from 0.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum MetricError {
    /// No matrix was given.
    #[error("there is no matrix to average")]
    NoLayers,
    /// A matrix has no entries.
    #[error("matrix {layer} is empty")]
    Empty { layer: usize },
    /// A matrix is not square.
    #[error("matrix {layer} is {rows} x {columns}, but must be square")]
    NotSquare { layer: usize, rows: usize, columns: usize },
    /// The matrices differ in order.
    #[error("matrix {layer} has order {order}, but the first has order {expected}")]
    OrderMismatch { layer: usize, order: usize, expected: usize },
    /// An entry is NaN or infinite.
    #[error("matrix {layer} holds {value} at ({row}, {column}); every entry must be finite")]
    NotFinite { layer: usize, row: usize, column: usize, value: f64 },
    /// An entry differs from its mirror image by more than rounding.
    #[error("matrix {layer} is not symmetric: ({row}, {column}) is {value}, its mirror {mirror}")]
    Asymmetric { layer: usize, row: usize, column: usize, value: f64, mirror: f64 },
    /// A matrix has a negative eigenvalue, which the metric does not accept.
    #[error("matrix {layer} is indefinite: its smallest eigenvalue is {smallest:.6e}")]
    Indefinite { layer: usize, smallest: f64 },
    /// A matrix is singular, and the metric needs definite input.
    #[error("matrix {layer} is singular (rank {rank} of {order}); use a larger `ridge`")]
    Singular { layer: usize, rank: usize, order: usize },
    /// There is not one weight for each layer.
    #[error("{weights} weights were given for {layers} layers")]
    WeightCount { weights: usize, layers: usize },
    /// A weight is negative or not finite.
    #[error("weight {layer} is {value}; weights must be finite and not negative")]
    BadWeight { layer: usize, value: f64 },
    /// Every weight is zero.
    #[error("all weights are zero; at least one must be positive")]
    ZeroWeights,
    /// An option or a metric's parameter is out of range.
    #[error("{} is {value}, but must be {expected}", setting(name))]
    BadParameter { name: &'static str, value: f64, expected: &'static str },
    /// A matrix cannot be scaled to a unit diagonal.
    #[error("diagonal entry {node} is {value}, so the matrix cannot be scaled to a unit diagonal")]
    BadDiagonal { node: usize, value: f64 },
    /// The metric does not offer what was asked.
    #[error("the metric {metric} has no {feature}")]
    Unsupported { metric: String, feature: &'static str },
    /// A computation left the range of `f64`, or a plug-in failed.
    #[error("the computation failed: {0}")]
    Failed(String),
    /// The observer of [`pairwise_distances`](crate::pairwise_distances) asked to stop.
    #[error("cancelled")]
    Cancelled,
}

/// A name of one word is that of a setting, which messages put in backticks.
fn setting(name: &str) -> String {
    if name.contains(' ') { name.into() } else { format!("`{}`", name.replace('-', "_")) }
}

pub(crate) type Result<T> = std::result::Result<T, MetricError>;

impl MetricError {
    pub(crate) fn out_of_range() -> Self {
        Self::Failed("the numbers span too wide a range; rescale them or raise `ridge`".into())
    }

    #[expect(clippy::fn_params_excessive_bools, reason = "a call states the condition")]
    pub(crate) fn require(holds: bool, name: &'static str, value: f64, expected: &'static str) -> Result<()> {
        if holds { Ok(()) } else { Err(Self::BadParameter { name, value, expected }) }
    }
}
