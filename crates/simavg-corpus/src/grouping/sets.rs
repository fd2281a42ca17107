//! Disjoint sets of numbers.

use super::Link;

pub(crate) struct Sets {
    parents: Vec<u32>,
}

impl Sets {
    pub(crate) fn new(count: usize) -> Self {
        Self { parents: (0..count as u32).collect() }
    }

    pub(super) fn joined_by(count: usize, links: &[Link]) -> Self {
        let mut sets = Self::new(count);
        for link in links {
            sets.join(link.first, link.second);
        }
        sets
    }

    pub(crate) fn root(&mut self, mut place: u32) -> u32 {
        while self.parents[place as usize] != place {
            let above = self.parents[self.parents[place as usize] as usize];
            self.parents[place as usize] = above;
            place = above;
        }
        place
    }

    /// The root of the first stays a root.
    pub(crate) fn join(&mut self, kept: u32, other: u32) {
        let kept = self.root(kept);
        let other = self.root(other);
        self.parents[other as usize] = kept;
    }

    pub(crate) fn into_roots(mut self) -> Vec<u32> {
        (0..self.parents.len() as u32).map(|place| self.root(place)).collect()
    }
}
