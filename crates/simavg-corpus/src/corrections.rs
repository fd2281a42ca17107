//! What a table of merges changes in the groups that were found.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use crate::grouping::{Evidence, Sets, Strength};
use crate::merges::Overrulings;
use crate::{Field, MergeRow};

pub(crate) const BY_TABLE: Evidence = Evidence::new(Strength::Certain, "the table of merges");

/// The spellings of one field.
pub(crate) struct Named<'a> {
    pub(crate) field: Field,
    pub(crate) count: usize,
    /// How lists of merges name a spelling.
    pub(crate) name: &'a (dyn Fn(u32) -> String + Sync),
}

/// A row in which a name is no spelling's. It may be a label, so it is left to the thesaurus.
#[derive(Clone)]
pub(crate) struct Renamed {
    pub(crate) name: String,
    /// The spellings that have this name.
    pub(crate) spellings: Vec<u32>,
    pub(crate) by: String,
}

/// Applies the rows that differ from what was found. Takes each spelling's leader, and the evidence of each that is none.
pub(crate) fn apply(
    leader_of: &mut Vec<u32>,
    followers: &mut BTreeMap<u32, &'static Evidence>,
    spellings: &Named<'_>,
    overrulings: &Overrulings<'_>,
) -> Vec<Renamed> {
    let rows: Vec<&MergeRow> = overrulings.rows_of(spellings.field).collect();
    if rows.is_empty() {
        return Vec::new();
    }
    let places = places_by_name(&rows, spellings);
    let places_of = |name: &str| places.get(&name.to_lowercase()).map_or(&[][..], Vec::as_slice);
    let found = leader_of.clone();
    let mut moves = Vec::new();
    let mut renamed = Vec::new();
    for row in rows {
        let own = places_of(&row.name);
        let targets = places_of(&row.joins);
        let are_one = |a: u32, b: u32| a != b && found[a as usize] == found[b as usize];
        let is_found = own.iter().any(|&a| targets.iter().any(|&b| are_one(a, b)));
        if !row.is_made {
            if own.is_empty() {
                overrulings.note_unknown(&row.name);
            }
            // With other records, the two may have changed places.
            let leads = is_found && own.iter().all(|&place| found[place as usize] == place);
            take_out(if leads { targets } else { own }, &found, leader_of, followers);
        } else if !is_found {
            take_out(own, &found, leader_of, followers);
            match targets.first() {
                Some(&target) if !own.is_empty() => moves.extend(own.iter().map(|&place| (place, target))),
                _ => renamed.push(Renamed {
                    name: row.name.clone(),
                    spellings: own.into(),
                    by: row.joins.clone(),
                }),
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

/// The spellings that have each of the rows' names, by that name in lower case.
fn places_by_name(rows: &[&MergeRow], spellings: &Named<'_>) -> HashMap<String, Vec<u32>> {
    let wanted: HashSet<String> =
        rows.iter().flat_map(|row| [row.name.to_lowercase(), row.joins.to_lowercase()]).collect();
    let named: Vec<(String, u32)> = (0..spellings.count as u32)
        .into_par_iter()
        .map(|place| ((spellings.name)(place).to_lowercase(), place))
        .filter(|(name, _)| wanted.contains(name))
        .collect();
    let mut places: HashMap<String, Vec<u32>> = HashMap::default();
    for (name, place) in named {
        places.entry(name).or_default().push(place);
    }
    places
}

/// Takes the spellings of one name from the groups in which they were `found`. Those of one group leave it
/// together, unless its leader has that name too.
fn take_out(
    own: &[u32],
    found: &[u32],
    leader_of: &mut [u32],
    followers: &mut BTreeMap<u32, &'static Evidence>,
) {
    let mut first_of_group = HashMap::default();
    for &place in own {
        let leader = found[place as usize];
        let new_leader = if own.binary_search(&leader).is_ok() {
            place
        } else {
            *first_of_group.entry(leader).or_insert(place)
        };
        leader_of[place as usize] = new_leader;
        if new_leader == place {
            followers.remove(&place);
        }
    }
}
