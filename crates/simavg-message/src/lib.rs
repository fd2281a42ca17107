#![doc = include_str!("../README.md")]

mod decision;
mod log;
mod wording;

pub use decision::{Chosen, Decision};
pub use log::Messages;
pub use wording::{count, figure, listed, quoted, quoted_list};

/// How much a message asks of the user.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Level {
    /// What was done as a matter of routine.
    Note,
    /// What was guessed or approximated, and the user may need to overrule.
    Guess,
    /// A reason to doubt the result.
    Warning,
}

/// One thing that a run says.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Message {
    code: String,
    level: Level,
    text: String,
}

impl Message {
    /// A message. Its text names settings in backticks, for each front end to spell.
    pub fn new(code: &str, level: Level, text: String) -> Self {
        Self { code: code.into(), level, text }
    }

    /// What kind of message it is. Codes stay from release to release, and texts may not.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// How much it asks of the user.
    pub fn level(&self) -> Level {
        self.level
    }

    /// What it says.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The same message in other words.
    #[must_use]
    pub fn reworded(&self, reword: impl FnOnce(&str) -> String) -> Self {
        Self::new(&self.code, self.level, reword(&self.text))
    }
}

/// Declares an enum of notes that turn into [`Message`]s. Each is written
/// `Level "code" Name { facts } => text`.
#[macro_export]
macro_rules! notes {
    (
        $(#[$about:meta])*
        $visibility:vis enum $name:ident $(<$life:lifetime>)? {
            $($level:ident $code:literal $variant:ident $({ $($fact:ident: $type:ty),* $(,)? })? => $text:expr,)*
        }
    ) => {
        $(#[$about])*
        $visibility enum $name $(<$life>)? {
            $($variant $({ $($fact: $type),* })?,)*
        }

        impl $(<$life>)? From<$name $(<$life>)?> for $crate::Message {
            fn from(note: $name $(<$life>)?) -> Self {
                match note {
                    $($name::$variant $({ $($fact),* })? => Self::new($code, $crate::Level::$level, String::from($text)),)*
                }
            }
        }
    };
}
