//! The report of one run.

use askama::Template;
use simavg::faer::MatRef;
use simavg::{Aggregate, LayerReport, TypicalItem};

use crate::Report;
use crate::figure::{Figure, MOST_EDGES, colour};
use crate::methods::methods;
use crate::names::{MOST_COMMUNITIES, NodeNames, item_name, typical_of};
use crate::script_data::script_data;
use crate::text::{Table, label, number, optional, render, shortened};

/// What a community's row shows: its strongest members, and typical items of its most telling layers.
const LEADERS: usize = 3;
const LAYERS_SHOWN: usize = 4;
const ITEMS_SHOWN: usize = 3;
const LONGEST_ITEM: usize = 40;
const LONGEST_MEMBER: usize = 60;
/// More layers than this get their correlations as a picture.
const MOST_IN_TABLE: usize = 12;

struct Community {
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
    figure: Figure,
    communities: Vec<Community>,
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
        (names.len() <= MOST_IN_TABLE).then(|| Table::square(&names, cell))
    };
    render(&Page {
        result,
        notes: notes.iter().take(200).cloned().chain(own).map(|note| shortened(&note, 1000)).collect(),
        communities: communities(result, report.node_names()),
        methods: methods(result),
        layers: layers(result),
        dcor: by_layers(result.dcor()),
        rv: by_layers(result.rv()),
        swelling: swelling(result).unwrap_or_default(),
        points,
        grid,
        data: script_data(report),
        figure: Figure::new(result, report.node_names(), true, MOST_EDGES),
    })
}

fn communities(result: &Aggregate, names: NodeNames<'_>) -> Vec<Community> {
    let (partition, strengths) = (result.partition(), result.network().strengths());
    let mut nodes: Vec<usize> = (0..strengths.len()).collect();
    nodes.sort_by(|&a, &b| strengths[b].total_cmp(&strengths[a]));
    let community = |(number, &size): (usize, &usize)| {
        let members = nodes.iter().filter(|&&node| partition.labels()[node] == number);
        Community {
            colour: colour(result, number),
            size,
            leaders: members.take(LEADERS).map(|&node| shortened(&names.of(node), LONGEST_MEMBER)).collect(),
            stability: result.bootstrap().map(|bootstrap| bootstrap.stability[number]),
            typical: typical(result, number),
        }
    };
    partition.sizes().iter().enumerate().take(MOST_COMMUNITIES).map(community).collect()
}

fn typical(result: &Aggregate, community: usize) -> Vec<(String, String)> {
    let mut layers: Vec<&[TypicalItem]> =
        typical_of(result, community).chunk_by(|a, b| a.layer == b.layer).collect();
    layers.sort_by(|a, b| b[0].score.total_cmp(&a[0].score));
    layers.truncate(LAYERS_SHOWN);
    layers.sort_by_key(|items| items[0].layer);
    let of_layer = |items: &[TypicalItem]| {
        let shown =
            items.iter().take(ITEMS_SHOWN).map(|item| shortened(&item_name(result, item), LONGEST_ITEM));
        (label(&result.layers()[items[0].layer].name), shown.collect::<Vec<_>>().join(" · "))
    };
    layers.into_iter().map(of_layer).collect()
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
            .chain([layer.correlation, layer.distance, layer.log_determinant].map(optional))
            .collect()
    };
    let header = [
        "Layer",
        "Items",
        "Missing nodes",
        if result.bootstrap().is_some() { "Weight (95% interval)" } else { "Weight" },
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
    let (own, shift) = (result.log_determinant()?, result.determinant_shift());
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
