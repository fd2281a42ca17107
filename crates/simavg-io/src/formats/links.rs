//! A graph or a sparse matrix in memory.

use simavg_graph::LayerKind;

use crate::Links;
use crate::cell::{clean, link_weight};
use crate::context::Context;
use crate::draft::{Draft, Drafts};
use crate::error::{ReadError, Result, quoted, refuse};

pub(crate) fn read(context: &mut Context<'_>, given: &Links) -> Result<Vec<Draft>> {
    let mut distinct = |labels: &Vec<String>| {
        let mut labels: Vec<String> = labels.iter().map(|label| clean(label).into_owned()).collect();
        context.distinct(&mut labels, |at| at.to_string());
        labels
    };
    let (nodes, items) = (distinct(&given.nodes), given.items.as_ref().map(distinct));
    let kind = if items.is_some() { LayerKind::TwoMode } else { LayerKind::OneMode };
    let mut drafts = Drafts::default();
    for (at, &(node, other, weight)) in given.links.iter().enumerate() {
        let Some((node, other)) = nodes.get(node).zip(items.as_ref().unwrap_or(&nodes).get(other)) else {
            refuse!("link {} joins the places {node} and {other}, which do not both have a label", at + 1);
        };
        let not_finite = || {
            ReadError::new(format!(
                "the link from {} to {} has no finite weight; correct it, or drop `weighted`",
                quoted(node),
                quoted(other)
            ))
        };
        let weight = link_weight(
            Some(weight).filter(|weight| weight.is_finite()).ok_or_else(not_finite),
            context.options.weighted,
        )?;
        let layer = given.layers.as_ref().map(|layers| layers.text(at)).unwrap_or_default();
        drafts.get(&layer, kind)?.link(node, other, weight, given.directed);
    }
    if drafts.layers.is_empty() {
        drafts.get("", kind)?;
    }
    for draft in &mut drafts.layers {
        nodes.iter().for_each(|node| draft.links.add_node(node));
        items.iter().flatten().for_each(|item| draft.links.add_item(item));
    }
    Ok(drafts.layers)
}
