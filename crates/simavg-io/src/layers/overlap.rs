//! Warns of layers that share few nodes, which is nearly always a mistake.

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;
use simavg_graph::{Layer, LayerKind};
use simavg_message::Message;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::notes::Note;
use crate::text::plain;

/// A layer is suspect when less than this share of its nodes, and of the others', is common.
const FEW: f64 = 0.2;

/// `fixed` names the layers that `swap` would leave as they are.
pub(crate) fn warnings(layers: &[Layer], fixed: &[String]) -> Vec<Message> {
    let mut counts: HashMap<&str, usize> = HashMap::default();
    for node in layers.iter().flat_map(Layer::nodes) {
        *counts.entry(node).or_default() += 1;
    }
    if layers.len() == 1 {
        return case_variants(&counts).into_iter().collect();
    }
    let suspect = layers.iter().filter_map(|layer| few_shared(layer, layers, &counts, fixed));
    suspect.take(10).chain(case_variants(&counts)).chain(spelling_variants(layers, &counts)).collect()
}

fn few_shared(
    layer: &Layer,
    layers: &[Layer],
    counts: &HashMap<&str, usize>,
    fixed: &[String],
) -> Option<Message> {
    let own = layer.nodes().len();
    let shared = layer.nodes().iter().filter(|node| counts[node.as_str()] > 1).count();
    let elsewhere = counts.len() - (own - shared);
    if shared as f64 >= FEW * own.min(elsewhere) as f64 {
        return None;
    }
    let alone = |node: &&String| counts[node.as_str()] == 1;
    let others = layers.iter().filter(|other| other.name() != layer.name());
    let as_items = layer.items().iter().filter(|item| counts.contains_key(item.as_str())).count();
    let looks_swapped = matches!(layer.kind(), LayerKind::TwoMode | LayerKind::Features)
        && as_items > shared
        && !fixed.iter().any(|name| name == layer.name());
    let others = others.flat_map(Layer::nodes).filter(|node| !layer.nodes()[..own.min(3)].contains(node));
    let note = Note::FewSharedNodes {
        layer: layer.name(),
        shared,
        nodes: own,
        own: layer.nodes().iter().filter(alone).take(3).collect(),
        others: others.take(3).collect(),
        looks_swapped,
    };
    Some(note.into())
}

/// The groups of labels that have one key, in order of it.
fn alike<'a>(counts: &HashMap<&'a str, usize>, key: fn(&str) -> String) -> Vec<Vec<&'a str>> {
    let mut keyed: Vec<(String, &str)> = counts.par_iter().map(|(&node, _)| (key(node), node)).collect();
    keyed.par_sort_unstable();
    let groups = keyed.chunk_by(|(a, _), (b, _)| a == b).filter(|group| group.len() > 1);
    groups.map(|group| group.iter().map(|&(_, label)| label).collect()).collect()
}

fn case_variants(counts: &HashMap<&str, usize>) -> Option<Message> {
    let groups = alike(counts, str::to_lowercase);
    Some(Note::CaseVariants { names: groups.len(), example: groups.first()? }.into())
}

/// Names that one layer tells apart, such as `C` and `C++`, are meant to differ.
fn spelling_variants(layers: &[Layer], counts: &HashMap<&str, usize>) -> Option<Message> {
    let bare = |label: &str| {
        let unaccented: String = if label.is_ascii() {
            label.into()
        } else {
            label.nfkd().filter(|&c| !is_combining_mark(c)).collect()
        };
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
    let example = &groups[suspect.next()?];
    Some(Note::SpellingVariants { names: suspect.count() + 1, example }.into())
}
