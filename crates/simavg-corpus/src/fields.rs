//! Which fields a run needs, and the index of each.

use std::collections::{BTreeMap, BTreeSet};

use simavg_message::Message;

use crate::index::Index;
use crate::joins::Joins;
use crate::matching::works::Works;
use crate::matching::{journals, keywords, people, words};
use crate::merges::Apart;
use crate::notes::Note;
use crate::papers::{Paper, spelled_out};
use crate::{Field, Options};

pub(crate) fn of_layers(papers: &[Paper<'_>], options: &Options) -> Vec<Field> {
    if !options.fields.is_empty() {
        let mut seen = BTreeSet::new();
        return options.fields.iter().copied().filter(|&field| seen.insert(field)).collect();
    }
    let references = || papers.iter().flat_map(Paper::references).map(|reference| reference.citation());
    // OpenAlex, Lens and PubMed cite by ids, which name no journal.
    let names_journals = references().any(|cited| !cited.source.is_empty())
        || references().all(|cited| cited.id.is_empty() && cited.doi.is_empty());
    let cited = if options.unit == Field::Journals && names_journals {
        Field::CitedJournals
    } else {
        Field::References
    };
    vec![Field::Authors, options.cited.unwrap_or(cited), Field::Keywords]
}

/// Takes the papers of all years, so that a thing has one label whichever years are chosen.
pub(crate) fn indexes<'a>(
    papers: &[Paper<'a>],
    wanted: &BTreeSet<Field>,
    options: &Options,
    apart: &Apart,
    messages: &mut Vec<Message>,
) -> BTreeMap<Field, Index> {
    let mut indexes = BTreeMap::new();
    if wanted.contains(&Field::References) || wanted.contains(&Field::CitedJournals) {
        let works = Works::new(papers, apart);
        if wanted.contains(&Field::CitedJournals) {
            let (index, references) = journals::cited(&works, apart);
            if references > 0 {
                messages.push(Note::UnnamedJournals { references }.into());
            }
            indexes.insert(Field::CitedJournals, index);
        }
        if wanted.contains(&Field::References) {
            indexes.insert(Field::References, works.into_index());
        }
    }
    for &field in wanted {
        let index = match field {
            Field::Authors => {
                let (index, names) = people::index(papers, options, apart);
                if names > 0 {
                    messages.push(Note::Namesakes { names }.into());
                }
                index
            }
            Field::Keywords => keywords::index(papers, apart),
            Field::Journals => journals::own(papers, apart),
            Field::Papers => index_of_papers(papers),
            Field::Words => words::index(papers, apart),
            Field::References | Field::CitedJournals => continue,
        };
        indexes.insert(field, index);
    }
    indexes
}

pub(crate) fn index_of_papers(papers: &[Paper<'_>]) -> Index {
    let themselves = (0..papers.len() as u32).map(|paper| vec![paper]).collect();
    let mut index = Index::new(
        papers.iter().map(Paper::label).collect(),
        Joins::new(papers.len()).into_things(),
        themselves,
    );
    for (paper, place) in papers.iter().zip(0..) {
        index.short_labels.push(paper.short_label());
        index.merged.extend(paper.copies[1..].iter().map(|copy| (spelled_out(copy), place)));
        index
            .also_known
            .extend(paper.copies.iter().map(|&copy| (Paper { copies: vec![copy] }.label(), place)));
    }
    index
}
