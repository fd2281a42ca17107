//! The overlap measures. Below, `g` is the overlap of two nodes and `a`, `b` are their sizes.
//!
//! The inclusion index `g / min(a, b)` is absent because it is not semidefinite.

use faer::Mat;
use simavg_graph::{Incidence, Layer};

use crate::common_items::by_classes;
use crate::overlap::{Combine, Overlap};
use crate::{ByClasses, Rows, Similarity, SimilarityError};

/// `g / sqrt(a b)`. With weights, the cosine of the angle between the two nodes' vectors.
#[derive(Debug, Clone, Copy, Default)]
pub struct Cosine;

/// Cosine in which an item that `d` of the layer's `n` nodes hold counts `ln((n + 1) / d)` times.
///
/// Sharing a common item says little. An item that one node alone holds is left out.
#[derive(Debug, Clone, Copy, Default)]
pub struct CosineIdf;

/// `g / (a + b - g)`. With weights, the sum of minima over the sum of maxima.
#[derive(Debug, Clone, Copy, Default)]
pub struct Jaccard;

/// `2 g / (a + b)`. With weights, `g` is the sum of minima.
#[derive(Debug, Clone, Copy, Default)]
pub struct Dice;

/// Association strength, `g / (a b)`. With weights, `g` is the sum of products.
#[derive(Debug, Clone, Copy, Default)]
pub struct Association;

/// Raw co-occurrence `g`, the paper's G. With weights, `g` is the sum of products.
#[derive(Debug, Clone, Copy, Default)]
pub struct Cooccurrence;

/// Implements a measure from its links, overlap, size and score. `norm` gives, from a node's size, what
/// its weights are divided by in the factor.
macro_rules! overlap_measure {
    ($measure:ty, $name:literal, $links:expr, $combine:expr, size: $size:expr, score: $score:expr $(, norm: $norm:expr)?) => {
        impl Similarity for $measure {
            fn name(&self) -> String {
                $name.into()
            }

            fn matrix(&self, layer: &Layer) -> Result<Mat<f64>, SimilarityError> {
                Ok(Overlap::new($links(layer), $combine, $size, $score).matrix())
            }

            fn rows(&self, layer: &Layer) -> Option<Box<dyn Rows>> {
                Some(Box::new(Overlap::new($links(layer), $combine, $size, $score)))
            }

            fn rows_by_classes(&self, layer: &Layer) -> Option<ByClasses> {
                by_classes($links(layer), $combine, $size, $score)
            }

            fn has_rows(&self) -> Option<bool> {
                Some(true)
            }

            fn has_factor(&self) -> Option<bool> {
                let norms: &[fn(f64) -> f64] = &[$($norm)?];
                Some(!norms.is_empty())
            }

            $(fn factor(&self, layer: &Layer) -> Option<Incidence> {
                Some(scaled_rows(&$links(layer), $size, $norm))
            })?
        }
    };
}

overlap_measure!(Cosine, "cosine", links, Combine::Product, size: |w| w * w, score: |g, a, b| g / (a * b).sqrt(), norm: f64::sqrt);
overlap_measure!(CosineIdf, "cosine-idf", informative_links, Combine::Product, size: |w| w * w, score: |g, a, b| g / (a * b).sqrt(), norm: f64::sqrt);
overlap_measure!(Jaccard, "jaccard", links, Combine::Minimum, size: |w| w, score: |g, a, b| g / (a + b - g));
overlap_measure!(Dice, "dice", links, Combine::Minimum, size: |w| w, score: |g, a, b| 2.0 * g / (a + b));
overlap_measure!(Association, "association", links, Combine::Product, size: |w| w, score: |g, a, b| g / (a * b), norm: |a| a);
overlap_measure!(Cooccurrence, "cooccurrence", links, Combine::Product, size: |w| w, score: |g, _, _| g, norm: |_| 1.0);

fn links(layer: &Layer) -> Incidence {
    layer.incidence().completed()
}

fn informative_links(layer: &Layer) -> Incidence {
    let present = (layer.nodes().len() - layer.missing_nodes()) as f64;
    let information =
        |holders: usize| if holders > 1 { ((present + 1.0) / holders as f64).ln() } else { 0.0 };
    let factors: Vec<f64> =
        layer.incidence().column_counts().into_iter().map(|d| information(d).sqrt()).collect();
    layer.incidence().map(|_, item, weight| weight * factors[item]).completed()
}

fn scaled_rows(incidence: &Incidence, size: fn(f64) -> f64, norm: fn(f64) -> f64) -> Incidence {
    let norm_of = |node| norm(incidence.row(node).map(|(_, weight)| size(weight)).sum());
    let norms: Vec<f64> = (0..incidence.rows()).map(norm_of).collect();
    incidence.map(|node, _, weight| weight / norms[node])
}
