//! The works that the papers cite. A reference to a paper of the corpus is that paper.

use std::borrow::Cow;
use std::hash::BuildHasher;

use rayon::prelude::*;

use super::same_work::{Cited, is_precise};
use crate::index::{Index, Spellings, repeated};
use crate::joins::{Joins, Things, pairs};
use crate::merges::Apart;
use crate::papers::Paper;
use crate::text::{leading_words, title_case};
use crate::{Citation, Field, Record, Reference};

/// The characters of a source or a title that a label has.
const NAME_IN_LABEL: usize = 60;

pub(crate) struct Works<'a> {
    /// The references, and after them the papers as references would give them.
    pub(super) spellings: Spellings<Cow<'a, Reference>>,
    pub(super) things: Things,
    references: usize,
}

impl<'a> Works<'a> {
    pub(crate) fn new(papers: &[Paper<'a>], apart: &Apart) -> Self {
        let mut spellings = Spellings::of(papers.iter().map(|paper| paper.references().map(Cow::Borrowed)));
        let references = spellings.all.len();
        let mut of_papers = Vec::new();
        for paper in papers {
            let own = paper.copies.iter().flat_map(|copy| as_references(copy));
            of_papers.push(own.map(|reference| spellings.place(Cow::Owned(reference))).collect::<Vec<_>>());
        }
        let all = &spellings.all;
        let citation = |place: u32| all[place as usize].citation();
        let is_free = |place: &u32| apart.allows(Field::References, || citation(*place).spelled_out());

        let hasher = foldhash::quality::FixedState::default();
        let mut keyed: Vec<(u64, u32)> = (0..all.len() as u32)
            .into_par_iter()
            .filter(is_free)
            .flat_map_iter(|place| {
                Cited::new(citation(place))
                    .keys()
                    .iter()
                    .map(|key| (hasher.hash_one(key), place))
                    .collect::<Vec<_>>()
            })
            .collect();
        keyed.par_sort_unstable();
        keyed.dedup();
        let agreeing: Vec<(u32, u32)> = keyed
            .par_chunk_by(|(key, _), (next, _)| key == next)
            .filter(|block| block.len() > 1)
            .flat_map_iter(|block| {
                let block: Vec<_> =
                    block.iter().map(|&(_, place)| (place, Cited::new(citation(place)))).collect();
                pairs(&block)
                    .filter(|((_, a), (_, b))| a.is_same_work(b))
                    .map(|(&(a, _), &(b, _))| (a, b))
                    .collect::<Vec<_>>()
            })
            .collect();

        let is_vague: Vec<bool> =
            (0..all.len() as u32).into_par_iter().map(|place| !is_precise(&citation(place))).collect();
        let mut joins = Joins::new(all.len());
        let of_one_paper =
            of_papers.iter().flat_map(|own| pairs(own)).filter(|(a, b)| is_free(a) && is_free(b));
        for (a, b) in agreeing.into_iter().chain(of_one_paper.map(|(&a, &b)| (a, b))) {
            joins.agree(a, b, |place| is_vague[place as usize]);
        }
        Self { things: joins.into_things(), spellings, references }
    }

    /// The distinct references.
    pub(super) fn cited(&self) -> impl Iterator<Item = &Reference> {
        self.spellings.all.iter().take(self.references).map(Cow::as_ref)
    }

    pub(crate) fn into_index(self) -> Index {
        let Self { spellings, things, references } = self;
        let citation = |place: usize| spellings.all[place].citation();
        let best = things.best(|place| {
            let Citation { author, source, title, .. } = citation(place);
            let is_in_small_letters = source.contains(char::is_lowercase);
            (
                !author.is_empty(),
                place >= references,
                !(source.is_empty() && title.is_empty()),
                is_in_small_letters,
                source.len(),
            )
        });
        let mut labels: Vec<String> = best.par_iter().map(|&place| label(&citation(place))).collect();
        for work in repeated(&labels) {
            labels[work] += &location(&citation(best[work]));
        }
        let mut spellings_of = vec![0u32; things.count];
        for &work in &things.of_spelling[..references] {
            spellings_of[work as usize] += 1;
        }
        let is_merged = |&(place, work): &(usize, u32)| {
            best[work as usize] != place
                && (spellings_of[work as usize] > 1 || best[work as usize] >= references)
        };
        let cited = things.of_spelling[..references].iter().copied().enumerate();
        let merged =
            cited.filter(is_merged).map(|(place, work)| (citation(place).spelled_out(), work)).collect();
        let short_labels = best.par_iter().map(|&place| author_and_year(&citation(place))).collect();
        let mut index = Index::new(labels, things, spellings.of_paper).with_merged(merged);
        index.short_labels = short_labels;
        index
    }
}

/// One reference for each of the record's ids.
fn as_references(record: &Record) -> Vec<Reference> {
    let first = record.authors.first();
    let author = first.map(|author| format!("{}, {}", author.surname, author.initials)).unwrap_or_default();
    let year = record.year.map(|year| year.to_string()).unwrap_or_default();
    let cited = Citation {
        doi: &record.doi,
        author: author.trim_matches([',', ' ']),
        year: &year,
        title: &record.title,
        source: &record.journal,
        volume: &record.volume,
        page: &record.page,
        ..Citation::default()
    };
    if record.ids.is_empty() {
        return vec![cited.into()];
    }
    record.ids.iter().map(|id| Citation { id, ..cited }.into()).collect()
}

fn author_and_year(cited: &Citation<'_>) -> String {
    if cited.author.is_empty() {
        return String::new();
    }
    format!("{} {}", title_case(cited.surname()), cited.year).trim().into()
}

/// `Quill 2019, Stone Review`.
fn label(cited: &Citation<'_>) -> String {
    let is_book = cited.source.is_empty() || (cited.has_doubtful_source && !cited.title.is_empty());
    let name = title_case(leading_words(if is_book { cited.title } else { cited.source }, NAME_IN_LABEL));
    match (author_and_year(cited), name) {
        (who, name) if who.is_empty() && name.is_empty() => {
            let whole = cited.spelled_out();
            leading_words(&whole, 2 * NAME_IN_LABEL).into()
        }
        (who, name) if who.is_empty() => format!("{name} {}", cited.year).trim().into(),
        (who, name) if name.is_empty() => who,
        (who, name) => format!("{who}, {name}"),
    }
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
