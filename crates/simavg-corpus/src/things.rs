//! The things that spellings stand for, once they are grouped and the user has corrected that.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use crate::corrections::{self, BY_TABLE, Named, Renamed};
use crate::grouping::{Evidence, Groups, Link, Sets};
use crate::merges::Overrulings;

/// Things are numbered in the order of their first spellings.
#[derive(Clone)]
pub(crate) struct Things {
    pub(crate) of_spelling: Vec<u32>,
    /// For each thing, the spelling that stands for it.
    pub(crate) leaders: Vec<u32>,
    /// Every other spelling, with the weakest evidence on its way to the leader.
    pub(crate) followers: BTreeMap<u32, &'static Evidence>,
    /// The things that fit several others, with those. A thing may be among its own.
    pub(crate) meanings: BTreeMap<u32, Vec<u32>>,
    pub(crate) renamed: Vec<Renamed>,
}

impl Things {
    /// Of a group's spellings, that of the highest rank leads, and of those the first.
    pub(crate) fn new<R: Ord>(
        groups: Groups,
        spellings: &Named<'_>,
        overrulings: &Overrulings<'_>,
        rank: impl Fn(u32) -> R,
    ) -> Self {
        let mut leader_of = leaders(spellings.count, &groups.links, rank);
        let mut followers = weakest_on_the_way(&groups.links, &leader_of);
        let renamed = corrections::apply(&mut leader_of, &mut followers, spellings, overrulings);

        let mut numbers = vec![u32::MAX; spellings.count];
        let mut leaders = Vec::new();
        for &leader in &leader_of {
            if numbers[leader as usize] == u32::MAX {
                numbers[leader as usize] = leaders.len() as u32;
                leaders.push(leader);
            }
        }
        let of_spelling: Vec<u32> = leader_of.iter().map(|&leader| numbers[leader as usize]).collect();
        let mut meanings: BTreeMap<u32, BTreeSet<u32>> = BTreeMap::new();
        for fit in &groups.fits {
            let [vague, meaning] = [fit.vague, fit.meaning].map(|place| of_spelling[place as usize]);
            meanings.entry(vague).or_default().insert(meaning);
        }
        // The user has said what these are.
        for (&place, _) in followers.iter().filter(|&(_, &evidence)| *evidence == BY_TABLE) {
            meanings.remove(&of_spelling[place as usize]);
        }
        meanings.retain(|&vague, fits| fits.iter().any(|&fit| fit != vague));
        Self { of_spelling, leaders, followers, meanings: precise_meanings(&meanings), renamed }
    }
}

fn leaders<R: Ord>(count: usize, links: &[Link], rank: impl Fn(u32) -> R) -> Vec<u32> {
    let mut sets = Sets::new(count);
    for link in links {
        let [one, other] = [link.first, link.second].map(|place| sets.root(place));
        if rank(one).cmp(&rank(other)).then(other.cmp(&one)).is_gt() {
            sets.join(one, other);
        } else {
            sets.join(other, one);
        }
    }
    sets.into_roots()
}

fn weakest_on_the_way(links: &[Link], leader_of: &[u32]) -> BTreeMap<u32, &'static Evidence> {
    let mut steps: Vec<(u32, u32, &'static Evidence)> = links
        .iter()
        .flat_map(|link| [(link.first, link.second, link.evidence), (link.second, link.first, link.evidence)])
        .collect();
    steps.par_sort_unstable_by_key(|&(from, to, _)| (from, to));
    let mut found = Vec::with_capacity(links.len());
    let mut open: Vec<(u32, u32, &'static Evidence)> =
        steps.iter().copied().filter(|&(from, _, _)| leader_of[from as usize] == from).collect();
    while let Some((before, place, weakest)) = open.pop() {
        found.push((place, weakest));
        let onward = &steps[steps.partition_point(|&(from, _, _)| from < place)..];
        for &(_, next, evidence) in onward.iter().take_while(|&&(from, _, _)| from == place) {
            if next != before {
                open.push((
                    place,
                    next,
                    if evidence.strength >= weakest.strength { evidence } else { weakest },
                ));
            }
        }
    }
    found.into_iter().collect()
}

/// A meaning that is vague itself gives way to its own meanings.
fn precise_meanings(meanings: &BTreeMap<u32, BTreeSet<u32>>) -> BTreeMap<u32, Vec<u32>> {
    let mut precise = BTreeMap::new();
    for (&vague, own) in meanings {
        let mut all = BTreeSet::new();
        for fit in own {
            match meanings.get(fit) {
                Some(further) if !further.contains(&vague) => all.extend(further),
                _ => all.extend([fit]),
            }
        }
        precise.insert(vague, all.into_iter().copied().collect());
    }
    precise
}
