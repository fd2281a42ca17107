//! The things that spellings stand for, once they are grouped and the user has corrected that.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use crate::Field;
use crate::grouping::{Evidence, Groups, Link, Sets, Strength};
use crate::merges::Overrulings;

const BY_TABLE: Evidence = Evidence::new(Strength::Certain, "the table of merges");

/// Things are numbered in the order of their first spellings.
pub(crate) struct Things {
    pub(crate) of_spelling: Vec<u32>,
    /// For each thing, the spelling that stands for it.
    pub(crate) leaders: Vec<u32>,
    /// Every other spelling, with the weakest evidence on its way to the leader.
    pub(crate) followers: BTreeMap<u32, &'static Evidence>,
    /// The things that fit several others, with those. A thing may be among its own.
    pub(crate) meanings: BTreeMap<u32, Vec<u32>>,
    /// The spellings that a table of merges replaces by a name that no spelling has, with that name.
    pub(crate) renamed: Vec<(u32, String)>,
}

/// The spellings of one field.
pub(crate) struct Named<'a> {
    pub(crate) field: Field,
    pub(crate) count: usize,
    /// How lists of merges name a spelling.
    pub(crate) name: &'a (dyn Fn(u32) -> String + Sync),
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
        let renamed = correct(&mut leader_of, &mut followers, spellings, overrulings);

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

/// Applies the rows of a table of merges that differ from what was found. Each changes its own spelling alone.
fn correct(
    leader_of: &mut Vec<u32>,
    followers: &mut BTreeMap<u32, &'static Evidence>,
    spellings: &Named<'_>,
    overrulings: &Overrulings<'_>,
) -> Vec<(u32, String)> {
    let rows = || overrulings.rows_of(spellings.field);
    let wanted: HashSet<String> =
        rows().flat_map(|row| [row.name.to_lowercase(), row.joins.to_lowercase()]).collect();
    if wanted.is_empty() {
        return Vec::new();
    }
    let named: Vec<(String, u32)> = (0..spellings.count as u32)
        .into_par_iter()
        .map(|place| ((spellings.name)(place).to_lowercase(), place))
        .filter(|(name, _)| wanted.contains(name))
        .collect();
    let mut places: HashMap<String, Vec<u32>> = HashMap::default();
    for (name, place) in named {
        places.entry(name).or_default().push(place);
    }
    let places_of = |name: &str| places.get(&name.to_lowercase()).map_or(&[][..], Vec::as_slice);

    let found = leader_of.clone();
    let are_one = |a: u32, b: u32| a != b && found[a as usize] == found[b as usize];
    let mut moves = Vec::new();
    let mut renamed = Vec::new();
    for row in rows() {
        let mut own = places_of(&row.name);
        let targets = places_of(&row.joins);
        // With other records, the two may have changed places.
        if !row.is_made
            && own.iter().all(|&place| found[place as usize] == place)
            && targets.iter().any(|target| own.contains(&found[*target as usize]))
        {
            own = targets;
        }
        if own.is_empty() && !row.is_made {
            overrulings.note_unknown(&row.name);
        }
        if row.is_made && own.iter().any(|&a| targets.iter().any(|&b| are_one(a, b))) {
            continue;
        }
        for &place in own {
            // Spellings that go by one name leave together, unless the leader has that name too.
            let with_leader = own.contains(&found[place as usize]);
            let first =
                own.iter().copied().find(|&other| other < place && are_one(other, place) && !with_leader);
            leader_of[place as usize] = first.unwrap_or(place);
            if first.is_none() {
                followers.remove(&place);
            }
            match targets.first() {
                _ if !row.is_made => {}
                Some(&target) => moves.push((place, target)),
                None => renamed.push((place, row.joins.clone())),
            }
        }
    }
    let mut sets = Sets::new(leader_of.len());
    for (&leader, place) in leader_of.iter().zip(0..) {
        sets.join(leader, place);
    }
    for (place, target) in moves {
        let leader = sets.root(place);
        if leader != sets.root(target) {
            followers.insert(leader, &BY_TABLE);
            sets.join(target, leader);
        }
    }
    *leader_of = sets.into_roots();
    renamed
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
