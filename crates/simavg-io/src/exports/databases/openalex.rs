//! OpenAlex's works: its JSON, the layouts of its CSV, and its JSON as pandas writes it into a table.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;
use simavg_corpus::{Address, Author, Record, Reference};

use super::fields::{Fields, Plain, doi, id, issns, reference_by_id, values, year};
use crate::exports::python_literal;
use crate::text::clean;

const NAME: &str = "OpenAlex";
/// The null author, the deleted author and the deleted work each stand for many.
const PLACEHOLDERS: [&str; 3] = ["A9999999999", "A5317838346", "W4285719527"];

/// A work, or a page of them. Any field may be null, or left out by `select=`.
#[derive(Default, Deserialize)]
pub(crate) struct Work {
    pub(crate) results: Option<Vec<Work>>,
    id: Option<String>,
    doi: Option<String>,
    title: Option<String>,
    display_name: Option<String>,
    /// A number, unless another program wrote the file again.
    publication_year: Option<Value>,
    cited_by_count: Option<Value>,
    primary_location: Option<Location>,
    biblio: Option<Place>,
    authorships: Option<Vec<Authorship>>,
    is_authors_truncated: Option<bool>,
    referenced_works: Option<Vec<String>>,
    keywords: Option<Vec<Entity>>,
    topics: Option<Vec<Entity>>,
    /// What older snapshots have in place of keywords and topics.
    concepts: Option<Vec<Entity>>,
    abstract_inverted_index: Option<Box<RawValue>>,
}

#[derive(Deserialize)]
struct Location {
    source: Option<Entity>,
}

#[derive(Default, Deserialize)]
struct Place {
    volume: Option<Value>,
    issue: Option<Value>,
    first_page: Option<Value>,
    last_page: Option<Value>,
}

#[derive(Deserialize)]
struct Authorship {
    author: Option<Entity>,
    raw_author_name: Option<String>,
    institutions: Option<Vec<Entity>>,
    countries: Option<Vec<Option<String>>>,
}

#[derive(Default, Deserialize)]
struct Entity {
    id: Option<String>,
    display_name: Option<String>,
    issn_l: Option<String>,
    country_code: Option<String>,
}

/// `W123` of `https://openalex.org/W123`, or nothing for a placeholder.
fn short(id: &str) -> &str {
    id.rsplit('/').next().filter(|id| !PLACEHOLDERS.contains(id)).unwrap_or_default()
}

fn text(value: Option<String>) -> String {
    clean(&value.unwrap_or_default()).into_owned()
}

fn scalar(value: Option<Value>) -> String {
    value.map(|value| value.to_string().trim_matches('"').trim_end_matches(".0").into()).unwrap_or_default()
}

fn author(id: &str, name: &str) -> Option<Author> {
    let is_placeholder = ["", "deleted author", "null author_id"].contains(&&name.to_lowercase()[..]);
    match short(id) {
        id if id.starts_with('A') => Some(Author::named(name).with_id(id)),
        _ if is_placeholder => None,
        _ => Some(Author::named(name)),
    }
}

fn reference(work: &str) -> Option<Reference> {
    reference_by_id("openalex", short(work))
}

fn journal_ids(id: &str, issn: &str) -> Vec<String> {
    values(id, "|").take(1).map(|id| short(&id).into()).chain(issns(issn)).collect()
}

impl Authorship {
    fn take_addresses(&mut self) -> Vec<Address> {
        let institution = |it: Entity| {
            Address::of_institution(&text(it.display_name), short(&text(it.id)))
                .in_country(&text(it.country_code))
        };
        let countries = self
            .countries
            .take()
            .into_iter()
            .flatten()
            .map(|code| Address::default().in_country(&text(code)));
        self.institutions.take().into_iter().flatten().map(institution).chain(countries).collect()
    }

    fn into_author(self) -> Option<Author> {
        let Entity { id, display_name, .. } = self.author.unwrap_or_default();
        let id = text(id);
        let name = if short(&id).is_empty() {
            self.raw_author_name.or(display_name)
        } else {
            display_name.or(self.raw_author_name)
        };
        author(&id, &text(name))
    }
}

fn abstract_text(index: &RawValue) -> String {
    let places: BTreeMap<String, Vec<usize>> = serde_json::from_str(index.get()).unwrap_or_default();
    let words: BTreeMap<usize, &str> = places
        .iter()
        .flat_map(|(word, places)| places.iter().map(move |&place| (place, word.as_str())))
        .collect();
    Vec::from_iter(words.into_values()).join(" ")
}

impl Work {
    /// Whether this is a work at all, and not some other JSON object.
    pub(crate) fn is_known(&self) -> bool {
        self.authorships.is_some()
            || self.referenced_works.is_some()
            || self.id.as_ref().is_some_and(|id| id.contains("openalex.org/W"))
    }

    pub(crate) fn forget_abstract(&mut self) {
        self.abstract_inverted_index = None;
    }

    pub(crate) fn into_record(self) -> Record {
        let source = self.primary_location.and_then(|location| location.source).unwrap_or_default();
        let subjects = self.keywords.into_iter().chain(self.topics.or(self.concepts)).flatten();
        let place = self.biblio.unwrap_or_default();
        let mut record = Record::default();
        record.database = NAME.into();
        record.ids.extend(id("openalex", short(&text(self.id))));
        record.doi = doi(&text(self.doi));
        record.title = text(self.title.or(self.display_name));
        record.year = year(&scalar(self.publication_year));
        record.journal = text(source.display_name);
        record.journal_ids = journal_ids(&text(source.id), &text(source.issn_l));
        record.volume = scalar(place.volume);
        record.issue = scalar(place.issue);
        record.page = scalar(place.first_page);
        record.last_page = scalar(place.last_page);
        let mut authorships = self.authorships.unwrap_or_default();
        record.addresses = authorships.iter_mut().flat_map(Authorship::take_addresses).collect();
        record.authors = authorships.into_iter().filter_map(Authorship::into_author).collect();
        record.lacks_authors = self.is_authors_truncated.unwrap_or_default();
        record.references =
            self.referenced_works.iter().flatten().filter_map(|work| reference(work)).collect();
        record.add_index_keywords(subjects.map(|subject| text(subject.display_name)).collect());
        record.citations = scalar(self.cited_by_count).parse().ok();
        if let Some(index) = self.abstract_inverted_index {
            record.abstract_text = abstract_text(&index);
        }
        record
    }
}

pub(crate) fn is_header(has: &dyn Fn(&str) -> bool) -> bool {
    let dotted =
        ["authorships.author.id", "authorships.author.display_name", "primary_location.source.display_name"];
    dotted.into_iter().any(has)
        || (has("id") && (has("authorships") || (has("referenced_works") && has("display_name"))))
        || (has("Title")
            && (has("Work ID") || (has("Author") && (has("Author IDs") || has("Citation count")))))
}

pub(crate) fn record(fields: Fields<'_>) -> Record {
    let names = Plain {
        title: &["display_name", "title"],
        year: &["publication_year", "Year"],
        doi: &["doi"],
        journal: &["primary_location.source.display_name", "Source"],
        volume: &["biblio.volume"],
        issue: &["biblio.issue"],
        page: &["biblio.first_page"],
        last_page: &["biblio.last_page"],
        abstract_text: &["abstract"],
        citations: &["cited_by_count", "Citation count"],
        ..Plain::default()
    };
    let mut record = fields.record(NAME, names);
    record.ids.extend(id("openalex", short(&fields.first(&["id", "Work ID"]))));
    record.journal_ids = journal_ids(
        &fields.first(&["primary_location.source.id"]),
        &fields.first(&["primary_location.source.issn_l"]),
    );
    let names = list(&fields.first(&["authorships.author.display_name", "Author"]));
    let ids = list(&fields.first(&["authorships.author.id", "Author IDs"]));
    // An author without an id leaves a gap in the list of ids, or makes it shorter.
    record.authors = match (names.len() == ids.len(), ids.concat().is_empty()) {
        (true, _) => ids.iter().zip(&names).filter_map(|(id, name)| author(id, name)).collect(),
        (_, true) => names.iter().filter_map(|name| author("", name)).collect(),
        _ => ids.iter().filter_map(|id| author(id, "")).collect(),
    };
    record.references =
        list(&fields.first(&["referenced_works"])).iter().filter_map(|work| reference(work)).collect();
    for subjects in [
        &["keywords.display_name", "Keyword"][..],
        &["topics.display_name", "primary_topic.display_name", "Topic"],
    ] {
        record.add_index_keywords(list(&fields.first(subjects)));
    }
    record.addresses = addresses(fields);
    add_nested(fields, &mut record);
    record
}

fn addresses(fields: Fields<'_>) -> Vec<Address> {
    let names = list(&fields.first(&["authorships.institutions.display_name", "Institution"]));
    let mut ids = list(&fields.first(&["authorships.institutions.id", "Institution IDs"]));
    if ids.len() != names.len() {
        ids = vec![String::new(); names.len()];
    }
    let institutions = names.iter().zip(&ids).map(|(name, id)| Address::of_institution(name, short(id)));
    // Among codes, NA is Namibia and no gap.
    let countries = fields.first(&["authorships.countries", "Country"]);
    let codes = countries.split(['|', ',', '[', ']', '\'', '"']);
    institutions
        .chain(codes.map(|code| Address::default().in_country(code)))
        .filter(|it| *it != Address::default())
        .collect()
}

/// The entries of `a|b` or of `['a', 'b']`, with a gap as an empty one.
fn list(cell: &str) -> Vec<String> {
    match python_literal::parse::<Vec<Option<String>>>(cell) {
        Some(entries) => entries.into_iter().map(text).collect(),
        None => cell.split('|').map(|entry| values(entry, "|").collect()).collect(),
    }
}

/// pandas leaves lists of objects, and perhaps objects, in one cell.
fn add_nested(fields: Fields<'_>, record: &mut Record) {
    let cell = |name| fields.first(&[name]);
    let work = Work {
        primary_location: python_literal::parse(&cell("primary_location")),
        authorships: python_literal::parse(&cell("authorships")),
        keywords: python_literal::parse(&cell("keywords")),
        topics: python_literal::parse(&cell("topics")),
        ..Work::default()
    };
    let nested = work.into_record();
    record.add_index_keywords(nested.keywords);
    record.addresses.extend(nested.addresses);
    if record.authors.is_empty() {
        record.authors = nested.authors;
    }
    if record.journal.is_empty() {
        record.journal = nested.journal;
        record.journal_ids = nested.journal_ids;
    }
}
