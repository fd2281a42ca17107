//! The fields of a record in the form in which they are compared, and how each compares.

use super::names::{is_acronym, starts_alike};
use super::titles::{Nearness, Title};
use crate::grouping::Comparison;
use crate::grouping::Likeness::{self, Different, Same, Unknown};
use crate::grouping::candidates::Keys;
use crate::text::{first_number, main_words, squeezed, start};
use crate::{Author, Record};

/// The letters of a surname, and of either end of a title, that copies are expected to share.
const SURNAME_START: usize = 4;
const TITLE_END: usize = 15;
/// Longer lists of authors are compared by their start.
const AUTHORS_COMPARED: usize = 8;

/// A record in the form in which it is compared.
pub(super) struct Described<'a> {
    pub(super) record: &'a Record,
    /// In lower case.
    ids: Vec<String>,
    /// In letters and digits alone.
    pub(super) doi: String,
    pub(super) title: Title,
    pub(super) journal: String,
    pub(super) volume: &'a str,
    pub(super) issue: &'a str,
    pub(super) page: &'a str,
    pub(super) last_page: Option<u32>,
}

impl<'a> Described<'a> {
    pub(super) fn new(record: &'a Record) -> Self {
        let is_plain_number = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        let page = first_number(&record.page);
        Self {
            record,
            ids: record.ids.iter().map(|id| id.to_lowercase()).collect(),
            doi: squeezed(&record.doi),
            title: Title::new(&record.title),
            journal: main_words(&record.journal),
            volume: first_number(&record.volume),
            // Supplements and double issues are written in too many ways.
            issue: if is_plain_number(&record.issue) { first_number(&record.issue) } else { "" },
            page: if page.is_empty() && is_roman(&record.page) { &record.page } else { page },
            last_page: last_page(page, first_number(&record.last_page)),
        }
    }

    /// Its ids and its DOI.
    pub(super) fn identifiers(&self) -> impl Iterator<Item = &str> {
        self.ids.iter().chain([&self.doi]).map(String::as_str).filter(|identifier| !identifier.is_empty())
    }

    pub(super) fn forget(&mut self, identifier: &str) {
        self.ids.retain(|id| id != identifier);
        if self.doi == identifier {
            self.doi.clear();
        }
    }

    pub(super) fn add_keys(&self, keys: &mut Keys) {
        for identifier in self.identifiers() {
            keys.add(identifier);
        }
        let letters = &self.title.letters;
        if letters.is_empty() {
            return;
        }
        // Some short titles, such as `Editorial`, are too common to be a key alone.
        keys.add((letters, if self.title.is_telling() { None } else { self.record.year }));
        let surname = self.record.authors.first().map(|author| squeezed(&author.surname)).unwrap_or_default();
        let surname = start(&surname, SURNAME_START);
        keys.add((surname, start(letters, TITLE_END)));
        keys.add((surname, &letters[letters.ceil_char_boundary(letters.len().saturating_sub(TITLE_END))..]));
        if !self.page.is_empty() {
            keys.add((self.record.year, self.volume, self.page));
            keys.add((surname, self.page));
        }
    }

    pub(super) fn comparison(&self, other: &Self) -> Comparison {
        let titles = match self.title.nearness(&other.title) {
            Nearness::Equal => Same,
            Nearness::Part | Nearness::Unknown => Unknown,
            _ => Different,
        };
        let years = match self.years_apart(other) {
            Some(0) => Same,
            Some(1) | None => Unknown,
            Some(_) => Different,
        };
        Comparison::of([
            self.ids(other),
            self.dois(other),
            titles,
            self.authors(other),
            years,
            self.journals(other),
            self.volumes(other),
            Likeness::of(self.issue, other.issue),
            self.pages(other),
        ])
    }

    pub(super) fn ids(&self, other: &Self) -> Likeness {
        Likeness::of_any(self.ids.iter().flat_map(|own| other.ids.iter().map(|id| Likeness::of_ids(own, id))))
    }

    /// Some exports cut a DOI at a sign, or add to it.
    pub(super) fn dois(&self, other: &Self) -> Likeness {
        let is_cut = |short: &Self, long: &Self| {
            let rest = long.record.doi.get(short.record.doi.len()..).unwrap_or_default();
            long.doi.starts_with(&short.doi) && rest.starts_with(['(', '<', ';', '[', '&', '?', '#'])
        };
        Likeness::by(&self.doi, &other.doi, |_, _| is_cut(self, other) || is_cut(other, self))
    }

    /// The first author is the same, or else most of the others are, in any order.
    pub(super) fn authors(&self, other: &Self) -> Likeness {
        let [own, others] =
            [self, other].map(|it| &it.record.authors[..it.record.authors.len().min(AUTHORS_COMPARED)]);
        let (Some(first), Some(other_first)) = (own.first(), others.first()) else { return Unknown };
        if first.resembles(other_first) {
            return Same;
        }
        let found = |own: &[Author], others: &[Author]| {
            own.iter().filter(|author| others.iter().any(|other| author.resembles(other))).count()
        };
        let shared = found(own, others).min(found(others, own));
        if 2 * shared > own.len().max(others.len()) { Same } else { Different }
    }

    pub(super) fn years_apart(&self, other: &Self) -> Option<u16> {
        Some(self.record.year?.abs_diff(other.record.year?))
    }

    pub(super) fn journals(&self, other: &Self) -> Likeness {
        let share_id = self.record.journal_ids.iter().any(|id| other.record.journal_ids.contains(id));
        Likeness::by(&self.journal, &other.journal, |a, b| share_id || starts_alike(a, b) || is_acronym(a, b))
    }

    /// Where a journal has no volumes, some databases write the year.
    pub(super) fn volumes(&self, other: &Self) -> Likeness {
        let is_year = |it: &Self| it.record.year.is_some() && it.volume.parse().ok() == it.record.year;
        match Likeness::of(self.volume, other.volume) {
            Different if is_year(self) != is_year(other) => Unknown,
            likeness => likeness,
        }
    }

    pub(super) fn ends_with(&self, other: &Self) -> bool {
        self.last_page.is_some() && self.last_page == other.last_page
    }

    /// One database may give the article's number where another gives its page.
    pub(super) fn pages(&self, other: &Self) -> Likeness {
        const DIGITS_OF_A_PAGE: usize = 5;
        let [own, others] = [self, other].map(|it| it.page.len() > DIGITS_OF_A_PAGE);
        if own == others { Likeness::of(self.page, other.page) } else { Unknown }
    }
}

fn is_roman(page: &str) -> bool {
    page.bytes().all(|byte| b"ivxl".contains(&byte))
}

/// MEDLINE writes pages 240 to 243 as `240-3`.
fn last_page(first: &str, last: &str) -> Option<u32> {
    if last.is_empty() || first.is_empty() {
        return None;
    }
    format!("{}{last}", &first[..first.len().saturating_sub(last.len())]).parse().ok()
}
