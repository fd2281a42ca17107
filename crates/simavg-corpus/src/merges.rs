//! What was merged, what must not be, and the names that stay known.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;

use crate::Field;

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

/// The setting `keep_apart`, which remembers the names that it met.
pub(crate) struct Apart {
    entries: BTreeSet<String>,
    unmet: Mutex<BTreeSet<String>>,
}

impl Apart {
    pub(crate) fn new(entries: &[String]) -> Self {
        let is_kind = |word: &str| word == "records" || Field::ALL.iter().any(|field| field.as_str() == word);
        let mut all = BTreeSet::new();
        for entry in entries.iter().map(|entry| entry.trim().to_lowercase()) {
            // Names hold commas, so only a list of kinds is split.
            if entry.split(',').all(is_kind) {
                all.extend(entry.split(',').map(|kind| kind.replace("records", "papers")));
            } else {
                all.insert(entry);
            }
        }
        Self {
            unmet: Mutex::new(all.iter().filter(|entry| !is_kind(entry)).cloned().collect()),
            entries: all,
        }
    }

    /// Whether the spelling with this name may be joined with others.
    pub(crate) fn allows<S: AsRef<str>>(&self, field: Field, name: impl FnOnce() -> S) -> bool {
        if self.entries.is_empty() {
            return true;
        }
        let name = name().as_ref().to_lowercase();
        let is_named = self.entries.contains(&name);
        if is_named && let Ok(mut unmet) = self.unmet.lock() {
            unmet.remove(&name);
        }
        !is_named && !self.entries.contains(field.as_str())
    }

    pub(crate) fn unmet(self) -> Vec<String> {
        self.unmet.into_inner().map(Vec::from_iter).unwrap_or_default()
    }
}
