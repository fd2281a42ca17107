//! The merges of a reading, as its three lists.

use simavg_corpus::Merge;

use crate::nodes::thesaurus::PLAIN_KIND;

/// Why a merge was made, and how much it changed.
#[derive(Debug, Clone, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct MergeDetail {
    /// Why the two are one. Where other spellings stand between them, this is the weakest step.
    pub evidence: String,
    /// The links that it moved. Those of a thesaurus are not counted.
    pub links: Option<usize>,
    /// The spelling that it joined, in full.
    pub joins: String,
}

#[derive(Default)]
pub(super) struct Merges {
    pub(super) merges: Vec<(String, String)>,
    pub(super) merge_kinds: Vec<String>,
    pub(super) merge_details: Vec<MergeDetail>,
}

impl Merges {
    pub(super) fn new(of_corpus: Vec<Merge>, replaced: Vec<(String, String)>) -> Self {
        let mut this = Self::default();
        for Merge { field, name, label, joins, evidence, links, .. } in of_corpus {
            this.merges.push((name, label));
            this.merge_kinds.push(field.as_str().into());
            this.merge_details.push(MergeDetail { evidence, links: Some(links), joins });
        }
        for (label, by) in replaced {
            this.merges.push((label, by.clone()));
            this.merge_kinds.push(PLAIN_KIND.into());
            this.merge_details.push(MergeDetail { evidence: "the thesaurus".into(), links: None, joins: by });
        }
        this
    }
}
