//! The things of one field, and which papers have them.

use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, Hash};

use foldhash::fast::RandomState;
use indexmap::IndexSet;
use rayon::prelude::*;

use crate::joins::Things;

/// A name that fits more things than this says too little to stand for each of them.
const MOST_MEANINGS: usize = 5;

/// The distinct spellings in some papers.
pub(crate) struct Spellings<T> {
    pub(crate) all: IndexSet<T, RandomState>,
    pub(crate) mentions: Vec<usize>,
    pub(crate) of_paper: Vec<Vec<u32>>,
}

impl<T: Hash + Eq> Spellings<T> {
    pub(crate) fn of(papers: impl Iterator<Item = impl Iterator<Item = T>>) -> Self {
        let mut this = Self { all: IndexSet::default(), mentions: Vec::new(), of_paper: Vec::new() };
        for paper in papers {
            let own = paper.map(|spelling| this.mention(spelling)).collect();
            this.of_paper.push(own);
        }
        this
    }

    fn mention(&mut self, spelling: T) -> u32 {
        let place = self.place(spelling);
        self.mentions[place as usize] += 1;
        place
    }

    /// Adds a spelling that no paper need have.
    pub(crate) fn place(&mut self, spelling: T) -> u32 {
        let (place, _) = self.all.insert_full(spelling);
        self.mentions.resize(self.all.len(), 0);
        place as u32
    }
}

#[derive(Default)]
pub(crate) struct Index {
    pub(crate) labels: Vec<String>,
    /// Labels for a figure. The list may be empty, and so may an entry.
    pub(crate) short_labels: Vec<String>,
    /// The names that were merged into a thing.
    pub(crate) merged: Vec<(String, u32)>,
    /// Other names that a thing goes by.
    pub(crate) also_known: Vec<(String, u32)>,
    of_paper: Vec<Vec<u32>>,
    meanings: BTreeMap<u32, Vec<u32>>,
}

impl Index {
    /// Labels that differ in no more than letter case get a number, since case is ignored later.
    pub(crate) fn new(mut labels: Vec<String>, things: Things, mut of_paper: Vec<Vec<u32>>) -> Self {
        for place in repeated(&labels) {
            labels[place] = format!("{} #{}", labels[place], place + 1);
        }
        renumber(of_paper.iter_mut(), |spelling| Some(things.of_spelling[spelling as usize]));
        Self { labels, of_paper, meanings: things.meanings, ..Self::default() }
    }

    pub(crate) fn with_merged(self, merged: Vec<(String, u32)>) -> Self {
        Self { merged, ..self }
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = (&str, u32)> {
        self.merged.iter().chain(&self.also_known).map(|(name, thing)| (name.as_str(), *thing))
    }

    /// The number of names that fit several things.
    pub(crate) fn ambiguous(&self) -> usize {
        self.meanings.len()
    }

    /// A vague name is a node of its own, unless another copy of the paper says what it means.
    pub(crate) fn as_nodes(&self, paper: usize) -> impl Iterator<Item = u32> {
        let own = &self.of_paper[paper];
        let is_explained = move |thing: &u32| {
            self.meanings.get(thing).is_some_and(|fits| fits.iter().any(|fit| own.binary_search(fit).is_ok()))
        };
        own.iter().copied().filter(move |thing| !is_explained(thing))
    }

    /// As an item it stands for each thing that it fits, and so keeps the links that it had when it fitted one.
    pub(crate) fn as_items(&self, paper: usize) -> Vec<u32> {
        let mut items = Vec::with_capacity(self.of_paper[paper].len());
        for thing in &self.of_paper[paper] {
            match self.meanings.get(thing) {
                Some(fits) if fits.len() <= MOST_MEANINGS => items.extend(fits),
                _ => items.push(*thing),
            }
        }
        items.sort_unstable();
        items.dedup();
        items
    }

    /// Renames, joins and drops things by any of their names, which are compared by `key`. Returns the
    /// labels that changed, each with its replacement.
    pub(crate) fn apply_thesaurus(
        &mut self,
        entries: &[(String, String)],
        key: fn(&str) -> String,
    ) -> Vec<(String, String)> {
        let wanted = self.replacements(entries, key);
        if wanted.is_empty() {
            return Vec::new();
        }
        let old = std::mem::take(&mut self.labels);
        let mut places = HashMap::new();
        let mut changes = Vec::new();
        let mut renumbered = vec![None; old.len()];
        let mut short_labels = Vec::new();
        // Things that stay come first, so that their spelling is the one that is kept.
        let (replaced, kept): (Vec<usize>, Vec<usize>) =
            (0..old.len()).partition(|thing| wanted.contains_key(thing));
        for &thing in kept.iter().chain(&replaced) {
            let label = wanted.get(&thing).unwrap_or(&old[thing]);
            if label.is_empty() {
                continue;
            }
            renumbered[thing] = Some(*places.entry(label.to_lowercase()).or_insert_with(|| {
                let short = if wanted.contains_key(&thing) { None } else { self.short_labels.get(thing) };
                short_labels.push(short.cloned().unwrap_or_default());
                self.labels.push(label.clone());
                self.labels.len() as u32 - 1
            }));
        }
        self.short_labels = short_labels;
        for thing in replaced {
            changes.push((old[thing].clone(), wanted[&thing].clone()));
            self.also_known.push((old[thing].clone(), thing as u32));
        }
        let new = |thing: u32| renumbered[thing as usize];
        for names in [&mut self.merged, &mut self.also_known] {
            *names = names.drain(..).filter_map(|(name, thing)| Some((name, new(thing)?))).collect();
        }
        renumber(self.of_paper.iter_mut().chain(self.meanings.values_mut()), new);
        let meanings = std::mem::take(&mut self.meanings).into_iter();
        self.meanings = meanings
            .filter(|&(vague, _)| !wanted.contains_key(&(vague as usize)))
            .filter_map(|(vague, fits)| Some((new(vague)?, fits)))
            .collect();
        self.meanings.retain(|vague, fits| !fits.is_empty() && !fits.contains(vague));
        changes
    }

    /// The new label of each thing that the thesaurus names.
    fn replacements(&self, entries: &[(String, String)], key: fn(&str) -> String) -> HashMap<usize, String> {
        let mut wanted = HashMap::new();
        if entries.is_empty() {
            return wanted;
        }
        let mut named: HashMap<String, Vec<u32>> = HashMap::new();
        for (name, thing) in self.names() {
            named.entry(key(name)).or_default().push(thing);
        }
        named.extend(self.labels.iter().zip(0..).map(|(label, thing)| (key(label), vec![thing])));
        named.remove("");
        for (name, by) in entries {
            let target = named.get(&key(by)).filter(|things| things.iter().all(|thing| *thing == things[0]));
            for thing in named.get(&key(name)).into_iter().flatten() {
                let label = match target {
                    Some(things) if things[0] != *thing => &self.labels[things[0] as usize],
                    _ => by,
                };
                wanted.insert(*thing as usize, label.clone());
            }
        }
        wanted
    }
}

fn renumber<'a>(lists: impl Iterator<Item = &'a mut Vec<u32>>, new: impl Fn(u32) -> Option<u32>) {
    for list in lists {
        *list = list.iter().filter_map(|&old| new(old)).collect();
        list.sort_unstable();
        list.dedup();
    }
}

/// The places of the labels that stand more than once, in any letter case.
pub(crate) fn repeated(labels: &[String]) -> Vec<usize> {
    let hasher = foldhash::quality::FixedState::default();
    let mut hashed: Vec<(u64, usize)> =
        labels.par_iter().map(|label| hasher.hash_one(label.to_lowercase())).zip(0..labels.len()).collect();
    hashed.par_sort_unstable();
    hashed
        .chunk_by(|(a, _), (b, _)| a == b)
        .filter(|same| same.len() > 1)
        .flatten()
        .map(|&(_, place)| place)
        .collect()
}
