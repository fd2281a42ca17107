//! Institutions, by the databases' unified names and ids where there are any.
//!
//! An abbreviation joins a full name only if one paper has both: in two of its copies, or in its addresses and among
//! its unified names. Names in two countries, two ids and two unified names stay apart.

use std::cmp::Reverse;

use foldhash::HashSet;
use rayon::prelude::*;

use super::names::may_stand_for;
use crate::corrections::Named;
use crate::fields::Material;
use crate::grouping::{Comparison, Evidence, Likeness, Link, Strength, candidates, group};
use crate::index::{Index, repeated};
use crate::papers::Paper;
use crate::spellings::Spellings;
use crate::text::{main_words, title_case, words};
use crate::things::Things;
use crate::{Address, Field};

const ONE_ID: Evidence = Evidence::new(Strength::Certain, "the same id");
const ONE_NAME: Evidence =
    Evidence::new(Strength::Strong, "the same name but for small words and signs, and no other country");
const ONE_PAPER: Evidence = Evidence::new(Strength::Fair, "an abbreviation, and one paper has both names");

/// In a paper with more institutions than this, an abbreviation may fit one by chance.
const MOST_IN_PAPER: usize = 50;

/// The lists in which a paper's institutions are named, the best first: unified names, and then the longest.
fn lists_of<'a>(paper: &Paper<'a>) -> Vec<Vec<&'a Address>> {
    let mut lists = Vec::new();
    for copy in &paper.copies {
        let named = copy.addresses.iter().filter(|address| !address.institution.is_empty());
        let (unified, written): (Vec<_>, Vec<_>) = named.partition(|address| address.is_unified);
        lists.extend([unified, written].into_iter().filter(|list| !list.is_empty()));
    }
    for list in &mut lists {
        list.sort_unstable();
        list.dedup();
    }
    lists.sort_by_key(|list| Reverse((list[0].is_unified, list.len())));
    lists
}

pub(crate) fn index(material: &Material<'_>) -> Index {
    let lists: Vec<Vec<Vec<&Address>>> = material.papers.par_iter().map(lists_of).collect();
    let counts: Vec<usize> = lists.iter().map(Vec::len).collect();
    let Spellings { all, of_paper: places, .. } = Spellings::of(lists.into_iter().flatten().collect());
    let names: Vec<String> = all.par_iter().map(|address| main_words(&address.institution)).collect();
    let name = |place: u32| spelled_out(all[place as usize]);
    let is_free = |place: u32| material.overrulings.allows(Field::Institutions, || name(place));
    let likeness = |a: u32, b: u32| {
        let [first, second] = [a, b].map(|place| all[place as usize]);
        let unified =
            |place: u32| if all[place as usize].is_unified { names[place as usize].as_str() } else { "" };
        [
            Likeness::of(&first.id, &second.id),
            Likeness::of(unified(a), unified(b)),
            Likeness::of(first.country, second.country),
        ]
    };
    let may_be_one =
        |a: u32, b: u32| is_free(a) && is_free(b) && !likeness(a, b).contains(&Likeness::Different);

    let with_ids = all.iter().zip(0..).filter(|&(address, place)| !address.id.is_empty() && is_free(place));
    let mut links = candidates::with_one_key(with_ids.map(|(address, place)| (&address.id, place)), &ONE_ID);
    links.extend(candidates::links(
        all.len(),
        |place, keys| keys.add(&names[place as usize]),
        |a, b| if may_be_one(a, b) { Some(&ONE_NAME) } else { None },
    ));
    // A paper counts by one list, since the names in the others may not have been merged with it.
    let mut of_paper = Vec::new();
    let mut mentions = vec![0; all.len()];
    let mut rest = &places[..];
    for count in counts {
        let own = rest.split_off(..count).unwrap_or_default();
        links.extend(
            abbreviations(own, &names).into_iter().filter(|link| may_be_one(link.first, link.second)),
        );
        let best = own.first().cloned().unwrap_or_default();
        for &place in &best {
            mentions[place as usize] += 1;
        }
        of_paper.push(best);
    }

    let groups = group(all.len(), links, &|a, b| Comparison::of(likeness(a, b)));
    // A name in full comes before its abbreviation.
    let rank = |place: u32| {
        let place = place as usize;
        (all[place].is_unified, names[place].len(), mentions[place], all[place].institution.len())
    };
    let named = Named { field: Field::Institutions, count: all.len(), name: &name };
    let things = Things::new(groups, &named, material.overrulings, rank);
    let labels = labels(&all, &things, &mentions);
    let mut index = Index::of_spellings(labels, things, of_paper, &mentions, &name);
    index.short_labels = index.labels.iter().map(|label| readable(label)).collect();
    index
}

/// Some exports are in capitals. A name of one word is likely an acronym, and stays.
fn readable(label: &str) -> String {
    let (name, country) = label.split_at(label.find(" (").unwrap_or(label.len()));
    if name.contains(' ') { title_case(name) + country } else { label.into() }
}

/// How lists of merges name it.
fn spelled_out(address: &Address) -> String {
    let parts = [address.institution.as_str(), address.country, &address.id];
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ")
}

/// The links from each name in a paper's lists to the one name that fits it in a better list.
fn abbreviations(lists: &[Vec<u32>], names: &[String]) -> Vec<Link> {
    let fit = |a: u32, b: u32| {
        let [first, second] = [a, b].map(|place| words(&names[place as usize]));
        first.clone().count() == second.clone().count() && first.zip(second).all(|(a, b)| may_stand_for(a, b))
    };
    let mut links = Vec::new();
    for (better, other) in candidates::pairs(lists).filter(|(a, b)| a.len().max(b.len()) <= MOST_IN_PAPER) {
        for &place in other {
            let fitting: Vec<u32> = better.iter().copied().filter(|&it| fit(it, place)).collect();
            if let [only] = fitting[..] {
                links.push(Link::new(only, place, &ONE_PAPER));
            }
        }
    }
    links
}

/// Institutions of one name are told apart by their countries.
fn labels(all: &[&Address], things: &Things, mentions: &[usize]) -> Vec<String> {
    let mut labels: Vec<String> =
        things.leaders.iter().map(|&place| all[place as usize].institution.clone()).collect();
    let with_papers: HashSet<u32> = things
        .of_spelling
        .iter()
        .zip(mentions)
        .filter(|&(_, &papers)| papers > 0)
        .map(|(&thing, _)| thing)
        .collect();
    for mut same in repeated(&labels) {
        same.retain(|&thing| with_papers.contains(&(thing as u32)));
        for &thing in &same {
            let country = all[things.leaders[thing] as usize].country;
            if same.len() > 1 && !country.is_empty() {
                labels[thing] = format!("{} ({country})", labels[thing]);
            }
        }
    }
    labels
}
