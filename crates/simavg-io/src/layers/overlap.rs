//! Warns of layers that share few nodes, which is nearly always a mistake.

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;
use simavg_graph::{Layer, LayerKind};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::error::{quoted, quoted_list};
use crate::text::plain;

/// A layer is suspect when less than this share of its nodes, and of the others', is common.
const FEW: f64 = 0.2;

pub(crate) fn warnings(layers: &[Layer]) -> Vec<String> {
    let mut counts: HashMap<&str, usize> = HashMap::default();
    layers.iter().flat_map(Layer::nodes).for_each(|node| *counts.entry(node).or_default() += 1);
    if layers.len() == 1 {
        return case_variants(&counts).into_iter().collect();
    }
    let suspect = layers.iter().filter_map(|layer| few_shared(layer, layers, &counts));
    suspect.take(10).chain(case_variants(&counts)).chain(spelling_variants(layers, &counts)).collect()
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
    let remedy = if matches!(layer.kind(), LayerKind::TwoMode | LayerKind::Features) && as_items > shared {
        format!(
            "Its items match nodes of the others: if its columns are swapped, use `swap={}`",
            layer.name()
        )
    } else {
        "Check `node_column`, `swap` and `ignore_case`".into()
    };
    Some(format!(
        "Layer {} shares only {shared} of its {own} nodes with the other layers. It has {}; they have {}. {remedy}.",
        quoted(layer.name()),
        quoted_list(layer.nodes().iter().filter(alone), 3),
        quoted_list(
            others.flat_map(Layer::nodes).filter(|node| !layer.nodes()[..own.min(3)].contains(node)),
            3
        ),
    ))
}

/// The groups of labels that have one key, in order of it.
fn alike<'a>(counts: &HashMap<&'a str, usize>, key: fn(&str) -> String) -> Vec<Vec<&'a str>> {
    let mut keyed: Vec<(String, &str)> = counts.par_iter().map(|(&node, _)| (key(node), node)).collect();
    keyed.par_sort_unstable();
    let groups = keyed.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1);
    groups.map(|group| group.iter().map(|entry| entry.1).collect()).collect()
}

fn case_variants(counts: &HashMap<&str, usize>) -> Option<String> {
    let groups = alike(counts, str::to_lowercase);
    let (count, example) = (groups.len(), quoted_list(groups.first()?, 2));
    Some(format!(
        "{count} names of nodes differ only in letter case, as {example} do, and count as different nodes. `ignore_case` merges them."
    ))
}

/// Names that one layer tells apart, such as `C` and `C++`, are meant to differ.
fn spelling_variants(layers: &[Layer], counts: &HashMap<&str, usize>) -> Option<String> {
    let bare = |label: &str| {
        let unaccented: String = label.nfkd().filter(|&c| !is_combining_mark(c)).collect();
        plain(&unaccented.replace('&', " and "))
    };
    let mut groups = alike(counts, bare);
    groups.retain(|group| group.iter().any(|label| label.to_lowercase() != group[0].to_lowercase()));
    let group_of: HashMap<&str, usize> = groups
        .iter()
        .enumerate()
        .flat_map(|(at, group)| group.iter().map(move |&label| (label, at)))
        .collect();
    let mut told_apart: HashSet<usize> = HashSet::default();
    for layer in layers {
        let mut seen = HashSet::default();
        let own = layer.nodes().iter().filter_map(|node| group_of.get(node.as_str()));
        told_apart.extend(own.filter(|&group| !seen.insert(group)));
    }
    let mut suspect = (0..groups.len()).filter(|at| !told_apart.contains(at));
    let (example, others) = (quoted_list(&groups[suspect.next()?], 2), suspect.count());
    Some(format!(
        "{} names of nodes differ between layers only in punctuation, spacing or accents, as {example} do, and count as different nodes. Spell them alike in the files.",
        others + 1
    ))
}
