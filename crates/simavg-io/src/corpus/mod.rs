//! Bibliographic records from any number of exports, as one corpus.

pub(crate) mod record;
pub(crate) mod scopus;
pub(crate) mod wos;

use std::collections::{HashMap, HashSet};

use simavg_graph::LayerKind;

use self::record::Record;
use crate::cell::is_missing;
use crate::draft::{Draft, make_distinct};
use crate::error::{Result, refuse};
use crate::{Cited, ReadOptions, Unit};

/// The layers of the corpus. A link's weight is the number of records that give it.
pub(crate) fn layers(
    mut records: Vec<Record>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<Draft>> {
    // Sorting makes the copy that is kept independent of the order of the files: the fullest.
    records.sort_by(|a, b| b.references.len().cmp(&a.references.len()).then_with(|| a.cmp(b)));
    let (given, mut seen) = (records.len(), HashSet::new());
    records.retain(|record| {
        record.identities().into_iter().map(|key| usize::from(!seen.insert(key))).sum::<usize>() == 0
    });
    notes.push(format!(
        "The corpus has {} records; {} repeated ones were counted once.",
        records.len(),
        given - records.len()
    ));

    let mut papers: Vec<String> = records.iter().map(Record::label).collect();
    // Letter case is ignored later, which must not merge two papers.
    make_distinct(&mut papers, str::to_lowercase, |at| (at + 1).to_string());
    let mut names: HashMap<&str, &str> = HashMap::new();
    records
        .iter()
        .flat_map(|record| &record.authors)
        .for_each(|(id, name)| _ = names.entry(id).or_insert(name));
    let cited = options.cited.unwrap_or(if options.unit == Unit::Journals {
        Cited::Journals
    } else {
        Cited::References
    });
    let citations = if cited == Cited::Journals { "cited-journals" } else { "references" };
    let mut drafts = ["authors", citations, "keywords"]
        .map(|name| Draft { file: "the corpus".into(), ..Draft::new(name, LayerKind::TwoMode) });
    let mut without_node = 0;
    for (record, paper) in records.iter().zip(&papers) {
        let authors: Vec<&str> = record.authors.iter().map(|author| names[author.0.as_str()]).collect();
        let nodes = match options.unit {
            Unit::Journals => {
                Some(record.journal.as_str()).filter(|journal| !is_missing(journal)).into_iter().collect()
            }
            Unit::Papers => vec![paper.as_str()],
            Unit::Authors => authors.clone(),
        };
        without_node += usize::from(nodes.is_empty());
        let works = record
            .references
            .iter()
            .map(|reference| if cited == Cited::Journals { &reference.journal } else { &reference.work });
        let items = [
            authors,
            works.map(String::as_str).collect(),
            record.keywords.iter().map(String::as_str).collect(),
        ];
        for (draft, mut items) in drafts.iter_mut().zip(items) {
            items.retain(|item| !item.is_empty());
            items.sort_unstable();
            items.dedup();
            for node in &nodes {
                draft.links.add_node(node);
                items.iter().for_each(|item| draft.link(node, item, 1.0, true));
            }
        }
    }
    if without_node > 0 {
        notes.push(format!(
            "{without_node} records name no journal or no author to be their node, and were left out."
        ));
    }
    let (kept, empty): (Vec<_>, Vec<_>) = drafts.into_iter().partition(|draft| draft.links.link_count() > 0);
    notes.extend(
        empty.iter().map(|draft| {
            format!("The records give no layer '{}'; export that field to have it.", draft.name)
        }),
    );
    if kept.is_empty() {
        refuse!(
            "the records have no authors, references or keywords for these nodes; export full records with cited references"
        );
    }
    Ok(kept)
}
