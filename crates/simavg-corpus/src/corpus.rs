//! From records to layers.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashSet};

use rayon::prelude::*;
use simavg_graph::{Attribute, LayerBuilder, Origin};
use simavg_message::{Decision, Message};

use crate::corrections::BY_TABLE;
use crate::fields::{Material, Role};
use crate::index::{Index, Merged};
use crate::matching::records::Copies;
use crate::matching::words;
use crate::merges::Overrulings;
use crate::notes::Note;
use crate::overview::{Catalogue, listed_fields};
use crate::papers::Paper;
use crate::text::plain;
use crate::{
    Aliases, CorpusError, Description, Field, Merge, MergeRow, Options, Papers, Record, Years, attributes,
    doubts, layers, links,
};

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
    /// The names that were found to be another's. Those that moved the most links come first.
    pub merges: Vec<Merge>,
    /// The labels that the thesaurus replaced, each with its replacement, which is empty if it was dropped.
    pub replaced: Vec<(String, String)>,
    /// What was merged, left out or doubted.
    pub messages: Vec<Message>,
    /// What was chosen from the data.
    pub plan: Vec<Decision>,
    /// What a study would say of its data.
    pub description: Description,
    sources: Option<links::Sources>,
}

impl Corpus {
    /// Unites and matches the records, and makes their layers. Their order does not matter.
    ///
    /// # Errors
    /// If the options leave no node or no link.
    pub fn new(records: Vec<Record>, options: &Options) -> Result<Self, CorpusError> {
        let mut placed: Vec<(Record, usize)> = records.into_iter().zip(0..).collect();
        placed.par_sort_unstable_by(|(a, place), (b, other_place)| {
            b.references.len().cmp(&a.references.len()).then_with(|| (a, place).cmp(&(b, other_place)))
        });
        let (records, places): (Vec<Record>, Vec<usize>) = placed.into_iter().unzip();
        let corpus = Self::of_sorted(&records, &places, options);
        // Freeing millions of texts takes a while, and nothing need wait for it.
        rayon::spawn(move || drop(records));
        corpus
    }

    /// The papers behind a layer of these fields. There are none if the nodes are the papers themselves.
    pub fn origin(&self, fields: &[Field]) -> Option<Origin> {
        Some(self.sources.as_ref()?.origin(fields))
    }

    /// `places` says where each record stood before.
    fn of_sorted(records: &[Record], places: &[usize], options: &Options) -> Result<Self, CorpusError> {
        let overrulings = Overrulings::new(&options.keep_apart, &options.merge_table);
        let mut this = Self::default();
        let copies = Copies::unite(records, &overrulings);
        let papers = &copies.papers;
        this.note(Note::Records { records: records.len(), papers: papers.len() });
        let is_chosen = this.choose_years(papers, options.years)?;
        let chosen: Vec<&Paper<'_>> = papers
            .iter()
            .zip(&is_chosen)
            .filter(|&(_, &is_chosen)| is_chosen)
            .map(|(paper, _)| paper)
            .collect();
        let mut options = Cow::Borrowed(options);
        if let Some(decision) = layers::own_keywords_as_unit(papers, &options) {
            options.to_mut().unit = Field::AuthorKeywords;
            this.plan.push(decision);
        }
        let options = &*options;
        let fields = layers::fields(papers, options);
        this.describe(records, &chosen, options);

        let wanted: BTreeSet<Field> = fields.iter().copied().chain([options.unit]).collect();
        doubts::about(&chosen, &wanted, options, &mut this.messages);
        let listed = listed_fields(layers::telling_keywords(papers));
        let (mut indexes, others) =
            all_indexes(&Material::new(&copies, options, &overrulings), &wanted, &listed);
        this.note_matching(&mut indexes, &others, &is_chosen);
        for (&field, index) in &mut indexes {
            this.replaced.extend(apply_thesaurus(field, index, options));
            this.record_merges(field, index);
        }
        if !wanted.contains(&Field::Papers) && papers.iter().any(|paper| paper.copies.len() > 1) {
            this.record_merges(Field::Papers, &copies.index());
        }
        this.merges.par_sort_by_key(|merge| Reverse(merge.links));
        this.note_unlisted_merges(options);
        let units = &indexes[&options.unit];
        let nodes = links::Nodes::choose(units, &is_chosen, options, &mut this)?;
        let of_fields: Vec<_> =
            fields.par_iter().map(|&field| nodes.linked_to(field, &indexes[&field])).collect();
        for (&field, links) in fields.iter().zip(of_fields) {
            match links? {
                links if links.link_count() > 0 => this.layers.push((field, links)),
                _ => this.note(Note::EmptyField { field }),
            }
        }
        if this.layers.is_empty() {
            return Err(CorpusError::NoLayers(fields));
        }
        this.description.fields = this.layers.iter().map(|&(field, _)| field).collect();
        if options.is_auto && options.fields.is_empty() {
            this.plan.push(layers::decision(&this.description.fields));
        }
        if options.fields.is_empty()
            && this.description.fields == [Field::Authors]
            && papers.iter().any(|paper| !paper.copies[0].title.is_empty())
        {
            this.note(Note::TryWords);
        }
        let with_papers = nodes.with_papers();
        if options.unit != Field::Papers {
            this.sources = Some(nodes.sources(&with_papers, &indexes));
        }
        this.attributes = attributes::of(units, &with_papers, papers, &this.description);
        this.aliases = Aliases::new(&units.labels, units.names());
        let for_names = others.iter().filter(|&(&field, _)| naming_fields(options.unit).contains(&field));
        let with_terms = indexes.iter().chain(for_names).map(|(&field, index)| (field, index)).collect();
        this.papers = Papers::new(options.unit, papers, &with_papers, &with_terms);
        if options.unit == Field::Papers {
            this.papers.of_record = vec![0; records.len()];
            for (&place, &paper) in places.iter().zip(copies.paper_of_record()) {
                this.papers.of_record[place] = paper;
            }
        }
        this.papers.census = nodes.census;
        indexes.extend(others);
        this.papers.catalogue = Catalogue::new(papers, &is_chosen, listed, indexes);
        let [apart, rows] = overrulings.into_unmet();
        if !apart.is_empty() {
            this.note(Note::NothingToKeepApart { names: apart });
        }
        if !rows.is_empty() {
            this.note(Note::NothingToUndo { names: rows });
        }
        Ok(this)
    }

    fn note(&mut self, note: Note<'_>) {
        self.messages.push(note.into());
    }

    /// Says what the matching of the unit and the layers found, and how many papers have an address. For the other fields
    /// that is a routine note.
    fn note_matching(
        &mut self,
        indexes: &mut BTreeMap<Field, Index>,
        others: &BTreeMap<Field, Index>,
        is_chosen: &[bool],
    ) {
        for index in indexes.values_mut().rev() {
            self.messages.extend(index.note.take().map(Message::from));
        }
        let all = self.description.papers;
        let with_any = |index: &Index| {
            (0..is_chosen.len())
                .filter(|&paper| is_chosen[paper] && index.as_nodes(paper).next().is_some())
                .count()
        };
        for field in [Field::Countries, Field::Institutions] {
            match (indexes.get(&field).map(with_any), others.get(&field).map(with_any)) {
                (Some(papers), _) => self.note(Note::Addresses { field, papers, all }),
                (_, Some(papers @ 1..)) => self.note(Note::AddressesOfOverview { field, papers, all }),
                _ => {}
            }
        }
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
        let with = |has: fn(&Record) -> bool| papers.iter().filter(|paper| paper.has(has)).count();
        self.description = Description {
            databases,
            records: records.len(),
            papers: papers.len(),
            papers_by_year: by_year.into_iter().collect(),
            unit: options.unit,
            fields: Vec::new(),
            years: options.years,
            min_papers: options.min_papers.max(1),
            papers_with: BTreeMap::from([
                ("references".into(), with(|record| !record.references.is_empty())),
                ("keywords".into(), with(|record| !record.keywords.is_empty())),
                ("abstracts".into(), with(|record| !record.abstract_text.is_empty())),
            ]),
        };
    }

    /// Deleting a row from a table of merges undoes nothing, which a user may not expect.
    fn note_unlisted_merges(&mut self, options: &Options) {
        if options.merge_table.is_empty() {
            return;
        }
        // A table that repeats no merge that was found holds corrections alone, and lacks nothing.
        let found: HashSet<_> = self
            .merges
            .iter()
            .filter(|merge| merge.evidence != BY_TABLE.text)
            .map(|merge| (merge.field, merge.name.as_str(), merge.joins.as_str()))
            .collect();
        let is_found = |row: &MergeRow| row.is_made && found.contains(&(row.field, &row.name, &row.joins));
        if !options.merge_table.iter().any(is_found) {
            return;
        }
        let listed: HashSet<_> = options
            .merge_table
            .iter()
            .flat_map(|row| [&row.name, &row.joins].map(|name| (row.field, name.to_lowercase())))
            .collect();
        let unlisted: Vec<&Merge> = self
            .merges
            .iter()
            .filter(|merge| !listed.contains(&(merge.field, merge.name.to_lowercase())))
            .collect();
        if let Some(first) = unlisted.first() {
            let note = Note::UnlistedMerges { merges: unlisted.len(), name: &first.name };
            self.messages.push(note.into());
        }
    }

    fn record_merges(&mut self, field: Field, index: &Index) {
        let mut found: Vec<&Merged> = index.merged.iter().collect();
        let key = |merged: &&Merged| (merged.name.to_lowercase(), merged.thing);
        found.par_sort_by_cached_key(key);
        // Spellings that go by one name are one entry.
        let merge = |same: &[&Merged]| Merge {
            field,
            name: same[0].name.clone(),
            label: index.labels[same[0].thing as usize].clone(),
            joins: same[0].joins.clone(),
            evidence: same
                .iter()
                .map(|merged| merged.evidence)
                .max()
                .map_or("", |weakest| weakest.text)
                .into(),
            links: same.iter().map(|merged| merged.links).sum(),
        };
        let merges: Vec<Merge> =
            found.par_chunk_by(|a, b| a.thing == b.thing && key(a) == key(b)).map(merge).collect();
        if field != Field::Papers
            && let Some(Merge { name, label, .. }) = merges.iter().min_by_key(|merge| Reverse(merge.links))
        {
            self.note(Note::NamesMerged { field, names: merges.len(), name, label });
        }
        if index.ambiguous() > 0 {
            self.note(Note::AmbiguousNames { field, names: index.ambiguous() });
        }
        self.merges.extend(merges);
    }
}

/// Keywords and the words of titles name the communities, unless the nodes are such terms themselves.
fn naming_fields(unit: Field) -> &'static [Field] {
    if unit.row().role == Role::Naming { &[] } else { &[Field::Keywords, Field::Words] }
}

/// The indexes of the unit and the layers, and those that only the names and the overview need.
fn all_indexes(
    material: &Material<'_>,
    wanted: &BTreeSet<Field>,
    listed: &[Field],
) -> (BTreeMap<Field, Index>, BTreeMap<Field, Index>) {
    let options = material.options;
    let mut needed: BTreeSet<Field> = naming_fields(options.unit).iter().chain(listed).copied().collect();
    let needs_titles = needed.remove(&Field::Words) && !wanted.contains(&Field::Words);
    let of_titles =
        || if needs_titles { Some(words::of_titles(material.papers, material.overrulings)) } else { None };
    let (mut indexes, titles) = rayon::join(|| material.indexes(&(&needed | wanted)), of_titles);
    let mut others: BTreeMap<Field, Index> =
        indexes.extract_if(.., |field, _| !wanted.contains(field)).collect();
    others.extend(titles.map(|index| (Field::Words, index)));
    for (&field, index) in &mut others {
        apply_thesaurus(field, index, options);
    }
    (indexes, others)
}

fn apply_thesaurus(field: Field, index: &mut Index, options: &Options) -> Vec<(String, String)> {
    let key = if field == Field::CitedJournals { plain } else { str::to_lowercase };
    index.apply_thesaurus(&options.thesaurus, key)
}
