//! The spellings of journals, from their candidates to their index. Own and cited journals share this.

use std::cmp::Reverse;

use foldhash::HashMap;
use rayon::prelude::*;

use super::abbreviations;
use super::profile::{Profile, Sighting};
use crate::Field;
use crate::corrections::Named;
use crate::grouping::{Evidence, Link, Strength, group};
use crate::index::Index;
use crate::merges::Overrulings;
use crate::text::folded;
use crate::things::Things;

const WORDS: Evidence =
    Evidence::new(Strength::Certain, "the same but for punctuation, accents, & or a leading The");

/// Spellings with the same words are one name, and have one profile.
pub(super) struct Journals<'a> {
    field: Field,
    spellings: &'a [String],
    overrulings: &'a Overrulings<'a>,
    name_of: Vec<u32>,
    /// The first spelling of each name.
    firsts: Vec<u32>,
    pub(super) profiles: Vec<Profile>,
    links: Vec<Link>,
}

impl<'a> Journals<'a> {
    /// Takes spellings that differ in more than letter case, and what appeared under each.
    pub(super) fn new(
        field: Field,
        spellings: &'a [String],
        sightings: impl Iterator<Item = (u32, Sighting)>,
        overrulings: &'a Overrulings<'a>,
    ) -> Self {
        let wordings: Vec<String> = spellings.par_iter().map(|spelling| wording(spelling)).collect();
        let is_free: Vec<bool> =
            spellings.iter().map(|spelling| overrulings.allows(field, || spelling)).collect();
        let mut names: HashMap<&str, u32> = HashMap::default();
        let mut firsts: Vec<u32> = Vec::new();
        let mut name_of = Vec::new();
        let mut links = Vec::new();
        for (wording, place) in wordings.iter().zip(0..) {
            let new = firsts.len() as u32;
            let name = if is_free[place as usize] { *names.entry(wording).or_insert(new) } else { new };
            if name == new {
                firsts.push(place);
            } else {
                links.push(Link::new(firsts[name as usize], place, &WORDS));
            }
            name_of.push(name);
        }
        let mut seen = vec![Vec::new(); firsts.len()];
        for (place, sighting) in sightings {
            seen[name_of[place as usize] as usize].push(sighting);
        }
        let profile = |(&first, seen): (&u32, Vec<Sighting>)| {
            let mut profile = Profile::new(&wordings[first as usize], &seen);
            profile.is_free = is_free[first as usize];
            profile
        };
        let profiles = firsts.par_iter().zip(seen).map(profile).collect();
        Self { field, spellings, overrulings, name_of, firsts, profiles, links }
    }

    /// The place of a spelling's profile.
    pub(super) fn name_of(&self, spelling: u32) -> usize {
        self.name_of[spelling as usize] as usize
    }

    /// Takes the places of two profiles.
    pub(super) fn link(&mut self, a: usize, b: usize, evidence: &'static Evidence) {
        if self.profiles[a].is_free && self.profiles[b].is_free {
            self.links.push(Link::new(self.firsts[a], self.firsts[b], evidence));
        }
    }

    /// The commonest spelling stands for all, and of two as common the fuller.
    pub(super) fn into_index(mut self, of_paper: Vec<Vec<u32>>, mentions: &[usize]) -> Index {
        for (short, longer) in abbreviations::candidates(&self.profiles) {
            let profiles: Vec<&Profile> = longer.iter().map(|&full| &self.profiles[full]).collect();
            for (place, evidence) in self.profiles[short].meanings(&profiles) {
                self.link(short, longer[place], evidence);
            }
        }
        let Self { field, spellings, overrulings, name_of, profiles, links, .. } = self;
        let profile = |place: u32| &profiles[name_of[place as usize] as usize];
        let mut groups = group(spellings.len(), links, &|a, b| profile(a).comparison(profile(b)));
        // A name that fits several journals is a journal of its own.
        groups.fits.clear();
        let name = |place: u32| spellings[place as usize].clone();
        let rank = |place: u32| {
            let spelling = &spellings[place as usize];
            (
                mentions[place as usize],
                profile(place).main.len(),
                spelling.contains(char::is_lowercase),
                Reverse(spelling),
            )
        };
        let things =
            Things::new(groups, &Named { field, count: spellings.len(), name: &name }, overrulings, rank);
        let labels = things.leaders.iter().map(|&place| name(place)).collect();
        Index::of_spellings(labels, things, of_paper, mentions, &name)
    }
}

pub(super) fn wording(spelling: &str) -> String {
    let words = folded(&spelling.replace('&', " and "));
    words.strip_prefix("the ").unwrap_or(&words).into()
}
