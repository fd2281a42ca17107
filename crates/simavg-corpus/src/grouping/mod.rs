//! The one way in which records, works, journals, people and terms are merged.
//!
//! 1. Spellings that share a key are [candidates].
//! 2. The rules of their field give the [`Evidence`] that two candidates are one, if there is any.
//! 3. Links are made from the strongest evidence to the weakest. One that would put a [conflict](Comparison)
//!    into a group is refused, and a vague group that fits two in conflict joins neither.

pub(crate) mod candidates;
mod comparison;
mod sets;
mod settling;

use rayon::prelude::*;

pub(crate) use comparison::{Comparison, Likeness};
pub(crate) use sets::Sets;

/// The strongest comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Strength {
    Certain,
    Strong,
    Fair,
    Weak,
}

/// A reason to take two spellings for one thing.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Evidence {
    pub(crate) strength: Strength,
    /// As lists of merges give it.
    pub(crate) text: &'static str,
}

impl Evidence {
    pub(crate) const fn new(strength: Strength, text: &'static str) -> Self {
        Self { strength, text }
    }
}

/// Two spellings, by their places, with the evidence that they are one.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub(crate) first: u32,
    pub(crate) second: u32,
    pub(crate) evidence: &'static Evidence,
}

impl Link {
    pub(crate) fn new(a: u32, b: u32, evidence: &'static Evidence) -> Self {
        Self { first: a.min(b), second: a.max(b), evidence }
    }
}

/// A spelling that says too little, and one of several that it fits.
pub(crate) struct Fit {
    pub(crate) vague: u32,
    pub(crate) meaning: u32,
}

#[derive(Default)]
pub(crate) struct Groups {
    /// The links that were made. They form a tree for each group.
    pub(crate) links: Vec<Link>,
    pub(crate) fits: Vec<Fit>,
}

impl Groups {
    /// A group with an identifier is one thing for certain, whichever others it fits.
    pub(crate) fn drop_fits_of_identified(&mut self, spellings: usize, has_identifier: impl Fn(u32) -> bool) {
        if self.fits.is_empty() {
            return;
        }
        let group_of = Sets::joined_by(spellings, &self.links).into_roots();
        let mut is_identified = vec![false; spellings];
        for place in (0..spellings as u32).filter(|&place| has_identifier(place)) {
            is_identified[group_of[place as usize] as usize] = true;
        }
        self.fits.retain(|fit| !is_identified[group_of[fit.vague as usize] as usize]);
    }
}

/// Groups some spellings. The order of the links does not matter.
pub(crate) fn group(
    spellings: usize,
    mut links: Vec<Link>,
    compare: &(dyn Fn(u32, u32) -> Comparison + Sync),
) -> Groups {
    links.retain(|link| link.first != link.second);
    links.par_sort_unstable_by_key(|link| (link.first, link.second, link.evidence));
    links.dedup_by_key(|link| (link.first, link.second));
    let component_of = Sets::joined_by(spellings, &links).into_roots();
    let component = |link: &Link| component_of[link.first as usize];
    links.par_sort_by_key(|link| (component(link), link.evidence.strength));
    links
        .par_chunk_by(|a, b| component(a) == component(b))
        .fold(Groups::default, |mut groups, links| {
            settling::settle(links, compare, &mut groups);
            groups
        })
        .reduce(Groups::default, |mut all, mut more| {
            all.links.append(&mut more.links);
            all.fits.append(&mut more.fits);
            all
        })
}
