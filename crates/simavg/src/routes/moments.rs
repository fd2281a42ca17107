/// Sums over the entries of a matrix that lie off its diagonal.
#[derive(Clone, Copy, Default)]
pub(super) struct Moments {
    pub(super) sum: f64,
    pub(super) squares: f64,
}

impl Moments {
    /// The Pearson correlation of two matrices, given the sum of their products off the diagonal.
    pub(super) fn correlation(self, other: Self, products: f64, order: usize) -> Option<f64> {
        let count = order as f64 * (order as f64 - 1.0);
        let spread = |of: Self| {
            let spread = of.squares - of.sum * of.sum / count;
            if spread > 1e-10 * of.squares { Some(spread) } else { None }
        };
        let correlation =
            (products - self.sum * other.sum / count) / (spread(self)?.sqrt() * spread(other)?.sqrt());
        if correlation.is_finite() { Some(correlation.clamp(-1.0, 1.0)) } else { None }
    }
}
