//! The things of one field, and which papers have them.

use std::collections::{BTreeMap, HashMap};
use std::hash::BuildHasher;

use rayon::prelude::*;

use crate::corrections::Renamed;
use crate::grouping::Evidence;
use crate::notes::Note;
use crate::things::Things;

/// A name that fits more things than this says too little to stand for each of them.
const MOST_MEANINGS: usize = 5;

/// A name that was merged into a thing.
pub(crate) struct Merged {
    pub(crate) name: String,
    /// The name of the spelling that leads the thing.
    pub(crate) joins: String,
    pub(crate) thing: u32,
    pub(crate) evidence: &'static Evidence,
    pub(crate) links: usize,
}

#[derive(Default)]
pub(crate) struct Index {
    pub(crate) labels: Vec<String>,
    /// Labels for a figure. The list may be empty, and so may an entry.
    pub(crate) short_labels: Vec<String>,
    pub(crate) merged: Vec<Merged>,
    /// What its matching has to say, if the field is the unit or a layer.
    pub(crate) note: Option<Note<'static>>,
    /// Other names that a thing goes by.
    pub(crate) also_known: Vec<(String, u32)>,
    of_paper: Vec<Vec<u32>>,
    meanings: BTreeMap<u32, Vec<u32>>,
    /// Entries of a thesaurus for this field alone.
    pub(crate) renamed: Vec<(String, String)>,
}

impl Index {
    /// Labels that differ in no more than letter case get a number, since case is ignored later. One that has
    /// more papers than the others needs none.
    pub(crate) fn of_things(mut labels: Vec<String>, of_paper: Vec<Vec<u32>>) -> Self {
        let mut papers = vec![0u32; labels.len()];
        for &thing in of_paper.iter().flatten() {
            papers[thing as usize] += 1;
        }
        for same in repeated(&labels) {
            let most = same.iter().map(|&place| papers[place]).max().unwrap_or_default();
            let has_most = |place: &&usize| papers[**place] == most;
            let is_sole_largest = same.iter().filter(has_most).count() == 1;
            for &place in same.iter().filter(|place| !(is_sole_largest && has_most(place))) {
                labels[place] = format!("{} #{}", labels[place], place + 1);
            }
        }
        Self { labels, of_paper, ..Self::default() }
    }

    /// Takes the papers' spellings, how many papers have each, and how lists of merges name it.
    pub(crate) fn of_spellings(
        labels: Vec<String>,
        things: Things,
        mut of_paper: Vec<Vec<u32>>,
        mentions: &[usize],
        name: &(dyn Fn(u32) -> String + Sync),
    ) -> Self {
        of_paper
            .par_iter_mut()
            .for_each(|own| renumber(own, |place| Some(things.of_spelling[place as usize])));
        let mut index = Self::of_things(labels, of_paper);
        let merged = |(&place, &evidence): (&u32, &&'static Evidence)| {
            let thing = things.of_spelling[place as usize];
            let joins = name(things.leaders[thing as usize]);
            Merged { name: name(place), joins, thing, evidence, links: mentions[place as usize] }
        };
        let is_news =
            |merged: &Merged| merged.links > 0 && merged.name.to_lowercase() != merged.joins.to_lowercase();
        index.merged = things.followers.par_iter().map(merged).filter(is_news).collect();
        index.add_renamed(&things);
        index.meanings = things.meanings;
        index
    }

    pub(crate) fn add_renamed(&mut self, things: &Things) {
        for Renamed { name, spellings, by } in &things.renamed {
            self.also_known
                .extend(spellings.iter().map(|&place| (name.clone(), things.of_spelling[place as usize])));
            self.renamed.push((name.clone(), by.clone()));
        }
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = (&str, u32)> {
        let merged =
            self.merged.iter().flat_map(|it| [(it.name.as_str(), it.thing), (it.joins.as_str(), it.thing)]);
        merged.chain(self.also_known.iter().map(|(name, thing)| (name.as_str(), *thing)))
    }

    /// The number of names that fit several things.
    pub(crate) fn ambiguous(&self) -> usize {
        self.meanings.len()
    }

    /// A vague name is a node of its own, unless another copy of the paper says what it means.
    pub(crate) fn as_nodes(&self, paper: usize) -> impl Iterator<Item = u32> {
        let own = &self.of_paper[paper];
        let is_explained = move |thing: &u32| {
            self.meanings
                .get(thing)
                .is_some_and(|fits| fits.iter().any(|fit| fit != thing && own.binary_search(fit).is_ok()))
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
        let wanted = self.replacements(&[entries, &self.renamed].concat(), key);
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
        self.merged =
            self.merged.drain(..).filter_map(|it| Some(Merged { thing: new(it.thing)?, ..it })).collect();
        self.also_known =
            self.also_known.drain(..).filter_map(|(name, thing)| Some((name, new(thing)?))).collect();
        for list in self.of_paper.iter_mut().chain(self.meanings.values_mut()) {
            renumber(list, new);
        }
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

fn renumber(list: &mut Vec<u32>, new: impl Fn(u32) -> Option<u32>) {
    *list = list.iter().filter_map(|&old| new(old)).collect();
    list.sort_unstable();
    list.dedup();
}

/// The places of each label that stands more than once, in any letter case.
pub(crate) fn repeated(labels: &[String]) -> Vec<Vec<usize>> {
    let hasher = foldhash::quality::FixedState::default();
    let hash = |lower: &mut String, label: &String| {
        if label.is_ascii() {
            label.clone_into(lower);
            lower.make_ascii_lowercase();
        } else {
            *lower = label.to_lowercase();
        }
        hasher.hash_one(lower)
    };
    let mut hashed: Vec<(u64, usize)> =
        labels.par_iter().map_init(String::new, hash).zip(0..labels.len()).collect();
    hashed.par_sort_unstable();
    let repeats = hashed.chunk_by(|(a, _), (b, _)| a == b).filter(|same| same.len() > 1);
    repeats.map(|same| same.iter().map(|&(_, place)| place).collect()).collect()
}
