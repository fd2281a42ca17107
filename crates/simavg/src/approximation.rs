/// How good a mean is that was not computed exactly.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Approximation {
    pub(crate) directions: Option<usize>,
    dimension: usize,
    trace_share: f64,
    pub(crate) edge_error: Option<f64>,
}

impl Approximation {
    pub(crate) fn new(dimension: usize, trace_share: f64) -> Self {
        let trace_share = if trace_share.is_finite() { trace_share.clamp(0.0, 1.0) } else { 1.0 };
        Self { directions: None, dimension, trace_share, edge_error: None }
    }

    /// On the subspace route, the directions that each layer was asked for.
    pub fn directions(&self) -> Option<usize> {
        self.directions
    }

    /// The dimension of the subspace in which the metric was applied.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The share of the layers' weighted trace that lies in that subspace. At 1 nothing is lost.
    pub fn trace_share(&self) -> f64 {
        self.trace_share
    }

    /// On the subspace route, an estimate of `|w - exact| / |exact|` for the weights of the edges.
    /// It is `None` where there is no edge to judge by.
    pub fn edge_error(&self) -> Option<f64> {
        self.edge_error
    }
}
