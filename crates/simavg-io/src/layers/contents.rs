//! What each source held.

use std::collections::BTreeMap;

use simavg_corpus::Record;

/// What one source held. A file that only names the nodes of another holds neither layers nor records.
#[derive(Debug, Clone, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct SourceContents {
    /// Its layers, before any are pooled or left out.
    pub layers: Vec<String>,
    /// The number of its bibliographic records from each database.
    pub records: BTreeMap<String, usize>,
}

impl SourceContents {
    pub(super) fn of_records(records: &[Record]) -> Self {
        let mut this = Self::default();
        for same in records.chunk_by(|a, b| a.database == b.database) {
            *this.records.entry(same[0].database.clone()).or_default() += same.len();
        }
        this
    }
}
