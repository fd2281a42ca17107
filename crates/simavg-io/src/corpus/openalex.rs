//! OpenAlex's works, from its JSON and from both layouts of its CSV.

use serde::Deserialize;

use super::authors::Author;
use super::record::{Fields, Record, Reference, issns, keywords_in, values};
use crate::text::clean;

/// Any field may be null, or left out by `select=`.
#[derive(Deserialize)]
pub(crate) struct Work {
    id: Option<String>,
    doi: Option<String>,
    title: Option<String>,
    display_name: Option<String>,
    /// A number, unless another program wrote the file again.
    publication_year: Option<serde_json::Value>,
    primary_location: Option<Location>,
    authorships: Option<Vec<Authorship>>,
    referenced_works: Option<Vec<String>>,
    keywords: Option<Vec<Entity>>,
    topics: Option<Vec<Entity>>,
    /// What older snapshots have in place of keywords and topics.
    concepts: Option<Vec<Entity>>,
}

#[derive(Deserialize)]
struct Location {
    source: Option<Entity>,
}

#[derive(Deserialize)]
struct Authorship {
    author: Option<Entity>,
}

#[derive(Default, Deserialize)]
struct Entity {
    id: Option<String>,
    display_name: Option<String>,
    issn_l: Option<String>,
}

/// `W123` of `https://openalex.org/W123`.
fn short(id: &str) -> &str {
    id.rsplit('/').next().unwrap_or_default()
}

fn text(value: Option<String>) -> String {
    clean(&value.unwrap_or_default()).into_owned()
}

fn author(id: &str, name: &str) -> Option<Author> {
    let name = Some(name).filter(|name| !name.is_empty());
    if short(id).starts_with('A') { Some(Author::with_id(short(id), name)) } else { name.map(Author::named) }
}

fn journal_ids(id: &str, issn: &str) -> Vec<String> {
    values(id, "|").take(1).map(|id| short(&id).into()).chain(issns(issn)).collect()
}

impl Work {
    /// Whether this is a work at all, and not some other JSON object.
    pub(crate) fn is_known(&self) -> bool {
        self.authorships.is_some()
            || self.referenced_works.is_some()
            || self.id.as_ref().is_some_and(|id| id.contains("openalex.org/W"))
    }

    pub(crate) fn into_record(self) -> Record {
        let source = self.primary_location.and_then(|location| location.source).unwrap_or_default();
        let authors = self.authorships.into_iter().flatten().filter_map(|authorship| authorship.author);
        let subjects = self.keywords.into_iter().chain(self.topics.or(self.concepts)).flatten();
        Record {
            id: short(&text(self.id)).into(),
            doi: text(self.doi),
            title: text(self.title.or(self.display_name)),
            year: self
                .publication_year
                .map(|year| year.to_string().trim_matches('"').trim_end_matches(".0").into())
                .unwrap_or_default(),
            journal: text(source.display_name),
            journal_ids: journal_ids(&text(source.id), &text(source.issn_l)),
            authors: authors
                .filter_map(|person| author(&text(person.id), &text(person.display_name)))
                .collect(),
            references: self
                .referenced_works
                .iter()
                .flatten()
                .map(|id| Reference::new(short(id).into(), ""))
                .collect(),
            keywords: subjects.map(|subject| text(subject.display_name).to_lowercase()).collect(),
        }
    }
}

pub(crate) fn record(fields: Fields<'_>) -> Record {
    let (names, ids) = (
        fields.first(&["authorships.author.display_name", "Author"]),
        fields.first(&["authorships.author.id", "Author IDs"]),
    );
    let [names, ids] = [&names, &ids].map(|list| list.split('|').map(str::trim).collect::<Vec<_>>());
    // An author without an id leaves a gap in the list of ids, or makes it shorter.
    let authors = match (names.len() == ids.len(), &ids[..]) {
        (true, _) => ids.iter().zip(names).filter_map(|(id, name)| author(id, name)).collect(),
        (_, [""]) => names.into_iter().filter_map(|name| author("", name)).collect(),
        _ => ids.into_iter().filter_map(|id| author(id, "")).collect(),
    };
    let subjects = [
        fields.first(&["keywords.display_name", "Keyword"]),
        fields.first(&["topics.display_name", "primary_topic.display_name", "Topic"]),
    ];
    Record {
        id: short(&fields.first(&["id", "Work ID"])).into(),
        doi: fields.first(&["doi"]),
        title: fields.first(&["display_name", "title"]),
        year: fields.first(&["publication_year", "Year"]),
        journal: fields.first(&["primary_location.source.display_name", "Source"]),
        journal_ids: journal_ids(
            &fields.first(&["primary_location.source.id"]),
            &fields.first(&["primary_location.source.issn_l"]),
        ),
        authors,
        references: values(&fields.first(&["referenced_works"]), "|")
            .map(|id| Reference::new(short(&id).into(), ""))
            .collect(),
        keywords: keywords_in(&subjects.join("|"), "|"),
    }
}
