//! From a draft to its layer, in the shape that the options give it.

use std::collections::HashSet;

use simavg_graph::{Layer, LayerKind, Measure, Shape};
use simavg_message::{Decision, Message};

use super::draft::{Draft, Nodes};
use super::{decisions, features};
use crate::error::Result;
use crate::notes::{FileNote, Keeping, LayerNote};
use crate::tables::rules;
use crate::wishes::{Wish, Wishes};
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
            if draft.rule == Some(rules::MOSTLY_ZERO) {
                draft.rule = Some(rules::BESIDE_MEASUREMENTS);
            }
        } else if draft.rule != Some(rules::MOSTLY_ZERO) {
            notes.push(FileNote::PerhapsFeatures { layer: name }.about(file));
        }
    }
}

/// Gives a draft the kind that the options ask for, and puts its nodes first. Returns whether `swap` did that.
pub(crate) fn orient(draft: &mut Draft, wishes: &Wishes<'_>, notes: &mut Vec<Message>) -> bool {
    let is_links = matches!(draft.kind, LayerKind::OneMode | LayerKind::TwoMode);
    draft.is_told = is_links && (wishes.one_mode.is_given() || wishes.two_mode.is_given());
    if draft.is_told {
        let kind = if wishes.one_mode.is_given() { LayerKind::OneMode } else { LayerKind::TwoMode };
        if kind != draft.kind {
            draft.kind = kind;
            draft.rule = Some(rules::ASKED_MODES);
        }
    }
    if matches!(draft.measure, Measure::Numbers | Measure::Sparse) || wishes.transform == Wish::Named {
        draft.transform = wishes.chosen_transform;
    }
    let has_two_sides = matches!(draft.kind, LayerKind::TwoMode | LayerKind::Features);
    let is_swapped = has_two_sides && draft.nodes == Nodes::AsAsked && wishes.swap.is_given();
    if is_swapped || draft.nodes == Nodes::InColumns {
        draft.links.swap_sides();
        std::mem::swap(&mut draft.labels, &mut draft.item_labels);
        draft.node_column = None;
        draft.is_swapped = true;
    } else if wishes.swap == Wish::ForAll && !has_two_sides {
        notes.push(LayerNote::NotSwapped.about(&draft.name));
    }
    is_swapped
}

/// Two columns that draw on the same ids are likelier links between nodes.
pub(crate) fn doubt_about_modes(draft: &Draft) -> Option<Message> {
    if !draft.may_be_one_mode || draft.is_told {
        return None;
    }
    let nodes: HashSet<&str> = draft.links.nodes().collect();
    let shared = draft.links.items().filter(|item| nodes.contains(item)).count();
    // Half of the smaller side is not enough: among many words, some happen to name a node.
    let sides = [nodes.len(), draft.links.items().len()];
    if shared > 1 && 2 * shared >= sides[0].min(sides[1]) && 10 * shared >= sides[0].max(sides[1]) {
        Some(FileNote::SharedIds { shared, layer: &draft.name }.about(&draft.file))
    } else {
        None
    }
}

/// The layer as a ready similarity matrix, if its links are symmetric, include every loop, and
/// have fractions that would else be dropped.
fn as_similarities(draft: &Draft, options: &ReadOptions) -> Option<Layer> {
    let is_told_otherwise = options.weighted || draft.is_told;
    let is_likely = match options.format {
        Some(Format::Similarity) => true,
        Some(Format::Incidence) => false,
        _ => draft.has_fractions && !is_told_otherwise,
    };
    if matches!(draft.kind, LayerKind::Similarity | LayerKind::Features)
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

/// The labels that will be its nodes, as they came. Some may stand twice.
pub(crate) fn nodes_in_order(draft: &Draft) -> impl Iterator<Item = &str> {
    let items = match draft.kind {
        LayerKind::TwoMode | LayerKind::Features => None,
        _ => Some(draft.links.items()),
    };
    draft.links.nodes().chain(items.into_iter().flatten())
}

/// Takes a draft that is oriented, and adds to the plan how it was read.
pub(crate) fn build(
    mut draft: Draft,
    options: &ReadOptions,
    notes: &mut Vec<Message>,
    plan: &mut Vec<Decision>,
) -> Result<Layer> {
    let similarities = as_similarities(&draft, options);
    if similarities.is_some() {
        notes.push(FileNote::ReadyMatrix { layer: &draft.name }.about(&draft.file));
        draft.kind = LayerKind::Similarity;
        draft.rule = Some(rules::LISTED_SIMILARITIES);
    }
    if !draft.is_of_corpus {
        plan.extend(decisions::of(&draft));
    }
    match (similarities, draft.kind) {
        (Some(layer), _) => Ok(layer),
        (None, LayerKind::Features) => features::build(draft, options, notes, plan),
        (None, LayerKind::Similarity) => links(draft, Shape::Similarity, options, notes),
        (None, LayerKind::OneMode) => links(draft, Shape::OneMode(options.direction), options, notes),
        (None, _) => links(draft, Shape::TwoMode, options, notes),
    }
}

fn links(draft: Draft, shape: Shape, options: &ReadOptions, notes: &mut Vec<Message>) -> Result<Layer> {
    let Draft { name, mut links, file, .. } = draft;
    let mut note = |note: LayerNote| notes.push(note.about(&name));
    let loops = if matches!(shape, Shape::OneMode(_)) { links.loop_count() } else { 0 };
    if loops > 0 {
        note(LayerNote::Loops { links: loops });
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
        let is_told = draft.is_told || options.format == Some(Format::Incidence);
        let keeping = Keeping {
            layer: name.clone(),
            by_weighted: draft.negative_links == 0 && draft.may_be_weighted,
            by_features: draft.may_be_features && layer.kind() == LayerKind::TwoMode,
        };
        if draft.has_fractions && layer.kind() == LayerKind::TwoMode && !is_told && !draft.is_of_corpus {
            note(LayerNote::FractionsDropped { keeping });
        } else if draft.has_values && (is_told || draft.is_of_corpus) && layer.kind() != LayerKind::Similarity
        {
            note(LayerNote::ValuesDroppedAsAsked { keeping });
        } else if draft.has_values && layer.kind() != LayerKind::Similarity {
            note(LayerNote::ValuesDropped { keeping });
        } else if repeats > 0 {
            note(LayerNote::RepeatedLinks { links: repeats, may_be_weighted: keeping.by_weighted });
        }
        return Ok(layer);
    }
    let given = links.link_count();
    let layer = links
        .build_weighted(&name, shape)
        .map_err(|cause| ReadError::new(format!("{cause}; correct it, or drop `weighted`")).in_file(&file))?;
    if layer.kind() == LayerKind::TwoMode && given > layer.incidence().entries() {
        note(LayerNote::AddedWeights { links: given - layer.incidence().entries() });
    }
    Ok(layer)
}
