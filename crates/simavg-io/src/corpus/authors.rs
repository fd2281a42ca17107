//! Who is who: by a database's id, else by surname and initials, unless the given names conflict.

use std::collections::{HashMap, HashSet};

use crate::text::plain;

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Author {
    /// An id, or the surname with the initials.
    key: String,
    /// The given names that are spelled out, run together. It is empty beside an id.
    given: String,
    pub(super) name: String,
    full_name: String,
}

impl Author {
    pub(super) fn with_id(id: &str, name: Option<&str>) -> Self {
        let name = name.map_or(id.into(), |name| format!("{name} ({id})"));
        Self { key: id.into(), given: String::new(), full_name: name.clone(), name }
    }

    /// From `Orlo, Ana B.`, `Orlo AB`, `Orlo A.B.`, `A. Orlo` or `Ana Orlo`.
    pub(super) fn named(name: &str) -> Self {
        let (surname, given) = match (name.split_once(','), name.rsplit_once(' ')) {
            (Some(parts), _) => parts,
            (_, Some((surname, last))) if is_initials(last) => (surname, last),
            (_, Some((given, surname))) => (surname, given),
            _ => (name, ""),
        };
        let words = || given.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
        let initials: String = words()
            .flat_map(|word| word.chars().take(if is_initials(word) { usize::MAX } else { 1 }))
            .collect();
        let given = words().filter(|word| !is_initials(word)).collect::<String>().to_lowercase();
        Self {
            key: plain(&format!("{surname} {initials}")),
            given,
            name: name.into(),
            full_name: name.into(),
        }
    }

    /// From the short and the full form of one name.
    pub(super) fn in_full(short: &str, full: &str) -> Self {
        let Self { given, full_name, .. } = Self::named(full);
        Self { given, full_name, ..Self::named(short) }
    }
}

/// Up to three capitals, or any number with full stops.
fn is_initials(word: &str) -> bool {
    let is_short = word.split(['.', '-']).all(|part| part.chars().count() <= 3);
    is_short && word.chars().all(|c| c.is_uppercase() || c == '.' || c == '-')
}

/// One label for each person.
pub(super) struct Directory<'a> {
    /// The keys under which different given names occur.
    contested: HashSet<&'a str>,
    labels: HashMap<(&'a str, &'a str), &'a str>,
}

impl<'a> Directory<'a> {
    pub(super) fn new(authors: impl Iterator<Item = &'a Author> + Clone, match_initials: bool) -> Self {
        let mut first_given = HashMap::new();
        let spelled_out = authors.clone().filter(|author| !author.given.is_empty() && !match_initials);
        let contested = spelled_out
            .filter(|author| *first_given.entry(&author.key).or_insert(&author.given) != &author.given);
        let mut this =
            Self { contested: contested.map(|author| author.key.as_str()).collect(), labels: HashMap::new() };
        for author in authors {
            let person = this.person(author);
            this.labels.entry(person).or_insert(if person.1.is_empty() {
                &author.name
            } else {
                &author.full_name
            });
        }
        this
    }

    fn person(&self, author: &'a Author) -> (&'a str, &'a str) {
        (&author.key, if self.contested.contains(&author.key[..]) { &author.given } else { "" })
    }

    pub(super) fn label(&self, author: &'a Author) -> &'a str {
        self.labels[&self.person(author)]
    }

    pub(super) fn contested(&self) -> usize {
        self.contested.len()
    }
}
