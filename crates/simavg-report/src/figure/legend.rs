//! The names of the communities, and what the picture shows and leaves out.

use askama::Template;
use simavg::message::{count, figure};

use super::map::Map;
use super::{FONT, WIDTH};
use crate::Report;
use crate::colours::GREY;
use crate::names::PARTS_OF_NAME;
use crate::overlay::{NO_VALUE, Overlay, Scale, ramp};
use crate::text::{label, width, wrapped};

const ROW: f64 = 1.5 * FONT;
const INDENT: f64 = 24.0;
const PADDING: f64 = 12.0;
/// A colour bar is drawn in slices, since not every program knows gradients.
const BAR: [f64; 2] = [480.0, 16.0];
const SLICES: usize = 96;

pub(crate) struct Entry {
    /// From 1, unless it stands for several.
    pub(crate) community: Option<usize>,
    pub(crate) colour: String,
    pub(crate) name: String,
    pub(crate) nodes: usize,
}

struct Row {
    corner: [f64; 2],
    colour: Option<String>,
    text: String,
    is_remark: bool,
}

/// Each slice and each tick has its distance from the left.
struct Bar {
    top: f64,
    slices: Vec<(f64, String)>,
    ticks: Vec<(f64, String)>,
}

#[derive(Template)]
#[template(path = "legend.svg")]
pub(crate) struct Legend {
    rows: Vec<Row>,
    bar: Option<Bar>,
    pub(crate) height: f64,
}

pub(crate) fn entries(report: &Report<'_>) -> Vec<Entry> {
    let sizes = report.result.partition().sizes();
    let names = report.community_names();
    let entry = |(community, &nodes): (usize, &usize)| {
        Some(Entry {
            community: Some(community + 1),
            colour: report.colour(community)?,
            name: label(&names[community]),
            nodes,
        })
    };
    let mut entries: Vec<Entry> = sizes.iter().enumerate().filter_map(entry).collect();
    let others = || {
        sizes.iter().enumerate().filter(|&(community, &size)| size > 1 && report.colour(community).is_none())
    };
    if others().count() > 0 {
        let name = count(others().count(), "smaller community");
        entries.push(Entry {
            community: None,
            colour: GREY.into(),
            name,
            nodes: others().map(|(_, size)| size).sum(),
        });
    }
    entries
}

pub(crate) fn size_remark(report: &Report<'_>) -> String {
    let Some(values) = &report.result.pipeline().sizes else {
        return "Node size: strength, the sum of a node's edge weights.".into();
    };
    format!(
        "Node size: {}, up to {}.",
        label(report.size_name),
        figure(values.iter().copied().fold(0.0, f64::max))
    )
}

pub(crate) fn omissions(report: &Report<'_>, map: &Map) -> String {
    let result = report.result;
    let (nodes, edges) = map.counts();
    let all_edges = result.network().edges().len();
    let isolated = result.isolated_nodes();
    let linked = result.nodes().len() - isolated;
    let mut said = Vec::new();
    if nodes < linked {
        said.push(format!("Drawn: the {nodes} leading nodes of {linked}, from every community alike."));
    }
    if edges < all_edges {
        said.push(format!("Lines: {edges} of {all_edges} edges, the strongest of each node."));
    }
    if isolated > 0 && linked > 0 {
        said.push(format!("Not drawn: {}.", count(isolated, "isolated node")));
    }
    said.join(" ")
}

pub(super) fn remarks(report: &Report<'_>, map: &Map) -> String {
    format!("{} {}", size_remark(report), omissions(report, map))
}

impl Legend {
    /// Each community with its number of nodes in brackets, in two columns if there is room, and then the remarks.
    pub(crate) fn new(report: &Report<'_>, whole_width: f64, remarks: String) -> Self {
        let entries = entries(report);
        let mut this = Self { rows: Vec::new(), bar: None, height: 0.0 };
        this.add_keys(entries.len(), whole_width, |place, ems| {
            (entries[place].colour.clone(), entries[place].lines(ems))
        });
        this.with_remarks(&remarks, whole_width)
    }

    /// The attribute's name, its colour bar or its classes, and then the remarks.
    pub(crate) fn of_overlay(overlay: &Overlay, whole_width: f64, remarks: String) -> Self {
        let title = Row {
            corner: [PADDING - INDENT, 0.0],
            colour: None,
            text: format!("Colour: {}", overlay.name),
            is_remark: false,
        };
        let mut this = Self { rows: vec![title], bar: None, height: ROW };
        let mut keys = Vec::new();
        match &overlay.scale {
            Scale::Classes(classes) => {
                keys.extend(classes.iter().map(|(colour, value)| (colour.clone(), label(value))));
            }
            Scale::Ticks(ticks) => {
                let at = |share: f64| PADDING + 2.0 * INDENT + share * BAR[0];
                let slice = |place: usize| {
                    (at(place as f64 / SLICES as f64), ramp((place as f64 + 0.5) / SLICES as f64))
                };
                let tick =
                    |place: usize| (at(place as f64 / (ticks.len() - 1) as f64), ticks[place].text.clone());
                this.bar = Some(Bar {
                    top: ROW + 2.0,
                    slices: (0..SLICES).map(slice).collect(),
                    ticks: (0..ticks.len()).map(tick).collect(),
                });
                this.height += BAR[1] + 1.3 * ROW;
            }
        }
        keys.extend(overlay.rest().map(|meaning| (NO_VALUE.into(), meaning.into())));
        this.add_keys(keys.len(), whole_width, |place, ems| {
            let (colour, text) = &keys[place];
            (colour.clone(), wrapped(text, ems))
        });
        this.with_remarks(&remarks, whole_width)
    }

    /// `key` gives the colour of each, and its lines for a column of so many ems.
    fn add_keys(
        &mut self,
        count: usize,
        whole_width: f64,
        key: impl Fn(usize, f64) -> (String, Vec<String>),
    ) {
        let columns = if whole_width >= WIDTH && count > 3 { 2 } else { 1 };
        let column_width = (whole_width - 2.0 * PADDING) / columns as f64;
        let top = self.height;
        let per_column = count.div_ceil(columns);
        for column in 0..columns {
            let mut corner = [PADDING + column as f64 * column_width, top];
            for place in column * per_column..count.min((column + 1) * per_column) {
                let (colour, lines) = key(place, (column_width - INDENT) / FONT);
                let mut colour = Some(colour);
                for text in lines {
                    self.rows.push(Row { corner, colour: colour.take(), text, is_remark: false });
                    corner[1] += ROW;
                }
                self.height = self.height.max(corner[1] + ROW / 3.0);
            }
        }
    }

    fn with_remarks(mut self, remarks: &str, whole_width: f64) -> Self {
        for text in wrapped(remarks, (whole_width - 2.0 * PADDING) / FONT) {
            self.rows.push(Row {
                corner: [PADDING - INDENT, self.height],
                colour: None,
                text,
                is_remark: true,
            });
            self.height += ROW;
        }
        self.height += PADDING;
        self
    }
}

impl Entry {
    /// A name of three parts gives up its last to fit on one line. Any other is wrapped.
    fn lines(&self, ems: f64) -> Vec<String> {
        let text = |name: &str| match self.community {
            Some(number) => format!("{number}. {name} ({})", self.nodes).replace(".  (", ". ("),
            None => format!("{name} ({})", self.nodes),
        };
        let has_three_parts = self.name.matches(PARTS_OF_NAME).count() == 2;
        match self.name.rsplit_once(PARTS_OF_NAME) {
            Some((first_two, _)) if has_three_parts && width(&text(&self.name)) > ems => {
                wrapped(&text(first_two), ems)
            }
            _ => wrapped(&text(&self.name), ems),
        }
    }
}
