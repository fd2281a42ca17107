//! One bibliographic record, whichever database it came from.

use super::authors::Author;
use crate::text::{clean, is_missing, plain};

/// A record's cleaned fields by name.
#[derive(Clone, Copy)]
pub(crate) struct Fields<'a>(pub(crate) &'a dyn Fn(&'static str) -> Option<String>);

impl Fields<'_> {
    /// The first of the named fields that holds something, or else nothing.
    pub(super) fn first(self, names: &[&'static str]) -> String {
        names.iter().filter_map(|name| (self.0)(name)).find(|value| !is_missing(value)).unwrap_or_default()
    }

    /// The ISSNs in the named fields. Beside an ISBN they are those of a series, and not of the book.
    pub(super) fn issns(self, names: &[&'static str]) -> Vec<String> {
        let text = names.iter().map(|&name| self.first(&[name])).collect::<Vec<_>>().join(" ");
        let is_book = text.contains("ISBN") || !self.first(&["ISBN", "ISBNs", "BN", "isbn"]).is_empty();
        if is_book { Vec::new() } else { issns(&text) }
    }

    /// The authors' keywords and the database's, in lower case.
    pub(super) fn keywords(self, of_authors: &[&'static str], of_database: &[&'static str]) -> Vec<String> {
        keywords_in(&[self.first(of_authors), self.first(of_database)].join(";"), ";")
    }
}

#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Record {
    pub(super) id: String,
    pub(super) doi: String,
    pub(super) title: String,
    pub(super) year: String,
    pub(super) journal: String,
    /// What else identifies the journal: its ISSNs, or a database's id.
    pub(super) journal_ids: Vec<String>,
    pub(super) authors: Vec<Author>,
    pub(super) references: Vec<Reference>,
    pub(super) keywords: Vec<String>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Reference {
    pub(super) work: String,
    pub(super) journal: String,
    /// Whether `journal` may as well be a title, or a piece of one.
    pub(super) is_doubtful: bool,
}

impl Reference {
    pub(super) fn new(work: String, source: &str) -> Self {
        // These stand where a journal would, and would link strangers.
        const NO_JOURNAL: &[&str] = &[
            "undefined",
            "communication",
            "private communication",
            "unpub",
            "unpublished",
            "in press",
            "thesis",
        ];
        let journal = Some(plain(source)).filter(|journal| !NO_JOURNAL.contains(&journal.as_str()));
        Self { work, journal: journal.unwrap_or_default(), is_doubtful: false }
    }
}

/// The values in a cell, without placeholders.
pub(super) fn values<'a>(cell: &'a str, separator: &'a str) -> impl Iterator<Item = String> {
    cell.split(separator).map(|value| clean(value).into_owned()).filter(|value| !is_missing(value))
}

/// The keywords in a cell, in lower case.
pub(super) fn keywords_in(cell: &str, separator: &str) -> Vec<String> {
    values(cell, separator).map(|keyword| keyword.to_lowercase()).collect()
}

/// The ISSNs in a text, as eight characters each.
pub(super) fn issns(text: &str) -> Vec<String> {
    let words = text
        .split(|c: char| !c.is_ascii_alphanumeric() && c != '-')
        .map(|word| word.replace('-', "").to_uppercase());
    words
        .filter(|word| {
            word.len() == 8 && word[..7].bytes().all(|byte| byte.is_ascii_digit()) && word != "00000000"
        })
        .collect()
}

/// A DOI without the address that some databases put before it.
pub(crate) fn bare_doi(doi: &str) -> &str {
    doi.rsplit("doi.org/").next().unwrap_or_default()
}

impl Record {
    /// Two records are one paper if they share any of these.
    pub(super) fn identities(&self) -> Vec<String> {
        let stated: Vec<String> = [&self.id[..], self.bare_doi()]
            .into_iter()
            .filter(|key| !is_missing(key))
            .map(|key| key.to_lowercase())
            .collect();
        let described =
            || format!("{} {} {} {:?}", plain(&self.title), self.year, plain(&self.journal), self.authors);
        if stated.is_empty() && !is_missing(&self.title) { vec![described()] } else { stated }
    }

    pub(super) fn bare_doi(&self) -> &str {
        bare_doi(&self.doi)
    }

    pub(super) fn label(&self) -> String {
        let author = self
            .authors
            .first()
            .map_or("", |author| author.name.split([',', '(']).next().unwrap_or_default());
        let title: String = self.title.chars().take(60).collect();
        let label =
            format!("{author} {} {title}", self.year).split_whitespace().collect::<Vec<_>>().join(" ");
        if label.is_empty() { format!("record {}", self.id) } else { label }
    }
}
