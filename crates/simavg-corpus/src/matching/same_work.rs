//! Whether two references are to one work.

use super::names::{are_unrelated, may_stand_for, starts_alike};
use crate::author::cited_surname;
use crate::grouping::Likeness::{self, Different, Same, Unknown};
use crate::grouping::candidates::Keys;
use crate::grouping::{Comparison, Evidence, Strength};
use crate::text::{first_number, is_small_word, push_squeezed, push_words, start, words};
use crate::{Citation, Reference};

const ID: Evidence = Evidence::new(Strength::Certain, "the same id in a database");
const DOI: Evidence = Evidence::new(Strength::Certain, "the same DOI");
const WORDING: Evidence = Evidence::new(Strength::Strong, "the same but for punctuation and letter case");
const TITLE_AND_PLACE: Evidence =
    Evidence::new(Strength::Strong, "the same first author, year, title, volume and page");
const PLACE: Evidence = Evidence::new(Strength::Fair, "the same first author, year, volume and page");
const TITLE: Evidence = Evidence::new(Strength::Fair, "the same first author, year and title");
const SOURCE: Evidence =
    Evidence::new(Strength::Weak, "the same first author, year and source, and nothing against it");

/// The letters of a surname that spellings of it are expected to share.
const SURNAME_START: usize = 4;
/// A shorter title, such as `Introduction`, does not name a work by itself.
const TELLING_TITLE: usize = 15;
/// Longer parts are compared by their start.
const LONGEST_PART: usize = 400;
/// In a source with one of these words, two pages are two papers. In another book they are two passages.
const COLLECTIONS: [&str; 14] = [
    "p",
    "proc",
    "proceedings",
    "c",
    "conf",
    "conference",
    "symp",
    "symposium",
    "workshop",
    "ieee",
    "acm",
    "hdb",
    "handbook",
    "encyclopedia",
];

#[derive(Clone, Copy)]
enum Part {
    Id,
    Dois,
    Text,
    Surname,
    Initial,
    Year,
    Title,
    Source,
    Volume,
    Page,
    Issue,
    /// The start of each one's surname.
    Coauthors,
}

const PARTS: usize = Part::Coauthors as usize + 1;

/// A reference in the form in which it is compared.
#[derive(Clone, Copy)]
pub(super) struct Cited<'a> {
    text: &'a str,
    form: &'a Form,
}

/// Where a reference's parts end in its text.
#[derive(PartialEq)]
struct Form {
    ends: [u32; PARTS],
    has_doubtful_source: bool,
}

/// The texts of some references in one, since a corpus has millions.
pub(super) struct Batch {
    text: String,
    forms: Vec<Form>,
}

impl Batch {
    pub(super) fn new<'a>(references: impl Iterator<Item = &'a Reference> + Clone) -> Self {
        let mut text = String::with_capacity(references.clone().map(Reference::length).sum());
        let forms = references.map(|reference| Form::write(&reference.citation(), &mut text)).collect();
        Self { text, forms }
    }

    pub(super) fn cited(&self) -> impl Iterator<Item = Cited<'_>> {
        let mut rest = &self.text[..];
        self.forms.iter().map(move |form| {
            let text;
            (text, rest) = rest.split_at(form.ends[PARTS - 1] as usize);
            Cited { text, form }
        })
    }
}

impl Form {
    fn write(cited: &Citation<'_>, text: &mut String) -> Self {
        let before = text.len();
        let mut ends = [0; PARTS];
        let mut add = |part: Part, write: &dyn Fn(&mut String)| {
            write(text);
            ends[part as usize] = (text.len() - before) as u32;
        };
        let surname = cited.surname();
        add(Part::Id, &|out| out.push_str(cited.id));
        add(Part::Dois, &|out| {
            let before = out.len();
            out.push_str(cited.doi);
            out[before..].make_ascii_lowercase();
        });
        add(Part::Text, &|out| push_squeezed(out, cited.text));
        add(Part::Surname, &|out| push_squeezed(out, surname));
        add(Part::Initial, &|out| {
            let given = cited.author.strip_prefix(surname).unwrap_or_default();
            push_squeezed(out, start(given.trim_start_matches(|c: char| !c.is_alphanumeric()), 1));
        });
        add(Part::Year, &|out| out.push_str(cited.year));
        add(Part::Title, &|out| push_name(out, cited.title));
        add(Part::Source, &|out| push_name(out, cited.source));
        add(Part::Volume, &|out| push_squeezed(out, cited.volume.trim_start_matches('0')));
        add(Part::Page, &|out| push_squeezed(out, cited.page.trim_start_matches('0')));
        add(Part::Issue, &|out| out.push_str(first_number(cited.issue)));
        add(Part::Coauthors, &|out| push_coauthors(out, cited.coauthors));
        Self { ends, has_doubtful_source: cited.has_doubtful_source }
    }
}

impl Cited<'_> {
    fn get(&self, part: Part) -> &str {
        let start = (part as usize).checked_sub(1).map_or(0, |before| self.form.ends[before]);
        &self.text[start as usize..self.form.ends[part as usize] as usize]
    }

    fn has(&self, part: Part) -> bool {
        !self.get(part).is_empty()
    }

    fn likeness(&self, other: &Self, part: Part) -> Likeness {
        Likeness::of(self.get(part), other.get(part))
    }

    fn dois(&self) -> impl Iterator<Item = &str> {
        words(self.get(Part::Dois))
    }

    pub(super) fn has_identifier(&self) -> bool {
        self.has(Part::Id) || self.has(Part::Dois)
    }

    fn is_located(&self) -> bool {
        self.has(Part::Volume) && self.has(Part::Page)
    }

    pub(super) fn add_keys(&self, keys: &mut Keys) {
        for stated in self.dois().chain([self.get(Part::Id), self.get(Part::Text)]) {
            if !stated.is_empty() {
                keys.add(stated);
            }
        }
        let who_and_when = (start(self.get(Part::Surname), SURNAME_START), self.get(Part::Year));
        if self.has(Part::Volume) {
            keys.add((who_and_when, self.get(Part::Volume)));
        }
        if self.has(Part::Title) {
            keys.add((who_and_when, self.get(Part::Title).replace(' ', "")));
        }
        if !self.is_located() {
            // The first letter of a book's name is all that its abbreviation is sure to have.
            for letter in
                [Part::Title, Part::Source].into_iter().filter_map(|name| self.get(name).chars().next())
            {
                keys.add((who_and_when, letter));
            }
        }
    }

    pub(super) fn comparison(&self, other: &Self) -> Comparison {
        let are_papers = [self, other].iter().any(|it| {
            it.has(Part::Volume) || words(it.get(Part::Source)).any(|word| COLLECTIONS.contains(&word))
        });
        Comparison::of([
            Likeness::of_ids(self.get(Part::Id), other.get(Part::Id)),
            self.likeness_of_dois(other),
            if self.has_rival_doi(other) {
                Different
            } else if self.shares_doi(other) {
                Same
            } else {
                Unknown
            },
            self.surnames(other),
            self.likeness(other, Part::Initial),
            self.coauthors(other),
            self.likeness(other, Part::Year),
            self.titles(other),
            self.book_names(other),
            self.likeness(other, Part::Volume),
            self.likeness(other, Part::Issue),
            if are_papers { self.likeness(other, Part::Page) } else { Unknown },
        ])
    }

    pub(super) fn evidence(&self, other: &Self) -> Option<&'static Evidence> {
        let ids = Likeness::of_ids(self.get(Part::Id), other.get(Part::Id));
        if ids == Same {
            return Some(&ID);
        }
        if self.shares_doi(other) {
            return if self.is_other_work_under_one_doi(other) { None } else { Some(&DOI) };
        }
        if self.has(Part::Text) || other.has(Part::Text) {
            return if self.get(Part::Text) == other.get(Part::Text) { Some(&WORDING) } else { None };
        }
        if ids == Different
            || self.get(Part::Year) != other.get(Part::Year)
            || self.has(Part::Surname) != other.has(Part::Surname)
            || self.surnames(other) == Different
            || self.likeness(other, Part::Volume) == Different
        {
            return None;
        }
        let evidence = if self.is_located() && other.is_located() && self.likeness(other, Part::Page) == Same
        {
            self.evidence_at_one_page(other)
        } else {
            self.evidence_without_page(other)
        }?;
        Some(if self.text == other.text && self.form == other.form { &WORDING } else { evidence })
    }

    fn evidence_at_one_page(&self, other: &Self) -> Option<&'static Evidence> {
        let titles = self.titles(other);
        let both_have_titles = self.has(Part::Title) && other.has(Part::Title);
        if self.has_rival_doi(other)
            || titles == Different
            || (!both_have_titles && are_unrelated(self.get(Part::Source), other.get(Part::Source)))
        {
            return None;
        }
        Some(if titles == Same { &TITLE_AND_PLACE } else { &PLACE })
    }

    fn evidence_without_page(&self, other: &Self) -> Option<&'static Evidence> {
        let titles = self.titles(other);
        let both_have_titles = self.has(Part::Title) && other.has(Part::Title);
        if self.likeness_of_dois(other) == Different || titles == Different {
            return None;
        }
        if titles == Same && letters(self.get(Part::Title)).count() >= TELLING_TITLE {
            return Some(&TITLE);
        }
        let [own_source, other_source] = [self, other].map(|it| it.get(Part::Source));
        if self.likeness(other, Part::Page) == Different
            || (!self.has(Part::Year) && own_source != other_source)
        {
            return None;
        }
        if both_have_titles {
            if titles != Same && !self.lacks_subtitle_of(other) && !other.lacks_subtitle_of(self) {
                return None;
            }
        } else if [
            self.likeness(other, Part::Initial),
            self.likeness(other, Part::Issue),
            self.coauthors(other),
        ]
        .contains(&Different)
        {
            return None;
        }
        // Without an author, a word or two in common say too little.
        let has_one_source = if self.has(Part::Surname) {
            starts_alike(own_source, other_source)
        } else {
            self.likeness(other, Part::Source) == Same
        };
        let is_one = (has_one_source && self.get(Part::Volume) == other.get(Part::Volume))
            || self.has_as_source_the_title_of(other)
            || other.has_as_source_the_title_of(self);
        if is_one { Some(if titles == Same { &TITLE } else { &SOURCE }) } else { None }
    }

    fn shares_doi(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|it| it.get(Part::Dois));
        if own == others || own.is_empty() || others.is_empty() {
            return own == others && !own.is_empty();
        }
        (own.contains(' ') || others.contains(' '))
            && words(own).any(|doi| words(others).any(|other| doi == other))
    }

    fn likeness_of_dois(&self, other: &Self) -> Likeness {
        Likeness::by(self.get(Part::Dois), other.get(Part::Dois), |_, _| self.shares_doi(other))
    }

    /// Chapters and abstracts are cited by the DOI of their book or supplement. Web of Science gives some books
    /// the DOI of a stranger's article, and lists several DOIs where it is in doubt.
    fn is_other_work_under_one_doi(&self, other: &Self) -> bool {
        let differs = |part: Part| self.likeness(other, part) == Different;
        let has_several = self.dois().chain(other.dois()).any(|doi| Some(doi) != self.dois().next());
        if self.surnames(other) == Different {
            differs(Part::Year) || differs(Part::Page) || self.titles(other) == Different
        } else {
            differs(Part::Page) && (self.titles(other) == Different || (has_several && differs(Part::Volume)))
        }
    }

    /// An archive gives an article a second DOI, but its publisher only one. A DOI may also be cut short.
    fn has_rival_doi(&self, other: &Self) -> bool {
        let are_rivals = |a: &str, b: &str| {
            let is_cut = |short: &str, long: &str| {
                long.strip_prefix(short).is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
            };
            a.split('/').next() == b.split('/').next() && !is_cut(a, b) && !is_cut(b, a)
        };
        !self.shares_doi(other) && self.dois().any(|own| other.dois().any(|doi| are_rivals(own, doi)))
    }

    /// One database may keep a part of a double name, or a given name after it.
    fn surnames(&self, other: &Self) -> Likeness {
        let starts = |short: &str, long: &str| short.len() >= SURNAME_START && long.starts_with(short);
        Likeness::by(self.get(Part::Surname), other.get(Part::Surname), |a, b| starts(a, b) || starts(b, a))
    }

    /// A list may be cut short, so it differs only if each has a name that the other lacks.
    fn coauthors(&self, other: &Self) -> Likeness {
        let is_within = |few: &str, more: &str| words(few).all(|name| words(more).any(|other| other == name));
        Likeness::by(self.get(Part::Coauthors), other.get(Part::Coauthors), |a, b| {
            is_within(a, b) || is_within(b, a)
        })
    }

    /// They differ if the longer lacks more than half the words of the shorter.
    fn titles(&self, other: &Self) -> Likeness {
        let mut both = [self, other].map(|it| it.get(Part::Title));
        if both.contains(&"") {
            return Unknown;
        }
        if letters(both[0]).eq(letters(both[1])) {
            return Same;
        }
        both.sort_by_key(|title| (words(title).count(), *title));
        let [short, long] = both;
        let shared = words(short).filter(|word| words(long).any(|other| may_stand_for(word, other))).count();
        if 2 * shared >= words(short).count() { Unknown } else { Different }
    }

    fn lacks_subtitle_of(&self, other: &Self) -> bool {
        let [short, long] = [self, other].map(|it| letters(it.get(Part::Title)));
        let length = short.clone().count();
        length >= TELLING_TITLE
            && long.clone().count() >= length + TELLING_TITLE
            && long.take(length).eq(short)
    }

    /// Of references that have nothing but the name of a book. Two that start alike may shorten its rest differently.
    fn book_names(&self, other: &Self) -> Likeness {
        const WORDS_THAT_NAME: usize = 2;
        if [self, other].iter().any(|it| it.has(Part::Volume) || it.has(Part::Title) || it.has(Part::Dois)) {
            return Unknown;
        }
        let [own, others] = [self, other].map(|it| it.get(Part::Source));
        let common = || words(own).zip(words(others)).take_while(|(a, b)| may_stand_for(a, b)).count();
        match Likeness::of(own, others) {
            Different if starts_alike(own, others) || common() >= WORDS_THAT_NAME => Unknown,
            likeness => likeness,
        }
    }

    fn has_as_source_the_title_of(&self, other: &Self) -> bool {
        let is_unlocated = !self.has(Part::Volume) && !self.has(Part::Title) && self.has(Part::Surname);
        let may_be_book =
            !other.has(Part::Volume) && (!other.has(Part::Page) || other.form.has_doubtful_source);
        is_unlocated
            && may_be_book
            && letters(self.get(Part::Source)).count() >= TELLING_TITLE / 2
            && starts_alike(self.get(Part::Source), other.get(Part::Title))
    }
}

fn letters(words: &str) -> impl Iterator<Item = u8> + Clone {
    words.bytes().filter(|&byte| byte != b' ')
}

/// The words of a title or a source that every way of citing it keeps.
fn push_name(out: &mut String, name: &str) {
    let name = name.strip_prefix("A ").or_else(|| name.strip_prefix("a ")).unwrap_or(name);
    let name = &name[..name.floor_char_boundary(LONGEST_PART)];
    push_words(out, name, |word| !is_small_word(word) && !matches!(word, "an" | "to"));
}

fn push_coauthors(out: &mut String, names: &str) {
    for name in names[..names.floor_char_boundary(LONGEST_PART)].split(',') {
        let surname = cited_surname(name);
        let is_initials = surname.contains('.') || surname.chars().count() < 2;
        if !is_initials && !surname.eq_ignore_ascii_case("et al") {
            push_squeezed(out, start(surname, SURNAME_START));
            out.push(' ');
        }
    }
}
