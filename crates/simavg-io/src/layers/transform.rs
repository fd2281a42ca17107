//! The transforms of a layer of features.

use std::collections::BTreeMap;

use simavg_graph::{Layer, Measure};

use crate::ForLayer;
use crate::error::{Result, quoted, refuse};

pub(super) const MILLION: f64 = 1e6;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Transform {
    Log,
    LogCpm,
    LogDepth,
    Rank,
    /// The values stay, whatever the preset would choose.
    Keep,
}

/// The transforms that the option asks for.
#[derive(Default)]
pub(crate) struct Transforms {
    pub(crate) for_all: Option<Transform>,
    pub(crate) by_layer: BTreeMap<String, Transform>,
}

impl Transforms {
    pub(crate) fn parse(written: &[String]) -> Result<Self> {
        let mut this = Self::default();
        if written.is_empty() {
            return Ok(this);
        }
        for entry in ForLayer::list(&written.join(","), |name| Transform::named(name).is_some()) {
            let Some(transform) = Transform::named(entry.value()) else {
                refuse!(
                    "`transform` cannot be {}; choose log, log-cpm or rank, log-depth for low counts, or none",
                    quoted(entry.value())
                );
            };
            let earlier = match entry.layer() {
                Some(layer) => this.by_layer.insert(layer.into(), transform),
                None => this.for_all.replace(transform),
            };
            if earlier.is_some() {
                refuse!("`transform` names two for the same layers; write LAYER=NAME once for each");
            }
        }
        Ok(this)
    }
}

/// Each node's sum.
pub(crate) fn totals(layer: &Layer) -> Vec<f64> {
    (0..layer.nodes().len()).map(|node| layer.incidence().row(node).map(|(_, value)| value).sum()).collect()
}

/// Each stored value, with its node and its feature.
pub(crate) fn cells(layer: &Layer) -> impl Iterator<Item = (usize, usize, f64)> {
    let row = |node| layer.incidence().row(node).map(move |(feature, value)| (node, feature, value));
    (0..layer.nodes().len()).flat_map(row)
}

impl Transform {
    fn named(name: &str) -> Option<Self> {
        [Self::Log, Self::LogCpm, Self::LogDepth, Self::Rank, Self::Keep]
            .into_iter()
            .find(|transform| transform.name() == name)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Log => "log",
            Self::LogCpm => "log-cpm",
            Self::LogDepth => "log-depth",
            Self::Rank => "rank",
            Self::Keep => "none",
        }
    }

    /// Returns what each value became, unless the values stay.
    pub(crate) fn apply(self, layer: &mut Layer) -> Result<Option<&'static str>> {
        if self != Self::Keep && !layer.has_measurements() {
            refuse!(
                "`transform` is for measurements, and this layer holds distances or categories; leave it out"
            );
        }
        if let (Self::Log | Self::LogCpm | Self::LogDepth, Some((node, feature, value))) =
            (self, cells(layer).find(|&(_, _, value)| value < 0.0))
        {
            refuse!(
                "{} has the value {value} of {}, which has no logarithm. If the values are logarithms already, name \
                 the other layers as in `transform=LAYER=log`; else use `transform=rank`",
                quoted(&layer.nodes()[node]),
                quoted(&layer.items()[feature])
            );
        }
        Ok(Some(match self {
            Self::Log => {
                let (logarithm, formula) = logarithm_for(layer);
                layer.change_values(|_, _, value| logarithm(value));
                formula
            }
            Self::LogCpm => {
                let totals = totals(layer);
                layer.change_values(|node, _, value| log_share(value, totals[node], MILLION));
                "log2(1 + x per million of its node's total)"
            }
            Self::LogDepth => {
                let totals = totals(layer);
                let depth = median_depth(&totals);
                layer.change_values(|node, _, value| log_share(value, totals[node], depth));
                "log2(1 + x times the median total over its node's total)"
            }
            Self::Rank => {
                rank_values(layer);
                "its rank within its feature"
            }
            Self::Keep => return Ok(None),
        }))
    }
}

fn log2_1p(value: f64) -> f64 {
    value.ln_1p() / std::f64::consts::LN_2
}

/// The logarithm of the count that a node would have if its total were this depth.
pub(super) fn log_share(value: f64, total: f64, depth: f64) -> f64 {
    if value > 0.0 { log2_1p(depth * (value / total)) } else { 0.0 }
}

pub(super) fn sorted_positive(totals: &[f64]) -> Vec<f64> {
    let mut positive: Vec<f64> = totals.iter().copied().filter(|&total| total > 0.0).collect();
    positive.sort_by(f64::total_cmp);
    positive
}

/// The median of the positive totals.
pub(super) fn median_depth(totals: &[f64]) -> f64 {
    let positive = sorted_positive(totals);
    let upper = positive.len() / 2;
    positive.get(upper).map_or(1.0, |middle| middle.midpoint(positive[positive.len() - 1 - upper]))
}

/// Adding 1 suits counts and what is made of them, but would swamp small concentrations.
pub(super) fn logarithm_for(layer: &Layer) -> (fn(f64) -> f64, &'static str) {
    let are_concentrations = layer.measure() != Measure::Sparse
        && cells(layer).all(|(_, _, value)| value > 0.0)
        && cells(layer).any(|(_, _, value)| value.fract() != 0.0);
    if are_concentrations { (f64::log2, "log2(x)") } else { (log2_1p, "log2(1 + x)") }
}

/// Ties share their mean rank. In a sparse layer, ranks count from that of 0, which so stays 0.
fn rank_values(layer: &mut Layer) {
    let mut sorted = vec![Vec::new(); layer.items().len()];
    for (_, feature, value) in cells(layer) {
        sorted[feature].push(value);
    }
    for values in &mut sorted {
        values.sort_unstable_by(f64::total_cmp);
    }
    let present = layer.nodes().len() - layer.missing_nodes();
    let is_sparse = layer.measure() == Measure::Sparse;
    layer.change_values(|_, feature, value| {
        let values = &sorted[feature];
        let rank = |of: f64| {
            (1 + values.partition_point(|&x| x < of) + values.partition_point(|&x| x <= of)) as f64 / 2.0
        };
        match (present - values.len()) as f64 {
            _ if !is_sparse => rank(value),
            _ if value == 0.0 => 0.0,
            zeros => rank(value) - rank(0.0) + (zeros / 2.0).copysign(value),
        }
    });
}
