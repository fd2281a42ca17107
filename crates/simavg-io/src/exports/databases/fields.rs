//! A record's fields by name, and the values that all databases write alike.

use std::borrow::Cow;

use percent_encoding::percent_decode_str;
use simavg_corpus::{Author, Citation, Field, Record, Reference, doi_in};

use super::subjects;
use crate::text::{clean, is_missing};
use crate::{ReadOptions, Unit};

#[derive(Clone, Copy)]
pub(crate) struct Fields<'a> {
    /// A field's cleaned text. The values of a repeated one stand on lines of their own.
    get: &'a dyn Fn(&'static str) -> Option<String>,
    /// Abstracts take most of an export's memory, and only the field of words needs them.
    pub(super) keeps_abstract: bool,
}

type Names = &'static [&'static str];

/// What a database calls the fields that need no parsing of their own. Of several names, the first that
/// holds something counts.
#[derive(Default)]
pub(super) struct Plain {
    /// The type of document.
    pub(super) kind: Names,
    pub(super) title: Names,
    pub(super) year: Names,
    pub(super) doi: Names,
    pub(super) pmid: Names,
    pub(super) journal: Names,
    pub(super) abbreviation: Names,
    pub(super) issns: Names,
    pub(super) volume: Names,
    pub(super) issue: Names,
    /// The first page, or the range of pages.
    pub(super) page: Names,
    pub(super) last_page: Names,
    pub(super) abstract_text: Names,
    pub(super) citations: Names,
}

pub(crate) fn wants_abstracts(options: &ReadOptions) -> bool {
    // The preset may still choose the words.
    options.fields.contains(&Field::Words)
        || options.unit == Unit::Words
        || (options.is_auto && options.fields.is_empty())
}

impl<'a> Fields<'a> {
    pub(crate) fn new(get: &'a dyn Fn(&'static str) -> Option<String>, options: &ReadOptions) -> Self {
        Self { get, keeps_abstract: wants_abstracts(options) }
    }

    /// The first of the named fields that holds something, or else nothing.
    pub(super) fn first(self, names: &[&'static str]) -> String {
        // bibliometrix writes `none` where an export lacks a field.
        let holds_something = |value: &String| !is_missing(value) && !value.eq_ignore_ascii_case("none");
        names.iter().filter_map(|name| (self.get)(name)).find(holds_something).unwrap_or_default()
    }

    pub(super) fn record(self, database: &str, names: Plain) -> Record {
        let line = |names| self.first(names).lines().next().unwrap_or_default().to_owned();
        let mut record = Record::default();
        record.database = database.into();
        record.ids.extend(id("pmid", &whole(&line(names.pmid))));
        record.doi = doi(&self.first(names.doi));
        record.title = line(names.title);
        record.year = year(&self.first(names.year));
        record.journal = without_meeting(&line(names.journal)).into();
        record.journal_abbreviation = line(names.abbreviation);
        if !is_part_of_series(&self.first(names.kind)) {
            record.journal_ids = self.issns(names.issns);
        }
        record.volume = whole(&line(names.volume));
        record.issue = whole(&line(names.issue));
        let pages = whole(&line(names.page));
        record.page = first_page(&pages).into();
        record.last_page = match pages.rsplit_once(DASHES) {
            Some((_, last)) => last.trim().into(),
            None => whole(&line(names.last_page)),
        };
        record.citations = whole(&line(names.citations)).parse().ok();
        if self.keeps_abstract {
            record.abstract_text = self.first(names.abstract_text);
        }
        record
    }

    /// The ISSNs in the named fields. Beside an ISBN they are those of a series, and not of the book.
    fn issns(self, names: Names) -> Vec<String> {
        let text = names.iter().map(|&name| self.first(&[name])).collect::<Vec<_>>().join(" ");
        let is_isbn = |number: String| {
            matches!(number.len(), 10 | 13) && number[..9].bytes().all(|byte| byte.is_ascii_digit())
        };
        let is_book = text.contains("ISBN")
            || numbers(&text).any(is_isbn)
            || !self.first(&["ISBN", "ISBNs", "BN", "isbn"]).is_empty();
        if is_book { Vec::new() } else { issns(&text) }
    }

    /// The keywords of all the named fields.
    pub(super) fn keywords(self, names: Names, separator: &str) -> Vec<String> {
        let lists = names.iter().map(|&name| self.first(&[name]).replace('\n', separator));
        let mut keywords = Vec::new();
        for list in lists {
            keywords.extend(values(&list, separator).map(|keyword| subjects::term(&keyword).to_owned()));
        }
        keywords
    }

    pub(super) fn authors(self, names: Names, separator: &str) -> Vec<Author> {
        values(&self.first(names), separator).map(|name| Author::named(&name)).collect()
    }
}

/// The values in a cell, without placeholders.
pub(super) fn values<'a>(cell: &'a str, separator: &'a str) -> impl Iterator<Item = String> {
    cell.split(separator).map(|value| clean(value).into_owned()).filter(|value| !is_missing(value))
}

fn numbers(text: &str) -> impl Iterator<Item = String> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '-')
        .map(|word| word.replace('-', "").to_uppercase())
}

/// The ISSNs in a text, as eight characters each.
pub(super) fn issns(text: &str) -> Vec<String> {
    let is_issn = |word: &String| {
        word.len() == 8 && word[..7].bytes().all(|byte| byte.is_ascii_digit()) && word != "00000000"
    };
    numbers(text).filter(is_issn).collect()
}

/// An id as records and references write it.
pub(super) fn id(database: &str, id: &str) -> Option<String> {
    if id.is_empty() { None } else { Some(format!("{database}:{id}")) }
}

pub(super) fn reference_by_id(database: &str, work: &str) -> Option<Reference> {
    let id = id(database, work)?;
    let mut cited = Citation::default();
    cited.id = &id;
    Some(cited.into())
}

/// The ISSN of a book, a chapter or a talk is that of its series. The type is as any database writes it.
pub(super) fn is_part_of_series(kind: &str) -> bool {
    const KINDS: [&str; 11] = [
        "b",
        "s",
        "c",
        "conf",
        "cpaper",
        "conference",
        "chap",
        "echap",
        "incollection",
        "monograph",
        "proceeding",
    ];
    let kind = kind.to_lowercase();
    let is_of_journal = kind.contains("review") || kind.contains("abstract") || kind.contains("journal");
    KINDS.contains(&&kind[..])
        || (!is_of_journal
            && ["book", "chapter", "proceedings", "conference"].iter().any(|word| kind.contains(word)))
}

/// Embase adds the meeting to the name of the journal that printed its abstracts.
fn without_meeting(journal: &str) -> &str {
    let starts = [".Conference: ", ". Conference: "].into_iter().filter_map(|mark| journal.find(mark));
    &journal[..starts.min().unwrap_or(journal.len())]
}

/// The first DOI in a text. An address may have its signs encoded.
pub(super) fn doi(text: &str) -> String {
    doi_in(&decoded(text)).unwrap_or_default().into()
}

pub(super) fn decoded(text: &str) -> Cow<'_, str> {
    if !text.contains('%') && !text.contains('&') {
        return text.into();
    }
    percent_decode_str(&html_escape::decode_html_entities(text)).decode_utf8_lossy().into_owned().into()
}

/// A spreadsheet may group the digits of a number, and pandas writes 82 as `82.0` in a column with gaps.
fn whole(number: &str) -> String {
    let number = number.strip_suffix(".0").or(number.strip_suffix(".00")).unwrap_or(number);
    if number.len() < "1,000".len() {
        return number.into();
    }
    let groups: Vec<&str> = number.split([',', '.', ' ', '\'']).collect();
    let is_grouped = groups[0].len() <= 3
        && groups[1..].iter().all(|group| group.len() == 3)
        && groups.iter().all(|group| !group.is_empty() && group.bytes().all(|byte| byte.is_ascii_digit()));
    if is_grouped { groups.concat() } else { number.into() }
}

/// The first number of four digits in a date.
pub(super) fn year(date: &str) -> Option<u16> {
    let date = whole(date);
    date.split(|c: char| !c.is_ascii_digit()).find(|number| matches!(number.len(), 4 | 8))?[..4].parse().ok()
}

const DASHES: [char; 4] = ['-', '\u{2010}', '\u{2013}', '\u{2014}'];

pub(super) fn first_page(pages: &str) -> &str {
    let is_end = |c: char| DASHES.contains(&c) || c == ',' || c == ' ';
    pages.split(is_end).next().unwrap_or_default().trim_end_matches('.')
}
