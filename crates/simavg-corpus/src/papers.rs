//! A paper, with all that its copies say.

use crate::text::{start, title_case};
use crate::{Record, Reference};

/// The characters of its title that a paper's label has.
const TITLE_IN_LABEL: usize = 60;

/// One paper. It has all that any of its copies has; where they differ, the first decides.
pub(crate) struct Paper<'a> {
    pub(crate) copies: Vec<&'a Record>,
}

fn first_id(record: &Record) -> &str {
    record.ids.first().map_or("", |id| id.split_once(':').map_or(id, |(_, bare)| bare))
}

/// A copy's label, its database and its id there.
pub(crate) fn with_origin(record: &Record) -> String {
    let origin = format!("{} {}", record.database, first_id(record));
    format!("{} ({})", Paper { copies: vec![record] }.label(), origin.trim())
}

/// How lists of merges name a copy. One without an id is told from others by where it appeared.
pub(crate) fn spelled_out(record: &Record) -> String {
    let mut parts = vec![with_origin(record)];
    if record.ids.is_empty() {
        let place = [
            ("", &record.journal),
            ("V", &record.volume),
            ("N", &record.issue),
            ("P", &record.page),
            ("", &record.doi),
        ];
        parts.extend(
            place.iter().filter(|(_, part)| !part.is_empty()).map(|(mark, part)| format!("{mark}{part}")),
        );
    }
    parts.join(", ")
}

impl<'a> Paper<'a> {
    /// A paper has what any of its records has.
    pub(crate) fn has(&self, has: impl Fn(&Record) -> bool) -> bool {
        self.copies.iter().any(|copy| has(copy))
    }

    pub(crate) fn text(&self, field: impl Fn(&'a Record) -> &'a String) -> &'a str {
        self.copies.iter().map(|copy| field(copy)).find(|text| !text.is_empty()).map_or("", String::as_str)
    }

    pub(crate) fn year(&self) -> Option<u16> {
        self.copies.iter().find_map(|copy| copy.year)
    }

    /// Databases count different citing works, so the largest count is nearest to all of them.
    pub(crate) fn citations(&self) -> Option<u64> {
        self.copies.iter().filter_map(|copy| copy.citations).max()
    }

    pub(crate) fn references(&self) -> impl Iterator<Item = &'a Reference> {
        self.copies.iter().flat_map(|copy| &copy.references)
    }

    pub(crate) fn label(&self) -> String {
        let author = self.copies.iter().find_map(|copy| copy.authors.first()).map_or("", |author| {
            let written = author.name.split([',', '(']).next().unwrap_or_default();
            if written.starts_with(&author.surname) { written } else { &author.surname }
        });
        let year = self.year().map(|year| year.to_string()).unwrap_or_default();
        let title = start(self.text(|copy| &copy.title), TITLE_IN_LABEL);
        let label =
            [author, &year, title].into_iter().flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ");
        if label.is_empty() { format!("record {}", first_id(self.copies[0])).trim().into() } else { label }
    }

    /// `Surname 2019`, or nothing if no author is known.
    pub(crate) fn short_label(&self) -> String {
        let author = self.copies.iter().find_map(|copy| copy.authors.first());
        match (author.map(|author| title_case(&author.surname)), self.year()) {
            (Some(surname), Some(year)) if !surname.is_empty() => format!("{surname} {year}"),
            _ => String::new(),
        }
    }
}
