//! One name for each journal, however it is spelled.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::abbreviations;
use super::names::{are_alike, starts_alike};
use super::works::Works;
use crate::Field;
use crate::index::{Index, Spellings};
use crate::joins::{Joins, pairs};
use crate::merges::Apart;
use crate::papers::Paper;
use crate::text::{main_words, plain, title_case};

/// A name of at most this many characters needs no abbreviation in a figure.
const SHORT_ENOUGH: usize = 24;
/// Two cited names are one journal if both stand for this share of the works that the shorter one has.
const SHARED_WORKS: f64 = 0.2;
/// These stand where a journal would, and would link strangers.
const NO_JOURNAL: &[&str] = &[
    "",
    "undefined",
    "communication",
    "private communication",
    "unpub",
    "unpublished",
    "in press",
    "thesis",
];

/// Spellings of journals, and which may be joined.
struct Names<'a> {
    all: Vec<&'a str>,
    is_free: Vec<bool>,
    joins: Joins,
}

impl<'a> Names<'a> {
    fn new(all: Vec<&'a str>, mentions: &[usize], field: Field, apart: &Apart) -> Self {
        let is_free: Vec<bool> = all.iter().map(|name| apart.allows(field, || name)).collect();
        let mut joins = Joins::new(all.len());
        joins.join_by(all.iter().map(|name| name.to_lowercase()).zip(0..));
        let free = (0..all.len()).filter(|&place| is_free[place]);
        abbreviations::join(free.map(|place| (all[place], place as u32, mentions[place])), &mut joins);
        Self { all, is_free, joins }
    }

    fn join_if(&mut self, a: u32, b: u32, agree: impl FnOnce(&str, &str) -> bool) {
        let [first, second] = [a, b].map(|place| place as usize);
        if a != b && self.is_free[first] && self.is_free[second] && agree(self.all[first], self.all[second]) {
            self.joins.join(a, b);
        }
    }

    /// The fullest spelling stands for all, and of two as full the one that is not in capitals.
    fn into_index(self, of_paper: Vec<Vec<u32>>) -> Index {
        let things = self.joins.into_things();
        let rank = |name: &'a str| (main_words(name).concat().len(), name.contains(char::is_lowercase), name);
        let labels: Vec<String> =
            things.best(|place| rank(self.all[place])).iter().map(|&place| self.all[place].into()).collect();
        let named = self
            .all
            .iter()
            .zip(&things.of_spelling)
            .filter(|&(name, &thing)| *name != labels[thing as usize]);
        let merged = named.map(|(&name, &thing)| (name.into(), thing)).collect();
        Index::new(labels, things, of_paper).with_merged(merged)
    }
}

/// The journals in which the papers appeared.
pub(crate) fn own(papers: &[Paper<'_>], apart: &Apart) -> Index {
    let has_name = |name: &&str| name.contains(char::is_alphanumeric);
    let spellings = Spellings::of(
        papers.iter().map(|paper| paper.copies.iter().map(|copy| copy.journal.as_str()).filter(has_name)),
    );
    let mut names =
        Names::new(spellings.all.iter().copied().collect(), &spellings.mentions, Field::Journals, apart);
    let mut by_id: BTreeMap<&str, Vec<u32>> = BTreeMap::new();
    for copy in papers.iter().flat_map(|paper| &paper.copies) {
        let Some(place) = spellings.all.get_index_of(copy.journal.as_str()) else { continue };
        for id in &copy.journal_ids {
            by_id.entry(id).or_default().push(place as u32);
        }
    }
    for places in by_id.values_mut() {
        places.sort_unstable();
        places.dedup();
        for (&a, &b) in pairs(places) {
            names.join_if(a, b, are_no_volumes);
        }
    }
    // Two databases may file one paper under its series and under its conference.
    for (&a, &b) in spellings.of_paper.iter().flat_map(|own| pairs(own)) {
        names.join_if(a, b, are_alike);
    }

    let first_of_each = spellings.of_paper.iter().map(|own| own.iter().copied().take(1).collect());
    let mut index = names.into_index(first_of_each.collect());
    shorten(&mut index, papers);
    index
}

/// The volumes of a series, such as a conference's years, share its ISSN and are not one journal.
fn are_no_volumes(a: &str, b: &str) -> bool {
    ![a, b].iter().any(|name| name.contains(|c: char| c.is_ascii_digit()))
}

fn shorten(index: &mut Index, papers: &[Paper<'_>]) {
    let mut abbreviations = vec![""; index.labels.len()];
    for (place, paper) in papers.iter().enumerate() {
        let given = paper.text(|copy| &copy.journal_abbreviation);
        if given.is_empty() {
            continue;
        }
        for journal in index.as_nodes(place) {
            abbreviations[journal as usize] = given;
        }
    }
    let short = |(label, abbreviation): (&String, &&str)| {
        title_case(if label.chars().count() <= SHORT_ENOUGH || abbreviation.is_empty() {
            label
        } else {
            abbreviation
        })
    };
    index.short_labels = index.labels.iter().zip(&abbreviations).map(short).collect();
    for (&name, journal) in abbreviations.iter().zip(0..) {
        if !name.is_empty() {
            index.also_known.push((name.into(), journal));
        }
    }
}

/// The journals that the papers cite, and the number of references that name none. A name that may be a
/// title counts only if another reference shows that it is a journal.
pub(crate) fn cited(works: &Works<'_>, apart: &Apart) -> (Index, usize) {
    let cited = &works.spellings;
    let mut plain_names: HashMap<&str, String, foldhash::fast::RandomState> = HashMap::default();
    let mut certain = HashSet::new();
    for citation in works.cited().map(|reference| reference.citation()) {
        let name = plain_names.entry(citation.source).or_insert_with(|| plain(citation.source));
        if !citation.has_doubtful_source && !NO_JOURNAL.contains(&name.as_str()) && !certain.contains(name) {
            certain.insert(name.clone());
        }
    }
    let mut names: Vec<&str> = certain.iter().map(String::as_str).collect();
    names.sort_unstable();
    let places: HashMap<&str, u32, foldhash::fast::RandomState> = plain_names
        .iter()
        .filter_map(|(&source, name)| Some((source, names.binary_search(&name.as_str()).ok()? as u32)))
        .collect();
    let of_reference: Vec<Option<u32>> =
        works.cited().map(|reference| places.get(reference.citation().source).copied()).collect();
    let mut mentions = vec![0; names.len()];
    let mut unnamed = 0;
    for (name, count) in of_reference.iter().zip(&cited.mentions) {
        match name {
            Some(name) => mentions[*name as usize] += count,
            None => unnamed += count,
        }
    }
    let mut names = Names::new(names, &mentions, Field::CitedJournals, apart);
    join_by_works(&mut names, works, &of_reference);
    let of_paper =
        cited.of_paper.iter().map(|own| own.iter().filter_map(|&at| of_reference[at as usize]).collect());
    (names.into_index(of_paper.collect()), unnamed)
}

/// Web of Science cuts names to twenty letters, so only the works that two names share show them to be one.
fn join_by_works(names: &mut Names<'_>, works: &Works<'_>, of_reference: &[Option<u32>]) {
    let named = of_reference.iter().zip(&works.things.of_spelling);
    let mut named: Vec<(u32, u32)> = named.filter_map(|(name, &work)| Some((work, (*name)?))).collect();
    named.sort_unstable();
    named.dedup();
    let mut works_of = vec![0usize; names.all.len()];
    for &(_, name) in &named {
        works_of[name as usize] += 1;
    }
    let mut shared: BTreeMap<(u32, u32), usize> = BTreeMap::new();
    for (&(_, a), &(_, b)) in named.chunk_by(|(work, _), (next, _)| work == next).flat_map(pairs) {
        let mut both = [a, b];
        both.sort_by_key(|&name| names.all[name as usize].len());
        *shared.entry(both.into()).or_default() += 1;
    }
    let shared: Vec<_> = shared.into_iter().collect();
    // Each name joins one longer name at most, so none can be the bridge between two journals.
    for longer in shared.chunk_by(|((short, _), _), ((next, _), _)| short == next) {
        let Some(&((short, full), count)) = longer.iter().max_by_key(|(_, count)| count) else { continue };
        if count as f64 >= SHARED_WORKS * works_of[short as usize] as f64
            && (count > 1 || works_of[short as usize] <= 2)
        {
            names.join_if(short, full, |short, full| starts_alike(&main_words(short), &main_words(full)));
        }
    }
}
