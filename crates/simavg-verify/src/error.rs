/// Why evidence was rejected.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CheckError {
    /// The matrix is not square, finite and symmetric.
    #[error(transparent)]
    BadMatrix(#[from] simavg_metric::MetricError),
    /// The evidence breaks the rule named.
    #[error("the evidence is invalid: {0}")]
    Invalid(&'static str),
    /// The evidence is valid, but gives this number, which is on the wrong side of the bound.
    #[error("the evidence gives {0:e}, which does not meet the bound")]
    Misses(f64),
}

#[expect(clippy::fn_params_excessive_bools, reason = "a call states the condition")]
pub(crate) fn require(holds: bool, rule: &'static str) -> Result<(), CheckError> {
    if holds { Ok(()) } else { Err(CheckError::Invalid(rule)) }
}
