//! The distinct spellings in some papers, in the order in which they first occur.

use std::hash::{BuildHasher, Hash};

use rayon::prelude::*;

pub(crate) struct Spellings<T> {
    pub(crate) all: Vec<T>,
    /// The number of papers that have each.
    pub(crate) mentions: Vec<usize>,
    /// The places of each paper's spellings, in its own order and with any repeats.
    pub(crate) of_paper: Vec<Vec<u32>>,
}

impl<T: Hash + Eq + Send + Sync> Spellings<T> {
    /// Takes the spellings of each paper.
    pub(crate) fn of(papers: Vec<Vec<T>>) -> Self {
        let firsts = first_occurrences(&papers.iter().flatten().collect::<Vec<_>>());
        let mut this =
            Self { all: Vec::new(), mentions: Vec::new(), of_paper: Vec::with_capacity(papers.len()) };
        let mut places: Vec<u32> = Vec::with_capacity(firsts.len());
        let mut last_paper = Vec::new();
        for (number, paper) in papers.into_iter().enumerate() {
            let start = places.len();
            for spelling in paper {
                let first = firsts[places.len()] as usize;
                if first == places.len() {
                    places.push(this.all.len() as u32);
                    this.all.push(spelling);
                    this.mentions.push(1);
                    last_paper.push(number);
                } else {
                    let place = places[first];
                    places.push(place);
                    if std::mem::replace(&mut last_paper[place as usize], number) != number {
                        this.mentions[place as usize] += 1;
                    }
                }
            }
            this.of_paper.push(places[start..].to_vec());
        }
        this
    }
}

/// For each entry, the place of the first that equals it. Sorting hashes takes all cores, which a table would not.
fn first_occurrences<T: Hash + Eq + Sync>(entries: &[T]) -> Vec<u32> {
    let hasher = foldhash::quality::FixedState::default();
    let mut hashed: Vec<(u64, u32)> =
        entries.par_iter().enumerate().map(|(place, entry)| (hasher.hash_one(entry), place as u32)).collect();
    hashed.par_sort_unstable();
    let repeats: Vec<(u32, u32)> = hashed
        .par_chunk_by(|(hash, _), (next, _)| hash == next)
        .flat_map_iter(|same| {
            same[1..].iter().filter_map(move |&(_, place)| {
                let &(_, first) =
                    same.iter().find(|&&(_, other)| entries[other as usize] == entries[place as usize])?;
                Some((place, first))
            })
        })
        .collect();
    let mut firsts: Vec<u32> = (0..entries.len() as u32).collect();
    for (place, first) in repeats {
        firsts[place as usize] = first;
    }
    firsts
}
