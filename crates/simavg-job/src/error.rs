use simavg::graph::GraphError;
use simavg::metric::MetricError;
use simavg_io::write::WriteError;
use simavg_io::{ReadError, ReadErrorKind};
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

impl Error {
    /// What kind of error it is, as a [message's code](simavg::message::Message::code) does. Codes stay from release to release.
    pub fn code(&self) -> &'static str {
        use simavg::Error as Run;
        match self {
            Self::Setting(_)
            | Self::Run(Run::UnknownName { .. } | Run::BadParameter { .. } | Run::Conflict(_)) => {
                "bad-setting"
            }
            Self::Read(cause) => match cause.kind() {
                ReadErrorKind::NotFound => "missing-file",
                ReadErrorKind::TooLarge => "too-large",
                _ => "bad-input",
            },
            Self::Run(Run::TooLarge { .. }) => "too-large",
            Self::Run(Run::Cancelled) => "cancelled",
            Self::Run(Run::Layer { cause, .. } | Run::Metric(cause)) => match cause {
                MetricError::Singular { .. } => "singular-matrix",
                MetricError::Indefinite { .. } => "indefinite-matrix",
                _ => "bad-input",
            },
            Self::Write(_) => "not-written",
            _ => "bad-input",
        }
    }
}

impl From<MetricError> for Error {
    fn from(cause: MetricError) -> Self {
        Self::Run(cause.into())
    }
}
