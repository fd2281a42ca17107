use std::io;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

pub(crate) use simavg_message::{quoted, quoted_list};

/// Why input was refused. The message names the cause and the way out.
#[derive(Debug, Clone)]
pub struct ReadError {
    kind: ReadErrorKind,
    file: Option<String>,
    line: Option<usize>,
    message: String,
    cause: Option<Arc<Cause>>,
}

/// It is never changed, so a panic cannot leave it half changed.
#[derive(Debug)]
struct Cause(AssertUnwindSafe<Box<dyn std::error::Error + Send + Sync>>);

/// What kind of fault a [`ReadError`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadErrorKind {
    /// The file does not exist.
    NotFound,
    /// The system could not read it.
    Io,
    /// Its format is one that is known but not read.
    Unsupported,
    /// Its content is faulty, could be read in two ways, or does not suit the options.
    Invalid,
    /// It is past a limit, or there is too little memory for it.
    TooLarge,
    /// The observer asked to stop.
    Cancelled,
}

pub(crate) type Result<T> = std::result::Result<T, ReadError>;

impl std::fmt::Display for ReadError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(formatter, "{file}, line {line}: {}", self.message),
            (Some(file), None) => write!(formatter, "{file}: {}", self.message),
            (None, _) => formatter.write_str(&self.message),
        }
    }
}

impl std::error::Error for ReadError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.cause.as_ref().map(|cause| &*cause.0.0 as _)
    }
}

/// The message says all that the cause does.
impl PartialEq for ReadError {
    fn eq(&self, other: &Self) -> bool {
        (self.kind, &self.file, self.line, &self.message)
            == (other.kind, &other.file, other.line, &other.message)
    }
}

impl Eq for ReadError {}

impl ReadError {
    pub(crate) fn new(message: impl ToString) -> Self {
        Self {
            kind: ReadErrorKind::Invalid,
            file: None,
            line: None,
            message: message.to_string(),
            cause: None,
        }
    }

    /// An error that says what its cause does.
    pub(crate) fn of(cause: impl std::error::Error + Send + Sync + 'static) -> Self {
        Self::new(&cause).because(cause)
    }

    pub(crate) fn unreadable(cause: io::Error) -> Self {
        let kind =
            if cause.kind() == io::ErrorKind::NotFound { ReadErrorKind::NotFound } else { ReadErrorKind::Io };
        Self::new(format!("cannot be read: {cause}")).of_kind(kind).because(cause)
    }

    pub(crate) fn of_kind(self, kind: ReadErrorKind) -> Self {
        Self { kind, ..self }
    }

    pub(crate) fn because(self, cause: impl std::error::Error + Send + Sync + 'static) -> Self {
        Self { cause: Some(Arc::new(Cause(AssertUnwindSafe(Box::new(cause))))), ..self }
    }

    pub(crate) fn at(self, line: usize) -> Self {
        Self { line: self.line.or(Some(line)), ..self }
    }

    pub(crate) fn in_file(self, file: &str) -> Self {
        Self { file: self.file.or_else(|| Some(file.into())), ..self }
    }

    /// What kind of fault it is.
    pub fn kind(&self) -> ReadErrorKind {
        self.kind
    }

    /// The file concerned, if it is one file.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The line, counted from 1, if the fault has one.
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

/// Returns a [`ReadError`] with a formatted message, and of a kind if one is named before a colon.
macro_rules! refuse {
    ($kind:ident: $($message:tt)*) => {
        return Err($crate::ReadError::new(format!($($message)*)).of_kind($crate::ReadErrorKind::$kind))
    };
    ($($message:tt)*) => {
        return Err($crate::ReadError::new(format!($($message)*)))
    };
}
pub(crate) use refuse;
