//! The copies of a record, found and united.

use std::collections::BTreeMap;

use crate::joins::{Joins, pairs};
use crate::matching::names::are_alike;
use crate::merges::Apart;
use crate::text::{squeezed, title_case};
use crate::{Field, Record, Reference};

/// A shorter title, such as `Editorial`, needs the journal to agree too.
const TELLING_TITLE: usize = 25;
/// The characters of its title that a paper's label has.
const TITLE_IN_LABEL: usize = 60;

/// One paper. It has all that any of its copies has; where they differ, the first decides.
pub(crate) struct Paper<'a> {
    pub(crate) copies: Vec<&'a Record>,
}

/// Takes records in an order that does not depend on the files.
pub(crate) fn unite<'a>(records: &'a [Record], apart: &Apart) -> Vec<Paper<'a>> {
    let mut blocks: BTreeMap<String, Vec<u32>> = BTreeMap::new();
    for (record, place) in records.iter().zip(0..) {
        if apart.allows(Field::Papers, || spelled_out(record)) {
            for key in keys(record) {
                blocks.entry(key).or_default().push(place);
            }
        }
    }
    let mut joins = Joins::new(records.len());
    for (&a, &b) in blocks.values().flat_map(|block| pairs(block)) {
        if joins.root(a) != joins.root(b) && are_copies(&records[a as usize], &records[b as usize]) {
            joins.join(a, b);
        }
    }
    let things = joins.into_things();
    let mut papers: Vec<Paper<'_>> = (0..things.count).map(|_| Paper { copies: Vec::new() }).collect();
    for (record, paper) in records.iter().zip(things.of_spelling) {
        papers[paper as usize].copies.push(record);
    }
    papers
}

/// Records that share none of these are not compared.
fn keys(record: &Record) -> impl Iterator<Item = String> {
    let title = title_key(record);
    let described = if title.is_empty() { None } else { Some(format!("{title} {:?}", record.year)) };
    let stated = record.ids.iter().chain([&record.doi]).filter(|key| !key.is_empty());
    stated.map(|key| key.to_lowercase()).chain(described)
}

/// Scopus adds the title in its first language, in square brackets.
fn title_key(record: &Record) -> String {
    let title = record.title.trim_end_matches('.');
    let english = title.strip_suffix(']').and_then(|title| title.rsplit_once(" ["));
    squeezed(&english.map_or(title, |(english, _)| english).replace('&', "and"))
}

fn are_copies(a: &Record, b: &Record) -> bool {
    let both_ids = || a.ids.iter().flat_map(|own| b.ids.iter().map(move |other| (own, other)));
    if both_ids().any(|(own, other)| own.eq_ignore_ascii_case(other)) {
        return true;
    }
    let has_two_ids = both_ids().any(|(own, other)| own.split(':').next() == other.split(':').next());
    let differ =
        |own: &str, other: &str| !own.is_empty() && !other.is_empty() && squeezed(own) != squeezed(other);
    let title = title_key(a);
    let other_title = title_key(b);
    if !a.doi.is_empty() && !b.doi.is_empty() {
        // A book's chapters, or a meeting's abstracts, may all carry its DOI.
        return a.doi.eq_ignore_ascii_case(&b.doi) && !(has_two_ids && differ(&title, &other_title));
    }
    let share_first_author = match (a.authors.first(), b.authors.first()) {
        (Some(own), Some(other)) => own.resembles(other),
        (own, other) => own.is_none() && other.is_none(),
    };
    let share_journal = squeezed(&a.journal) == squeezed(&b.journal) || are_alike(&a.journal, &b.journal);
    let is_elsewhere = differ(&a.volume, &b.volume) || differ(&a.page, &b.page);
    let is_in_one_place = if title.len() < TELLING_TITLE {
        share_journal && !is_elsewhere
    } else {
        // One database lists a talk apart from the article that it became, and two may name one journal differently.
        share_journal || (a.database != b.database && !is_elsewhere)
    };
    (title, a.year) == (other_title, b.year) && share_first_author && !has_two_ids && is_in_one_place
}

fn first_id(record: &Record) -> &str {
    record.ids.first().map_or("", |id| id.split_once(':').map_or(id, |(_, bare)| bare))
}

/// How lists of merges name a copy.
pub(crate) fn spelled_out(record: &Record) -> String {
    let origin = format!("{} {}", record.database, first_id(record));
    format!("{} ({})", Paper { copies: vec![record] }.label(), origin.trim())
}

impl<'a> Paper<'a> {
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
        let title: String = self.text(|copy| &copy.title).chars().take(TITLE_IN_LABEL).collect();
        let label = format!("{author} {year} {title}").split_whitespace().collect::<Vec<_>>().join(" ");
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
