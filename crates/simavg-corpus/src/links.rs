//! The nodes, and their links to the items of a field. A link is given once by each paper that has both.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;
use simavg_graph::{LayerBuilder, Origin};

use crate::index::Index;
use crate::notes::Note;
use crate::{AUTO_MIN_PAPERS, Census, Corpus, CorpusError, Field, Options, threshold};

/// A layer with more links than this, some 3 GB of them, is taken for a mistake.
const MOST_LINKS: usize = 200_000_000;

pub(crate) struct Nodes<'a> {
    unit: Field,
    index: &'a Index,
    of_paper: Vec<Vec<u32>>,
    /// The chosen papers that have a thing of the index, even if that is no node.
    holders: Vec<usize>,
    pub(crate) census: Census,
}

/// Which things the papers have in each field, so that the layers can be built anew.
#[derive(Debug, Clone)]
pub(crate) struct Sources {
    labels: Arc<[(u32, String)]>,
    unit: Field,
    lists: BTreeMap<Field, Arc<[Vec<u32>]>>,
}

impl Sources {
    pub(crate) fn origin(&self, fields: &[Field]) -> Origin {
        let items = fields.iter().filter_map(|field| self.lists.get(field).cloned()).collect();
        Origin::new(self.labels.clone(), self.lists[&self.unit].clone(), items)
    }
}

impl<'a> Nodes<'a> {
    /// The things of the index that enough of the chosen papers have. The corpus records how many are enough.
    pub(crate) fn choose(
        index: &'a Index,
        is_chosen: &[bool],
        options: &Options,
        corpus: &mut Corpus,
    ) -> Result<Self, CorpusError> {
        let unit = options.unit;
        let own = |paper: usize| if is_chosen[paper] { index.as_nodes(paper).collect() } else { Vec::new() };
        let mut of_paper: Vec<Vec<u32>> = (0..is_chosen.len()).map(own).collect();
        let mut counts = vec![0; index.labels.len()];
        for &node in of_paper.iter().flatten() {
            counts[node as usize] += 1;
        }
        let least = match options.min_papers {
            _ if unit == Field::Papers => 1,
            AUTO_MIN_PAPERS => {
                let (least, decision) = threshold::choose(&counts, options);
                corpus.plan.push(decision);
                least
            }
            given => given,
        };
        if options.min_papers == AUTO_MIN_PAPERS {
            corpus.description.min_papers = least;
        }
        let messages = &mut corpus.messages;
        match counts.iter().copied().max().unwrap_or_default() {
            0 => return Err(CorpusError::NoNodes(unit)),
            most if most < least => return Err(CorpusError::TooFewPapers(most)),
            _ => {}
        }
        let with =
            |papers: std::ops::Range<usize>| counts.iter().filter(|&count| papers.contains(count)).count();
        let nodes = with(1..usize::MAX);
        let single = with(1..2);
        let without_node =
            of_paper.iter().zip(is_chosen).filter(|&(own, &is_chosen)| is_chosen && own.is_empty()).count();
        if without_node > 0 {
            messages.push(Note::PapersWithoutNode { papers: without_node, unit }.into());
        }
        if least > 1 {
            messages.push(Note::FewPapers { least, nodes: with(1..least), unit }.into());
        }
        if least == 0 && 2 * single > nodes && single < nodes {
            messages.push(Note::SinglePapers { single, nodes, unit }.into());
        }
        let holders = (0..of_paper.len()).filter(|&paper| !of_paper[paper].is_empty()).collect();
        for own in &mut of_paper {
            own.retain(|&node| counts[node as usize] >= least);
        }
        Ok(Self { unit, index, of_paper, holders, census: Census::new(&index.labels, &counts) })
    }

    /// Each node's place in the index, with those of its papers.
    pub(crate) fn with_papers(&self) -> Vec<(usize, Vec<usize>)> {
        let mut of_node = vec![Vec::new(); self.index.labels.len()];
        for (paper, own) in self.of_paper.iter().enumerate() {
            for &node in own {
                of_node[node as usize].push(paper);
            }
        }
        of_node.into_iter().enumerate().filter(|(_, papers)| !papers.is_empty()).collect()
    }

    /// A paper's things in a field. A layer of the nodes' own field has them as they are.
    fn items_of(&self, paper: usize, field: Field, items: &Index) -> Vec<u32> {
        if field == self.unit { items.as_nodes(paper).collect() } else { items.as_items(paper) }
    }

    pub(crate) fn sources(&self, nodes: &[(usize, Vec<usize>)], indexes: &BTreeMap<Field, Index>) -> Sources {
        let of_field = |(&field, index): (&Field, &Index)| {
            let lists: Vec<_> =
                self.holders.par_iter().map(|&paper| self.items_of(paper, field, index)).collect();
            (field, lists.into())
        };
        Sources {
            labels: nodes.iter().map(|&(node, _)| (node as u32, self.index.labels[node].clone())).collect(),
            unit: self.unit,
            lists: indexes.iter().map(of_field).collect(),
        }
    }

    pub(crate) fn linked_to(&self, field: Field, items: &Index) -> Result<LayerBuilder, CorpusError> {
        let items_of = |paper: usize| self.items_of(paper, field, items);
        let of_paper: Vec<Vec<u32>> = (0..self.of_paper.len()).into_par_iter().map(items_of).collect();
        let count = self.of_paper.iter().zip(&of_paper).map(|(nodes, items)| nodes.len() * items.len()).sum();
        if count > MOST_LINKS {
            return Err(CorpusError::TooManyLinks(field, count));
        }
        let mut links = LayerBuilder::new();
        let mut is_linked = vec![false; items.labels.len()];
        for (_, own) in self.of_paper.iter().zip(&of_paper).filter(|(nodes, _)| !nodes.is_empty()) {
            for &item in own {
                is_linked[item as usize] = true;
            }
        }
        let number =
            |(label, is_linked): (&String, bool)| if is_linked { links.new_item_number(label) } else { 0 };
        let item_numbers: Vec<u32> = items.labels.iter().zip(is_linked).map(number).collect();
        for (nodes, own) in self.of_paper.iter().zip(&of_paper) {
            for &node in nodes {
                let node = links.node_number(&self.index.labels[node as usize]);
                for &item in own {
                    links.link_numbered(node, item_numbers[item as usize], 1.0);
                }
            }
        }
        Ok(links)
    }
}
