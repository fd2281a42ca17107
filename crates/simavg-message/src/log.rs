use crate::{Level, Message};

/// Messages in order, with their texts at hand as notes and as warnings.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(from = "Stored"))]
pub struct Messages {
    notes: Vec<String>,
    warnings: Vec<String>,
    messages: Vec<Message>,
}

impl Messages {
    /// Adds one.
    pub fn push(&mut self, message: impl Into<Message>) {
        let message = message.into();
        let texts = if message.level() == Level::Warning { &mut self.warnings } else { &mut self.notes };
        texts.push(message.text().into());
        self.messages.push(message);
    }

    /// All of them.
    pub fn all(&self) -> &[Message] {
        &self.messages
    }

    /// The texts of the notes and the guesses.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The texts of the warnings.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl<M: Into<Message>> Extend<M> for Messages {
    fn extend<I: IntoIterator<Item = M>>(&mut self, messages: I) {
        for message in messages {
            self.push(message);
        }
    }
}

impl<M: Into<Message>> FromIterator<M> for Messages {
    fn from_iter<I: IntoIterator<Item = M>>(messages: I) -> Self {
        let mut this = Self::default();
        this.extend(messages);
        this
    }
}

impl IntoIterator for Messages {
    type Item = Message;
    type IntoIter = std::vec::IntoIter<Message>;

    fn into_iter(self) -> Self::IntoIter {
        self.messages.into_iter()
    }
}

/// Release 0.1 stored the texts alone.
#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
struct Stored {
    notes: Vec<String>,
    warnings: Vec<String>,
    messages: Option<Vec<Message>>,
}

#[cfg(feature = "serde")]
impl From<Stored> for Messages {
    fn from(Stored { notes, warnings, messages }: Stored) -> Self {
        let uncoded = |texts: Vec<String>, level| {
            texts.into_iter().map(move |text| Message::new("uncoded", level, text))
        };
        match messages {
            Some(messages) => messages.into_iter().collect(),
            None => uncoded(notes, Level::Note).chain(uncoded(warnings, Level::Warning)).collect(),
        }
    }
}
