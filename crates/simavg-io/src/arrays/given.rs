//! A graph or a sparse matrix in memory.

use simavg_graph::LayerKind;

use super::sparse::Sparse;
use crate::Links;
use crate::context::Context;
use crate::error::{ReadError, Result, quoted, refuse};
use crate::layers::draft::{Draft, Drafts, Labels, Nodes, Orientation};
use crate::text::{clean, link_weight};

pub(crate) fn read(context: &mut Context<'_>, given: &Links) -> Result<Vec<Draft>> {
    let mut distinct = |labels: &Vec<String>| {
        let mut labels: Vec<String> = labels.iter().map(|label| clean(label).into_owned()).collect();
        context.distinct(&mut labels, |at| at.to_string());
        labels
    };
    let nodes = distinct(&given.nodes);
    let items = given.items.as_ref().map(distinct);
    let others = items.as_ref().unwrap_or(&nodes);
    let mut entries = Vec::with_capacity(given.links.len());
    for (at, &(node, other, weight)) in given.links.iter().enumerate() {
        let Some((from, to)) = nodes.get(node).zip(others.get(other)) else {
            refuse!("link {} joins the places {node} and {other}, which do not both have a label", at + 1);
        };
        let not_finite = || {
            let ends = format!("from {} to {}", quoted(from), quoted(to));
            ReadError::new(format!("the link {ends} has no finite weight; correct it, or drop `weighted`"))
        };
        let weight =
            link_weight(if weight.is_finite() { Ok(weight) } else { Err(not_finite()) }, context.options)?;
        entries.push((node as u32, other as u32, weight));
    }
    let labels = if context.source.is_numbered { Labels::None } else { Labels::Given };
    // A sparse matrix has no layers, as a graph has.
    if let (None, Some(items)) = (&given.layers, &items) {
        let is_measured = context.source.is_measured;
        let orientation = Nodes::AsAsked;
        let types = given.item_types.clone();
        return Sparse { nodes, items: items.clone(), types, entries, labels, orientation, is_measured }
            .into_drafts(context);
    }
    let kind = if items.is_some() { LayerKind::TwoMode } else { LayerKind::OneMode };
    let mut drafts = Drafts::default();
    let declare = |draft: &mut Draft| {
        for node in &nodes {
            draft.links.add_node(node);
        }
        for item in items.iter().flatten() {
            draft.links.add_item(item);
        }
    };
    let orientation = if given.directed { Orientation::Directed } else { Orientation::Undirected };
    for (at, (node, other, weight)) in entries.into_iter().enumerate() {
        let layer = given.layers.as_ref().map(|layers| layers.text(at)).unwrap_or_default();
        if !drafts.has(&layer) {
            declare(drafts.get(&layer, kind)?);
        }
        drafts.get(&layer, kind)?.link(&nodes[node as usize], &others[other as usize], weight, orientation);
    }
    if drafts.layers.is_empty() {
        declare(drafts.get("", kind)?);
    }
    Ok(drafts.layers)
}
