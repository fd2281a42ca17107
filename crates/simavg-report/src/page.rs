//! The report of one run.

use std::collections::BTreeMap;

use askama::Template;
use serde_json::json;
use simavg::{Aggregate, LayerReport};

use crate::figure::{Figure, colour};
use crate::heat_map;
use crate::text::{Table, label, number, optional, render, shortened};

const MOST_COMMUNITIES: usize = 60;
const LEADERS: usize = 6;
/// More layers than this get their RV matrix as a picture.
const RV_TABLE: usize = 12;

struct Community {
    colour: String,
    size: usize,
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
    rv: Option<Table>,
    swelling: String,
    /// The chart of residuals: its points, and its grid lines with their labels.
    points: Vec<[f64; 2]>,
    grid: Vec<(f64, String)>,
    data: String,
}

/// The result as one page that needs no network. `notes` are shown before the run's own.
pub fn report_html(result: &Aggregate, notes: &[String]) -> String {
    report_html_spelled(result, notes, &str::to_owned)
}

/// As [`report_html`], with each of the run's own notes passed through `spell`, which can name
/// settings as a front end does.
pub fn report_html_spelled(result: &Aggregate, notes: &[String], spell: &dyn Fn(&str) -> String) -> String {
    let own = result.warnings().iter().chain(result.notes()).map(|note| spell(note));
    let figure = Figure::for_page(result);
    let names: Vec<String> = result.layers().iter().map(|layer| label(&layer.name)).collect();
    let (points, grid) = residual_chart(result.convergence().residuals());
    render(&Page {
        result,
        notes: notes.iter().take(200).cloned().chain(own).map(|note| shortened(&note, 1000)).collect(),
        communities: communities(result),
        layers: layers(result),
        rv: (names.len() <= RV_TABLE)
            .then(|| Table::square(&names, |a, b| format!("{:.2}", result.rv()[(a, b)]))),
        swelling: swelling(result).unwrap_or_default(),
        points,
        grid,
        data: script_data(result, &figure, &names),
        figure,
    })
}

fn communities(result: &Aggregate) -> Vec<Community> {
    let (partition, strengths) = (result.partition(), result.network().strengths());
    let mut nodes: Vec<usize> = (0..strengths.len()).collect();
    nodes.sort_by(|&a, &b| strengths[b].total_cmp(&strengths[a]));
    let community = |(number, &size): (usize, &usize)| {
        let members = nodes.iter().filter(|&&node| partition.labels()[node] == number);
        Community {
            colour: colour(result, number),
            size,
            leaders: members.take(LEADERS).map(|&node| label(&result.nodes()[node])).collect(),
        }
    };
    partition.sizes().iter().enumerate().take(MOST_COMMUNITIES).map(community).collect()
}

fn layers(result: &Aggregate) -> Table {
    let row = |layer: &LayerReport| {
        let counts = [label(&layer.name), layer.items.to_string(), layer.missing_nodes.to_string()];
        counts
            .into_iter()
            .chain(
                [Some(layer.weight), layer.correlation, layer.distance, layer.log_determinant].map(optional),
            )
            .collect()
    };
    let header = [
        "Layer",
        "Items",
        "Missing nodes",
        "Weight",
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

fn script_data(result: &Aggregate, figure: &Figure, layers: &[String]) -> String {
    let rounded = |value: f64| format!("{value:.2e}").parse().unwrap_or(value);
    // Neighbours that are not drawn need their label too.
    let mut undrawn = BTreeMap::new();
    let mut nodes = Vec::new();
    for explanation in result.explanations() {
        let mut neighbours = Vec::new();
        for neighbour in &explanation.neighbours {
            if figure.dots.binary_search_by_key(&neighbour.node, |dot| dot.node).is_err() {
                undrawn.insert(neighbour.node, shortened(&result.nodes()[neighbour.node], 30));
            }
            let values: Vec<f64> = [neighbour.similarity]
                .iter()
                .chain(&neighbour.by_layer)
                .map(|&value| rounded(value))
                .collect();
            neighbours.push(json!([neighbour.node, values]));
        }
        nodes.push(json!([explanation.node, result.partition().labels()[explanation.node] + 1, neighbours]));
    }
    let data = json!({"layers": layers, "nodes": nodes, "undrawn": undrawn, "mean": heat_map::of_mean(result), "rv": heat_map::of_rv(result)});
    // Nothing inside a script element may look like a tag.
    data.to_string().replace('<', "\\u003c")
}
