//! Where the corpus of all exports meets the other layers.

use std::collections::HashSet;

use simavg_corpus::{AUTO_MIN_PAPERS, Corpus, Field, Options, Record};
use simavg_graph::{LayerBuilder, LayerKind, Origin};

use super::draft::Draft;
use crate::error::Result;
use crate::{Cited, ReadError, ReadOptions, Unit};

impl Cited {
    pub(crate) fn field(self) -> Field {
        match self {
            Self::Journals => Field::CitedJournals,
            Self::References => Field::References,
        }
    }
}

pub(crate) fn of(records: Vec<Record>, reading: &ReadOptions) -> Result<Corpus> {
    let mut options = Options::default();
    options.unit = match reading.unit {
        Unit::Journals => Field::Journals,
        Unit::Papers => Field::Papers,
        Unit::Authors => Field::Authors,
        Unit::Keywords => Field::Keywords,
        Unit::References => Field::References,
        Unit::CitedJournals => Field::CitedJournals,
        Unit::Words => Field::Words,
        Unit::Countries => Field::Countries,
        Unit::Institutions => Field::Institutions,
        Unit::CitedAuthors => Field::CitedAuthors,
        Unit::AuthorKeywords => Field::AuthorKeywords,
        Unit::IndexKeywords => Field::IndexKeywords,
    };
    options.cited = reading.cited.map(Cited::field);
    options.is_auto = reading.is_auto;
    options.fields.clone_from(&reading.fields);
    options.years = reading.years;
    options.min_papers = reading.min_papers.unwrap_or(if reading.is_auto { AUTO_MIN_PAPERS } else { 0 });
    options.match_initials = reading.match_initials;
    options.thesaurus.clone_from(&reading.thesaurus);
    options.merge_table.clone_from(&reading.merge_table);
    options.keep_apart.clone_from(&reading.keep_apart);
    Corpus::new(records, &options).map_err(|cause| ReadError::new(cause.to_string()).because(cause))
}

pub(crate) fn draft((field, links): (Field, LayerBuilder)) -> Draft {
    Draft {
        file: "the corpus".into(),
        links,
        is_of_corpus: true,
        fields: vec![field],
        ..Draft::new(field.as_str(), LayerKind::TwoMode)
    }
}

/// The papers behind a draft in its final shape, if it has links of the corpus.
pub(crate) fn origin(draft: &Draft, corpus: &Corpus, options: &ReadOptions) -> Option<Origin> {
    if draft.fields.is_empty() {
        return None;
    }
    let is_as_given = draft.is_of_corpus && draft.kind == LayerKind::TwoMode && !draft.is_swapped;
    let origin = corpus.origin(if is_as_given { &draft.fields } else { &[] })?;
    Some(if options.weighted { origin.weighted() } else { origin })
}

/// Gives the nodes of the other layers the labels that they have in the corpus. If that was narrowed to
/// nodes with several papers, those layers must not bring the rest back.
pub(crate) fn align_others(drafts: &mut [Draft], corpus: &Corpus) {
    let is_narrowed = corpus.description.min_papers > 1 && corpus.description.unit != Field::Papers;
    for draft in drafts.iter_mut().filter(|draft| !draft.is_of_corpus) {
        let kept: HashSet<String> =
            corpus.attributes[0].values().iter().map(|label| label.to_lowercase()).collect();
        let nodes: HashSet<String> = draft.links.nodes().map(String::from).collect();
        draft.links.relabel_or_drop(|name| {
            let label = corpus.aliases.label(name);
            if !is_narrowed || !nodes.contains(name) || kept.contains(&label.to_lowercase()) {
                Some(label.into())
            } else {
                None
            }
        });
    }
}
