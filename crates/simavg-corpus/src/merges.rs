//! What was merged, what must not be, and the names that stay known.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;

use crate::{Field, MergeRow};

/// A name that was found to be another's.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Merge {
    /// What it is the name of.
    pub field: Field,
    /// The name.
    pub name: String,
    /// The label that it has now.
    pub label: String,
    /// The spelling that gave that label, named in the same way as this one.
    pub joins: String,
    /// Why the two are one. Where other spellings stand between them, this is the weakest step.
    pub evidence: String,
    /// The links that it moved: one for each paper that has the name, or all those of a record.
    pub links: usize,
}

/// The names by which a corpus's nodes go, besides their labels.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Aliases(BTreeMap<String, String>);

impl Aliases {
    /// A name that two nodes have, or that is some node's label, is no alias.
    pub(crate) fn new<'a>(labels: &'a [String], names: impl Iterator<Item = (&'a str, u32)>) -> Self {
        let mut owners: BTreeMap<String, Option<u32>> = BTreeMap::new();
        for (name, node) in names {
            let owner = owners.entry(name.to_lowercase()).or_insert(Some(node));
            if *owner != Some(node) {
                *owner = None;
            }
        }
        for label in labels {
            owners.remove(&label.to_lowercase());
        }
        Self(
            owners
                .into_iter()
                .filter_map(|(name, node)| Some((name, labels[node? as usize].clone())))
                .collect(),
        )
    }

    /// The label of the node that goes by this name in any letter case, or else the name itself.
    pub fn label<'a>(&'a self, name: &'a str) -> &'a str {
        let Self(labels) = self;
        if labels.is_empty() { name } else { labels.get(&name.to_lowercase()).map_or(name, String::as_str) }
    }
}

/// What the user says about merges: the setting `keep_apart`, and a table. It remembers the names that it never met.
pub(crate) struct Overrulings<'a> {
    apart: BTreeSet<String>,
    rows: &'a [MergeRow],
    unmet_apart: Mutex<BTreeSet<String>>,
    unmet_rows: Mutex<BTreeSet<String>>,
}

impl<'a> Overrulings<'a> {
    pub(crate) fn new(keep_apart: &[String], rows: &'a [MergeRow]) -> Self {
        let is_kind = |word: &str| word == "records" || Field::ALL.iter().any(|field| field.as_str() == word);
        let mut apart = BTreeSet::new();
        for entry in keep_apart.iter().map(|entry| entry.trim().to_lowercase()) {
            // Names hold commas, so only a list of kinds is split.
            if entry.split(',').all(is_kind) {
                apart.extend(entry.split(',').map(|kind| kind.replace("records", "papers")));
            } else {
                apart.insert(entry);
            }
        }
        let names = apart.iter().filter(|entry| !is_kind(entry)).cloned().collect();
        Self { apart, rows, unmet_apart: Mutex::new(names), unmet_rows: Mutex::default() }
    }

    /// Whether the spelling with this name may be joined with others.
    pub(crate) fn allows<S: AsRef<str>>(&self, field: Field, name: impl FnOnce() -> S) -> bool {
        if self.apart.is_empty() {
            return true;
        }
        let name = name().as_ref().to_lowercase();
        let is_named = self.apart.contains(&name);
        if is_named && let Ok(mut unmet) = self.unmet_apart.lock() {
            unmet.remove(&name);
        }
        !is_named && !self.apart.contains(field.as_str())
    }

    pub(crate) fn rows_of(&self, field: Field) -> impl Iterator<Item = &'a MergeRow> {
        self.rows.iter().filter(move |row| row.field == field)
    }

    pub(crate) fn note_unknown(&self, name: &str) {
        if let Ok(mut unmet) = self.unmet_rows.lock() {
            unmet.insert(name.into());
        }
    }

    /// The names of `keep_apart` that no spelling has, and those of the rows that would undo a merge.
    pub(crate) fn into_unmet(self) -> [Vec<String>; 2] {
        [self.unmet_apart, self.unmet_rows]
            .map(|names| names.into_inner().map(Vec::from_iter).unwrap_or_default())
    }
}
