use simavg_metric::MetricError;
use simavg_network::NetworkError;
use simavg_similarity::SimilarityError;
use simavg_weights::WeightsError;

use crate::format_bytes;

/// Why a pipeline gave no result.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum Error {
    /// The registry has no such name.
    #[error("there is no {kind} named '{name}'; choose from {}", known.join(", "))]
    UnknownName { kind: &'static str, name: String, known: Vec<String> },
    /// The parameter after a name's colon was refused.
    #[error("the {kind} '{name}' is not valid: {reason}")]
    BadParameter { kind: &'static str, name: String, reason: String },
    /// A layer's similarity failed.
    #[error("layer '{layer}': {cause}")]
    Similarity { layer: String, cause: SimilarityError },
    /// A layer's matrix was refused. The message has the labels of the nodes concerned.
    #[error("layer '{layer}' {message}")]
    Layer { layer: String, message: String, cause: MetricError },
    /// The mean failed.
    #[error(transparent)]
    Metric(#[from] MetricError),
    /// The weights failed.
    #[error(transparent)]
    Weights(#[from] WeightsError),
    /// The communities failed.
    #[error(transparent)]
    Network(#[from] NetworkError),
    /// Options that do not go together.
    #[error("{0}")]
    Conflict(String),
    /// The run would not fit in memory.
    #[error(
        "{nodes} nodes in {layers} layers need about {} of memory, but {} is available. {way_out}",
        format_bytes(*needed), format_bytes(*available)
    )]
    TooLarge { nodes: usize, layers: usize, needed: u64, available: u64, way_out: &'static str },
    /// The observer asked to stop.
    #[error("cancelled")]
    Cancelled,
}
