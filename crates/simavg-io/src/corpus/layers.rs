//! From records to layers. A link's weight is the number of records that give it.

use std::collections::{BTreeMap, HashSet};

use simavg_graph::LayerKind;

use super::attributes::RecordsByNode;
use super::authors::Directory;
use super::journals::{Journals, are_alike, are_no_volumes};
use super::record::{Record, Reference};
use crate::error::{Result, quoted, refuse};
use crate::layers::draft::{Draft, make_distinct};
use crate::text::is_missing;
use crate::{Attributes, Cited, ReadOptions, Unit};

pub(crate) const CITED_JOURNALS: &str = "cited-journals";
/// Reference lists look cut off if this many or more have the greatest length, and they are most of all.
const FULL_LISTS: usize = 20;
const SHORTEST_CUT: usize = 5;

/// The layers of some records, and what was decided on the way.
#[derive(Default)]
pub(crate) struct Corpus {
    pub(crate) drafts: Vec<Draft>,
    pub(crate) notes: Vec<String>,
    pub(crate) warnings: Vec<String>,
    /// Each journal's name that was merged, with the one that stands for it.
    pub(crate) merges: Vec<(String, String)>,
    pub(crate) attributes: Attributes,
}

type Names<'a> = BTreeMap<&'a str, &'a str>;

pub(crate) fn layers(mut records: Vec<Record>, options: &ReadOptions) -> Result<Corpus> {
    // Sorting makes the copy that is kept independent of the order of the files: the fullest.
    records.sort_by(|a, b| b.references.len().cmp(&a.references.len()).then_with(|| a.cmp(b)));
    let mut seen = HashSet::new();
    let is_new = |record: &&Record| {
        record.identities().into_iter().filter(|key| !seen.insert(key.clone())).count() == 0
    };
    let distinct: Vec<&Record> = records.iter().filter(is_new).collect();
    let mut corpus = Corpus::default();
    let repeated = records.len() - distinct.len();
    corpus.notes.push(format!(
        "The corpus has {} records; {repeated} repeated ones were counted once.",
        distinct.len()
    ));
    corpus.warnings.extend(cut_off(&distinct));

    let references = || distinct.iter().flat_map(|record| &record.references);
    // OpenAlex and Lens cite by bare ids, which name no journal.
    let is_bare_id = |reference: &Reference| reference.journal.is_empty() && !reference.work.contains(' ');
    let names_journals = references().next().is_none() || !references().all(is_bare_id);
    let by_default =
        if options.unit == Unit::Journals && names_journals { Cited::Journals } else { Cited::References };
    let cited = options.cited.unwrap_or(by_default);
    let journals = if options.unit == Unit::Journals {
        corpus.merged("journals", own_journals(&records))
    } else {
        Names::new()
    };
    let cited_journals =
        (cited == Cited::Journals).then(|| corpus.merged("cited journals", cited_journals(references())));
    if let Some(names) = &cited_journals {
        let unnamed = references().filter(|reference| !names.contains_key(&reference.journal[..])).count();
        corpus.notes.extend((unnamed > 0).then(|| {
            format!("{unnamed} references name no journal for certain, and were left out; `cited=references` keeps them.")
        }));
    }
    let directory =
        Directory::new(distinct.iter().flat_map(|record| &record.authors), options.match_initials);
    if directory.contested() > 0 {
        corpus.notes.push(format!(
            "{} surnames with initials belong to authors whose given names differ, who were kept apart; `match_initials` joins them.",
            directory.contested()
        ));
    }
    corpus.link(&distinct, options, &directory, &journals, cited_journals.as_ref());
    corpus.drop_empty_layers().map(|()| corpus)
}

fn own_journals(records: &[Record]) -> Journals<'_> {
    let named = || records.iter().filter(|record| !is_missing(&record.journal));
    let mut journals = Journals::new(named().map(|record| record.journal.as_str()));
    journals.join_by(
        named().flat_map(|record| record.journal_ids.iter().map(|id| (id, record.journal.as_str()))),
        are_no_volumes,
    );
    let with_doi = named().filter(|record| !record.doi.is_empty());
    journals.join_by(
        with_doi.map(|record| (record.bare_doi().to_lowercase(), record.journal.as_str())),
        are_alike,
    );
    journals
}

/// A name that may be a title counts only if another reference shows that it is a journal.
fn cited_journals<'a>(references: impl Iterator<Item = &'a Reference>) -> Journals<'a> {
    let certain: HashSet<&str> = references
        .filter(|reference| !reference.is_doubtful)
        .map(|reference| reference.journal.as_str())
        .collect();
    Journals::new(certain.into_iter())
}

/// Takes records in falling order of their references.
fn cut_off(records: &[&Record]) -> Option<String> {
    let lengths: Vec<usize> =
        records.iter().map(|record| record.references.len()).filter(|&length| length > 0).collect();
    let commonest = lengths.chunk_by(|a, b| a == b).max_by_key(|run| run.len())?;
    (commonest.len() >= FULL_LISTS && commonest[0] >= SHORTEST_CUT && 2 * commonest.len() > lengths.len()).then(|| {
        format!(
            "{} of {} reference lists have exactly {} entries, so the export probably cut them off. Export the \
             records again, or leave that layer out with `only_layers`.",
            commonest.len(),
            lengths.len(),
            commonest[0]
        )
    })
}

impl Corpus {
    fn merged<'a>(&mut self, what: &str, journals: Journals<'a>) -> Names<'a> {
        let names = journals.resolved();
        let merges: Vec<_> = names
            .iter()
            .filter(|(name, kept)| name != kept)
            .map(|(&name, &kept)| (name.to_owned(), kept.to_owned()))
            .collect();
        if let Some((name, kept)) = merges.first() {
            self.notes.push(format!(
                "Merged {} names of {what} with another spelling, as {} with {}; simavg inspect lists them.",
                merges.len(),
                quoted(name),
                quoted(kept)
            ));
        }
        self.merges.extend(merges);
        names
    }

    fn link<'a>(
        &mut self,
        records: &[&'a Record],
        options: &ReadOptions,
        directory: &Directory<'a>,
        journals: &Names<'a>,
        cited_journals: Option<&Names<'a>>,
    ) {
        let mut papers: Vec<String> = records.iter().map(|record| record.label()).collect();
        // Letter case is ignored later, which must not merge two papers.
        make_distinct(&mut papers, str::to_lowercase, |at| (at + 1).to_string());
        let names =
            ["authors", if cited_journals.is_some() { CITED_JOURNALS } else { "references" }, "keywords"];
        self.drafts = names
            .map(|name| Draft { file: "the corpus".into(), ..Draft::new(name, LayerKind::TwoMode) })
            .into();
        let (mut without_node, mut by_node) = (0, RecordsByNode::new(options));
        for (record, paper) in records.iter().zip(&papers) {
            let authors: Vec<&str> = record.authors.iter().map(|author| directory.label(author)).collect();
            let mut nodes = match options.unit {
                Unit::Journals => Vec::from_iter(journals.get(&record.journal[..]).copied()),
                Unit::Papers => vec![paper.as_str()],
                Unit::Authors => authors.clone(),
            };
            nodes.dedup();
            nodes.iter().for_each(|node| by_node.add(node, record));
            without_node += usize::from(nodes.is_empty());
            let cited = record.references.iter().filter_map(|reference| {
                cited_journals
                    .map_or(Some(&reference.work[..]), |names| names.get(&reference.journal[..]).copied())
            });
            let items = [authors, cited.collect(), record.keywords.iter().map(String::as_str).collect()];
            for (draft, mut items) in self.drafts.iter_mut().zip(items) {
                items.retain(|item| !item.is_empty());
                items.sort_unstable();
                items.dedup();
                for node in &nodes {
                    draft.links.add_node(node);
                    items.iter().for_each(|item| draft.link(node, item, 1.0, true));
                }
            }
        }
        self.attributes = by_node.attributes(options.unit);
        if without_node > 0 {
            self.notes.push(format!(
                "{without_node} records name no journal or no author to be their node, and were left out."
            ));
        }
    }

    fn drop_empty_layers(&mut self) -> Result<()> {
        for empty in self.drafts.extract_if(.., |draft| draft.links.link_count() == 0) {
            let way_out = match &empty.name[..] {
                "authors" | "keywords" => "export that field to have it",
                _ => {
                    "for that, export Web of Science as plain text with cited references, Scopus as CSV with references, or OpenAlex as JSON"
                }
            };
            self.notes.push(format!("The records give no layer '{}'; {way_out}.", empty.name));
        }
        if self.drafts.is_empty() {
            refuse!(
                "the records have no authors, references or keywords for these nodes; export full records with cited references, or choose another `unit`"
            );
        }
        Ok(())
    }
}
