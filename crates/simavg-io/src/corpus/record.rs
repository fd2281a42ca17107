//! One bibliographic record, whichever database it came from.

use crate::cell::{clean, is_missing, plain};

/// A record's cleaned fields by name.
#[derive(Clone, Copy)]
pub(crate) struct Fields<'a>(pub(crate) &'a dyn Fn(&'static str) -> Option<String>);

impl Fields<'_> {
    /// The first of the named fields that holds something, or else nothing.
    pub(super) fn first(self, names: &[&'static str]) -> String {
        names.iter().filter_map(|name| (self.0)(name)).find(|value| !is_missing(value)).unwrap_or_default()
    }

    /// The authors' keywords and the database's, in lower case.
    pub(super) fn keywords(self, of_authors: &[&'static str], of_database: &[&'static str]) -> Vec<String> {
        let both = [self.first(of_authors), self.first(of_database)].join(";");
        values(&both, ";").map(|keyword| keyword.to_lowercase()).collect()
    }
}

#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Record {
    pub(super) id: String,
    pub(super) doi: String,
    pub(super) title: String,
    pub(super) year: String,
    pub(super) journal: String,
    /// Each author's identity, and a name to show.
    pub(super) authors: Vec<(String, String)>,
    pub(super) references: Vec<Reference>,
    pub(super) keywords: Vec<String>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Reference {
    pub(super) work: String,
    pub(super) journal: String,
}

impl Reference {
    pub(super) fn new(work: String, source: &str) -> Self {
        // These stand where a journal would, and would link strangers.
        const NO_JOURNAL: [&str; 6] =
            ["communication", "private communication", "unpub", "unpublished", "in press", "thesis"];
        let journal = Some(plain(source)).filter(|journal| !NO_JOURNAL.contains(&journal.as_str()));
        Self { work, journal: journal.unwrap_or_default() }
    }
}

/// The values in a cell, without placeholders.
pub(super) fn values<'a>(cell: &'a str, separator: &'a str) -> impl Iterator<Item = String> {
    cell.split(separator).map(|value| clean(value).into_owned()).filter(|value| !is_missing(value))
}

impl Record {
    /// Two records are one paper if they share any of these.
    pub(super) fn identities(&self) -> Vec<String> {
        let stated: Vec<String> = [&self.id, &self.doi]
            .into_iter()
            .filter(|key| !is_missing(key))
            .map(|key| key.to_lowercase())
            .collect();
        let described =
            || format!("{} {} {} {:?}", plain(&self.title), self.year, plain(&self.journal), self.authors);
        if stated.is_empty() && !is_missing(&self.title) { vec![described()] } else { stated }
    }

    pub(super) fn label(&self) -> String {
        let author =
            self.authors.first().map_or("", |author| author.1.split([',', '(']).next().unwrap_or_default());
        let title: String = self.title.chars().take(60).collect();
        let label =
            format!("{author} {} {title}", self.year).split_whitespace().collect::<Vec<_>>().join(" ");
        if label.is_empty() { format!("record {}", self.id) } else { label }
    }
}
