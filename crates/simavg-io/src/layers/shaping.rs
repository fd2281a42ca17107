//! From a draft to its layer, in the shape that the options give it.

use std::collections::HashSet;

use simavg_graph::{Layer, LayerKind, Shape};
use simavg_message::Message;

use super::draft::Draft;
use super::features;
use crate::error::Result;
use crate::notes::{FileNote, LayerNote};
use crate::{Format, ReadError, ReadOptions};

/// A table of whole numbers that could be either is features beside other features.
pub(crate) fn settle_features(drafts: &mut [Draft], notes: &mut Vec<Message>) {
    let has_features = drafts.iter().any(|draft| draft.kind == LayerKind::Features);
    for draft in drafts {
        let Some(values) = draft.as_features.take() else { continue };
        let file = &draft.file;
        let name = &draft.name;
        if has_features {
            notes.push(FileNote::FeaturesByCompany { layer: name }.about(file));
            draft.kind = LayerKind::Features;
            draft.links = values;
        } else {
            notes.push(FileNote::PerhapsFeatures { layer: name }.about(file));
        }
    }
}

/// Two columns that draw on the same ids are likelier links between nodes.
pub(crate) fn doubt_about_modes(draft: &Draft, options: &ReadOptions) -> Option<Message> {
    if !draft.may_be_one_mode
        || options.one_mode.contains(&draft.name)
        || options.two_mode.contains(&draft.name)
    {
        return None;
    }
    let nodes: HashSet<&str> = draft.links.nodes().collect();
    let shared = draft.links.items().filter(|item| nodes.contains(item)).count();
    // Half of the smaller side is not enough: among many words, some happen to name a node.
    let sides = [nodes.len(), draft.links.items().len()];
    if shared > 1 && 2 * shared >= sides[0].min(sides[1]) && 10 * shared >= sides[0].max(sides[1]) {
        Some(FileNote::SharedIds { shared }.about(&draft.file))
    } else {
        None
    }
}

/// The layer as a ready similarity matrix, if its links are symmetric, include every loop, and
/// have fractions that would else be dropped.
fn as_similarities(draft: &Draft, options: &ReadOptions) -> Option<Layer> {
    let is_told_otherwise =
        options.weighted || options.one_mode.contains(&draft.name) || options.two_mode.contains(&draft.name);
    let is_likely = match options.format {
        Some(Format::Similarity) => true,
        Some(Format::Incidence) => false,
        _ => draft.has_fractions && !is_told_otherwise,
    };
    if draft.kind == LayerKind::Similarity
        || !is_likely
        || draft.links.loop_count() != draft.links.nodes().len()
    {
        return None;
    }
    let layer = draft.links.clone().build(&draft.name, Shape::Similarity);
    let values = layer.incidence();
    let is_mirrored = |node: usize| {
        values.row(node).all(|(other, value)| (value - values.get(other, node)).abs() <= 1e-6 * value.abs())
    };
    if (0..values.rows()).all(|node| values.get(node, node) > 0.0 && is_mirrored(node)) {
        Some(layer)
    } else {
        None
    }
}

fn shape(draft: &Draft, options: &ReadOptions) -> Shape {
    let swap = options.swap.contains(&draft.name);
    match draft.kind {
        LayerKind::Features if draft.is_swapped.unwrap_or(swap) => Shape::SwappedFeatures,
        LayerKind::Features => Shape::Features,
        LayerKind::Similarity => Shape::Similarity,
        _ if options.one_mode.contains(&draft.name) => Shape::OneMode(options.direction),
        LayerKind::OneMode if !options.two_mode.contains(&draft.name) => Shape::OneMode(options.direction),
        _ if swap => Shape::Swapped,
        _ => Shape::TwoMode,
    }
}

/// The labels that will be its nodes, as they came. Some may stand twice.
pub(crate) fn nodes_in_order<'a>(
    draft: &'a Draft,
    options: &ReadOptions,
) -> impl Iterator<Item = &'a str> + use<'a> {
    let shape = shape(draft, options);
    let first = match shape {
        Shape::Swapped | Shape::SwappedFeatures => None,
        _ => Some(draft.links.nodes()),
    };
    let second = match shape {
        Shape::TwoMode | Shape::Features => None,
        _ => Some(draft.links.items()),
    };
    first.into_iter().flatten().chain(second.into_iter().flatten())
}

pub(crate) fn build(draft: Draft, options: &ReadOptions, notes: &mut Vec<Message>) -> Result<Layer> {
    if draft.kind == LayerKind::Features {
        let shape = shape(&draft, options);
        return features::build(draft, shape, options, notes);
    }
    if let Some(layer) = as_similarities(&draft, options) {
        notes.push(FileNote::ReadyMatrix.about(&draft.file));
        return Ok(layer);
    }
    let shape = shape(&draft, options);
    let swap = options.swap.contains(&draft.name);
    let Draft { name, mut links, file, .. } = draft;
    let mut note = |note: LayerNote| notes.push(note.about(&name));
    let loops = if matches!(shape, Shape::OneMode(_)) { links.loop_count() } else { 0 };
    if loops > 0 {
        note(LayerNote::Loops { links: loops });
    }
    if swap && shape != Shape::Swapped {
        note(LayerNote::NotSwapped);
    }
    if links.link_count() == 0 {
        note(LayerNote::Empty);
    }
    if !options.weighted {
        if draft.negative_links > 0 {
            note(LayerNote::NegativeWeights { links: draft.negative_links });
            links.ignore_signs();
        }
        let given = links.link_count();
        let layer = links.build(&name, shape);
        let repeats =
            if layer.kind() == LayerKind::TwoMode { given - layer.incidence().entries() } else { 0 };
        let is_told = options.two_mode.contains(&name) || options.format == Some(Format::Incidence);
        if draft.has_fractions && layer.kind() == LayerKind::TwoMode && !is_told && !draft.is_of_corpus {
            note(LayerNote::FractionsDropped);
        } else if draft.has_values && layer.kind() != LayerKind::Similarity {
            note(LayerNote::ValuesDropped);
        } else if repeats > 0 {
            note(LayerNote::RepeatedLinks { links: repeats, weighted: false });
        }
        return Ok(layer);
    }
    let given = links.link_count();
    let layer = links
        .build_weighted(&name, shape)
        .map_err(|cause| ReadError::new(format!("{cause}; correct it, or drop `weighted`")).in_file(&file))?;
    if layer.kind() == LayerKind::TwoMode && given > layer.incidence().entries() {
        note(LayerNote::RepeatedLinks { links: given - layer.incidence().entries(), weighted: true });
    }
    Ok(layer)
}
