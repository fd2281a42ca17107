//! The ways in which a mean is computed.

/// How the mean is computed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Route {
    /// With node-by-node matrices.
    Dense,
    /// Exactly, one row at a time. It needs a linear metric, and gives no matrix.
    Rows,
    /// As a factor of limited rank.
    LowRank,
    /// Approximately: the sparse linear mean, corrected by the metric in the layers' leading
    /// subspace. It gives no matrix.
    Subspace,
}

impl Route {
    /// The route as one lower-case word.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Dense => "dense",
            Self::Rows => "rows",
            Self::LowRank => "low-rank",
            Self::Subspace => "subspace",
        }
    }
}

/// Why a run takes its route.
#[derive(Debug, Clone, Copy)]
pub(crate) enum RouteCause {
    Asked,
    Rank,
    MatricesFit,
    MatricesDoNotFit,
    NoSmallerRoute,
    Quick,
    Slow,
    NoFasterRoute,
}
