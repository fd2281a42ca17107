//! Whether a layer's columns are components that another program found. Scaling would make the weakest of those count
//! as much as the strongest.

use simavg::graph::Layer;

/// What programs call their components, before the number and in lower case.
const NAMES: [&str; 17] = [
    "pc",
    "pca",
    "xpca",
    "pco",
    "pcoa",
    "comp",
    "component",
    "axis",
    "lsi",
    "xlsi",
    "svd",
    "harmony",
    "mds",
    "nmds",
    "umap",
    "tsne",
    "scvi",
];
/// Fewer columns than this can be in falling order by chance.
const FEWEST_UNNAMED: usize = 5;
/// Of all pairs of columns, the earlier one is the wider in at least this share.
const MOSTLY_FALLING: f64 = 0.9;
/// Components are centred and uncorrelated. For a part of their nodes that holds only roughly, so a typical mean may be
/// this many deviations from 0, and a typical correlation this far.
const NEARLY_CENTRED: f64 = 0.25;
const NEARLY_UNCORRELATED: f64 = 0.2;

pub(crate) fn are_components(layer: &Layer) -> bool {
    are_named_so(layer.items()) || behave_so(layer)
}

fn are_named_so(features: &[String]) -> bool {
    let is_named_so = |feature: &String| {
        let name = feature.trim_end_matches(|c: char| c.is_ascii_digit());
        let letters = name.to_lowercase().replace(['_', '.', '-', ' '], "");
        name.len() < feature.len() && NAMES.contains(&letters.as_str())
    };
    features.len() > 1 && features.iter().all(is_named_so)
}

/// Components have no gaps, and each is no wider than the one before. Features are held in the order of their labels.
fn behave_so(layer: &Layer) -> bool {
    let features = layer.items().len();
    let present: Vec<usize> = (0..layer.nodes().len()).filter(|&node| !layer.lacks(node)).collect();
    let values = layer.incidence();
    if features < FEWEST_UNNAMED || features > present.len() || values.entries() < features * present.len() {
        return false;
    }
    let standard = layer.standardization();
    if median((0..features).map(|feature| standard.score(feature, 0.0).abs())) > NEARLY_CENTRED {
        return false;
    }

    let unscaled = layer.clone().unscaled();
    let in_one_unit = unscaled.standardization();
    let variances: Vec<f64> = (0..features).map(|feature| in_one_unit.variance(feature)).collect();
    let narrower_later =
        |place: usize| variances[place + 1..].iter().filter(|&&later| later < variances[place]).count();
    let falling: usize = (0..features).map(narrower_later).sum();
    if (falling as f64) < MOSTLY_FALLING * (features * (features - 1) / 2) as f64 {
        return false;
    }

    let correlation_with_next = |feature: usize| {
        let score = |node: usize, feature: usize| standard.score(feature, values.get(node, feature));
        let products = present.iter().map(|&node| score(node, feature) * score(node, feature + 1));
        products.sum::<f64>().abs() / present.len() as f64
    };
    median((0..features - 1).map(correlation_with_next)) < NEARLY_UNCORRELATED
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut sorted: Vec<f64> = values.collect();
    sorted.sort_by(f64::total_cmp);
    sorted[sorted.len() / 2]
}
