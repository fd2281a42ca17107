//! What the page's script needs, as JSON. It knows nodes by their place in one list, the drawn ones first.

use std::collections::HashMap;

use serde::Serialize;
use serde_json::{Value, json};
use simavg::{Explanation, Neighbour};

use crate::figure::legend;
use crate::names::MOST_COMMUNITIES;
use crate::overlay::{NO_VALUE, Overlay, RAMP};
use crate::text::{for_script, label, number, shortened};
use crate::typical::{self, Group};
use crate::{Report, heat_map, overview};

/// The bytes for the labels of nodes that are only there to be found.
const ROOM_FOR_LABELS: usize = 2 << 20;
/// What a label takes besides its text.
const BYTES_PER_LABEL: usize = 6;
const LONGEST_NAME: usize = 300;
const MOST_ATTRIBUTES: usize = 30;
/// The typical items of all the communities that the page describes.
const MOST_TYPICAL: usize = 12_000;

/// A neighbour's place, its similarities, and for each layer the count and examples of shared items.
type NeighbourRow = (usize, Vec<f64>, Vec<Vec<usize>>);

#[derive(Serialize)]
struct Data {
    /// Most of the data, which would take ten times the memory as a `Value`.
    neighbours: Vec<Vec<NeighbourRow>>,
    #[serde(flatten)]
    rest: Value,
}

pub(crate) fn script_data(report: &Report<'_>, drawn: &[&Explanation]) -> String {
    let result = report.result;
    let listed = listed_nodes(report, drawn);
    let names = report.node_names();
    let name = |node: usize| match names.of(node) {
        own if own == result.nodes()[node] => label(&own),
        with_title => shortened(&with_title, LONGEST_NAME),
    };
    let strengths = result.network().strengths();
    let mut writer = Writer { places: listed.iter().copied().zip(0..).collect(), items: HashMap::new() };
    let neighbours = drawn.iter().map(|it| writer.neighbours(it)).collect();
    let mut items: Vec<_> = writer.items.into_iter().collect();
    items.sort_unstable_by_key(|item| item.1);
    let rest = json!({
        "layers": result.layers().iter().map(|layer| label(&layer.name)).collect::<Vec<_>>(),
        "labels": listed.iter().map(|&node| name(node)).collect::<Vec<_>>(),
        "membership": listed.iter().map(|&node| result.partition().labels()[node] + 1).collect::<Vec<_>>(),
        "unlisted": result.nodes().len() - listed.len(),
        "items": items.into_iter().map(|item| label(item.0)).collect::<Vec<_>>(),
        "communities": communities(report),
        "legend": legend::entries(report).iter().map(|it| json!([it.community, it.colour, it.name, it.nodes])).collect::<Vec<_>>(),
        "sizeName": result.pipeline().sizes.as_ref().map(|_| label(report.size_name)),
        "sizeRemark": legend::size_remark(report),
        "strengths": drawn.iter().map(|it| number(strengths[it.node])).collect::<Vec<_>>(),
        "attributes": attributes(report, drawn),
        "colourName": label(report.colour_name),
        "ramp": RAMP,
        "noValue": NO_VALUE,
        "overview": overview::data(report),
        "mean": heat_map::of_mean(report),
        "dcor": heat_map::of_layers(result.dcor()),
        "rv": heat_map::of_layers(result.rv()),
    });
    for_script(&Data { neighbours, rest })
}

/// The drawn nodes, their neighbours, and then as many others as there is room for, the largest first.
fn listed_nodes(report: &Report<'_>, drawn: &[&Explanation]) -> Vec<usize> {
    let result = report.result;
    let mut room = ROOM_FOR_LABELS;
    let neighbours = drawn.iter().flat_map(|it| &it.neighbours).map(|neighbour| neighbour.node);
    let fitting = report.by_size().into_iter().map_while(|node| {
        room = room.checked_sub(result.nodes()[node].len().min(LONGEST_NAME) + BYTES_PER_LABEL)?;
        Some(node)
    });
    let mut is_listed = vec![false; result.nodes().len()];
    drawn
        .iter()
        .map(|it| it.node)
        .chain(neighbours)
        .chain(fitting)
        .filter(|&node| !std::mem::replace(&mut is_listed[node], true))
        .collect()
}

/// Writes nodes by their places, and items by numbers that it gives out.
struct Writer<'a> {
    places: HashMap<usize, usize>,
    items: HashMap<&'a str, usize>,
}

impl<'a> Writer<'a> {
    fn neighbours(&mut self, explanation: &'a Explanation) -> Vec<NeighbourRow> {
        let of_neighbour = |neighbour: &'a Neighbour| {
            let rounded = |value: &f64| format!("{value:.2e}").parse().unwrap_or(*value);
            let values: Vec<f64> =
                [neighbour.similarity].iter().chain(&neighbour.by_layer).map(rounded).collect();
            let mut shared = Vec::with_capacity(neighbour.shared.len());
            for layer in &neighbour.shared {
                let examples = layer.examples.iter().map(|item| self.number(item));
                shared.push(std::iter::once(layer.count).chain(examples).collect());
            }
            (self.places[&neighbour.node], values, shared)
        };
        explanation.neighbours.iter().map(of_neighbour).collect()
    }

    fn number(&mut self, item: &'a str) -> usize {
        let next = self.items.len();
        *self.items.entry(item).or_insert(next)
    }
}

fn communities(report: &Report<'_>) -> Value {
    let result = report.result;
    let names = report.community_names();
    let sizes = result.partition().sizes();
    let count = sizes.len().min(MOST_COMMUNITIES);
    let most_rows = (MOST_TYPICAL / (count * result.layers().len())).max(1);
    let group = |Group { heading, columns: [inside, outside], mut rows, .. }| {
        rows.truncate(most_rows);
        json!({"header": [heading, inside, outside], "rows": rows})
    };
    let community = |community: usize| {
        json!({
            "name": shortened(&names[community], usize::MAX),
            "size": sizes[community],
            "stability": result.bootstrap().map(|it| format!("{:.2}", it.stability[community])),
            "typical": typical::groups(report, community).into_iter().map(group).collect::<Vec<_>>(),
        })
    };
    (0..count).map(community).collect()
}

/// The first attributes, and the one that the colours follow.
fn attributes(report: &Report<'_>, drawn: &[&Explanation]) -> Vec<Overlay> {
    let all = Overlay::attributes(report);
    let shown = all
        .iter()
        .enumerate()
        .filter(|(place, it)| *place < MOST_ATTRIBUTES || it.name() == report.colour_name);
    shown.map(|(_, attribute)| Overlay::new(attribute, drawn)).collect()
}
