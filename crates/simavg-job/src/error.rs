use simavg::graph::GraphError;
use simavg::metric::MetricError;
use simavg_io::ReadError;
use simavg_io::write::WriteError;
use simavg_verify::CheckError;

/// Why a job gave no result. Messages name settings in backticks; see [`respell`](crate::respell).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting, or a file of settings, was refused.
    #[error("{0}")]
    Setting(String),
    /// An input could not be read.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// The layers could not be aligned.
    #[error("{cause}. {}", warnings.join(" "))]
    #[non_exhaustive]
    Alignment {
        /// What went wrong.
        cause: GraphError,
        /// What was noticed while reading, which often says why.
        warnings: Vec<String>,
    },
    /// The computation was refused or cancelled.
    #[error(transparent)]
    Run(#[from] simavg::Error),
    /// A matrix could not be examined.
    #[error(transparent)]
    Check(#[from] CheckError),
    /// The results were not written. Earlier ones are intact.
    #[error(transparent)]
    Write(#[from] WriteError),
}

impl From<MetricError> for Error {
    fn from(cause: MetricError) -> Self {
        Self::Run(cause.into())
    }
}
