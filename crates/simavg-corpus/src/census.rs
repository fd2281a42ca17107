//! The things that could be nodes, before a threshold leaves any out.

use std::cmp::Reverse;
use std::collections::BTreeMap;

/// More than anyone reads, and few enough for a document.
const LISTED: usize = 1000;

/// How many papers the things of the unit have. It says what any threshold would leave.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Census {
    /// Numbers of papers in rising order, each with how many things have that many.
    pub nodes_by_papers: Vec<(usize, usize)>,
    /// The things with the most papers, up to 1,000, and how many each has.
    pub largest: Vec<(String, usize)>,
}

impl Census {
    pub(crate) fn new(labels: &[String], papers: &[usize]) -> Self {
        let mut nodes_by_papers = BTreeMap::new();
        for &count in papers.iter().filter(|&&count| count > 0) {
            *nodes_by_papers.entry(count).or_default() += 1;
        }
        Self {
            nodes_by_papers: nodes_by_papers.into_iter().collect(),
            largest: Self::largest_of(labels, papers),
        }
    }

    /// The labels with the highest counts above 0, as [`largest`](Self::largest) lists them.
    pub fn largest_of(labels: &[String], counts: &[usize]) -> Vec<(String, usize)> {
        let mut ranked: Vec<(Reverse<usize>, &String)> = counts
            .iter()
            .zip(labels)
            .filter(|&(&count, _)| count > 0)
            .map(|(&count, label)| (Reverse(count), label))
            .collect();
        if ranked.len() > LISTED {
            ranked.select_nth_unstable(LISTED);
            ranked.truncate(LISTED);
        }
        ranked.sort_unstable();
        ranked.into_iter().map(|(Reverse(count), label)| (label.clone(), count)).collect()
    }
}
