//! The journals that the papers cite.

use std::collections::BTreeMap;

use foldhash::HashMap;
use rayon::prelude::*;

use super::profile::Sighting;
use super::spellings::Journals;
use crate::Field;
use crate::grouping::candidates::pairs;
use crate::grouping::{Evidence, Strength};
use crate::index::Index;
use crate::matching::names::starts_alike;
use crate::matching::works::Works;
use crate::merges::Overrulings;
use crate::text::plain;

const WORKS: Evidence =
    Evidence::new(Strength::Strong, "an abbreviation, and the same works cited under both names");

/// Two names are one journal if both stand for this share of the works of the name that has fewer.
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

/// The journals, and the number of references that name none.
pub(crate) fn index(works: &Works<'_>, overrulings: &Overrulings<'_>) -> (Index, usize) {
    let (spellings, of_reference) = spellings_of(works);
    let sightings: Vec<Sighting> =
        works.cited().map(|cited| Sighting::new(cited.year.parse().ok(), cited.volume, cited.doi)).collect();
    let placed = of_reference.iter().zip(sightings).filter_map(|(&place, sighting)| Some((place?, sighting)));
    let mut journals = Journals::new(Field::CitedJournals, &spellings, placed, overrulings);
    link_by_works(&mut journals, works, &of_reference);

    let cited = &works.spellings;
    let journals_of = |references: &Vec<u32>| {
        let mut own: Vec<u32> = references.iter().filter_map(|&place| of_reference[place as usize]).collect();
        own.sort_unstable();
        own.dedup();
        own
    };
    let of_paper: Vec<Vec<u32>> = cited.of_paper.par_iter().map(journals_of).collect();
    let mut mentions = vec![0; spellings.len()];
    for &place in of_paper.iter().flatten() {
        mentions[place as usize] += 1;
    }
    let unnamed = of_reference.iter().zip(&cited.mentions).filter(|(place, _)| place.is_none());
    (journals.into_index(of_paper, &mentions), unnamed.map(|(_, count)| count).sum())
}

/// The names in plain letters, and the place there of each reference's. A name that may be a title counts
/// only if another reference shows that it is a journal.
fn spellings_of(works: &Works<'_>) -> (Vec<String>, Vec<Option<u32>>) {
    let written: Vec<(&str, bool)> =
        works.cited().map(|cited| (cited.source, cited.has_doubtful_source)).collect();
    let mut numbers: HashMap<&str, usize> = HashMap::default();
    let mut names = Vec::new();
    let mut is_certain = Vec::new();
    let mut of_reference = Vec::with_capacity(written.len());
    for (source, is_doubtful) in written {
        let number = *numbers.entry(source).or_insert_with(|| {
            names.push(plain(source));
            is_certain.push(false);
            names.len() - 1
        });
        is_certain[number] |= !is_doubtful;
        of_reference.push(number);
    }
    let certain = names
        .iter()
        .zip(is_certain)
        .filter(|&(name, is_certain)| is_certain && !NO_JOURNAL.contains(&&name[..]));
    let mut spellings: Vec<String> = certain.map(|(name, _)| name.clone()).collect();
    spellings.par_sort_unstable();
    spellings.dedup();
    let places: Vec<Option<u32>> =
        names.par_iter().map(|name| Some(spellings.binary_search(name).ok()? as u32)).collect();
    (spellings, of_reference.into_iter().map(|number| places[number]).collect())
}

/// Web of Science cuts names to twenty letters, so only the works that two names share show them to be one.
fn link_by_works(journals: &mut Journals<'_>, works: &Works<'_>, of_reference: &[Option<u32>]) {
    let named = of_reference.iter().zip(&works.things.of_spelling);
    let mut named: Vec<(u32, usize)> =
        named.filter_map(|(&place, &work)| Some((work, journals.name_of(place?)))).collect();
    named.par_sort_unstable();
    named.dedup();
    let mut works_of = vec![0usize; journals.profiles.len()];
    for &(_, name) in &named {
        works_of[name] += 1;
    }
    let mut shared: BTreeMap<usize, BTreeMap<usize, usize>> = BTreeMap::new();
    for (&(_, a), &(_, b)) in named.chunk_by(|(work, _), (next, _)| work == next).flat_map(pairs) {
        let (rare, common) = if works_of[a] <= works_of[b] { (a, b) } else { (b, a) };
        *shared.entry(rare).or_default().entry(common).or_default() += 1;
    }
    for (rare, partners) in shared {
        for (common, count) in partners {
            // One work in common may be a mistake in a reference.
            let is_enough =
                count as f64 >= SHARED_WORKS * works_of[rare] as f64 && (count > 1 || works_of[rare] <= 2);
            let [own, other] = [rare, common].map(|name| &journals.profiles[name]);
            if is_enough && starts_alike(&own.main, &other.main) && !own.is_clearly_apart_from(other) {
                journals.link(rare, common, &WORKS);
            }
        }
    }
}
