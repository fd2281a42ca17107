//! How far two partitions agree: 1 when equal, about 0 when unrelated.

use std::collections::BTreeMap;

use crate::{NetworkError, Partition};

/// The adjusted mutual information, normalised by the arithmetic mean of the entropies.
///
/// # Errors
/// If the partitions differ in their number of nodes.
pub fn adjusted_mutual_information(a: &Partition, b: &Partition) -> Result<f64, NetworkError> {
    let cells = contingency(a, b)?;
    if a == b {
        return Ok(1.0);
    }
    let n = a.labels().len() as f64;
    let entropy =
        |sizes: &[usize]| sizes.iter().map(|&size| size as f64 / n * (n / size as f64).ln()).sum::<f64>();
    let separate = entropy(a.sizes()) + entropy(b.sizes());
    let expected = expected_information(a, b);
    Ok((separate - entropy(&cells) - expected) / (separate / 2.0 - expected))
}

/// The adjusted Rand index.
///
/// # Errors
/// If the partitions differ in their number of nodes.
pub fn adjusted_rand_index(a: &Partition, b: &Partition) -> Result<f64, NetworkError> {
    let cells = contingency(a, b)?;
    if a == b {
        return Ok(1.0);
    }
    let pairs =
        |sizes: &[usize]| sizes.iter().map(|&size| size as f64 * (size as f64 - 1.0) / 2.0).sum::<f64>();
    let in_a = pairs(a.sizes());
    let in_b = pairs(b.sizes());
    let expected = in_a * in_b / pairs(&[a.labels().len()]);
    Ok((pairs(&cells) - expected) / ((in_a + in_b) / 2.0 - expected))
}

/// The sizes of the intersections that are not empty.
fn contingency(a: &Partition, b: &Partition) -> Result<Vec<usize>, NetworkError> {
    let pairs = a.labels().iter().zip(b.labels_for(a.labels().len())?);
    Ok(Partition::from_labels(pairs).sizes().to_vec())
}

/// The mean mutual information when one partition is shuffled: a hypergeometric sum.
fn expected_information(a: &Partition, b: &Partition) -> f64 {
    let n = a.labels().len();
    let mut log_factorial = vec![0.0; n + 1];
    for k in 1..=n {
        log_factorial[k] = log_factorial[k - 1] + (k as f64).ln();
    }
    let log_choose = |n: usize, k: usize| log_factorial[n] - log_factorial[k] - log_factorial[n - k];
    let multiplicities = |partition: &Partition| {
        let mut counts = BTreeMap::new();
        for &size in partition.sizes() {
            *counts.entry(size).or_insert(0.0) += 1.0;
        }
        counts
    };
    let of_a = multiplicities(a);
    let of_b = multiplicities(b);
    let mut expected = 0.0;
    for (&x, times_x) in &of_a {
        for (&y, times_y) in &of_b {
            for shared in (x + y).saturating_sub(n).max(1)..=x.min(y) {
                let chance = (log_choose(x, shared) + log_choose(n - x, y - shared) - log_choose(n, y)).exp();
                let lift = n as f64 * shared as f64 / (x as f64 * y as f64);
                expected += times_x * times_y * chance * shared as f64 / n as f64 * lift.ln();
            }
        }
    }
    expected
}
