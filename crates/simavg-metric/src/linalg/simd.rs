//! Several small matrices at once, each in one lane of the processor's vectors.

pub(crate) const LANES: usize = 8;

/// One entry of each matrix.
pub(crate) type Entry = [f64; LANES];

/// `array::from_fn`, but sure to be inlined, and so to use the vectors that its caller may.
#[inline(always)]
pub(crate) fn lanes(of: impl Fn(usize) -> f64) -> Entry {
    let mut values = [0.0; LANES];
    for (lane, value) in values.iter_mut().enumerate() {
        *value = of(lane);
    }
    values
}

#[inline(always)]
pub(crate) fn dot(a: &[Entry], b: &[Entry]) -> Entry {
    let mut sum = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        sum = lanes(|k| sum[k] + a[k] * b[k]);
    }
    sum
}
