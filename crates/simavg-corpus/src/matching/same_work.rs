//! Whether two references are to one work. That depends on the two alone, so more records cannot undo it.

use super::names::{are_unrelated, may_stand_for, starts_alike};
use crate::Citation;
use crate::text::{main_words, squeezed};

/// The letters of a surname that spellings of it are expected to share.
const SURNAME_START: usize = 4;
/// A shorter title, such as `Introduction`, does not name a work by itself.
const TELLING_TITLE: usize = 15;

/// A reference in the form in which it is compared.
pub(super) struct Cited<'a> {
    id: &'a str,
    dois: Vec<String>,
    surname: String,
    initial: Option<char>,
    year: &'a str,
    title: Vec<String>,
    source: Vec<String>,
    has_doubtful_source: bool,
    volume: String,
    page: String,
    text: String,
}

/// References that share none of these are not compared.
#[derive(Hash)]
pub(super) enum Key<'a> {
    Stated(&'a str),
    Volume(&'a str, &'a str, &'a str),
    Title(&'a str, &'a str, String),
    /// The first letter of a book's name, which is all that its abbreviation is sure to have.
    Book(&'a str, &'a str, Option<char>),
}

/// A reference that has none of these may fit several works.
pub(super) fn is_precise(cited: &Citation<'_>) -> bool {
    !cited.id.is_empty() || !cited.doi.is_empty() || (!cited.volume.is_empty() && !cited.page.is_empty())
}

fn differ(a: &str, b: &str) -> bool {
    !a.is_empty() && !b.is_empty() && a != b
}

impl<'a> Cited<'a> {
    pub(super) fn new(cited: Citation<'a>) -> Self {
        let number = |text: &str| squeezed(text).trim_start_matches('0').to_owned();
        let words = |text: &str| {
            main_words(text).into_iter().filter(|word| word != "an" && word != "to").collect::<Vec<_>>()
        };
        let without_article = |mut words: Vec<String>| {
            if words.len() > 1 && words[0] == "a" {
                words.remove(0);
            }
            words
        };
        let surname = cited.surname();
        Self {
            id: cited.id,
            dois: cited.doi.split_whitespace().map(str::to_lowercase).collect(),
            surname: squeezed(surname),
            initial: squeezed(cited.author.strip_prefix(surname).unwrap_or_default()).chars().next(),
            year: cited.year,
            title: without_article(words(cited.title)),
            source: without_article(words(cited.source)),
            has_doubtful_source: cited.has_doubtful_source,
            volume: number(cited.volume),
            page: number(cited.page),
            text: squeezed(cited.text),
        }
    }

    pub(super) fn keys(&self) -> Vec<Key<'_>> {
        let stated = self.dois.iter().map(String::as_str).chain([self.id, &self.text]);
        let mut keys: Vec<Key<'_>> = stated.filter(|key| !key.is_empty()).map(Key::Stated).collect();
        let end = self.surname.char_indices().nth(SURNAME_START).map_or(self.surname.len(), |(at, _)| at);
        let start = &self.surname[..end];
        if !self.volume.is_empty() {
            keys.push(Key::Volume(start, self.year, &self.volume));
        }
        if !self.title.is_empty() {
            keys.push(Key::Title(start, self.year, self.title.concat()));
        }
        if self.volume.is_empty() || self.page.is_empty() {
            let names = [&self.title, &self.source].into_iter().filter_map(|name| name.first());
            keys.extend(names.map(|word| Key::Book(start, self.year, word.chars().next())));
        }
        keys
    }

    pub(super) fn is_same_work(&self, other: &Self) -> bool {
        if !self.id.is_empty() && self.id == other.id {
            return true;
        }
        if self.dois.iter().any(|doi| other.dois.contains(doi)) {
            // Web of Science gives some books the DOI of a stranger's article.
            return !(differ(self.year, other.year)
                && !self.surname.is_empty()
                && !other.surname.is_empty()
                && !self.has_surname_of(other));
        }
        if !self.text.is_empty() || !other.text.is_empty() {
            return self.text == other.text;
        }
        let has_two_ids = !self.id.is_empty() && self.id.split(':').next() == other.id.split(':').next();
        if has_two_ids
            || self.year != other.year
            || !self.has_surname_of(other)
            || differ(&self.volume, &other.volume)
        {
            return false;
        }
        let titles = self.titles_agree(other);
        let is_located = |cited: &Self| !cited.volume.is_empty() && !cited.page.is_empty();
        if is_located(self) && is_located(other) && self.page == other.page {
            return !self.has_rival_doi(other)
                && titles.unwrap_or_else(|| !are_unrelated(&self.source, &other.source));
        }
        let has_two_dois = !self.dois.is_empty() && !other.dois.is_empty();
        let has_two_initials = self.initial.zip(other.initial).is_some_and(|(a, b)| a != b);
        if has_two_dois || (has_two_initials && titles != Some(true)) {
            return false;
        }
        if self.title == other.title && self.title.concat().len() >= TELLING_TITLE {
            return true;
        }
        if differ(&self.page, &other.page) || (self.year.is_empty() && self.source != other.source) {
            return false;
        }
        match titles {
            Some(_) if !self.has_title_of(other) => false,
            _ if self.volume == other.volume && self.has_source_of(other) => true,
            _ => self.is_same_book(other) || other.is_same_book(self),
        }
    }

    /// One database may keep a part of a double name, or a given name after it.
    fn has_surname_of(&self, other: &Self) -> bool {
        let starts = |short: &str, long: &str| short.len() >= SURNAME_START && long.starts_with(short);
        self.surname == other.surname
            || starts(&self.surname, &other.surname)
            || starts(&other.surname, &self.surname)
    }

    /// An archive gives an article a second DOI, but its publisher only one. A DOI may also be cut short.
    fn has_rival_doi(&self, other: &Self) -> bool {
        let are_rivals = |a: &str, b: &str| {
            let is_cut = |short: &str, long: &str| {
                long.strip_prefix(short).is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
            };
            a.split('/').next() == b.split('/').next() && !is_cut(a, b) && !is_cut(b, a)
        };
        self.dois.iter().any(|own| other.dois.iter().any(|doi| are_rivals(own, doi)))
    }

    /// Whether half the words of the shorter title are in the other, if both have one.
    fn titles_agree(&self, other: &Self) -> Option<bool> {
        let mut both = [&self.title, &other.title];
        both.sort_by_key(|title| (title.len(), *title));
        let shared =
            both[0].iter().filter(|word| both[1].iter().any(|other| may_stand_for(word, other))).count();
        if both[0].is_empty() { None } else { Some(2 * shared >= both[0].len()) }
    }

    /// Whether the titles are the same, but for a subtitle that one lacks.
    fn has_title_of(&self, other: &Self) -> bool {
        let own = self.title.concat();
        let others = other.title.concat();
        let lacks_subtitle = |short: &str, long: &str| {
            short.len() >= TELLING_TITLE
                && long.len() >= short.len() + TELLING_TITLE
                && long.starts_with(short)
        };
        own == others || lacks_subtitle(&own, &others) || lacks_subtitle(&others, &own)
    }

    fn has_source_of(&self, other: &Self) -> bool {
        // Without an author, a word or two in common say too little.
        if self.surname.is_empty() {
            self.source == other.source && !self.source.is_empty()
        } else {
            starts_alike(&self.source, &other.source)
        }
    }

    /// Whether this one gives as its source what the other gives as its title.
    fn is_same_book(&self, other: &Self) -> bool {
        let is_unlocated = self.volume.is_empty() && self.title.is_empty() && !self.surname.is_empty();
        let may_be_book = other.volume.is_empty() && (other.page.is_empty() || other.has_doubtful_source);
        is_unlocated
            && may_be_book
            && self.source.concat().len() >= TELLING_TITLE / 2
            && starts_alike(&self.source, &other.title)
    }
}
