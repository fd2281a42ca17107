//! The median over all pairs of nodes, in memory that is linear in the nodes.
//!
//! A sample brackets it, and one pass collects the few values between the bounds. Where many values tie, that fails.
//! Numbers that are not negative are in the order of their bits, so then each pass over the pairs counts
//! them by their next sixteen bits, and four passes give the median exactly.

use std::ops::Range;

use rayon::prelude::*;

const DIGIT_BITS: u32 = 16;
/// Each part has counts of its own, so there are few.
const PARTS: usize = 8;

/// This many pairs give the median to within about 1% of the ranks.
const SAMPLED_PAIRS: usize = 20_000;
/// The bounds lie this many standard errors from the sample's median.
const MARGIN: f64 = 5.0;
/// A part gives up once it has collected this many values.
const MOST_COLLECTED: usize = 1 << 21;

/// Sets the vector to the values of a node with some of those before it. None may be negative.
type Values<'a> = &'a (dyn Fn(usize, Range<usize>, &mut Vec<f64>) + Sync);

pub(crate) struct Pairs<'a> {
    pub(crate) nodes: usize,
    pub(crate) values: Values<'a>,
}

impl Pairs<'_> {
    /// The median of the values; if that is 0, of those that are not. `None` if all are.
    pub(crate) fn median(&self) -> Option<f64> {
        self.between_bounds().or_else(|| self.by_digits())
    }

    /// The same of a sample of the pairs.
    pub(crate) fn sampled_median(&self) -> Option<f64> {
        let sample = self.sample(SAMPLED_PAIRS);
        let zeros = sample.partition_point(|&value| value == 0.0);
        let counted = if 2 * zeros >= sample.len() { &sample[zeros..] } else { &sample };
        counted.get(counted.len() / 2).copied()
    }

    /// In increasing order.
    fn sample(&self, count: usize) -> Vec<f64> {
        let mut random = fastrand::Rng::with_seed(0);
        let mut one = Vec::new();
        let draw = |_| {
            let a = random.usize(..self.nodes);
            let b = random.usize(..self.nodes - 1);
            let (later, earlier) = if b < a { (a, b) } else { (b + 1, a) };
            (self.values)(later, earlier..earlier + 1, &mut one);
            one[0]
        };
        let mut sample: Vec<f64> = (0..if self.nodes > 1 { count } else { 0 }).map(draw).collect();
        sample.sort_unstable_by(f64::total_cmp);
        sample
    }

    fn between_bounds(&self) -> Option<f64> {
        let pairs = self.nodes * self.nodes.saturating_sub(1) / 2;
        let sample = self.sample(((pairs as f64).powf(2.0 / 3.0) as usize).min(MOST_COLLECTED));
        let middle = sample.len() / 2;
        let margin = (MARGIN * (sample.len() as f64).sqrt() / 2.0) as usize;
        let low = *sample.get(middle.checked_sub(margin)?)?;
        let high = *sample.get(middle + margin)?;
        let parts = self.fold(&(0, Vec::new()), |(below, inside), value| {
            *below += usize::from(value < low);
            if (value >= low) & (value <= high) && inside.len() < MOST_COLLECTED {
                inside.push(value);
            }
        });
        if low == 0.0 || parts.iter().any(|(_, inside)| inside.len() == MOST_COLLECTED) {
            return None;
        }
        let below: usize = parts.iter().map(|(below, _)| below).sum();
        let mut inside: Vec<f64> = parts.into_iter().flat_map(|(_, inside)| inside).collect();
        inside.par_sort_unstable_by(f64::total_cmp);
        let of_rank = |rank: usize| inside.get(rank.checked_sub(below)?).copied();
        Some(of_rank((pairs - 1) / 2)?.midpoint(of_rank(pairs / 2)?))
    }

    fn by_digits(&self) -> Option<f64> {
        let [zeros, positive] = self.tally(2, &|bits| Some(usize::from(bits > 0)))[..] else { return None };
        let skipped = if zeros > positive { zeros } else { 0 };
        let count = zeros + positive - skipped;
        if positive > 0 {
            let (lower, is_tied) = self.select(skipped + (count - 1) / 2);
            Some(if count % 2 == 1 || is_tied { lower } else { lower.midpoint(self.least_above(lower)) })
        } else {
            None
        }
    }

    /// What each part makes of `start` by visiting its values.
    fn fold<T: Clone + Send + Sync>(&self, start: &T, visit: impl Fn(&mut T, f64) + Sync) -> Vec<T> {
        let of_part = |part: usize| {
            let mut state = start.clone();
            let mut values = Vec::new();
            for node in (part..self.nodes).step_by(PARTS) {
                (self.values)(node, 0..node, &mut values);
                for &value in &values {
                    visit(&mut state, value);
                }
            }
            state
        };
        (0..PARTS).into_par_iter().map(of_part).collect()
    }

    fn tally(&self, bins: usize, bin_of: &(impl Fn(u64) -> Option<usize> + Sync)) -> Vec<usize> {
        let parts = self.fold(&vec![0; bins], |counts, value| {
            if let Some(bin) = bin_of(value.to_bits()) {
                counts[bin] += 1;
            }
        });
        (0..bins).map(|bin| parts.iter().map(|counts| counts[bin]).sum()).collect()
    }

    /// The value of this rank from 0, and whether the next rank has it too.
    fn select(&self, mut rank: usize) -> (f64, bool) {
        let mut prefix = 0;
        let mut alike = 0;
        for shift in (0..u64::BITS).step_by(DIGIT_BITS as usize).rev() {
            let digit_of = |bits: u64| {
                if bits >> shift >> DIGIT_BITS == prefix {
                    Some((bits >> shift) as usize % (1 << DIGIT_BITS))
                } else {
                    None
                }
            };
            for (digit, count) in (0..).zip(self.tally(1 << DIGIT_BITS, &digit_of)) {
                if rank < count {
                    prefix = prefix << DIGIT_BITS | digit;
                    alike = count;
                    break;
                }
                rank -= count;
            }
        }
        (f64::from_bits(prefix), rank + 1 < alike)
    }

    fn least_above(&self, bar: f64) -> f64 {
        let lower =
            |least: &mut f64, value: f64| *least = if value > bar { least.min(value) } else { *least };
        self.fold(&f64::INFINITY, lower).into_iter().fold(f64::INFINITY, f64::min)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The median of the six pairs of four nodes, or of the three of three.
    fn median(values: &[f64]) -> Option<f64> {
        let of = |node: usize, earlier: Range<usize>, own: &mut Vec<f64>| {
            *own = values[node * node.saturating_sub(1) / 2..][earlier].into();
        };
        Pairs { nodes: if values.len() == 6 { 4 } else { 3 }, values: &of }.median()
    }

    #[test]
    fn one_pass_between_bounds_finds_what_the_digits_do() {
        let of = |node: usize, earlier: Range<usize>, own: &mut Vec<f64>| {
            *own = earlier.map(|other| ((node * node + 7 * other) as f64).sin().abs()).collect();
        };
        for nodes in [301, 302] {
            let pairs = Pairs { nodes, values: &of };
            assert_eq!(pairs.between_bounds().unwrap(), pairs.by_digits().unwrap());
        }
    }

    #[test]
    fn it_is_the_middle_value_or_the_mean_of_the_two() {
        assert_eq!(median(&[7.0, 1e-300, 1.0 + f64::EPSILON]), Some(1.0 + f64::EPSILON));
        assert_eq!(median(&[9.0, 1.0, 2.0, 5.0, 0.0, 8.0]), Some(3.5));
        assert_eq!(median(&[9.0, 2.0, 2.0, 2.0, 0.0, 8.0]), Some(2.0));
    }

    #[test]
    fn zeros_do_not_count_if_they_are_the_most() {
        assert_eq!(median(&[0.0, 0.0, 4.0, 0.0, 0.0, 6.0]), Some(5.0));
        assert_eq!(median(&[0.0; 3]), None);
    }
}
