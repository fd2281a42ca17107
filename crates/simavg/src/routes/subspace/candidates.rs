//! The largest entries of a row of the linear mean, in one pass over it.

use std::cmp::Reverse;
use std::hash::BuildHasher;

use foldhash::fast::FixedState;

/// A rank is a value's first eight digits, and then so many bits that break ties.
const TIE_BITS: u32 = 24;

pub(super) struct Candidate {
    rank: u64,
    pub(super) other: usize,
    /// Its entry in the linear part, as far as that was summed.
    pub(super) linear: f64,
}

pub(super) struct Candidates {
    count: usize,
    node: usize,
    /// No smaller value can be among the best any more.
    bar: f64,
    kept: Vec<Candidate>,
}

impl Candidates {
    /// Keeps so many of a row.
    pub(super) fn new(count: usize) -> Self {
        Self { count, node: 0, bar: 0.0, kept: Vec::new() }
    }

    /// Starts a row, in which enough values are known to reach `bar`.
    pub(super) fn begin(&mut self, node: usize, bar: Option<f64>) {
        self.node = node;
        self.bar = bar
            .map_or(0.0, |bar| f64::from_bits(bar.to_bits() >> TIE_BITS << TIE_BITS))
            .max(f64::MIN_POSITIVE);
        self.kept.clear();
    }

    #[inline(always)]
    pub(super) fn offer(&mut self, other: usize, linear: f64, value: f64) {
        if value >= self.bar && other != self.node {
            // The bits differ from node to node, so that no candidate is everyone's choice.
            let tie = FixedState::default().hash_one((self.node, other)) >> (64 - TIE_BITS);
            self.kept.push(Candidate { rank: value.to_bits() >> TIE_BITS << TIE_BITS | tie, other, linear });
            if self.kept.len() / 2 > self.count {
                self.prune();
            }
        }
    }

    #[cold]
    fn prune(&mut self) {
        let (_, first_out, _) = self.kept.select_nth_unstable_by_key(self.count, |it| Reverse(it.rank));
        self.bar = self.bar.max(f64::from_bits(first_out.rank >> TIE_BITS << TIE_BITS));
        self.kept.truncate(self.count);
    }

    /// Those that are kept, in no order.
    pub(super) fn best(&mut self) -> &mut [Candidate] {
        if self.kept.len() > self.count {
            self.prune();
        }
        &mut self.kept
    }
}

/// Moves the `count` best to the front, and returns them.
pub(super) fn best_first(candidates: &mut [Candidate], count: usize) -> &mut [Candidate] {
    if count < candidates.len() {
        candidates.select_nth_unstable_by_key(count, |it| Reverse(it.rank));
    }
    &mut candidates[..count]
}
