//! From the rows of a similarity matrix to the edges that are kept.

use crate::ties::TIE;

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

    pub(crate) fn add(&mut self, other: Self) {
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
    pub(crate) kept: Vec<Entry>,
    pub(crate) negatives: Negatives,
}

/// An entry of a row.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) column: u32,
    pub(crate) value: f64,
}

/// An entry that is tied with the last one that its row keeps.
struct Tied {
    entry: Entry,
    /// In single precision, which leaves no difference that is only rounding.
    opinion: f32,
    /// Its place in a pseudo-random order.
    lot: u64,
}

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
    candidates: Vec<Entry>,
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
        let mut tally = Negatives::default();
        let noise = self.noise;
        for (other, value) in entries {
            if other != node {
                tally.count(value, noise);
                self.consider(other, value);
            }
        }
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
            for (other, &value) in (first..).zip(&values[..whole]) {
                self.consider(other, value);
            }
        }
        self.offer_all(node, (first + whole..).zip(rest.iter().copied()));
    }

    #[inline]
    fn consider(&mut self, other: usize, value: f64) {
        if value > self.bar && value.is_finite() {
            self.candidates.push(Entry { column: other as u32, value });
            if self.candidates.len() > self.room {
                self.prune();
            }
        }
    }

    /// Ends the row of `node`, and gets ready for another.
    pub fn finish(&mut self, node: usize) -> Neighbours {
        if let Some(kth) = self.prune() {
            let stronger = |entry: &Entry| entry.value > kth * (1.0 + self.tie);
            let sure = self.candidates.iter().filter(|entry| stronger(entry)).count();
            if self.candidates.len() - sure > MOST_TIES {
                let rank =
                    |entry: &Entry| if stronger(entry) { 0 } else { scramble(node as u32, entry.column) | 1 };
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
                self.candidates.extract_if(.., |entry| entry.value <= kth * (1.0 + self.tie)).collect();
            let columns: Vec<usize> = tied.iter().map(|entry| entry.column as usize).collect();
            let opinions = second_opinion(&columns).into_iter().chain(std::iter::repeat(0.0));
            let mut ranked = Vec::with_capacity(tied.len());
            for (entry, opinion) in tied.into_iter().zip(opinions) {
                ranked.push(Tied {
                    entry,
                    opinion: opinion as f32,
                    lot: own_order(node as u32, entry.column),
                });
            }
            let room = self.k - self.candidates.len();
            let best_first = |a: &Tied, b: &Tied| b.opinion.total_cmp(&a.opinion).then(a.lot.cmp(&b.lot));
            let (_, &mut Tied { entry: last, opinion, .. }, _) =
                ranked.select_nth_unstable_by(room - 1, best_first);
            let is_twin = |tied: &Tied| {
                tied.opinion == opinion && (tied.entry.value - last.value).abs() <= TIE * last.value
            };
            let twins: Vec<_> = ranked.drain(room..).filter(is_twin).collect();
            if twins.len() < MOST_TIES {
                ranked.extend(twins);
            }
            self.candidates.extend(ranked.into_iter().map(|tied| tied.entry));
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
            let (_, &mut Entry { value, .. }, _) =
                self.candidates.select_nth_unstable_by(self.k - 1, |a, b| b.value.total_cmp(&a.value));
            self.bar = self.bar.max(value * (1.0 - self.tie));
            self.candidates.retain(|entry| entry.value > self.bar);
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
