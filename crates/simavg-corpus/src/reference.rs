//! A cited work as one record describes it.

use crate::author::cited_surname;

/// The parts of a reference. Start from `Citation::default()`; what is unknown stays empty.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Citation<'a> {
    /// The work's id in a database, written as in [`Record::ids`](crate::Record::ids).
    pub id: &'a str,
    /// Its DOI, or several with blanks between.
    pub doi: &'a str,
    /// Its first author, starting with the surname.
    pub author: &'a str,
    /// Its year.
    pub year: &'a str,
    /// Its title.
    pub title: &'a str,
    /// The journal or the book.
    pub source: &'a str,
    /// The volume.
    pub volume: &'a str,
    /// The first page, or the article's number.
    pub page: &'a str,
    /// The whole reference, if it has no parts that tell one work from another.
    pub text: &'a str,
    /// Whether `source` may as well be a title, or a piece of one.
    pub has_doubtful_source: bool,
}

/// A reference, packed into one text since a corpus has millions.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Reference {
    packed: Box<str>,
}

const SEPARATOR: char = '\u{1f}';

impl From<Citation<'_>> for Reference {
    fn from(cited: Citation<'_>) -> Self {
        let doubt = if cited.has_doubtful_source { "?" } else { "" };
        let Citation { id, doi, author, year, title, source, volume, page, text, .. } = cited;
        let parts = [id, doi, author, year, title, source, volume, page, text, doubt];
        let mut packed = String::with_capacity(parts.iter().map(|part| part.len() + 1).sum());
        for part in parts {
            let part = part.trim();
            if part.bytes().any(|byte| byte == SEPARATOR as u8) {
                packed += &part.replace(SEPARATOR, " ");
            } else {
                packed += part;
            }
            packed.push(SEPARATOR);
        }
        Self { packed: packed.into() }
    }
}

impl Reference {
    /// Its parts.
    pub fn citation(&self) -> Citation<'_> {
        // The parts are short, and a plain loop finds their ends sooner than a search does.
        let mut rest = &self.packed[..];
        let next = |_| {
            let (part, after) =
                rest.split_at(rest.bytes().position(|byte| byte == SEPARATOR as u8).unwrap_or_default());
            rest = after.get(1..).unwrap_or_default();
            part
        };
        let [id, doi, author, year, title, source, volume, page, text, doubt] = std::array::from_fn(next);
        Citation {
            id,
            doi,
            author,
            year,
            title,
            source,
            volume,
            page,
            text,
            has_doubtful_source: doubt == "?",
        }
    }
}

impl<'a> Citation<'a> {
    pub(crate) fn surname(&self) -> &'a str {
        cited_surname(self.author)
    }

    pub(crate) fn bare_id(&self) -> &'a str {
        self.id.split_once(':').map_or(self.id, |(_, bare)| bare)
    }

    /// All that it says, which is how lists of merges name it.
    pub(crate) fn spelled_out(&self) -> String {
        let marked =
            |mark: &str, part: &str| if part.is_empty() { String::new() } else { format!("{mark}{part}") };
        let volume = marked("V", self.volume);
        let page = marked("P", self.page);
        let mut parts = vec![self.author, self.year, self.title, self.source, &volume, &page];
        if !self.text.is_empty() {
            parts = vec![self.text];
        }
        parts.extend([self.doi, self.bare_id()]);
        parts.retain(|part| !part.is_empty());
        parts.join(", ")
    }
}
