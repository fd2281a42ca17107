/// Why a layer or a multiplex was not built.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum GraphError {
    /// No layer was given.
    #[error("there is no layer")]
    NoLayers,
    /// No node is left.
    #[error("no node is left after {step}")]
    NoNodes { step: &'static str },
    /// Two layers have one name.
    #[error("two layers are named '{name}'")]
    DuplicateLayer { name: String },
    /// A link's weight is negative, not finite, or so extreme that its square would be.
    #[error(
        "layer '{layer}': the link from '{node}' to '{item}' has weight {weight:e}, \
         but weights must be 0 or between 1e-60 and 1e60"
    )]
    BadWeight { layer: String, node: String, item: String, weight: f64 },
}
