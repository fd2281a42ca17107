//! The names that one name could abbreviate. They are candidates, and no more.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::profile::Profile;
use crate::matching::names::shortens;
use crate::text::words;

/// An abbreviation that fits more names than this says too little.
const MOST_MEANINGS: usize = 50;

/// The place of each name, with those of the names that it could abbreviate.
pub(super) fn candidates(profiles: &[Profile]) -> Vec<(usize, Vec<usize>)> {
    let mut by_initials: BTreeMap<String, Vec<Name<'_>>> = BTreeMap::new();
    for (place, profile) in profiles.iter().enumerate().filter(|(_, profile)| profile.is_free) {
        let main: Vec<&str> = words(&profile.main).collect();
        if main.len() > 1 {
            let initials = main.iter().flat_map(|word| word.chars().next()).collect();
            by_initials.entry(initials).or_default().push(Name { place, main });
        }
    }
    let of_list = |alike: &Vec<Name<'_>>| {
        let index = WordIndex::of(alike);
        let mut found = Vec::new();
        for short in alike.iter().filter(|short| !profiles[short.place].has_small_words) {
            let longer = index.abbreviated_by(short);
            if (1..=MOST_MEANINGS).contains(&longer.len()) {
                found.push((short.place, longer));
            }
        }
        found
    };
    by_initials
        .par_iter()
        .filter(|(_, alike)| alike.len() > 1)
        .flat_map_iter(|(_, alike)| of_list(alike))
        .collect()
}

struct Name<'a> {
    place: usize,
    main: Vec<&'a str>,
}

/// Names with the same initials, sorted by each of their words in turn.
struct WordIndex<'a> {
    by_word: Vec<Vec<&'a Name<'a>>>,
}

impl<'a> WordIndex<'a> {
    fn of(names: &'a [Name<'a>]) -> Self {
        let sorted_by = |word: usize| {
            let mut order = Vec::from_iter(names);
            order.sort_by_key(|name| name.main[word]);
            order
        };
        Self { by_word: (0..names[0].main.len()).map(sorted_by).collect() }
    }

    /// The places of the names that this one abbreviates, up to one more than `MOST_MEANINGS`. They are sought
    /// among those that fit its rarest word.
    fn abbreviated_by(&self, short: &Name<'_>) -> Vec<usize> {
        let fitting = self.by_word.iter().zip(&short.main).enumerate().map(|(word, (order, start))| {
            let rest = &order[order.partition_point(|name| name.main[word] < *start)..];
            &rest[..rest.partition_point(|name| name.main[word].starts_with(start))]
        });
        let fewest = fitting.min_by_key(|names| names.len()).unwrap_or_default();
        let is_longer = |full: &&&Name<'_>| {
            short.place != full.place
                && short.main.iter().zip(&full.main).all(|(short, full)| shortens(short, full))
        };
        fewest.iter().filter(is_longer).map(|full| full.place).take(MOST_MEANINGS + 1).collect()
    }
}
