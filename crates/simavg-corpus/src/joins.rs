//! Which of some numbered spellings are one thing.

use std::collections::BTreeMap;
use std::hash::Hash;

/// Joins only ever add up, so more records never part what fewer had joined.
pub(crate) struct Joins {
    parents: Vec<u32>,
    fits: Vec<Fit>,
}

/// A spelling that says too little, and a fuller one that it fits.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    vague: u32,
    precise: u32,
}

/// The things that spellings stand for, numbered in the order of their first spellings.
pub(crate) struct Things {
    pub(crate) of_spelling: Vec<u32>,
    pub(crate) count: usize,
    /// The things that fit several others, with those.
    pub(crate) meanings: BTreeMap<u32, Vec<u32>>,
}

impl Joins {
    pub(crate) fn new(spellings: usize) -> Self {
        Self { parents: (0..spellings as u32).collect(), fits: Vec::new() }
    }

    pub(crate) fn root(&mut self, mut place: u32) -> u32 {
        while self.parents[place as usize] != place {
            let above = self.parents[self.parents[place as usize] as usize];
            self.parents[place as usize] = above;
            place = above;
        }
        place
    }

    pub(crate) fn join(&mut self, a: u32, b: u32) {
        let a = self.root(a);
        let b = self.root(b);
        self.parents[a.max(b) as usize] = a.min(b);
    }

    /// Joins the spellings that have one key.
    pub(crate) fn join_by<K: Hash + Eq>(&mut self, keyed: impl IntoIterator<Item = (K, u32)>) {
        let mut first = foldhash::HashMap::default();
        for (key, place) in keyed {
            self.join(*first.entry(key).or_insert(place), place);
        }
    }

    /// Records that two spellings agree. A vague one joins a precise one only if it fits no other,
    /// so that it cannot be the bridge between two things.
    pub(crate) fn agree(&mut self, a: u32, b: u32, is_vague: impl Fn(u32) -> bool) {
        match (is_vague(a), is_vague(b)) {
            (true, false) => self.fits.push(Fit { vague: a, precise: b }),
            (false, true) => self.fits.push(Fit { vague: b, precise: a }),
            _ => self.join(a, b),
        }
    }

    pub(crate) fn into_things(mut self) -> Things {
        let fits = std::mem::take(&mut self.fits);
        let mut fits: Vec<_> = fits
            .into_iter()
            .map(|fit| Fit { vague: self.root(fit.vague), precise: self.root(fit.precise) })
            .collect();
        fits.sort_unstable();
        fits.dedup();
        let (certain, ambiguous): (Vec<_>, Vec<_>) =
            fits.chunk_by(|a, b| a.vague == b.vague).partition(|fits| fits.len() == 1);
        for only in &certain {
            self.join(only[0].vague, only[0].precise);
        }

        let mut of_spelling = Vec::with_capacity(self.parents.len());
        let mut count = 0;
        for place in 0..self.parents.len() as u32 {
            let root = self.root(place);
            of_spelling.push(if root == place { count } else { of_spelling[root as usize] });
            count += u32::from(root == place);
        }
        let thing = |spelling: u32| of_spelling[spelling as usize];
        let meanings = ambiguous
            .iter()
            .map(|fits| (thing(fits[0].vague), fits.iter().map(|fit| thing(fit.precise)).collect()))
            .collect();
        Things { of_spelling, count: count as usize, meanings }
    }
}

impl Things {
    /// For each thing, its spelling of the highest rank, and of those the first.
    pub(crate) fn best<R: Ord>(&self, rank: impl Fn(usize) -> R) -> Vec<usize> {
        let mut best = vec![usize::MAX; self.count];
        for (spelling, &thing) in self.of_spelling.iter().enumerate() {
            let so_far = &mut best[thing as usize];
            if *so_far == usize::MAX || rank(spelling) > rank(*so_far) {
                *so_far = spelling;
            }
        }
        best
    }
}

/// Each pair of a list's entries. In a very long list, only those near each other, so that no input takes for ever.
pub(crate) fn pairs<T>(list: &[T]) -> impl Iterator<Item = (&T, &T)> {
    const REACH: usize = 200;
    list.iter()
        .enumerate()
        .flat_map(move |(at, b)| list[at.saturating_sub(REACH)..at].iter().map(move |a| (a, b)))
}
