//! Joins linked communities greedily, by the gain in modularity.

use std::collections::{BTreeMap, BinaryHeap};

pub(crate) struct Joins {
    resolution: f64,
    /// Each community's share of the ends of all edges, and of the edges to each other one.
    volumes: Vec<f64>,
    between: Vec<BTreeMap<usize, f64>>,
}

/// A gain as a whole number of the same order, with the lower and the higher community.
type Candidate = (i32, usize, usize);

impl Joins {
    pub(crate) fn new(communities: usize, resolution: f64) -> Self {
        Self { resolution, volumes: vec![0.0; communities], between: vec![BTreeMap::new(); communities] }
    }

    /// Takes an edge between two communities, or within one, with its share of all weight.
    pub(crate) fn add_edge(&mut self, a: usize, b: usize, share: f64) {
        for community in [a, b] {
            self.volumes[community] += share / 2.0;
        }
        self.link(a, b, share);
    }

    fn link(&mut self, a: usize, b: usize, share: f64) {
        if a != b {
            *self.between[a].entry(b).or_default() += share;
            *self.between[b].entry(a).or_default() += share;
        }
    }

    fn candidate(&self, a: usize, b: usize) -> Option<Candidate> {
        let (a, b) = (a.min(b), a.max(b));
        let gain = self.between[a].get(&b)? - 2.0 * self.resolution * self.volumes[a] * self.volumes[b];
        // In single precision, gains that differ only by rounding are equal, and the communities' numbers decide.
        let size = (gain.abs() as f32).to_bits() as i32;
        Some((if gain < 0.0 { -size } else { size }, a, b))
    }

    /// Each community that is kept with the one that joins it, until no two are linked.
    pub(crate) fn best_first(mut self) -> impl Iterator<Item = (usize, usize)> {
        let pairs = self
            .between
            .iter()
            .enumerate()
            .flat_map(|(a, others)| others.range(a..).map(move |(&b, _)| (a, b)));
        let mut queue: BinaryHeap<Candidate> = pairs.filter_map(|(a, b)| self.candidate(a, b)).collect();
        std::iter::from_fn(move || {
            // A gain that a join has lowered is brought up to date only once it comes first.
            let (kept, gone) = loop {
                let first @ (_, a, b) = queue.pop()?;
                match self.candidate(a, b) {
                    Some(current) if current == first => break (a, b),
                    Some(current) if current < first => queue.push(current),
                    _ => {}
                }
            };
            self.volumes[kept] += self.volumes[gone];
            for (other, share) in std::mem::take(&mut self.between[gone]) {
                self.between[other].remove(&gone);
                self.link(kept, other, share);
                queue.extend(self.candidate(kept, other));
            }
            Some((kept, gone))
        })
    }
}
