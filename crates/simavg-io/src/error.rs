/// Why input was refused. The message names the cause and the way out.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}{message}", place(file.as_deref(), *line))]
pub struct ReadError {
    pub(crate) file: Option<String>,
    pub(crate) line: Option<usize>,
    pub(crate) message: String,
}

pub(crate) type Result<T> = std::result::Result<T, ReadError>;

fn place(file: Option<&str>, line: Option<usize>) -> String {
    match (file, line) {
        (Some(file), Some(line)) => format!("{file}, line {line}: "),
        (Some(file), None) => format!("{file}: "),
        (None, _) => String::new(),
    }
}

impl ReadError {
    pub(crate) fn new(message: impl ToString) -> Self {
        Self { file: None, line: None, message: message.to_string() }
    }

    pub(crate) fn at(self, line: usize) -> Self {
        Self { line: self.line.or(Some(line)), ..self }
    }

    pub(crate) fn in_file(self, file: &str) -> Self {
        Self { file: self.file.or_else(|| Some(file.into())), ..self }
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

/// Returns a [`ReadError`] with a formatted message.
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::ReadError::new(format!($($message)*)))
    };
}
pub(crate) use refuse;

/// A user's text in quotes, cut to a length that suits a message.
pub(crate) fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(60).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    format!("'{shown}{}'", if text.chars().nth(60).is_some() { "..." } else { "" })
}

pub(crate) fn quoted_list<S: AsRef<str>>(texts: impl IntoIterator<Item = S>, most: usize) -> String {
    texts.into_iter().take(most).map(|text| quoted(text.as_ref())).collect::<Vec<_>>().join(", ")
}
