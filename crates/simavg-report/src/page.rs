//! The report of one run.

use askama::Template;
use simavg::faer::MatRef;
use simavg::message::Decision;
use simavg::{Aggregate, Cohesion, LayerReport};

use crate::Report;
use crate::colours::GREY;
use crate::figure::map::{Map, Scene};
use crate::figure::{MOST_EDGES, WIDTH, legend};
use crate::methods::methods;
use crate::names::{MOST_COMMUNITIES, PARTS_OF_NAME};
use crate::scatter::Scatter;
use crate::script_data::script_data;
use crate::text::{Table, label, number, optional, render, shortened};
use crate::typical::{self, Group};

/// What a community's row shows: its leading members, and typical items of its most telling layers.
const LEADERS: usize = 3;
const LAYERS_SHOWN: usize = 4;
const ITEMS_SHOWN: usize = 3;
const LONGEST_ITEM: usize = 40;
const LONGEST_MEMBER: usize = 60;
/// More layers than this get their correlations as a picture.
const MOST_IN_TABLE: usize = 12;
const MOST_HOLDING: usize = 40;

struct Community {
    name: String,
    /// For each layer: the mean similarity inside, that to the outside, and how much the first stands out, from 0 to 1.
    cohesion: Vec<(String, String, f64)>,
    colour: String,
    size: usize,
    stability: Option<f64>,
    /// Layers, each with its items.
    typical: Vec<(String, String)>,
    leaders: Vec<String>,
}

#[derive(Template)]
#[template(path = "report.html")]
struct Page<'a> {
    result: &'a Aggregate,
    notes: Vec<String>,
    plan: Vec<Decision>,
    has_preset_choices: bool,
    map: Map,
    omissions: String,
    has_terms: bool,
    has_overview: bool,
    /// Whether several layers come from the same papers.
    shares_papers: bool,
    /// The layers of the table of cohesion.
    holding: Vec<String>,
    communities: Vec<Community>,
    scatter: Option<Scatter>,
    layers: Table,
    dcor: Option<Table>,
    rv: Option<Table>,
    swelling: String,
    methods: [String; 2],
    /// The chart of residuals: its points, and its grid lines with their labels.
    points: Vec<[f64; 2]>,
    grid: Vec<(f64, String)>,
    data: String,
}

pub(crate) fn html(report: &Report<'_>) -> String {
    let Report { result, notes, spell, .. } = *report;
    let own = result.warnings().iter().chain(result.notes()).map(|note| spell(note));
    let names: Vec<String> = result.layers().iter().map(|layer| label(&layer.name)).collect();
    let (points, grid) = residual_chart(result.convergence().residuals());
    let by_layers = |matrix: MatRef<'_, f64>| {
        let cell = |a: usize, b: usize| format!("{:.2}", matrix[(a, b)]).replace("-0.00", "0.00");
        if names.len() <= MOST_IN_TABLE { Some(Table::square(&names, cell)) } else { None }
    };
    let scene = Scene::new(report);
    let mut map = Map::new(&scene, report, WIDTH, MOST_EDGES);
    map.is_interactive = true;
    render(&Page {
        result,
        notes: notes.iter().take(200).cloned().chain(own).map(|note| shortened(&note, 1000)).collect(),
        plan: result
            .plan()
            .iter()
            .chain(report.reading.iter().take(200))
            .map(|decision| decision.reworded(spell))
            .collect(),
        has_preset_choices: result.plan().iter().chain(report.reading).any(Decision::is_by_preset),
        communities: communities(report),
        methods: methods(report),
        scatter: Scatter::of(report),
        layers: layers(result),
        dcor: by_layers(result.dcor()),
        rv: by_layers(result.rv()),
        swelling: swelling(result).unwrap_or_default(),
        points,
        grid,
        data: script_data(report, &scene.drawn),
        omissions: legend::omissions(report, &map),
        map,
        has_overview: !report.overviews.is_empty(),
        has_terms: report.terms.is_some(),
        shares_papers: result.layers().iter().filter(|layer| layer.from_papers).count() > 1,
        holding: names.iter().take(MOST_HOLDING).cloned().collect(),
    })
}

fn cohesion(of: &Cohesion) -> (String, String, f64) {
    let excess = of
        .inside
        .zip(of.outside)
        .filter(|pair| pair.0 > 0.0)
        .map_or(0.0, |(inside, outside)| 1.0 - outside / inside);
    let shown = |mean: Option<f64>| match mean {
        Some(small @ ..0.01) => format!("{small:.4}"),
        _ => optional(mean),
    };
    (shown(of.inside), shown(of.outside), excess.clamp(0.0, 1.0))
}

fn communities(report: &Report<'_>) -> Vec<Community> {
    let result = report.result;
    let labels = report.node_names();
    let partition = result.partition();
    let leaders = report.leading_members(LEADERS);
    let names = report.community_names();
    let community = |(number, &size): (usize, &usize)| Community {
        name: label(&names[number]),
        cohesion: result
            .cohesion()
            .get(number)
            .into_iter()
            .flatten()
            .take(MOST_HOLDING)
            .map(cohesion)
            .collect(),
        colour: report.colour(number).unwrap_or(GREY.into()),
        size,
        leaders: leaders[number].iter().map(|&node| shortened(&labels.of(node), LONGEST_MEMBER)).collect(),
        stability: result.bootstrap().map(|bootstrap| bootstrap.stability[number]),
        typical: most_typical(report, number),
    };
    let linked = partition.sizes().partition_point(|&size| size > 1).max(1);
    partition.sizes().iter().enumerate().take(linked.min(MOST_COMMUNITIES)).map(community).collect()
}

fn most_typical(report: &Report<'_>, community: usize) -> Vec<(String, String)> {
    let mut groups: Vec<(usize, Group)> =
        typical::groups(report, community).into_iter().enumerate().collect();
    groups.sort_by(|(_, a), (_, b)| b.merit.total_cmp(&a.merit));
    groups.truncate(LAYERS_SHOWN);
    groups.sort_by_key(|&(place, _)| place);
    let line = |(_, group): (usize, Group)| {
        let shown = group.rows.iter().take(ITEMS_SHOWN).map(|[name, ..]| shortened(name, LONGEST_ITEM));
        (group.heading, shown.collect::<Vec<_>>().join(PARTS_OF_NAME))
    };
    groups.into_iter().map(line).collect()
}

fn layers(result: &Aggregate) -> Table {
    let row = |layer: &LayerReport| {
        let interval =
            layer.weight_interval.map_or(String::new(), |[low, high]| format!(" ({low:.3} to {high:.3})"));
        let counts = [
            label(&layer.name),
            layer.items.to_string(),
            layer.missing_nodes.to_string(),
            number(layer.weight) + &interval,
        ];
        counts
            .into_iter()
            .chain(
                [layer.support, layer.contribution, layer.correlation, layer.distance, layer.log_determinant]
                    .map(optional),
            )
            .collect()
    };
    let header = [
        "Layer",
        "Items",
        "Missing nodes",
        if result.bootstrap().is_some() { "Weight (95% interval)" } else { "Weight" },
        "Support",
        "Contribution",
        "Correlation with the mean",
        "Distance to the mean",
        "Log-determinant",
    ];
    Table::new(header, result.layers().iter().map(row))
}

fn swelling(result: &Aggregate) -> Option<String> {
    let counted = result.layers().iter().filter(|layer| layer.weight > 0.0);
    let average: f64 =
        counted.map(|layer| Some(layer.weight * layer.log_determinant?)).sum::<Option<f64>>()?;
    let own = result.log_determinant()?;
    let shift = result.determinant_shift();
    let shifted = if shift > 0.0 {
        format!(" All are taken after adding {} to the diagonal.", number(shift))
    } else {
        String::new()
    };
    Some(format!(
        "The mean's log-determinant is {}, against a weighted average of {} for the layers. Any excess is swelling.{shifted}",
        number(own),
        number(average)
    ))
}

/// Points on a logarithmic scale in a box of 300 by 120.
fn residual_chart(residuals: &[f64]) -> (Vec<[f64; 2]>, Vec<(f64, String)>) {
    let logs: Vec<f64> = residuals.iter().map(|residual| residual.max(1e-17).log10()).collect();
    let low = logs.iter().copied().fold(f64::INFINITY, f64::min).floor();
    let high = logs.iter().copied().fold(low + 1.0, f64::max).ceil();
    let y = |log: f64| 120.0 * (high - log) / (high - low);
    let shown = logs.iter().enumerate().step_by(logs.len().div_ceil(600));
    let points =
        shown.map(|(step, &log)| [300.0 * step as f64 / (logs.len() - 1).max(1) as f64, y(log)]).collect();
    let decades = (low as i32..=high as i32).rev().step_by(((high - low) / 5.0).ceil() as usize);
    (points, decades.map(|decade| (y(f64::from(decade)), format!("1e{decade}"))).collect())
}
