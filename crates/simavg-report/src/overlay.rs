//! The colours that an attribute gives to the drawn nodes. The figure and the page's script share them.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;
use simavg::Explanation;
use simavg::graph::Attribute;

use crate::Report;
use crate::colours::colour;
use crate::text::{label, shortened};

/// Viridis, whose lightness rises evenly, with an end that shows on white.
pub(crate) const RAMP: [[u8; 3]; 5] =
    [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [240, 220, 30]];
pub(crate) const NO_VALUE: &str = "#d0d4d9";
const STRENGTH: &str = "strength";
const MOST_CLASSES: usize = 10;
const LONGEST_VALUE: usize = 300;
/// This share of the nodes may lie beyond each end of a scale, so that a few far values do not leave all others in one colour.
const BEYOND_EACH_END: f64 = 0.05;
const MOST_STEPS: f64 = 6.0;

/// An attribute of the drawn nodes.
#[derive(Serialize)]
pub(crate) struct Overlay {
    pub(crate) name: String,
    numeric: bool,
    values: Vec<String>,
    pub(crate) scale: Scale,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Scale {
    /// The ramp runs evenly from the first tick to the last.
    Ticks(Vec<Tick>),
    /// The commonest values, each after its colour.
    Classes(Vec<(String, String)>),
}

#[derive(Serialize)]
pub(crate) struct Tick {
    value: f64,
    pub(crate) text: String,
}

impl Overlay {
    /// The confidence, the share of each node's own community, the strength if it was asked for, and the attributes.
    pub(crate) fn attributes(report: &Report<'_>) -> Vec<Attribute> {
        let rounded = |name: &str, values: &mut dyn Iterator<Item = f64>| {
            Attribute::new(name, values.map(|value| format!("{value:.2}")).collect())
        };
        let mut all = Vec::new();
        if let Some(bootstrap) = report.result.bootstrap() {
            all.push(rounded("confidence", &mut bootstrap.confidence.iter().copied()));
        }
        if let Some(refinement) = report.result.refinement() {
            all.push(rounded(
                "membership",
                &mut refinement.memberships.iter().filter_map(|own| own.first()).map(|&(_, share)| share),
            ));
        }
        if report.colour_name == STRENGTH && report.attributes.iter().all(|it| it.name() != STRENGTH) {
            all.push(rounded(STRENGTH, &mut report.result.network().strengths().into_iter()));
        }
        all.extend(
            report
                .attributes
                .iter()
                .filter(|it| it.name() != "short_label" || it.name() == report.colour_name)
                .cloned(),
        );
        all
    }

    /// That of the attribute which the report is coloured by, if there is one.
    pub(crate) fn chosen(report: &Report<'_>, drawn: &[&Explanation]) -> Option<Self> {
        let is_chosen = |attribute: &&Attribute| attribute.name() == report.colour_name;
        if report.colour_name.is_empty() {
            None
        } else {
            Some(Self::new(Self::attributes(report).iter().find(is_chosen)?, drawn))
        }
    }

    pub(crate) fn new(attribute: &Attribute, drawn: &[&Explanation]) -> Self {
        let value = |it: &&Explanation| {
            attribute.values().get(it.node).map_or(String::new(), |text| shortened(text, LONGEST_VALUE))
        };
        let values: Vec<String> = drawn.iter().map(value).collect();
        let numeric = attribute.numbers().is_some();
        let distinct: BTreeSet<&String> = values.iter().filter(|value| !value.is_empty()).collect();
        // Two digits, such as 0 and 1, are likelier the codes of classes.
        let is_quantity = numeric && (distinct.len() > 2 || distinct.iter().any(|value| value.len() > 1));
        let mut numbers: Vec<f64> = values.iter().filter_map(|value| value.parse().ok()).collect();
        numbers.sort_by(f64::total_cmp);
        let scale = match ticks(&numbers).filter(|_| is_quantity) {
            Some(ticks) => Scale::Ticks(ticks),
            None => Scale::Classes(classes(&values)),
        };
        Self { name: label(attribute.name()), numeric, values, scale }
    }

    pub(crate) fn colours(&self) -> Vec<String> {
        let of_value = |value: &String| match &self.scale {
            Scale::Ticks(ticks) => {
                let [low, high] = [ticks.first()?.value, ticks.last()?.value];
                Some(ramp((value.parse::<f64>().ok()? - low) / (high - low)))
            }
            Scale::Classes(classes) => {
                classes.iter().find(|(_, class)| class == value).map(|(colour, _)| colour.clone())
            }
        };
        self.values.iter().map(|value| of_value(value).unwrap_or(NO_VALUE.into())).collect()
    }

    /// What the colour [`NO_VALUE`] stands for, if some node has it.
    pub(crate) fn rest(&self) -> Option<&'static str> {
        let meaning = if matches!(self.scale, Scale::Ticks(_)) { "none" } else { "other or none" };
        if self.colours().iter().any(|colour| colour == NO_VALUE) { Some(meaning) } else { None }
    }
}

/// The colour at this share of the ramp.
pub(crate) fn ramp(share: f64) -> String {
    let at = share.clamp(0.0, 1.0) * (RAMP.len() - 1) as f64;
    let below = (at as usize).min(RAMP.len() - 2);
    let [r, g, b] = [0, 1, 2].map(|channel| {
        let [from, to] = [below, below + 1].map(|stop| f64::from(RAMP[stop][channel]));
        (from + (at - below as f64) * (to - from)).round() as u8
    });
    format!("#{r:02x}{g:02x}{b:02x}")
}

fn classes(values: &[String]) -> Vec<(String, String)> {
    let mut counts: BTreeMap<&String, usize> = BTreeMap::new();
    for value in values.iter().filter(|value| !value.is_empty()) {
        *counts.entry(value).or_default() += 1;
    }
    let mut commonest = Vec::from_iter(counts);
    commonest.sort_by_key(|&(_, count)| Reverse(count));
    let coloured = |(place, (value, _)): (usize, (&String, usize))| {
        Some((colour(&[], place, usize::MAX)?, value.clone()))
    };
    commonest.into_iter().take(MOST_CLASSES).enumerate().filter_map(coloured).collect()
}

/// Round numbers that span most of these sorted ones, unless those are all equal.
fn ticks(sorted: &[f64]) -> Option<Vec<Tick>> {
    let [&least, &most] = [sorted.first()?, sorted.last()?];
    let beyond = (BEYOND_EACH_END * sorted.len() as f64) as usize;
    let mut ends = [sorted[beyond], sorted[sorted.len() - 1 - beyond]];
    if ends[0] == ends[1] {
        ends = [least, most];
    }
    let mut smallest_step = (ends[1] - ends[0]) / MOST_STEPS;
    if !smallest_step.is_normal() {
        return None;
    }
    if sorted.iter().all(|value| value.fract() == 0.0) {
        smallest_step = smallest_step.max(1.0);
    }
    let power = 10f64.powf(smallest_step.log10().floor());
    let step =
        [1.0, 2.0, 5.0, 10.0].map(|digit| digit * power).into_iter().find(|&step| step >= smallest_step)?;
    let first = (ends[0] / step + 1e-9).floor();
    let steps = ((ends[1] / step - 1e-9).ceil() - first) as usize;
    let decimals = (-step.log10() - 1e-9).ceil().max(0.0) as usize;
    let tick = |place: usize| {
        let value = (first + place as f64) * step;
        let is_plain = decimals <= 4 && value.abs() < 1e7;
        let text = if is_plain { format!("{value:.decimals$}") } else { format!("{value:.2e}") };
        let sign = match place {
            0 if least < value - 1e-9 * step => "≤ ",
            _ if place == steps && most > value + 1e-9 * step => "≥ ",
            _ => "",
        };
        Tick { value, text: format!("{sign}{text}") }
    };
    if steps > 0 { Some((0..=steps).map(tick).collect()) } else { None }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(values: impl IntoIterator<Item = f64>) -> String {
        let ticks = ticks(&Vec::from_iter(values)).unwrap_or_default();
        ticks.into_iter().map(|tick| tick.text).collect::<Vec<_>>().join("|")
    }

    #[test]
    fn ticks_are_round_and_say_what_lies_beyond() {
        let years = (0..40).map(|place| 2012.1 + 0.19 * f64::from(place));
        assert_eq!(texts([1985.0].into_iter().chain(years)), "≤ 2012|2014|2016|2018|2020");
        assert_eq!(texts([-0.3, 0.0, 0.3]), "-0.3|-0.2|-0.1|0.0|0.1|0.2|0.3");
        assert_eq!(texts([2019.0, 2020.0]), "2019|2020");
        assert_eq!([texts([3.0, 3.0]), texts([]), texts([-1e308, 1e308])], [""; 3]);
    }
}
