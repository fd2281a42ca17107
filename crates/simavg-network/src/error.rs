/// Why a network or a partition was not built.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum NetworkError {
    /// An edge is a loop, names a node that does not exist, or has no positive finite weight.
    #[error(
        "the edge ({from}, {to}, {weight}) needs two different nodes below {nodes} and a positive weight"
    )]
    BadEdge { from: usize, to: usize, weight: f64, nodes: usize },
    /// The resolution is out of range.
    #[error("`resolution` is {0}, but must be above 0 and at most 1e6")]
    BadResolution(f64),
    /// No community at all was asked for.
    #[error("`groups` must be at least 1")]
    NoGroups,
    /// A partition does not have one label for each node.
    #[error("a partition of {labels} nodes does not fit {nodes} nodes")]
    SizeMismatch { labels: usize, nodes: usize },
    /// The observer asked to stop.
    #[error("cancelled")]
    Cancelled,
    /// The search for communities failed.
    #[error("the search for communities failed: {0}")]
    Failed(String),
}
