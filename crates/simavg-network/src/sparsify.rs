//! From the rows of a similarity matrix to the edges that are kept.

use rayon::prelude::*;

use crate::{Clustering, Edge, Network, NetworkError};

/// How many neighbours each node keeps. An edge stays if either end keeps it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case", expecting = "expected auto, adaptive, all or a whole number")
)]
#[non_exhaustive]
pub enum TopK {
    /// A number that suits the size of the network; see [`TopK::resolve`].
    #[default]
    Auto,
    /// A number that suits the size of the communities; see [`Clustering::fitting_top_k`].
    Adaptive,
    /// Every positive entry, as in the paper.
    All,
    /// This many.
    #[cfg_attr(feature = "serde", serde(untagged))]
    Count(usize),
}

impl TopK {
    /// The number of neighbours, or `None` for all.
    ///
    /// `Auto` is the square root of the number of nodes, kept between 5 and 30: enough to hold a
    /// community together, since that takes about `log n`, and too few to tie small ones to others.
    /// For `Adaptive` this is the most that it can come to.
    pub fn resolve(self, nodes: usize) -> Option<usize> {
        match self {
            Self::Auto => Some(((nodes as f64).sqrt().round() as usize).clamp(5, 30)),
            Self::Adaptive => Some(*ADAPTIVE.end()),
            Self::All => None,
            Self::Count(k) => Some(k),
        }
    }
}

const ADAPTIVE: std::ops::RangeInclusive<usize> = 6..=60;
/// With one neighbour each, nodes form pairs and trees, not groups.
const FEWEST_NEIGHBOURS: usize = 2;

impl Clustering {
    /// Half the size of a typical node's community, kept between 6 and 60; with `groups`, at most
    /// the size of an average one.
    ///
    /// More neighbours than that must come from other communities, and far fewer let a large
    /// community fall apart. The sizes are those of a first search under [`TopK::Auto`], and
    /// `network` is the one that [`TopK::Adaptive`] selects.
    ///
    /// # Errors
    /// As [`run`](Self::run).
    pub fn fitting_top_k(&self, network: &Network) -> Result<usize, NetworkError> {
        self.fitting_top_k_by(network.nodes(), |k| network.strongest(k))
    }

    /// The same for a network of so many nodes that `strongest` thins to a given number of neighbours.
    ///
    /// # Errors
    /// As [`run`](Self::run).
    pub fn fitting_top_k_by(
        &self,
        nodes: usize,
        strongest: impl FnOnce(usize) -> Network,
    ) -> Result<usize, NetworkError> {
        self.check()?;
        let partition = Self { groups: None, ..*self }
            .run(&strongest(TopK::Auto.resolve(nodes).unwrap_or(usize::MAX)))?;
        let groups = || partition.sizes().iter().filter(|&&size| size > 1);
        let typical = groups().map(|size| size * size).sum::<usize>() / groups().sum::<usize>().max(1);
        let average_group = self.groups.map_or(usize::MAX, |groups| (nodes / groups).max(FEWEST_NEIGHBOURS));
        Ok((typical / 2).clamp(*ADAPTIVE.start(), *ADAPTIVE.end()).min(average_group))
    }
}

/// The negative entries that a network leaves out.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Negatives {
    entries: usize,
    mass: f64,
    total_mass: f64,
}

impl Negatives {
    #[inline]
    fn count(&mut self, value: f64, noise: f64) {
        let negative = value < -noise;
        self.entries += usize::from(negative);
        self.mass -= value * f64::from(negative);
        self.total_mass += value.abs();
    }

    fn add(&mut self, other: Self) {
        self.entries += other.entries;
        self.mass += other.mass;
        self.total_mass += other.total_mass;
    }

    /// The number of pairs of nodes with a negative entry.
    pub fn pairs(&self) -> usize {
        self.entries.div_ceil(2)
    }

    /// Their share of the absolute values off the diagonal.
    pub fn share(&self) -> f64 {
        if self.entries == 0 { 0.0 } else { self.mass / self.total_mass }
    }
}

/// The entries that one node keeps.
#[derive(Debug, Clone)]
pub struct Neighbours {
    kept: Vec<(u32, f64)>,
    negatives: Negatives,
}

/// Entries this close, relative to their size, differ only by a solver's rounding.
const TIE: f64 = 1e-6;
/// Keeping more ties than this would make the network quadratic in size.
const MOST_TIES: usize = 200;

/// Picks the strongest entries of rows, one row after another, in one pass over each.
///
/// All entries tied with the `k`-th are kept, so no order of the nodes decides between them.
/// Only a tie of more than 200 entries is thinned, by an even spread, to what makes up `k`.
#[derive(Debug, Clone)]
pub struct Selector {
    k: usize,
    noise: f64,
    /// Entries within this share of the `k`-th are tied with it.
    tie: f64,
    /// Entries at or below this cannot be kept any more.
    bar: f64,
    candidates: Vec<(u32, f64)>,
    room: usize,
    negatives: Negatives,
}

impl Selector {
    /// Keeps `k` entries a row, or all. Entries within `noise` of 0 count as 0.
    pub fn new(k: Option<usize>, noise: f64) -> Self {
        let k = k.unwrap_or(usize::MAX);
        Self {
            k,
            noise,
            tie: TIE,
            bar: noise,
            candidates: Vec::new(),
            room: 0,
            negatives: Negatives::default(),
        }
    }

    /// Takes entries within this share of the `k`-th as tied with it, for [`finish_by`](Self::finish_by).
    #[must_use]
    pub fn with_near_ties(self, share: f64) -> Self {
        Self { tie: share.max(TIE), ..self }
    }

    /// Offers `(column, value)` entries of the row of `node`. The diagonal is ignored.
    #[inline]
    pub fn offer_all(&mut self, node: usize, entries: impl Iterator<Item = (usize, f64)>) {
        let (mut tally, noise) = (Negatives::default(), self.noise);
        entries.filter(|entry| entry.0 != node).for_each(|(other, value)| {
            tally.count(value, noise);
            self.consider(other, value);
        });
        self.negatives.add(tally);
    }

    /// The same for entries in consecutive columns from `first` on, and several times faster.
    pub fn offer_run(&mut self, node: usize, first: usize, values: &[f64]) {
        const LANES: usize = 4;
        if (first..first + values.len()).contains(&node) {
            self.offer_run(node, first, &values[..node - first]);
            return self.offer_run(node, node + 1, &values[node - first + 1..]);
        }
        let (chunks, rest) = values.as_chunks::<LANES>();
        // Separate running sums let the compiler use vector instructions.
        let [mut entries, mut mass, mut total_mass, mut largest] = [[0.0; LANES]; 4];
        for chunk in chunks {
            for (lane, &value) in chunk.iter().enumerate() {
                let negative = if value < -self.noise { 1.0 } else { 0.0 };
                entries[lane] += negative;
                mass[lane] -= negative * value;
                total_mass[lane] += value.abs();
                largest[lane] = if value > largest[lane] { value } else { largest[lane] };
            }
        }
        let [entries, mass, total_mass] = [entries, mass, total_mass].map(|lanes| lanes.iter().sum::<f64>());
        self.negatives.add(Negatives { entries: entries as usize, mass, total_mass });
        let whole = values.len() - rest.len();
        if largest.iter().any(|&value| value > self.bar) {
            (first..).zip(&values[..whole]).for_each(|(other, &value)| self.consider(other, value));
        }
        self.offer_all(node, (first + whole..).zip(rest.iter().copied()));
    }

    #[inline]
    fn consider(&mut self, other: usize, value: f64) {
        if value > self.bar && value.is_finite() {
            self.candidates.push((other as u32, value));
            if self.candidates.len() > self.room {
                self.prune();
            }
        }
    }

    /// Ends the row of `node`, and gets ready for another.
    pub fn finish(&mut self, node: usize) -> Neighbours {
        if let Some(kth) = self.prune() {
            let stronger = |entry: &(u32, f64)| entry.1 > kth * (1.0 + self.tie);
            let sure = self.candidates.iter().filter(|entry| stronger(entry)).count();
            if self.candidates.len() - sure > MOST_TIES {
                let rank =
                    |entry: &(u32, f64)| if stronger(entry) { 0 } else { scramble(node as u32, entry.0) | 1 };
                self.candidates.select_nth_unstable_by_key(self.k - 1, rank);
                self.candidates.truncate(self.k);
            }
        }
        self.end_row()
    }

    /// As [`finish`](Self::finish), but among the entries that are tied with the `k`-th, those make up
    /// `k` to which `second_opinion` gives the most. It gets their columns, and returns a value for each.
    /// Entries that neither tells from the last one are kept with it.
    pub fn finish_by(
        &mut self,
        node: usize,
        second_opinion: impl FnOnce(&[usize]) -> Vec<f64>,
    ) -> Neighbours {
        if let Some(kth) = self.prune() {
            let tied: Vec<_> =
                self.candidates.extract_if(.., |entry| entry.1 <= kth * (1.0 + self.tie)).collect();
            let columns: Vec<usize> = tied.iter().map(|entry| entry.0 as usize).collect();
            let opinions = second_opinion(&columns).into_iter().chain(std::iter::repeat(0.0));
            // Single precision leaves no difference that is only rounding.
            let rank = |(entry, opinion): ((u32, f64), f64)| {
                (entry, opinion as f32, own_order(node as u32, entry.0))
            };
            let mut ranked: Vec<_> = tied.into_iter().zip(opinions).map(rank).collect();
            let room = self.k - self.candidates.len();
            let ((_, last), opinion, _) =
                *ranked.select_nth_unstable_by(room - 1, |a, b| b.1.total_cmp(&a.1).then(a.2.cmp(&b.2))).1;
            let is_twin = |((_, value), own, _): &((u32, f64), f32, u64)| {
                *own == opinion && (value - last).abs() <= TIE * last
            };
            let twins: Vec<_> = ranked.drain(room..).filter(is_twin).collect();
            if twins.len() < MOST_TIES {
                ranked.extend(twins);
            }
            self.candidates.extend(ranked.into_iter().map(|entry| entry.0));
        }
        self.end_row()
    }

    fn end_row(&mut self) -> Neighbours {
        self.bar = self.noise;
        self.room = 0;
        Neighbours {
            kept: self.candidates.drain(..).collect(),
            negatives: std::mem::take(&mut self.negatives),
        }
    }

    /// Drops the candidates that are weaker than the `k`-th, and returns its value.
    #[cold]
    fn prune(&mut self) -> Option<f64> {
        let mut kth = None;
        if self.k == 0 {
            self.candidates.clear();
        } else if self.candidates.len() > self.k {
            let value = self.candidates.select_nth_unstable_by(self.k - 1, |a, b| b.1.total_cmp(&a.1)).1.1;
            self.bar = self.bar.max(value * (1.0 - self.tie));
            self.candidates.retain(|entry| entry.1 > self.bar);
            kth = Some(value);
        }
        self.room = self.candidates.len().max(self.k).saturating_mul(2);
        kth
    }
}

/// A fixed pseudo-random order of the pairs, the same from both ends.
fn scramble(a: u32, b: u32) -> u64 {
    own_order(a.min(b), a.max(b))
}

/// One that differs from node to node. With few ties, a shared order would make nearly every choice
/// mutual, and leave a node little more than half of its edges.
fn own_order(node: u32, other: u32) -> u64 {
    let mix = |bits: u64| (bits ^ bits >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    mix(mix(u64::from(node) << 32 | u64::from(other)))
}

impl Network {
    /// Joins the selections of nodes 0, 1, and so on. Entries for other nodes are ignored.
    pub fn from_neighbours(rows: Vec<Neighbours>) -> (Self, Negatives) {
        let (nodes, mut negatives) = (rows.len(), Negatives::default());
        let mut edges = Vec::with_capacity(rows.iter().map(|row| row.kept.len()).sum());
        for (node, row) in (0..).zip(rows) {
            let kept = row.kept.into_iter().filter(|entry| (entry.0 as usize) < nodes && entry.0 != node);
            edges.extend(kept.map(|(other, weight)| Edge::new(node, other, weight)));
            negatives.add(row.negatives);
        }
        (Self::new(nodes, edges), negatives)
    }

    /// The network of a symmetric matrix that is given by `entry(row, column)`.
    ///
    /// Entries below 1e-12 of the largest diagonal entry are rounding noise, and count as 0.
    pub fn from_matrix(
        nodes: usize,
        entry: impl Fn(usize, usize) -> f64 + Sync,
        top_k: TopK,
    ) -> (Self, Negatives) {
        let noise = 1e-12 * (0..nodes).map(|node| entry(node, node).abs()).fold(0.0, f64::max);
        let selector = Selector::new(top_k.resolve(nodes), noise);
        let select = |selector: &mut Selector, node: usize| {
            selector.offer_all(node, (0..nodes).map(|other| (other, entry(other, node))));
            selector.finish(node)
        };
        Self::from_neighbours((0..nodes).into_par_iter().map_with(selector, select).collect())
    }
}
