//! What the papers of several nodes come to. Authors share papers, so their own counts cannot be added.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use crate::fields::Role;
use crate::index::Index;
use crate::overview::{Catalogue, Overview};
use crate::papers::Paper;
use crate::terms::{Members, Terms, leading_keywords};
use crate::{Census, Field, TypicalTerm};

/// The papers of a corpus's nodes.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Papers {
    /// Each paper's year and citations.
    facts: Vec<(Option<u16>, Option<u64>)>,
    /// By the node's label in lower case.
    of_node: BTreeMap<String, Vec<usize>>,
    #[cfg_attr(feature = "serde", serde(default))]
    unit: Field,
    #[cfg_attr(feature = "serde", serde(default))]
    terms: Vec<Terms>,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(crate) catalogue: Catalogue,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(crate) census: Census,
    /// The paper of each record as it was given, if the nodes are papers.
    #[cfg_attr(feature = "serde", serde(default))]
    pub(crate) of_record: Vec<u32>,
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
    /// The things that could have been nodes.
    pub fn census(&self) -> &Census {
        &self.census
    }

    /// `nodes` gives each node's place in the index of the unit, and its papers.
    pub(crate) fn new(
        unit: Field,
        papers: &[Paper<'_>],
        nodes: &[(usize, Vec<usize>)],
        indexes: &BTreeMap<Field, &Index>,
    ) -> Self {
        let facts = |paper: &Paper<'_>| {
            (paper.year(), if unit.row().role == Role::Cited { None } else { paper.citations() })
        };
        let mut has_node = vec![false; papers.len()];
        for &paper in nodes.iter().flat_map(|(_, own)| own) {
            has_node[paper] = true;
        }
        let labels = &indexes[&unit].labels;
        let with_terms = indexes.par_iter().filter(|&(&field, _)| field != Field::Papers);
        let mut terms: Vec<Terms> =
            with_terms.map(|(&field, index)| Terms::new(field, index, &has_node)).collect();
        // Nodes that name their communities come before any other terms.
        terms.sort_by_key(|terms| !(terms.field == unit && unit.row().role == Role::Naming));
        Self {
            facts: papers.iter().map(facts).collect(),
            of_node: nodes.iter().map(|(node, own)| (labels[*node].to_lowercase(), own.clone())).collect(),
            unit,
            terms,
            catalogue: Catalogue::default(),
            census: Census::default(),
            of_record: Vec::new(),
        }
    }

    /// What the papers of each community have in common, for nodes with these labels and communities. The terms are
    /// in order of community, then of field, and the best first. Where the nodes are keywords, words or countries, those of a
    /// community are its own commonest members.
    ///
    /// `None` if no node has a paper, or if release 0.2 stored the papers.
    pub fn typical_terms(&self, labels: &[String], communities: &[usize]) -> Option<Vec<TypicalTerm>> {
        let mut nodes = Vec::new();
        for (label, &community) in labels.iter().zip(communities) {
            if let Some(own) = self.of_node.get(&label.to_lowercase()) {
                nodes.push((community, label, own));
            }
        }
        if nodes.is_empty() || self.terms.is_empty() {
            return None;
        }
        let members = Members::new(nodes.iter().map(|&(community, _, own)| (community, own.as_slice())));
        let mut found = Vec::new();
        for terms in &self.terms {
            if terms.field == self.unit && self.unit.row().role == Role::Naming {
                let keywords = nodes.iter().map(|&(community, label, own)| (community, label, own.len()));
                found.extend(leading_keywords(self.unit, keywords.collect(), &members));
            } else {
                found.extend(terms.typical(&members));
            }
        }
        found.sort_by_key(|term| term.community);
        Some(found)
    }

    /// The overview of all papers, and then that of each community's own, for nodes with these labels and communities.
    /// A paper is a community's own if it has one of its nodes. Each ranking has up to `most` rows.
    ///
    /// It is empty without a corpus, or if release 0.2 stored the papers.
    pub fn overviews(&self, labels: &[String], communities: &[usize], most: usize) -> Vec<Overview> {
        let all = self.catalogue.chosen_papers();
        if all.is_empty() {
            return Vec::new();
        }
        let mut of_community: BTreeMap<usize, BTreeSet<usize>> = BTreeMap::new();
        for (label, &community) in labels.iter().zip(communities) {
            of_community
                .entry(community)
                .or_default()
                .extend(self.of_node.get(&label.to_lowercase()).into_iter().flatten());
        }
        let mut scopes = vec![(None, all)];
        scopes
            .extend(of_community.into_iter().map(|(community, own)| (Some(community), Vec::from_iter(own))));
        self.catalogue.overviews(self.unit, &scopes, most)
    }

    /// For each record in the order in which they were given, the place among these labels of the paper that it describes.
    /// It is empty unless the nodes are papers.
    pub fn nodes_of_records(&self, labels: &[String]) -> Vec<Option<usize>> {
        let mut node_of_paper = vec![None; self.facts.len()];
        for (node, label) in labels.iter().enumerate() {
            for &paper in self.of_node.get(&label.to_lowercase()).into_iter().flatten() {
                node_of_paper[paper] = Some(node);
            }
        }
        self.of_record.iter().map(|&paper| node_of_paper[paper as usize]).collect()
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
