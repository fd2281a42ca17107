//! The pairs of spellings that are worth comparing.

use std::hash::{BuildHasher, Hash};

use rayon::prelude::*;

use super::{Evidence, Link};

/// The hashes of one spelling's keys.
#[derive(Default)]
pub(crate) struct Keys {
    place: u32,
    hashed: Vec<(u64, u32)>,
}

impl Keys {
    pub(crate) fn add(&mut self, key: impl Hash) {
        self.hashed.push((foldhash::quality::FixedState::default().hash_one(key), self.place));
    }
}

/// The links among spellings that share a key.
pub(crate) fn links(
    spellings: usize,
    keys_of: impl Fn(u32, &mut Keys) + Sync,
    evidence: impl Fn(u32, u32) -> Option<&'static Evidence> + Sync,
) -> Vec<Link> {
    let mut keyed: Vec<(u64, u32)> = (0..spellings as u32)
        .into_par_iter()
        .fold(Keys::default, |mut keys, place| {
            keys.place = place;
            keys_of(place, &mut keys);
            keys
        })
        .flat_map_iter(|keys| keys.hashed)
        .collect();
    keyed.par_sort_unstable();
    keyed.dedup();
    keyed
        .par_chunk_by(|(key, _), (next, _)| key == next)
        .flat_map_iter(|block| {
            pairs(block).filter_map(|(&(_, a), &(_, b))| Some(Link::new(a, b, evidence(a, b)?)))
        })
        .collect()
}

/// Links each spelling to the first that has its key, where the key itself is the evidence.
pub(crate) fn with_one_key<K: Hash + Eq>(
    keyed: impl IntoIterator<Item = (K, u32)>,
    evidence: &'static Evidence,
) -> Vec<Link> {
    let mut firsts = foldhash::HashMap::default();
    let mut links = Vec::new();
    for (key, place) in keyed {
        let first = *firsts.entry(key).or_insert(place);
        if first != place {
            links.push(Link::new(first, place, evidence));
        }
    }
    links
}

/// Each pair of a list's entries. In a very long list, only those near each other, so that no input takes for ever.
pub(crate) fn pairs<T>(list: &[T]) -> impl Iterator<Item = (&T, &T)> {
    const REACH: usize = 200;
    list.iter()
        .enumerate()
        .flat_map(move |(at, b)| list[at.saturating_sub(REACH)..at].iter().map(move |a| (a, b)))
}
