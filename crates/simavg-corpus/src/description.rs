//! What a study would say of its data.

use std::collections::BTreeMap;

use crate::{Field, Years};

/// Where a corpus comes from, and what was made of it.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Description {
    /// The number of records from each database.
    pub databases: BTreeMap<String, usize>,
    /// The number of all records.
    pub records: usize,
    /// The number of papers that they describe, within `years`.
    pub papers: usize,
    /// How many of those appeared in each year.
    pub papers_by_year: Vec<(u16, usize)>,
    /// The nodes.
    pub unit: Field,
    /// The layers.
    pub fields: Vec<Field>,
    /// The years that were asked for.
    pub years: Option<Years>,
    /// The fewest papers that a node had to have.
    pub min_papers: usize,
    /// How many of the papers have `references`, `keywords` and `abstracts`. An older description does not say.
    #[cfg_attr(feature = "serde", serde(default))]
    pub papers_with: BTreeMap<String, usize>,
}
