//! The transform that suits a layer's values. The preset `auto` applies it, and the others advise it.

use simavg_graph::{Layer, Measure};

use super::transform::{
    MILLION, Transform, cells, log_share, logarithm_for, median_depth, sorted_positive, totals,
};

/// Totals differ widely if the ninth decile is this many times the first. Those of shares differ by rounding.
const UNEVEN: f64 = 2.0;
const EVEN: f64 = 1.01;
/// Whole numbers up to these may be calls, as of alleles, or grades.
const HIGHEST_CALL: f64 = 2.0;
const HIGHEST_GRADE: f64 = 12.0;
/// No instrument counts one feature of one sample more often than this, and no logarithm of a measurement is higher.
const HIGHEST_COUNT: f64 = 1e8;
const HIGHEST_LOGARITHM: f64 = 30.0;
/// A few features are no library of counts.
const FEWEST_COUNTED: usize = 10;
/// A deeper sample has more of everything, so the typical feature correlates with the totals, by more than this.
const FOLLOWS_TOTALS: f64 = 0.15;
/// Per million, the step from 0 to 1 in a sample with a total below this is more than a factor of ten. Among up to so many
/// features, the nodes that share such a 0 then pass for a group, if more than this share of all have any.
const LOW_TOTAL: f64 = 1e5;
const SMALL_PANEL: usize = 200;
const SOME_NODES: f64 = 0.01;
/// The usual mark of a high skewness. A transform is worth it if it takes away at least this share of that.
const HIGHLY_SKEWED: f64 = 1.0;
const LEAST_GAIN: f64 = 0.5;
/// The typical feature is the median of up to this many.
const SAMPLED_FEATURES: usize = 200;

/// What the values of a layer look like.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Look {
    UnevenCounts,
    /// The same in a small panel, with low totals and some zeros.
    LowCounts,
    SparseCounts,
    SkewedShares,
    Skewed,
    Plain,
}

impl Look {
    pub(super) fn of(layer: &Layer) -> Self {
        let mut largest: f64 = 0.0;
        let mut are_whole = true;
        for (_, _, value) in cells(layer) {
            if value < 0.0 {
                return Self::Plain;
            }
            largest = largest.max(value);
            are_whole &= value.fract() == 0.0;
        }
        let totals = totals(layer);
        let spread = spread_of(&totals);
        let has_many = layer.items().len() >= FEWEST_COUNTED;
        let are_counts = has_many && are_whole && largest <= HIGHEST_COUNT;
        let are_uneven_counts = are_counts && largest > HIGHEST_GRADE && spread > UNEVEN;
        let are_shares = has_many && spread < EVEN;
        if layer.is_wide_and_sparse() {
            // Such features are skewed by their zeros, which no transform mends.
            return if are_uneven_counts {
                Self::UnevenCounts
            } else if are_counts && largest > HIGHEST_CALL {
                Self::SparseCounts
            } else if are_shares && !are_whole {
                Self::SkewedShares
            } else if largest > HIGHEST_LOGARITHM {
                Self::Skewed
            } else {
                Self::Plain
            };
        }

        let features = sampled_features(layer, &totals);
        if are_uneven_counts && typical(&features, correlation_with_totals) > FOLLOWS_TOTALS {
            return if are_low_counts(layer, &totals) { Self::LowCounts } else { Self::UnevenCounts };
        }
        let skewness_of = |value: &dyn Fn(&Cell) -> f64| {
            typical(&features, |feature| skewness(&feature.iter().map(value).collect::<Vec<_>>()))
        };
        let given = skewness_of(&|cell| cell.value);
        let is_mended = |after: f64| given > HIGHLY_SKEWED && after.abs() < (1.0 - LEAST_GAIN) * given;
        let (logarithm, _) = logarithm_for(layer);
        if is_mended(skewness_of(&|cell| logarithm(cell.value))) {
            Self::Skewed
        } else if are_shares && is_mended(skewness_of(&|cell| log_share(cell.value, cell.total, MILLION))) {
            Self::SkewedShares
        } else {
            Self::Plain
        }
    }

    pub(super) fn transform(self) -> Transform {
        match self {
            Self::UnevenCounts | Self::SparseCounts | Self::SkewedShares => Transform::LogCpm,
            Self::LowCounts => Transform::LogDepth,
            Self::Skewed => Transform::Log,
            Self::Plain => Transform::Keep,
        }
    }

    pub(super) fn reason(self) -> &'static str {
        match self {
            Self::UnevenCounts => "It holds counts whose totals differ widely.",
            Self::LowCounts => "It holds low counts of few features, with uneven totals.",
            Self::SparseCounts => "It holds sparse counts of many features.",
            Self::SkewedShares => "It holds skewed shares of a total.",
            Self::Skewed => "Its values are highly skewed.",
            Self::Plain => "Its values need none.",
        }
    }
}

fn are_low_counts(layer: &Layer, totals: &[f64]) -> bool {
    let features = layer.items().len();
    let has_zero = |&node: &usize| {
        let (_, values) = layer.incidence().row_slices(node);
        values.contains(&0.0) || (layer.measure() == Measure::Sparse && (1..features).contains(&values.len()))
    };
    features <= SMALL_PANEL
        && median_depth(totals) < LOW_TOTAL
        && (0..totals.len()).filter(has_zero).count() as f64 > SOME_NODES * totals.len() as f64
}

/// The ninth decile of the positive totals over the first.
fn spread_of(totals: &[f64]) -> f64 {
    let positive = sorted_positive(totals);
    let decile = positive.len() / 10;
    positive.iter().nth_back(decile).map_or(f64::NAN, |high| high / positive[decile])
}

/// One value, with the total of its node.
struct Cell {
    value: f64,
    total: f64,
}

/// The cells of some features that are spread evenly over all.
fn sampled_features(layer: &Layer, totals: &[f64]) -> Vec<Vec<Cell>> {
    let step = layer.items().len().div_ceil(SAMPLED_FEATURES).max(1);
    let of_feature = |feature: usize| {
        let mut own = Vec::new();
        for (node, &total) in totals.iter().enumerate() {
            let (features, values) = layer.incidence().row_slices(node);
            if let Ok(place) = features.binary_search(&(feature as u32)) {
                own.push(Cell { value: values[place], total });
            } else if layer.measure() == Measure::Sparse && !layer.lacks(node) {
                own.push(Cell { value: 0.0, total });
            }
        }
        own
    };
    (0..layer.items().len()).step_by(step).map(of_feature).collect()
}

/// The median among the features for which a measure is defined, or 0.
fn typical(features: &[Vec<Cell>], measure: impl Fn(&[Cell]) -> Option<f64>) -> f64 {
    let mut measures: Vec<f64> = features.iter().filter_map(|feature| measure(feature)).collect();
    measures.sort_by(f64::total_cmp);
    measures.get(measures.len().saturating_sub(1) / 2).copied().unwrap_or(0.0)
}

fn skewness(values: &[f64]) -> Option<f64> {
    let scores = standard_scores(values)?;
    Some(scores.iter().map(|score| score.powi(3)).sum::<f64>() / scores.len() as f64)
}

fn correlation_with_totals(feature: &[Cell]) -> Option<f64> {
    let own = standard_scores(&feature.iter().map(|cell| cell.value.ln_1p()).collect::<Vec<_>>())?;
    let totals = standard_scores(&feature.iter().map(|cell| cell.total.ln_1p()).collect::<Vec<_>>())?;
    Some(own.iter().zip(totals).map(|(a, b)| a * b).sum::<f64>() / own.len() as f64)
}

/// `None` if the values do not vary.
fn standard_scores(values: &[f64]) -> Option<Vec<f64>> {
    if values.iter().all(|&value| value == values[0]) {
        return None;
    }
    let largest = values.iter().map(|value| value.abs()).fold(0.0, f64::max);
    let count = values.len() as f64;
    let mean = values.iter().map(|value| value / largest).sum::<f64>() / count;
    let centred = || values.iter().map(|value| value / largest - mean);
    let deviation = (centred().map(|value| value * value).sum::<f64>() / count).sqrt();
    Some(centred().map(|value| value / deviation).collect())
}
