//! Orders in which rounding decides nothing. The last digits of a mean depend on the number of threads.

/// Values this close, relative to their size, differ only by a solver's rounding.
pub(crate) const TIE: f64 = 1e-6;
/// Two partitions of a symmetric network can be equally good, and then differ by less than this.
pub(crate) const SAME_MODULARITY: f64 = 1e-9;
/// A drawing needs three or four digits, which is 12 of the 52 bits of a fraction.
const SPARE_BITS: u32 = 40;

/// The value to as many digits as a drawing needs. Those are nearly always the same, whatever the rounding before.
pub(crate) fn coarsened(value: f64) -> f64 {
    let rounded = value.to_bits() + (1 << (SPARE_BITS - 1));
    f64::from_bits(rounded >> SPARE_BITS << SPARE_BITS)
}

/// The places of these values, from the largest value down. Those that differ only by rounding keep their order,
/// which for nodes is that of their labels.
pub fn largest_first(values: &[f64]) -> Vec<usize> {
    let mut sorted: Vec<(f64, usize)> = values.iter().copied().zip(0..).collect();
    sorted.sort_unstable_by(|(a, _), (b, _)| b.total_cmp(a));
    let mut rest = &mut sorted[..];
    while let Some(&(largest, _)) = rest.first() {
        let tied =
            1 + rest[1..].iter().take_while(|(value, _)| largest - value <= TIE * largest.abs()).count();
        let (tie, smaller) = rest.split_at_mut(tied);
        tie.sort_unstable_by_key(|&(_, place)| place);
        rest = smaller;
    }
    sorted.into_iter().map(|(_, place)| place).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn rounding_decides_no_order() {
        assert_eq!(super::largest_first(&[0.0, 0.3, 0.1 + 0.2, 0.4, 0.0, 0.300_01]), [3, 5, 1, 2, 0, 4]);
    }
}
