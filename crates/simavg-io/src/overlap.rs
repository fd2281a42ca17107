//! Warns of layers that share few nodes, which is nearly always a mistake.

use std::collections::{BTreeMap, HashMap};

use simavg_graph::{Layer, LayerKind};

use crate::error::{quoted, quoted_list};

/// A layer is suspect when less than this share of its nodes, and of the others', is common.
const FEW: f64 = 0.2;

pub(crate) fn warnings(layers: &[Layer]) -> Vec<String> {
    let mut counts: HashMap<&str, usize> = HashMap::new();
    layers.iter().flat_map(Layer::nodes).for_each(|node| *counts.entry(node).or_default() += 1);
    let suspect =
        layers.iter().filter(|_| layers.len() > 1).filter_map(|layer| few_shared(layer, layers, &counts));
    suspect.take(10).chain(case_variants(&counts)).collect()
}

fn few_shared(layer: &Layer, layers: &[Layer], counts: &HashMap<&str, usize>) -> Option<String> {
    let own = layer.nodes().len();
    let shared = layer.nodes().iter().filter(|node| counts[node.as_str()] > 1).count();
    let elsewhere = counts.len() - (own - shared);
    if shared as f64 >= FEW * own.min(elsewhere) as f64 {
        return None;
    }
    let alone = |node: &&String| counts[node.as_str()] == 1;
    let others = layers.iter().filter(|other| other.name() != layer.name());
    let as_items = layer.items().iter().filter(|item| counts.contains_key(item.as_str())).count();
    let remedy = if layer.kind() == LayerKind::TwoMode && as_items > shared {
        format!(
            "Its items match nodes of the others: if its columns are swapped, use --swap={}",
            layer.name()
        )
    } else {
        "Check --node-column, --swap and --ignore-case".into()
    };
    Some(format!(
        "Layer {} shares only {shared} of its {own} nodes with the other layers. It has {}; they have {}. {remedy}.",
        quoted(layer.name()),
        quoted_list(layer.nodes().iter().filter(alone), 3),
        quoted_list(
            others.flat_map(Layer::nodes).filter(|node| !layer
                .nodes()
                .iter()
                .take(3)
                .any(|own| own == *node)),
            3
        ),
    ))
}

fn case_variants(counts: &HashMap<&str, usize>) -> Option<String> {
    let mut spellings: BTreeMap<String, Vec<&str>> = BTreeMap::new();
    counts.keys().for_each(|&node| spellings.entry(node.to_lowercase()).or_default().push(node));
    let mut groups: Vec<_> = spellings.into_values().filter(|group| group.len() > 1).collect();
    groups.first_mut()?.sort_unstable();
    let (count, example) = (groups.len(), quoted_list(&groups[0], 2));
    Some(format!(
        "{count} names of nodes differ only in letter case, as {example} do, and count as different nodes. --ignore-case merges them."
    ))
}
