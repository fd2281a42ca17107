//! The median over all pairs of nodes, in memory that is linear in the nodes.
//!
//! Numbers that are not negative are in the order of their bits. So each pass over the pairs counts
//! them by their next sixteen bits, and four passes give the median exactly.

use rayon::prelude::*;

const DIGIT_BITS: u32 = 16;
/// Each part has counts of its own, so there are few.
const PARTS: usize = 8;

/// Sets `values` to those of a node with each node before it. None may be negative.
pub(crate) type Earlier<'a> = &'a (dyn Fn(usize, &mut Vec<f64>) + Sync);

/// The median of the values; if that is 0, of those that are not. `None` if all are.
pub(crate) fn of_pairs(nodes: usize, earlier: Earlier<'_>) -> Option<f64> {
    let pairs = Pairs { nodes, earlier };
    let [zeros, positive] = pairs.tally(2, &|bits| Some(usize::from(bits > 0)))[..] else { return None };
    let skipped = if zeros > positive { zeros } else { 0 };
    let count = zeros + positive - skipped;
    (positive > 0).then(|| {
        let (lower, is_tied) = pairs.select(skipped + (count - 1) / 2);
        if count % 2 == 1 || is_tied { lower } else { lower.midpoint(pairs.least_above(lower)) }
    })
}

struct Pairs<'a> {
    nodes: usize,
    earlier: Earlier<'a>,
}

impl Pairs<'_> {
    /// What each part makes of `start` by visiting its values.
    fn fold<T: Clone + Send + Sync>(&self, start: &T, visit: impl Fn(&mut T, f64) + Sync) -> Vec<T> {
        let of_part = |part: usize| {
            let (mut state, mut values) = (start.clone(), Vec::new());
            for node in (part..self.nodes).step_by(PARTS) {
                (self.earlier)(node, &mut values);
                values.iter().for_each(|&value| visit(&mut state, value));
            }
            state
        };
        (0..PARTS).into_par_iter().map(of_part).collect()
    }

    fn tally(&self, bins: usize, bin_of: &(impl Fn(u64) -> Option<usize> + Sync)) -> Vec<usize> {
        let parts = self.fold(&vec![0; bins], |counts, value| {
            bin_of(value.to_bits()).into_iter().for_each(|bin| counts[bin] += 1);
        });
        (0..bins).map(|bin| parts.iter().map(|counts| counts[bin]).sum()).collect()
    }

    /// The value of this rank from 0, and whether the next rank has it too.
    fn select(&self, mut rank: usize) -> (f64, bool) {
        let (mut prefix, mut alike) = (0, 0);
        for shift in (0..u64::BITS).step_by(DIGIT_BITS as usize).rev() {
            let digit_of = |bits: u64| {
                (bits >> shift >> DIGIT_BITS == prefix)
                    .then_some((bits >> shift) as usize % (1 << DIGIT_BITS))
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
    /// The median of the six pairs of four nodes, or of the three of three.
    fn median(values: &[f64]) -> Option<f64> {
        let earlier = |node: usize, own: &mut Vec<f64>| {
            *own = values[node * node.saturating_sub(1) / 2..][..node].into()
        };
        super::of_pairs(if values.len() == 6 { 4 } else { 3 }, &earlier)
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
