//! What the papers of several nodes come to. Authors share papers, so their own counts cannot be added.

use std::collections::{BTreeMap, BTreeSet};

use crate::Field;
use crate::papers::Paper;

/// The papers of a corpus's nodes.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Papers {
    /// Each paper's year and citations.
    facts: Vec<(Option<u16>, Option<u64>)>,
    /// By the node's label in lower case.
    of_node: BTreeMap<String, Vec<usize>>,
}

/// Some papers, each counted once.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Totals {
    /// Their number.
    pub papers: usize,
    /// The sum of their citations, if any is known.
    pub citations: Option<u64>,
    /// The mean of their years, if any is known.
    pub mean_year: Option<f64>,
}

impl Papers {
    pub(crate) fn new<'a>(
        unit: Field,
        papers: &[Paper<'_>],
        nodes: impl Iterator<Item = (&'a String, &'a Vec<usize>)>,
    ) -> Self {
        let facts = |paper: &Paper<'_>| {
            (paper.year(), if unit == Field::References { None } else { paper.citations() })
        };
        Self {
            facts: papers.iter().map(facts).collect(),
            of_node: nodes.map(|(label, own)| (label.to_lowercase(), own.clone())).collect(),
        }
    }

    /// The totals of the papers that any of these nodes has.
    pub fn totals<'a>(&self, labels: impl IntoIterator<Item = &'a str>) -> Totals {
        let own: BTreeSet<_> = labels
            .into_iter()
            .filter_map(|label| self.of_node.get(&label.to_lowercase()))
            .flatten()
            .collect();
        Totals::of(own.iter().filter_map(|&&paper| self.facts.get(paper).copied()))
    }
}

impl Totals {
    pub(crate) fn of(facts: impl Iterator<Item = (Option<u16>, Option<u64>)> + Clone) -> Self {
        let years = || facts.clone().filter_map(|(year, _)| year).map(f64::from);
        Self {
            papers: facts.clone().count(),
            citations: facts.clone().filter_map(|(_, citations)| citations).reduce(u64::saturating_add),
            mean_year: years().reduce(|a, b| a + b).map(|sum| sum / years().count() as f64),
        }
    }
}
