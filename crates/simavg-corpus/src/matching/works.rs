//! The works that the papers cite. A reference to a paper of the corpus is that paper.

use std::borrow::Cow;

use rayon::prelude::*;

use super::same_work::{Batch, Cited};
use crate::corrections::Named;
use crate::grouping::candidates::{self, pairs};
use crate::grouping::{Evidence, Link, Strength, group};
use crate::index::{Index, repeated};
use crate::merges::Overrulings;
use crate::papers::Paper;
use crate::spellings::Spellings;
use crate::text::{leading_words, push_title_case};
use crate::things::Things;
use crate::{Citation, Field, Options, Record, Reference};

const ONE_PAPER: Evidence = Evidence::new(Strength::Certain, "two copies of one paper of the corpus");

/// The references that one thread prepares at a time.
const BATCH: usize = 4096;
/// The characters of a source or a title that a label has.
const NAME_IN_LABEL: usize = 60;

pub(crate) struct Works<'a> {
    /// The references, and after them the papers as references would give them.
    pub(super) spellings: Spellings<Cow<'a, Reference>>,
    pub(super) things: Things,
    references: usize,
}

impl<'a> Works<'a> {
    pub(crate) fn new(papers: &[Paper<'a>], overrulings: &Overrulings<'_>) -> Self {
        let cited = papers.par_iter().map(|paper| paper.references().map(Cow::Borrowed).collect());
        let themselves = papers
            .par_iter()
            .map(|paper| paper.copies.iter().flat_map(|copy| as_references(copy)).map(Cow::Owned).collect());
        let mut spellings = Spellings::of(cited.chain(themselves).collect());
        let of_papers = spellings.of_paper.split_off(papers.len());
        let references = spellings.of_paper.iter().flatten().max().map_or(0, |&last| last as usize + 1);
        spellings.mentions[references..].fill(0);
        let all = &spellings.all;
        let name = |place: u32| all[place as usize].citation().spelled_out();
        // Settings that were stored may name a reference without these parts.
        let bare_name = |place: u32| {
            Citation { coauthors: "", issue: "", ..all[place as usize].citation() }.spelled_out()
        };
        let is_free = |place: u32| {
            overrulings.allows(Field::References, || name(place))
                && overrulings.allows(Field::References, || bare_name(place))
        };
        let batches: Vec<Batch> =
            all.par_chunks(BATCH).map(|batch| Batch::new(batch.iter().map(Cow::as_ref))).collect();
        let cited: Vec<Cited<'_>> = batches.iter().flat_map(Batch::cited).collect();
        let of = |place: u32| &cited[place as usize];
        let mut links = candidates::links(
            all.len(),
            |place, keys| {
                if is_free(place) {
                    of(place).add_keys(keys);
                }
            },
            |a, b| of(a).evidence(of(b)),
        );
        for (&a, &b) in of_papers.iter().flat_map(|own| pairs(own)) {
            if is_free(a) && is_free(b) {
                links.push(Link::new(a, b, &ONE_PAPER));
            }
        }
        let mut groups = group(all.len(), links, &|a, b| of(a).comparison(of(b)));
        groups.drop_fits_of_identified(all.len(), |place| of(place).has_identifier());
        let rank = |place: u32| {
            let Citation { author, source, title, .. } = all[place as usize].citation();
            // A paper's own record counts as one mention, and wins a tie.
            let is_record = place as usize >= references;
            let mentions = spellings.mentions[place as usize] + usize::from(is_record);
            let is_described = (!author.is_empty(), !(source.is_empty() && title.is_empty()));
            (is_described, mentions, is_record, source.contains(char::is_lowercase), source.len())
        };
        let named = Named { field: Field::References, count: all.len(), name: &name };
        let things = Things::new(groups, &named, overrulings, rank);
        Self { spellings, things, references }
    }

    /// The distinct references.
    pub(super) fn cited(&self) -> impl IndexedParallelIterator<Item = Citation<'_>> {
        self.spellings.all[..self.references].par_iter().map(|reference| reference.citation())
    }

    /// Short labels and other names are made only where they are needed.
    pub(crate) fn index(&self, options: &Options) -> Index {
        let Self { spellings: Spellings { all, mentions, of_paper }, things, .. } = self;
        let citation = |place: u32| all[place as usize].citation();
        let mut labels: Vec<String> =
            things.leaders.par_iter().map(|&place| label(&citation(place))).collect();
        for work in repeated(&labels).concat() {
            labels[work] += &location(&citation(things.leaders[work]));
        }
        let mut short_labels = Vec::new();
        if options.unit == Field::References {
            short_labels =
                things.leaders.par_iter().map(|&place| author_and_year(&citation(place))).collect();
        }
        let mut also_known = Vec::new();
        if options.unit == Field::References || !options.thesaurus.is_empty() {
            for &place in things.followers.keys() {
                let cited = citation(place);
                let names = [label(&cited), label(&cited) + &location(&cited)];
                also_known.extend(names.map(|name| (name, things.of_spelling[place as usize])));
            }
        }
        let mut index = Index::of_spellings(labels, things.clone(), of_paper.clone(), mentions, &|place| {
            citation(place).spelled_out()
        });
        index.also_known.append(&mut also_known);
        index.short_labels = short_labels;
        index
    }
}

/// One reference for each of the record's ids.
fn as_references(record: &Record) -> Vec<Reference> {
    let first = record.authors.first();
    let author = first
        .map(|author| format!("{}, {}", author.surname, author.initials.to_uppercase()))
        .unwrap_or_default();
    let year = record.year.map(|year| year.to_string()).unwrap_or_default();
    let cited = Citation {
        doi: &record.doi,
        author: author.trim_matches([',', ' ']),
        year: &year,
        title: &record.title,
        source: &record.journal,
        volume: &record.volume,
        issue: &record.issue,
        page: &record.page,
        ..Citation::default()
    };
    if record.ids.is_empty() {
        return vec![cited.into()];
    }
    record.ids.iter().map(|id| Citation { id, ..cited }.into()).collect()
}

fn author_and_year(cited: &Citation<'_>) -> String {
    let mut label = String::new();
    if !cited.author.is_empty() {
        push_with_year(&mut label, cited.surname(), cited.year);
    }
    label
}

fn push_with_year(label: &mut String, name: &str, year: &str) {
    push_title_case(label, name);
    if !name.is_empty() && !year.is_empty() {
        label.push(' ');
    }
    label.push_str(year);
}

/// `Quill 2019, Stone Review`.
pub(crate) fn label(cited: &Citation<'_>) -> String {
    let is_book = cited.source.is_empty() || (cited.has_doubtful_source && !cited.title.is_empty());
    let name = leading_words(if is_book { cited.title } else { cited.source }, NAME_IN_LABEL);
    let mut label = String::with_capacity(cited.author.len() + cited.year.len() + name.len() + 3);
    match (cited.author, name) {
        ("", "") => label += leading_words(&cited.spelled_out(), 2 * NAME_IN_LABEL),
        ("", _) => push_with_year(&mut label, name, cited.year),
        _ => {
            push_with_year(&mut label, cited.surname(), cited.year);
            if !name.is_empty() {
                label += ", ";
                push_title_case(&mut label, name);
            }
        }
    }
    label
}

/// What tells two works of one author, year and source apart.
fn location(cited: &Citation<'_>) -> String {
    match (cited.volume, cited.page) {
        ("", "") => String::new(),
        (volume, "") => format!(" {volume}"),
        ("", page) => format!(", p. {page}"),
        (volume, page) => format!(" {volume}: {page}"),
    }
}
