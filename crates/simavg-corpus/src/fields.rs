//! Which fields a run needs, and the index of each.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use simavg_message::{Decision, Message};

use crate::index::Index;
use crate::matching::records::Copies;
use crate::matching::works::Works;
use crate::matching::{journals, keywords, people, words};
use crate::merges::Overrulings;
use crate::notes::Note;
use crate::papers::Paper;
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
    let mut fields = vec![Field::Authors, options.cited.unwrap_or(cited), Field::Keywords];
    let has_subject = |paper: &&Paper<'_>| {
        paper.references().next().is_some() || paper.copies.iter().any(|copy| !copy.keywords.is_empty())
    };
    if options.is_auto && 2 * papers.iter().filter(has_subject).count() <= papers.len() {
        fields.push(Field::Words);
    }
    fields
}

/// Takes the fields that the preset chose, and that gave a layer.
pub(crate) fn decision(fields: &[Field]) -> Decision {
    let reason = if fields.contains(&Field::Words) {
        "Most papers have no references and no keywords, so their words count. `fields` overrules."
    } else {
        "These are the usual layers that the records have. `fields` overrules."
    };
    let names: Vec<&str> = fields.iter().map(|field| field.as_str()).collect();
    Decision::new("fields", names.join(",").as_str(), reason).by_preset()
}

/// Takes the papers of all years, so that a thing has one label whichever years are chosen.
pub(crate) fn indexes(
    copies: &Copies<'_>,
    wanted: &BTreeSet<Field>,
    options: &Options,
    overrulings: &Overrulings<'_>,
    messages: &mut Vec<Message>,
) -> BTreeMap<Field, Index> {
    let papers = &copies.papers;
    let of_works = || {
        let mut found = Vec::new();
        if wanted.contains(&Field::References) || wanted.contains(&Field::CitedJournals) {
            let works = Works::new(papers, overrulings);
            if wanted.contains(&Field::CitedJournals) {
                let (index, references) = journals::cited::index(&works, overrulings);
                let note = if references > 0 { Some(Note::UnnamedJournals { references }) } else { None };
                found.push((Field::CitedJournals, index, note));
            }
            if wanted.contains(&Field::References) {
                found.push((Field::References, works.into_index(options), None));
            }
        }
        found
    };
    let of_other = |&field: &Field| {
        let mut note = None;
        let index = match field {
            Field::Authors => {
                let (index, names) = people::index(papers, options, overrulings);
                if names > 0 {
                    note = Some(Note::Namesakes { names });
                }
                index
            }
            Field::Keywords => keywords::index(papers, overrulings),
            Field::Journals => journals::own::index(papers, overrulings),
            Field::Papers => copies.index(),
            Field::Words => words::index(papers, overrulings),
            Field::References | Field::CitedJournals => return None,
        };
        Some((field, index, note))
    };
    let (cited, others) =
        rayon::join(of_works, || wanted.par_iter().filter_map(of_other).collect::<Vec<_>>());
    let mut indexes = BTreeMap::new();
    for (field, index, note) in cited.into_iter().chain(others) {
        messages.extend(note.map(Message::from));
        indexes.insert(field, index);
    }
    indexes
}

/// Keywords and the words of titles name the communities, so they get an index even where they are no layers.
pub(crate) fn indexes_for_names(
    papers: &[Paper<'_>],
    wanted: &BTreeSet<Field>,
    options: &Options,
) -> BTreeMap<Field, Index> {
    // Communities of keywords are named by their members alone.
    if options.unit == Field::Keywords {
        return BTreeMap::new();
    }
    let overrulings = Overrulings::new(&options.keep_apart, &options.merge_table);
    let of_field = |&field: &Field| {
        let mut index = if field == Field::Keywords {
            keywords::index(papers, &overrulings)
        } else {
            words::of_titles(papers, &overrulings)
        };
        index.apply_thesaurus(&options.thesaurus, str::to_lowercase);
        (field, index)
    };
    [Field::Keywords, Field::Words].par_iter().filter(|field| !wanted.contains(field)).map(of_field).collect()
}
