//! How many neighbours each node keeps.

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
    /// A number that suits the size of the communities; see [`fitting_top_k`](crate::Clustering::fitting_top_k).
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

pub(crate) const ADAPTIVE: std::ops::RangeInclusive<usize> = 6..=60;
