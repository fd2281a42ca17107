//! What a study says of its papers before any map: their years, and the leading things of each field.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::Field;
use crate::fields::Role;
use crate::index::Index;
use crate::papers::Paper;

/// The fields that an overview lists before the papers themselves. The keywords may be the authors' alone.
pub(crate) fn listed_fields(keywords: Field) -> [Field; 6] {
    [Field::Journals, Field::Authors, Field::Countries, Field::Institutions, keywords, Field::References]
}

/// What the papers have, whatever the nodes and the layers are.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Catalogue {
    entries: Vec<Entry>,
    listings: Vec<Listing>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Entry {
    /// Whether it is from the years that were asked for.
    is_chosen: bool,
    label: String,
    year: Option<u16>,
    citations: Option<u64>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Listing {
    field: Field,
    labels: Vec<String>,
    of_paper: Vec<Vec<u32>>,
}

/// The years and the leading things of some papers.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Overview {
    /// The community whose papers these are, from 0, or `None` for the whole corpus.
    pub community: Option<usize>,
    /// The number of the papers.
    pub papers: usize,
    /// Whether a paper has one node at most, as among journals, and so belongs to one community at most.
    pub has_one_node_at_most: bool,
    /// How many of them appeared in each year.
    pub years: BTreeMap<u16, usize>,
    /// A ranking for each field that the corpus has, and last one of the papers.
    pub rankings: Vec<Ranking>,
}

/// The things of one field, from that with the most papers down, or the papers from the most cited down.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ranking {
    /// The field.
    pub field: Field,
    /// The number of papers that have any of its things.
    pub papers: usize,
    /// The leading things.
    pub leaders: Vec<Leader>,
}

/// One row of a [`Ranking`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Leader {
    /// Its label.
    pub label: String,
    /// The papers that have it, each counted once. Those of a cited work cite it.
    pub papers: usize,
    /// The sum of their citations, if any is known. A cited work has none.
    pub citations: Option<u64>,
}

impl Catalogue {
    pub(crate) fn new(
        papers: &[Paper<'_>],
        is_chosen: &[bool],
        fields: [Field; 6],
        mut indexes: BTreeMap<Field, Index>,
    ) -> Self {
        let entry = |(paper, &is_chosen): (&Paper<'_>, &bool)| {
            let heading = [paper.short_label(), paper.text(|copy| &copy.title).into()];
            let label = if heading.contains(&String::new()) { paper.label() } else { heading.join(", ") };
            Entry { is_chosen, label, year: paper.year(), citations: paper.citations() }
        };
        let mut listings = Vec::new();
        for field in fields {
            let Some(index) = indexes.remove(&field) else { continue };
            let of_paper: Vec<Vec<u32>> =
                (0..papers.len()).into_par_iter().map(|paper| index.as_nodes(paper).collect()).collect();
            if of_paper.iter().any(|own| !own.is_empty()) {
                listings.push(Listing { field, labels: index.labels, of_paper });
            }
        }
        Self { entries: papers.par_iter().zip(is_chosen).map(entry).collect(), listings }
    }

    pub(crate) fn chosen_papers(&self) -> Vec<usize> {
        (0..self.entries.len()).filter(|&paper| self.entries[paper].is_chosen).collect()
    }

    /// One for each community with its papers, and with up to `most` rows in each ranking.
    pub(crate) fn overviews(
        &self,
        unit: Field,
        scopes: &[(Option<usize>, Vec<usize>)],
        most: usize,
    ) -> Vec<Overview> {
        let has_citations = self.entries.iter().any(|entry| entry.citations.is_some());
        let has_one_node_at_most = matches!(unit, Field::Papers | Field::Journals);
        let of_scope = |(community, papers): &(Option<usize>, Vec<usize>)| {
            let entries = || papers.iter().filter_map(|&paper| self.entries.get(paper));
            let mut years = BTreeMap::new();
            for year in entries().filter_map(|entry| entry.year) {
                *years.entry(year).or_default() += 1;
            }
            let mut rankings: Vec<Ranking> =
                self.listings.par_iter().map(|listing| self.ranking(listing, papers, most)).collect();
            if has_citations {
                let rows = entries().map(|entry| Tally {
                    label: &entry.label,
                    papers: 1,
                    citations: entry.citations,
                });
                rankings.push(Ranking {
                    field: Field::Papers,
                    papers: papers.len(),
                    leaders: leaders(rows.collect(), most),
                });
            }
            Overview { community: *community, has_one_node_at_most, papers: papers.len(), years, rankings }
        };
        scopes.par_iter().map(of_scope).collect()
    }

    fn ranking(&self, listing: &Listing, papers: &[usize], most: usize) -> Ranking {
        let has_own_citations = listing.field.row().role != Role::Cited;
        let mut tallies = foldhash::HashMap::<u32, Tally<'_>>::default();
        let mut with_any = 0;
        for (entry, own) in
            papers.iter().filter_map(|&paper| self.entries.get(paper).zip(listing.of_paper.get(paper)))
        {
            with_any += usize::from(!own.is_empty());
            for &thing in own {
                let Some(label) = listing.labels.get(thing as usize) else { continue };
                let tally = tallies.entry(thing).or_insert(Tally { label, papers: 0, citations: None });
                tally.papers += 1;
                if has_own_citations && let Some(more) = entry.citations {
                    tally.citations = Some(more.saturating_add(tally.citations.unwrap_or(0)));
                }
            }
        }
        Ranking {
            field: listing.field,
            papers: with_any,
            leaders: leaders(tallies.into_values().collect(), most),
        }
    }
}

struct Tally<'a> {
    label: &'a str,
    papers: usize,
    citations: Option<u64>,
}

/// Of those with as many papers the more cited leads, and then the first by its label.
fn leaders(mut tallies: Vec<Tally<'_>>, most: usize) -> Vec<Leader> {
    let order = |a: &Tally<'_>, b: &Tally<'_>| {
        (Reverse((a.papers, a.citations)), a.label).cmp(&(Reverse((b.papers, b.citations)), b.label))
    };
    if tallies.len() > most {
        tallies.select_nth_unstable_by(most, order);
        tallies.truncate(most);
    }
    tallies.sort_unstable_by(order);
    tallies
        .into_iter()
        .map(|Tally { label, papers, citations }| Leader { label: label.into(), papers, citations })
        .collect()
}
