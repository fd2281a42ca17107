//! Names of journals that have the same words, or abbreviate exactly one other. Where there is a doubt, they stay apart.

use std::collections::BTreeMap;

use super::names::shortens;
use crate::joins::Joins;
use crate::text::{folded, main_words};

/// An abbreviation that fits more names than this says too little.
const MOST_MEANINGS: usize = 50;
/// A rarer name that is no more letters than this from a commoner one is taken for a misspelling of it.
const LETTERS_OF_A_SLIP: usize = 2;

/// Takes each name with its place and the number of its mentions.
pub(super) fn join<'a>(names: impl Iterator<Item = (&'a str, u32, usize)>, joins: &mut Joins) {
    let mut by_words: BTreeMap<String, Spelling> = BTreeMap::new();
    for (name, place, mentions) in names {
        let words = folded(&name.replace('&', " and "));
        let words = words.strip_prefix("the ").unwrap_or(&words);
        let first = by_words.entry(words.into()).or_insert_with(|| {
            let main = main_words(name);
            Spelling { place, mentions: 0, has_small_words: main.len() < words.split(' ').count(), main }
        });
        first.mentions += mentions;
        joins.join(first.place, place);
    }
    let mut by_initials: BTreeMap<String, Vec<Spelling>> = BTreeMap::new();
    for spelling in by_words.into_values() {
        let initials = spelling.main.iter().flat_map(|word| word.chars().next()).collect();
        by_initials.entry(initials).or_default().push(spelling);
    }
    for alike in by_initials.values().filter(|alike| alike[0].main.len() > 1 && alike.len() > 1) {
        let index = WordIndex::of(alike);
        let longer: Vec<Vec<usize>> = alike.iter().map(|short| index.abbreviated_by(short)).collect();
        for (short, longer_ones) in alike.iter().zip(&longer) {
            if longer_ones.len() > MOST_MEANINGS {
                continue;
            }
            let full =
                || longer_ones.iter().filter(|&&other| longer[other].is_empty()).map(|&other| &alike[other]);
            if let Some(commonest) = full().max_by_key(|name| name.mentions)
                && full().all(|name| name.place == commonest.place || name.is_slip_for(commonest))
                && !commonest.is_abbreviated()
            {
                joins.join(short.place, commonest.place);
            }
        }
    }
}

/// Names with the same initials, sorted by each of their words in turn.
struct WordIndex<'a> {
    names: &'a [Spelling],
    by_word: Vec<Vec<usize>>,
}

impl<'a> WordIndex<'a> {
    fn of(names: &'a [Spelling]) -> Self {
        let sorted_by = |word: usize| {
            let mut order: Vec<usize> = (0..names.len()).collect();
            order.sort_by_key(|&name| &names[name].main[word]);
            order
        };
        Self { names, by_word: (0..names[0].main.len()).map(sorted_by).collect() }
    }

    /// The names that this one abbreviates, up to one more than `MOST_MEANINGS`. They are sought among those
    /// that fit its rarest word.
    fn abbreviated_by(&self, short: &Spelling) -> Vec<usize> {
        if short.has_small_words {
            return Vec::new();
        }
        let fitting = self.by_word.iter().zip(&short.main).enumerate().map(|(word, (order, start))| {
            let rest = &order[order.partition_point(|&name| self.names[name].main[word] < *start)..];
            &rest[..rest.partition_point(|&name| self.names[name].main[word].starts_with(start))]
        });
        let fewest = fitting.min_by_key(|names| names.len()).unwrap_or_default();
        fewest
            .iter()
            .copied()
            .filter(|&name| short.abbreviates(&self.names[name]))
            .take(MOST_MEANINGS + 1)
            .collect()
    }
}

struct Spelling {
    place: u32,
    mentions: usize,
    main: Vec<String>,
    has_small_words: bool,
}

impl Spelling {
    /// `J Org Chem` fits `J Organomet Chem`, which is no full name and so no evidence.
    fn is_abbreviated(&self) -> bool {
        self.main.iter().any(|word| word == "j") && !self.has_small_words || self.main[0] == "p"
    }

    fn abbreviates(&self, full: &Self) -> bool {
        self.place != full.place
            && self.main.iter().zip(&full.main).all(|(short, full)| shortens(short, full))
    }

    fn is_slip_for(&self, right: &Self) -> bool {
        self.mentions < right.mentions
            && strsim::osa_distance(&self.main.join(" "), &right.main.join(" ")) <= LETTERS_OF_A_SLIP
    }
}
