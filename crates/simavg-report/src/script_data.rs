//! What the page's script needs, as JSON. It knows nodes by their place in one list, the drawn ones first.

use std::collections::HashMap;

use serde::Serialize;
use serde_json::{Value, json};
use simavg::graph::Attribute;
use simavg::{Aggregate, Explanation, Neighbour, TypicalItem};

use crate::names::{MOST_COMMUNITIES, is_feature, item_name, typical_of};
use crate::text::{label, number, shortened};
use crate::{Report, community_names, heat_map};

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

pub(crate) fn script_data(report: &Report<'_>) -> String {
    let result = report.result;
    let (listed, names) = (listed_nodes(result), report.node_names());
    let name = |node: usize| match names.of(node) {
        own if own == result.nodes()[node] => label(&own),
        with_title => shortened(&with_title, LONGEST_NAME),
    };
    let mut writer = Writer { places: listed.iter().copied().zip(0..).collect(), items: HashMap::new() };
    let neighbours = result.explanations().iter().map(|it| writer.neighbours(it)).collect();
    let mut items: Vec<_> = writer.items.into_iter().collect();
    items.sort_unstable_by_key(|item| item.1);
    let rest = json!({
        "layers": result.layers().iter().map(|layer| label(&layer.name)).collect::<Vec<_>>(),
        "labels": listed.iter().map(|&node| name(node)).collect::<Vec<_>>(),
        "membership": listed.iter().map(|&node| result.partition().labels()[node] + 1).collect::<Vec<_>>(),
        "unlisted": result.nodes().len() - listed.len(),
        "items": items.into_iter().map(|item| label(item.0)).collect::<Vec<_>>(),
        "communities": communities(result),
        "attributes": attributes(report),
        "mean": heat_map::of_mean(result),
        "dcor": heat_map::of_layers(result.dcor()),
        "rv": heat_map::of_layers(result.rv()),
    });
    // Nothing inside a script element may look like a tag.
    serde_json::to_string(&Data { neighbours, rest }).unwrap_or_default().replace('<', "\\u003c")
}

/// The drawn nodes, their neighbours, and then as many others as there is room for, the strongest first.
fn listed_nodes(result: &Aggregate) -> Vec<usize> {
    let drawn = result.explanations().iter().map(|explanation| explanation.node);
    let neighbours =
        result.explanations().iter().flat_map(|it| &it.neighbours).map(|neighbour| neighbour.node);
    let (strengths, mut room) = (result.network().strengths(), ROOM_FOR_LABELS);
    let mut all: Vec<usize> = (0..strengths.len()).collect();
    all.sort_by(|&a, &b| strengths[b].total_cmp(&strengths[a]));
    let fitting = all.into_iter().map_while(|node| {
        room = room.checked_sub(result.nodes()[node].len().min(LONGEST_NAME) + BYTES_PER_LABEL)?;
        Some(node)
    });
    let mut is_listed = vec![false; strengths.len()];
    drawn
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

fn communities(result: &Aggregate) -> Value {
    let (names, sizes) = (community_names(result), result.partition().sizes());
    let count = sizes.len().min(MOST_COMMUNITIES);
    let item = |item: &TypicalItem| {
        let show =
            |mean: f64| if is_feature(result, item) { number(mean) } else { format!("{:.0}%", 100.0 * mean) };
        json!([item.layer, label(&item_name(result, item)), show(item.mean_inside), show(item.mean_outside)])
    };
    let community = |community: usize| {
        let per_layer = (MOST_TYPICAL / (count * result.layers().len())).max(1);
        let layers = typical_of(result, community).chunk_by(|a, b| a.layer == b.layer);
        json!({
            "name": names[community],
            "size": sizes[community],
            "stability": result.bootstrap().map(|it| format!("{:.2}", it.stability[community])),
            "typical": layers.flat_map(|items| items.iter().take(per_layer)).map(item).collect::<Vec<_>>(),
        })
    };
    (0..count).map(community).collect()
}

/// The confidence and the attributes of the drawn nodes.
fn attributes(report: &Report<'_>) -> Value {
    let rounded = |values: &[f64]| values.iter().map(|value| format!("{value:.2}")).collect();
    let confidence =
        report.result.bootstrap().map(|it| Attribute::new("confidence", rounded(&it.confidence)));
    let attribute = |attribute: &Attribute| {
        let value = |it: &Explanation| {
            attribute.values().get(it.node).map_or(String::new(), |text| shortened(text, LONGEST_NAME))
        };
        let values: Vec<String> = report.result.explanations().iter().map(value).collect();
        json!({"name": label(attribute.name()), "numeric": attribute.numbers().is_some(), "values": values})
    };
    confidence.iter().chain(report.attributes).take(MOST_ATTRIBUTES).map(attribute).collect()
}
