//! Keywords that differ only in hyphens, blanks, letter case, accents or a plural.

use std::cmp::Reverse;

use rayon::prelude::*;

use crate::corrections::Named;
use crate::fields::Material;
use crate::grouping::{Comparison, Evidence, Strength, candidates, group};
use crate::index::Index;
use crate::merges::Overrulings;
use crate::papers::Paper;
use crate::spellings::Spellings;
use crate::text::unaccented;
use crate::things::Things;
use crate::{Field, Record};

/// Without their last letter, these would be other words.
const NO_PLURALS: &[&str] = &[
    "aids",
    "arms",
    "customs",
    "economics",
    "ethics",
    "goods",
    "humanities",
    "lens",
    "logistics",
    "means",
    "mechanics",
    "news",
    "optics",
    "physics",
    "politics",
    "sars",
    "mers",
    "statistics",
];
const IRREGULAR: &[(&str, &str)] = &[
    ("bacteria", "bacterium"),
    ("children", "child"),
    ("criteria", "criterion"),
    ("indices", "index"),
    ("matrices", "matrix"),
    ("men", "man"),
    ("mice", "mouse"),
    ("phenomena", "phenomenon"),
    ("women", "woman"),
];
/// Shorter words that end in s are mostly acronyms: GIS, GPS, MS.
const SHORTEST_SINGULAR: usize = 3;

const SPELLING: Evidence =
    Evidence::new(Strength::Strong, "the same but for hyphens, blanks, accents or a plural");

/// The index of the keywords that `listed` gives of a record.
pub(crate) fn index(material: &Material<'_>, field: Field, listed: fn(&Record) -> &[String]) -> Index {
    let of_paper = |paper: &Paper<'_>| {
        let keywords =
            paper.copies.iter().flat_map(|copy| listed(copy)).filter(|keyword| !keyword.is_empty());
        keywords.map(|keyword| keyword.to_lowercase()).collect()
    };
    of_terms(Spellings::of(material.papers.par_iter().map(of_paper).collect()), field, material.overrulings)
}

/// The commonest spelling stands for all.
pub(super) fn of_terms(terms: Spellings<String>, field: Field, overrulings: &Overrulings<'_>) -> Index {
    let Spellings { all, mentions, of_paper } = terms;
    let name = |place: u32| all[place as usize].clone();
    let free = all.iter().zip(0..).filter(|(term, _)| overrulings.allows(field, || term));
    let links = candidates::with_one_key(free.map(|(term, place)| (key(term), place)), &SPELLING);
    let groups = group(all.len(), links, &|_, _| Comparison::default());
    let rank = |place: u32| {
        let term = &all[place as usize];
        (mentions[place as usize], term.contains(' ') && !term.contains('-'), Reverse(term))
    };
    let things = Things::new(groups, &Named { field, count: all.len(), name: &name }, overrulings, rank);
    let labels = things.leaders.iter().map(|&place| name(place)).collect();
    Index::of_spellings(labels, things, of_paper, &mentions, &name)
}

/// Other signs stay, as in `c++`, and so does a hyphen at an end or between numbers: `cd4-`, `1-2`.
fn key(term: &str) -> String {
    let term = if term.is_ascii() { term.into() } else { unaccented(term) };
    let is_gap = |c: char| matches!(c, ' ' | '-' | '\u{2010}'..='\u{2015}');
    let words: Vec<&str> = term.split(is_gap).filter(|word| !word.is_empty()).collect();
    let mut key = String::with_capacity(term.len());
    for (place, word) in words.iter().enumerate() {
        if key.ends_with(|c: char| c.is_ascii_digit()) && word.starts_with(|c: char| c.is_ascii_digit()) {
            key.push(' ');
        }
        if place + 1 == words.len() { key += &stem(word) } else { key += word }
    }
    if term.ends_with(is_gap) { key + "-" } else { key }
}

/// What a word and its plural have in common.
fn stem(word: &str) -> String {
    let word = IRREGULAR.iter().find(|&&(plural, _)| plural == word).map_or(word, |&(_, singular)| singular);
    if NO_PLURALS.contains(&word) {
        return word.into();
    }
    if let Some(stem) = word.strip_suffix("is").filter(|stem| stem.len() > 3 && stem.ends_with('s')) {
        return stem.into();
    }
    let singular = match word.strip_suffix('s') {
        Some(singular) if singular.len() >= SHORTEST_SINGULAR && !singular.ends_with(['s', 'u']) => singular,
        _ => word,
    };
    match singular.strip_suffix('e') {
        Some(stem) if stem.len() > 2 && stem.ends_with('i') => format!("{}y", &stem[..stem.len() - 1]),
        Some(stem) if stem.ends_with('x') => stem.into(),
        Some(stem) if stem.len() > 3 && ["s", "ch", "sh"].iter().any(|end| stem.ends_with(end)) => {
            stem.into()
        }
        _ => singular.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::key;

    #[test]
    fn spellings_of_one_keyword_have_one_key() {
        for (a, b) in [
            ("co-citation", "cocitation"),
            ("absorptive capacities", "absorptive-capacity"),
            ("analyses", "analysis"),
            ("viruses", "virus"),
            ("smes", "sme"),
            ("approaches", "approach"),
            ("movies", "movie"),
            ("cases", "case"),
            ("processes", "process"),
            ("school children", "school-child"),
            ("covid-19", "covid 19"),
            ("schrödinger", "schrodinger"),
        ] {
            assert_eq!(key(a), key(b));
        }
        for (a, b) in [
            ("aids", "aid"),
            ("news", "new"),
            ("c++", "c"),
            ("cd4-", "cd4"),
            ("gis", "gi"),
            ("basis", "base"),
            ("economics", "economic"),
            ("il-1-2", "il-12"),
        ] {
            assert_ne!(key(a), key(b));
        }
    }
}
