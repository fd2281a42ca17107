//! The journals in which the papers appeared.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;

use rayon::prelude::*;

use super::profile::Sighting;
use super::spellings::{Journals, wording};
use crate::grouping::candidates::pairs;
use crate::grouping::{Evidence, Strength};
use crate::index::Index;
use crate::matching::names::{are_alike, is_acronym, starts_alike};
use crate::merges::Overrulings;
use crate::papers::Paper;
use crate::spellings::Spellings;
use crate::text::title_case;
use crate::{Field, Record};

const ISSN: Evidence = Evidence::new(Strength::Strong, "the same ISSN or id");
const COPIES: Evidence = Evidence::new(Strength::Strong, "two copies of a record, and mostly the same words");
const STATED: Evidence =
    Evidence::new(Strength::Strong, "a database gives one as the abbreviation of the other");

/// A name of at most this many characters needs no abbreviation in a figure.
const SHORT_ENOUGH: usize = 24;

/// A record with the place of its journal's spelling.
type Placed<'a> = (&'a Record, u32);

pub(crate) fn index(papers: &[Paper<'_>], overrulings: &Overrulings<'_>) -> Index {
    let Spellings { all, mentions, of_paper } = Spellings::of(
        papers
            .par_iter()
            .map(|paper| with_journal(paper).map(|copy| copy.journal.to_lowercase()).collect())
            .collect(),
    );
    let records: Vec<Placed<'_>> = papers
        .iter()
        .zip(&of_paper)
        .flat_map(|(paper, own)| with_journal(paper).zip(own.iter().copied()))
        .collect();
    let spellings = in_best_case(&records, all.len());
    let sightings =
        records.iter().map(|&(copy, place)| (place, Sighting::new(copy.year, &copy.volume, &copy.doi)));
    let mut journals = Journals::new(Field::Journals, &spellings, sightings, overrulings);
    link_by_ids(&mut journals, &records);
    link_by_stated_abbreviations(&mut journals, &records, &spellings);
    for (&a, &b) in of_paper.iter().flat_map(|own| pairs(own)) {
        let [a, b] = [a, b].map(|place| journals.name_of(place));
        let [own, other] = [a, b].map(|name| &journals.profiles[name]);
        // Two databases may file one paper under its series and under its conference.
        if are_alike(&own.main, &other.main) && !own.has_issn_apart_from(other) {
            journals.link(a, b, &COPIES);
        }
    }
    let first_of_each = of_paper.iter().map(|own| own.iter().copied().take(1).collect()).collect();
    let mut index = journals.into_index(first_of_each, &mentions);
    shorten(&mut index, papers);
    index
}

fn with_journal<'a>(paper: &Paper<'a>) -> impl Iterator<Item = &'a Record> {
    paper.copies.iter().copied().filter(|copy| copy.journal.contains(char::is_alphanumeric))
}

/// Each spelling in its commonest letter case, but in capitals only if it has no other.
fn in_best_case(records: &[Placed<'_>], count: usize) -> Vec<String> {
    let mut counts: BTreeMap<(u32, &str), usize> = BTreeMap::new();
    for &(copy, place) in records {
        *counts.entry((place, &copy.journal)).or_default() += 1;
    }
    let mut best = vec![(false, 0, ""); count];
    for ((place, name), count) in counts {
        best[place as usize] = best[place as usize].max((name.contains(char::is_lowercase), count, name));
    }
    best.into_iter().map(|(_, _, name)| name.into()).collect()
}

/// An ISSN is that of a series if one database has it for clearly different names. It then joins none of those.
fn link_by_ids(journals: &mut Journals<'_>, records: &[Placed<'_>]) {
    let mut holders: BTreeMap<&str, BTreeMap<usize, BTreeSet<&str>>> = BTreeMap::new();
    for &(copy, place) in records {
        for id in &copy.journal_ids {
            holders.entry(id).or_default().entry(journals.name_of(place)).or_default().insert(&copy.database);
        }
    }
    for (id, databases_of) in holders {
        let names: Vec<usize> = databases_of.keys().copied().collect();
        let main = |name: usize| journals.profiles[name].main.as_str();
        let is_of_series = pairs(&names).any(|(a, b)| {
            let may_be_one = |a: &str, b: &str| are_alike(a, b) || starts_alike(a, b) || is_acronym(a, b);
            !databases_of[a].is_disjoint(&databases_of[b]) && !may_be_one(main(*a), main(*b))
        });
        let are_one = |a: &str, b: &str| {
            // The years of a conference have the same words, and are not one journal.
            let has_number = [a, b].iter().any(|name| name.contains(|c: char| c.is_ascii_digit()));
            !has_number && (!is_of_series || starts_alike(a, b))
        };
        let linked: Vec<_> = pairs(&names).filter(|&(&a, &b)| are_one(main(a), main(b))).collect();
        for (&a, &b) in linked {
            journals.link(a, b, &ISSN);
        }
        for &name in &names {
            journals.profiles[name].ids.push(id.into());
        }
    }
}

fn link_by_stated_abbreviations(journals: &mut Journals<'_>, records: &[Placed<'_>], spellings: &[String]) {
    let by_wording: HashMap<String, usize> = spellings
        .iter()
        .zip(0..)
        .map(|(spelling, place)| (wording(spelling), journals.name_of(place)))
        .collect();
    let stated: BTreeSet<(u32, &str)> =
        records.iter().map(|&(copy, place)| (place, copy.journal_abbreviation.as_str())).collect();
    for (place, abbreviation) in stated {
        let full = journals.name_of(place);
        let Some(&short) = by_wording.get(&wording(abbreviation)) else { continue };
        let [own, other] = [full, short].map(|name| &journals.profiles[name]);
        // A book has the abbreviation of its series.
        if starts_alike(&own.main, &other.main) && !own.has_issn_apart_from(other) {
            journals.link(short, full, &STATED);
        }
    }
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
