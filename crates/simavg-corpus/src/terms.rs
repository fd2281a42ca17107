//! What the papers of a community are about.
//!
//! One paper gives its rare words to all its nodes, so everything here is counted in papers.

use std::cmp::Reverse;
use std::collections::HashMap;

use rayon::prelude::*;

use crate::Field;
use crate::index::Index;

/// A term is common in a community if this share of its papers have it. The fewest papers that can share a term
/// may do so by chance, and must be a larger share.
const COMMON_SHARE: f64 = 0.1;
const FEWEST_PAPERS: usize = 2;
const COMMON_SHARE_OF_FEWEST: f64 = 0.25;
/// It is typical if its likelihood-ratio statistic against the whole corpus reaches this. Chance gives one term in
/// twenty as much.
const TYPICAL_STATISTIC: f64 = 2.7;
/// The terms that are kept for each community and field. Some may be of no use in a name.
const MOST_TERMS: usize = 25;

/// A keyword, a word, an author or the like that is both common and typical among the papers of a community.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct TypicalTerm {
    /// The community, from 0.
    pub community: usize,
    /// What kind of term it is.
    pub field: Field,
    /// Its label, in the short form if it has one.
    pub term: String,
    /// The share of the community's papers that have it.
    pub share_inside: f64,
    /// The share of all papers that do.
    pub share_overall: f64,
}

/// The things of one field that several papers have.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Terms {
    pub(crate) field: Field,
    labels: Vec<String>,
    of_paper: Vec<Vec<u32>>,
}

/// The papers of each community. A paper has a weight in each: the share of its nodes that lie there.
pub(crate) struct Members {
    of_community: Vec<Vec<(usize, f64)>>,
    /// The papers that are in any.
    papers: usize,
}

impl Members {
    /// Takes each node's community and papers.
    pub(crate) fn new<'a>(nodes: impl Iterator<Item = (usize, &'a [usize])>) -> Self {
        let mut pairs = Vec::new();
        for (community, own) in nodes {
            pairs.extend(own.iter().map(|&paper| (paper, community)));
        }
        pairs.par_sort_unstable();
        let count = pairs.iter().map(|&(_, community)| community + 1).max().unwrap_or_default();
        let mut this = Self { of_community: vec![Vec::new(); count], papers: 0 };
        for of_paper in pairs.chunk_by(|(a, _), (b, _)| a == b) {
            this.papers += 1;
            for same in of_paper.chunk_by(|a, b| a == b) {
                let (paper, community) = same[0];
                this.of_community[community].push((paper, same.len() as f64 / of_paper.len() as f64));
            }
        }
        this
    }
}

/// The papers of a community that have one term.
#[derive(Default)]
struct Tally {
    papers: usize,
    weight: f64,
}

impl Terms {
    /// Only the papers that `has_node` count.
    pub(crate) fn new(field: Field, index: &Index, has_node: &[bool]) -> Self {
        let things_of = |paper: usize| index.as_nodes(paper).filter(move |_| has_node[paper]);
        let mut counts = vec![0; index.labels.len()];
        for thing in (0..has_node.len()).flat_map(things_of) {
            counts[thing as usize] += 1;
        }
        let mut labels = Vec::new();
        let mut numbers = vec![None; counts.len()];
        for thing in (0..counts.len()).filter(|&thing| counts[thing] >= FEWEST_PAPERS) {
            numbers[thing] = Some(labels.len() as u32);
            let short = index.short_labels.get(thing).filter(|short| !short.is_empty());
            labels.push(short.unwrap_or(&index.labels[thing]).clone());
        }
        let terms_of = |paper: usize| things_of(paper).filter_map(|thing| numbers[thing as usize]).collect();
        Self { field, labels, of_paper: (0..has_node.len()).into_par_iter().map(terms_of).collect() }
    }

    /// By community, and the most typical first.
    pub(crate) fn typical(&self, members: &Members) -> Vec<TypicalTerm> {
        let overall = self.tallies(members.of_community.iter().flatten());
        let of_community = |(community, own): (usize, &Vec<(usize, f64)>)| {
            let size: f64 = own.iter().map(|(_, weight)| weight).sum();
            let mut found = Vec::new();
            for (term, tally) in self.tallies(own.iter()) {
                let Some(label) = self.labels.get(term as usize) else { continue };
                // A paper's weights add up to 1, so this counts each paper once.
                let share_overall = overall[&term].weight.round() / members.papers as f64;
                let share_inside = tally.papers as f64 / own.len() as f64;
                let weighted_share = tally.weight / size;
                let needed = if tally.papers > FEWEST_PAPERS { COMMON_SHARE } else { COMMON_SHARE_OF_FEWEST };
                let is_common = tally.papers >= FEWEST_PAPERS && share_inside >= needed;
                let is_typical = weighted_share > share_overall
                    && share_inside >= share_overall
                    && 2.0 * size * divergence(weighted_share, share_overall) >= TYPICAL_STATISTIC;
                if is_common && is_typical {
                    let term = label.clone();
                    let typical =
                        TypicalTerm { community, field: self.field, term, share_inside, share_overall };
                    found.push((weighted_share * (weighted_share / share_overall).ln(), typical));
                }
            }
            found
                .sort_by(|(a, first), (b, second)| b.total_cmp(a).then_with(|| first.term.cmp(&second.term)));
            found.into_iter().take(MOST_TERMS).map(|(_, term)| term)
        };
        members.of_community.par_iter().enumerate().flat_map_iter(of_community).collect()
    }

    fn tallies<'a>(
        &self,
        papers: impl Iterator<Item = &'a (usize, f64)>,
    ) -> HashMap<u32, Tally, foldhash::fast::FixedState> {
        let mut tallies = HashMap::<u32, Tally, _>::default();
        for &(paper, weight) in papers {
            for &term in self.of_paper.get(paper).into_iter().flatten() {
                let tally = tallies.entry(term).or_default();
                tally.papers += 1;
                tally.weight += weight;
            }
        }
        tallies
    }
}

/// Kullback and Leibler's, of a coin that comes up with the chance `p` from one with the lower chance `q`.
fn divergence(p: f64, q: f64) -> f64 {
    let of_rest = if p < 1.0 { (1.0 - p) * ((1.0 - p) / (1.0 - q)).ln() } else { 0.0 };
    p * (p / q).ln() + of_rest
}

/// The commonest members of communities of keywords. Each keyword comes with its community and its number of papers.
pub(crate) fn leading_keywords(
    field: Field,
    mut keywords: Vec<(usize, &String, usize)>,
    members: &Members,
) -> Vec<TypicalTerm> {
    keywords.sort_by_key(|&(community, label, papers)| (community, Reverse(papers), label));
    let mut leaders = Vec::new();
    for own in keywords.chunk_by(|(a, _, _), (b, _, _)| a == b) {
        for &(community, label, papers) in own.iter().take(MOST_TERMS) {
            leaders.push(TypicalTerm {
                community,
                field,
                term: label.clone(),
                share_inside: papers as f64 / members.of_community[community].len() as f64,
                share_overall: papers as f64 / members.papers as f64,
            });
        }
    }
    leaders
}
