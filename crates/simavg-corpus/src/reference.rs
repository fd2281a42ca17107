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
    /// Its other authors, with commas between.
    pub coauthors: &'a str,
    /// Its year.
    pub year: &'a str,
    /// Its title.
    pub title: &'a str,
    /// The journal or the book.
    pub source: &'a str,
    /// The volume.
    pub volume: &'a str,
    /// The issue.
    pub issue: &'a str,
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

/// Each part follows its length, which is written as one character. No real part is longer than this.
const LONGEST_PART: usize = 50_000;

impl From<Citation<'_>> for Reference {
    fn from(cited: Citation<'_>) -> Self {
        let doubt = if cited.has_doubtful_source { "?" } else { "" };
        let Citation { id, doi, author, coauthors, year, title, source, volume, issue, page, text, .. } =
            cited;
        let mut parts = [id, doi, author, year, title, source, volume, page, text, doubt, issue, coauthors];
        for part in parts.iter_mut().filter(|part| !part.is_empty()) {
            *part = part.trim();
            *part = &part[..part.floor_char_boundary(LONGEST_PART)];
        }
        let length_of = |part: &str| char::from_u32(part.len() as u32).unwrap_or_default();
        let mut packed =
            String::with_capacity(parts.iter().map(|part| length_of(part).len_utf8() + part.len()).sum());
        for part in parts {
            packed.push(length_of(part));
            packed.push_str(part);
        }
        Self { packed: packed.into() }
    }
}

impl Reference {
    /// Its size in bytes.
    pub(crate) fn length(&self) -> usize {
        self.packed.len()
    }

    /// Its parts.
    pub fn citation(&self) -> Citation<'_> {
        let mut rest = &self.packed[..];
        let mut parts = [""; 12];
        for part in &mut parts {
            let mut characters = rest.chars();
            let length = characters.next().map_or(0, |length| length as usize);
            (*part, rest) = characters.as_str().split_at(length);
        }
        let [id, doi, author, year, title, source, volume, page, text, doubt, issue, coauthors] = parts;
        Citation {
            id,
            doi,
            author,
            coauthors,
            year,
            title,
            source,
            volume,
            issue,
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

    /// What tells it from other works, which is how lists of merges name it.
    pub(crate) fn spelled_out(&self) -> String {
        let marked =
            |mark: &str, part: &str| if part.is_empty() { String::new() } else { format!("{mark}{part}") };
        let volume = marked("V", self.volume);
        let page = marked("P", self.page);
        let issue = marked("N", self.issue);
        let mut parts = if self.title.is_empty() && self.page.is_empty() {
            vec![self.author, self.coauthors, self.year, self.source, &volume, &issue]
        } else {
            vec![self.author, self.year, self.title, self.source, &volume, &page]
        };
        if !self.text.is_empty() {
            parts = vec![self.text];
        }
        parts.extend([self.doi, self.bare_id()]);
        parts.retain(|part| !part.is_empty());
        parts.join(", ")
    }
}
