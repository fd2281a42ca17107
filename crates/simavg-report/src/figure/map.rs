//! Nodes, edges and labels, fitted to a width.

use askama::Template;
use simavg::Explanation;
use simavg::network::{Edge, largest_first};

use super::placement::{self, Dot};
use super::{WIDTH, short_labels};
use crate::Report;
use crate::colours::GREY;
use crate::text::label;

const MARGIN: [f64; 2] = [0.05, 0.03];
const TALLEST: f64 = 0.8;
/// A drawing that is narrower than the figure is widened by up to this factor.
const MOST_STRETCH: f64 = 1.35;
const SMALLEST_RADIUS: f64 = 1.2;
/// How far an edge bows to the side, as a share of its length.
const BOW: f64 = 0.12;
const BETWEEN_COMMUNITIES: &str = "#9aa0a6";

/// The nodes that are drawn, with their places and labels. The panels of a comparison share it.
pub(crate) struct Scene<'a> {
    pub(crate) drawn: Vec<&'a Explanation>,
    /// One for every node, even if it is not drawn.
    pub(crate) labels: Vec<String>,
    dots: Vec<Dot>,
}

struct Line {
    path: String,
    weight: f64,
    width: f64,
    colour: String,
}

#[derive(Template)]
#[template(path = "map.svg")]
pub(crate) struct Map {
    pub(crate) size: [f64; 2],
    dots: Vec<Dot>,
    lines: Vec<Line>,
    /// Whether it carries what the page's script needs.
    pub(crate) is_interactive: bool,
}

impl<'a> Scene<'a> {
    /// Isolated nodes have no place that would mean anything, so they are left out, unless all are.
    pub(crate) fn new(report: &Report<'a>) -> Self {
        let result = report.result;
        let names = report.node_names();
        let is_shown = |it: &&Explanation| !it.neighbours.is_empty() || result.network().edges().is_empty();
        let drawn: Vec<&Explanation> = result.explanations().iter().filter(is_shown).collect();
        let mut is_drawn = vec![false; result.nodes().len()];
        for it in &drawn {
            is_drawn[it.node] = true;
        }
        let by_size: Vec<usize> = report.by_size().into_iter().filter(|&node| is_drawn[node]).collect();
        let mut ranks = vec![0; result.nodes().len()];
        for (rank, &node) in by_size.iter().enumerate() {
            ranks[node] = rank;
        }
        // A sample of the nodes has room to be drawn larger.
        let growth = (result.nodes().len() as f64 / result.explanations().len() as f64).powf(0.4);
        let mut labels: Vec<String> = (0..result.nodes().len()).map(|node| names.short(node)).collect();
        short_labels::adapt(&mut labels, &by_size);
        let dot = |it: &&Explanation| {
            let [x, y] = result.layout().positions()[it.node];
            Dot {
                // SVG's y axis points down, and Gephi's up.
                centre: [x, -y],
                radius: growth * result.layout().radii()[it.node],
                short: labels[it.node].clone(),
                community: 0,
                rank: ranks[it.node],
                label: None,
                title: label(&names.of(it.node)),
                colour: String::new(),
            }
        };
        Self { dots: drawn.iter().map(dot).collect(), drawn, labels }
    }
}

impl Map {
    /// The scene, with the communities and the edges of this report's result.
    pub(crate) fn new(scene: &Scene<'_>, report: &Report<'_>, width: f64, most_edges: usize) -> Self {
        let mut dots = scene.dots.clone();
        for (dot, it) in dots.iter_mut().zip(&scene.drawn) {
            dot.community = report.result.partition().labels()[it.node];
            dot.colour = report.colour(dot.community).unwrap_or(GREY.into());
        }
        let size = fit(&mut dots, width);
        placement::place(&mut dots, size);
        Self { lines: lines(scene, report, &dots, most_edges, width), dots, size, is_interactive: false }
    }

    /// Gives the drawn nodes these colours. The edges turn grey, since theirs were those of communities.
    pub(crate) fn recolour(&mut self, colours: Vec<String>) {
        for (dot, colour) in self.dots.iter_mut().zip(colours) {
            dot.colour = colour;
        }
        for line in &mut self.lines {
            line.colour = BETWEEN_COMMUNITIES.into();
        }
    }

    pub(crate) fn counts(&self) -> (usize, usize) {
        (self.dots.len(), self.lines.len())
    }
}

/// Moves the dots into a box of this width, and returns its size.
fn fit(dots: &mut [Dot], width: f64) -> [f64; 2] {
    let ends = |axis: usize| {
        let reach =
            |side: f64| dots.iter().map(|dot| side * dot.centre[axis] + dot.radius).fold(f64::MIN, f64::max);
        [-reach(-1.0), reach(1.0)]
    };
    let [[left, right], [top, bottom]] = [0, 1].map(ends);
    let room = [width * (1.0 - 2.0 * MARGIN[0]), width * TALLEST];
    let widest = room[0] / (right - left);
    let scale = widest.min(room[1] / (bottom - top)).min(2.0 * width / WIDTH);
    let across = widest.min(MOST_STRETCH * scale);
    let margin = WIDTH * MARGIN[1];
    for dot in dots {
        dot.centre = [
            width / 2.0 + across * (dot.centre[0] - (left + right) / 2.0),
            margin + scale * (dot.centre[1] - top),
        ];
        dot.radius = (dot.radius * scale.min(1.1 * width / WIDTH)).max(SMALLEST_RADIUS);
    }
    [width, 2.0 * margin + scale * (bottom - top)]
}

/// Each node's strongest edges, and more of them the larger it is. The weakest come first, so that strong ones lie on top.
fn lines(scene: &Scene<'_>, report: &Report<'_>, dots: &[Dot], most: usize, width: f64) -> Vec<Line> {
    let mut places = vec![None; report.result.nodes().len()];
    for (place, it) in scene.drawn.iter().enumerate() {
        places[it.node] = Some(place);
    }
    let with_ends = |edge: &Edge| Some(([places[edge.source()]?, places[edge.target()]?], edge.weight()));
    let (ends, weights): (Vec<[usize; 2]>, Vec<f64>) =
        report.result.network().edges().iter().filter_map(with_ends).unzip();
    let by_weight = largest_first(&weights);
    let mut stronger = vec![0.0; dots.len()];
    let mut urgency = |end: usize| {
        stronger[end] += 1.0;
        dots[end].radius / stronger[end]
    };
    let urgencies: Vec<f64> =
        by_weight.iter().map(|&edge| urgency(ends[edge][0]).max(urgency(ends[edge][1]))).collect();
    let mut ranks = largest_first(&urgencies);
    ranks.truncate(most);
    ranks.sort_unstable();
    let edges: Vec<usize> = ranks.into_iter().rev().map(|rank| by_weight[rank]).collect();

    let strong = edges.get(edges.len() * 95 / 100).map_or(1.0, |&edge| weights[edge]);
    let thickest = (60.0 / (edges.len() as f64).sqrt()).clamp(1.6, 4.0) * (width / WIDTH).sqrt();
    let line = |edge: usize| {
        let [from, to] = ends[edge];
        let weight = weights[edge];
        let [x, y] = dots[from].centre;
        let [u, v] = dots[to].centre;
        let bend = [(x + u) / 2.0 + BOW * (v - y), (y + v) / 2.0 - BOW * (u - x)];
        let is_inside = dots[from].community == dots[to].community;
        Line {
            path: format!("M{x:.1} {y:.1}Q{:.1} {:.1} {u:.1} {v:.1}", bend[0], bend[1]),
            weight,
            width: thickest * (weight / strong).clamp(0.25, 1.0) * if is_inside { 1.0 } else { 0.7 },
            colour: if is_inside { dots[from].colour.clone() } else { BETWEEN_COMMUNITIES.into() },
        }
    };
    edges.into_iter().map(line).collect()
}
