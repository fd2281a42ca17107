//! From records to layers.

use std::collections::{BTreeMap, BTreeSet};

use simavg_graph::{Attribute, LayerBuilder};
use simavg_message::Message;

use crate::index::Index;
use crate::merges::Apart;
use crate::notes::Note;
use crate::papers::{Paper, unite};
use crate::text::plain;
use crate::{
    Aliases, CorpusError, Description, Field, Merge, Options, Papers, Record, Years, attributes, fields,
    links,
};

/// Reference lists look cut off if this many or more have one length, and they are most of all.
const FULL_LISTS: usize = 20;
const SHORTEST_CUT: usize = 5;

/// The layers of some records, and what was decided on the way.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Corpus {
    /// The links from the nodes to each field's items. A field that no record has is left out.
    pub layers: Vec<(Field, LayerBuilder)>,
    /// The labels of the nodes, and then what the records say about them.
    pub attributes: Vec<Attribute>,
    /// The papers of the nodes.
    pub papers: Papers,
    /// The other names of the nodes.
    pub aliases: Aliases,
    /// The names that were found to be another's.
    pub merges: Vec<Merge>,
    /// The labels that the thesaurus replaced, each with its replacement, which is empty if it was dropped.
    pub replaced: Vec<(String, String)>,
    /// What was merged, left out or doubted.
    pub messages: Vec<Message>,
    /// What a study would say of its data.
    pub description: Description,
}

impl Corpus {
    /// Unites and matches the records, and makes their layers. Their order does not matter.
    ///
    /// # Errors
    /// If the options leave no node or no link.
    pub fn new(mut records: Vec<Record>, options: &Options) -> Result<Self, CorpusError> {
        records.sort_by(|a, b| b.references.len().cmp(&a.references.len()).then_with(|| a.cmp(b)));
        let apart = Apart::new(&options.keep_apart);
        let mut this = Self::default();
        let papers = unite(&records, &apart);
        this.note(Note::Records { records: records.len(), papers: papers.len() });
        let is_chosen = this.choose_years(&papers, options.years)?;
        let chosen: Vec<&Paper<'_>> = papers
            .iter()
            .zip(&is_chosen)
            .filter(|&(_, &is_chosen)| is_chosen)
            .map(|(paper, _)| paper)
            .collect();
        let fields = fields::of_layers(&papers, options);
        this.describe(&records, &chosen, options);
        this.doubt(&chosen, &fields);

        let wanted: BTreeSet<Field> = fields.iter().copied().chain([options.unit]).collect();
        let mut indexes = fields::indexes(&papers, &wanted, options, &apart, &mut this.messages);
        for (&field, index) in &mut indexes {
            let key = if field == Field::CitedJournals { plain } else { str::to_lowercase };
            this.replaced.extend(index.apply_thesaurus(&options.thesaurus, key));
            this.record_merges(field, index);
        }
        if !wanted.contains(&Field::Papers) && papers.iter().any(|paper| paper.copies.len() > 1) {
            this.record_merges(Field::Papers, &fields::index_of_papers(&papers));
        }
        let units = &indexes[&options.unit];
        let nodes = links::Nodes::choose(units, &is_chosen, options, &mut this.messages)?;
        for &field in &fields {
            match nodes.linked_to(field, &indexes[&field])? {
                links if links.link_count() > 0 => this.layers.push((field, links)),
                _ => this.note(Note::EmptyField { field }),
            }
        }
        if this.layers.is_empty() {
            return Err(CorpusError::NoLayers(fields));
        }
        this.description.fields = this.layers.iter().map(|&(field, _)| field).collect();
        if options.fields.is_empty()
            && this.description.fields == [Field::Authors]
            && papers.iter().any(|paper| !paper.copies[0].title.is_empty())
        {
            this.note(Note::TryWords);
        }
        let nodes = nodes.with_papers();
        this.papers =
            Papers::new(options.unit, &papers, nodes.iter().map(|(node, own)| (&units.labels[*node], own)));
        this.attributes = attributes::of(units, &nodes, &papers, &this.description);
        this.aliases = Aliases::new(&units.labels, units.names());
        let names = apart.unmet();
        if !names.is_empty() {
            this.note(Note::NothingToKeepApart { names });
        }
        Ok(this)
    }

    fn note(&mut self, note: Note<'_>) {
        self.messages.push(note.into());
    }

    /// Whether each paper is from the years that were asked for.
    fn choose_years(&mut self, papers: &[Paper<'_>], years: Option<Years>) -> Result<Vec<bool>, CorpusError> {
        let Some(years) = years else { return Ok(vec![true; papers.len()]) };
        let dated = || papers.iter().filter_map(Paper::year);
        let outside = dated().filter(|&year| !years.contains(year)).count();
        if outside == dated().count() {
            let found = dated().min().zip(dated().max()).and_then(|(first, last)| Years::new(first, last));
            return Err(CorpusError::NoPapers { asked: years, found });
        }
        self.note(Note::OtherYears { years, outside, undated: papers.len() - dated().count() });
        Ok(papers.iter().map(|paper| paper.year().is_some_and(|year| years.contains(year))).collect())
    }

    fn describe(&mut self, records: &[Record], papers: &[&Paper<'_>], options: &Options) {
        let mut databases = BTreeMap::new();
        let mut by_year = BTreeMap::new();
        for record in records {
            *databases.entry(record.database.clone()).or_default() += 1;
        }
        for year in papers.iter().filter_map(|paper| paper.year()) {
            *by_year.entry(year).or_default() += 1;
        }
        self.description = Description {
            databases,
            records: records.len(),
            papers: papers.len(),
            papers_by_year: by_year.into_iter().collect(),
            unit: options.unit,
            fields: Vec::new(),
            years: options.years,
            min_papers: options.min_papers.max(1),
        };
    }

    /// Says where the export seems to lack something.
    fn doubt(&mut self, papers: &[&Paper<'_>], fields: &[Field]) {
        let records =
            papers.iter().filter(|paper| paper.copies.iter().all(|copy| copy.lacks_authors)).count();
        if records > 0 {
            self.note(Note::CutAuthors { records });
        }
        let mut lengths: Vec<usize> = papers
            .iter()
            .map(|paper| paper.copies[0].references.len())
            .filter(|&length| length > 0)
            .collect();
        lengths.sort_unstable();
        if let Some(commonest) = lengths.chunk_by(|a, b| a == b).max_by_key(|run| run.len())
            && commonest.len() >= FULL_LISTS
            && commonest[0] >= SHORTEST_CUT
            && 2 * commonest.len() > lengths.len()
            && fields.iter().any(|field| matches!(field, Field::References | Field::CitedJournals))
        {
            self.note(Note::CutReferences {
                cut: commonest.len(),
                lists: lengths.len(),
                length: commonest[0],
            });
        }
    }

    fn record_merges(&mut self, field: Field, index: &Index) {
        let merge = |(name, thing): &(String, u32)| Merge {
            field,
            name: name.clone(),
            label: index.labels[*thing as usize].clone(),
        };
        let mut merges: Vec<Merge> =
            index.merged.iter().map(merge).filter(|merge| merge.name != merge.label).collect();
        merges.sort_unstable();
        merges.dedup();
        if field != Field::Papers
            && let Some(Merge { name, label, .. }) = merges.first()
        {
            self.note(Note::NamesMerged { field, names: merges.len(), name, label });
        }
        if index.ambiguous() > 0 {
            self.note(Note::AmbiguousNames { field, names: index.ambiguous() });
        }
        self.merges.extend(merges);
    }
}
