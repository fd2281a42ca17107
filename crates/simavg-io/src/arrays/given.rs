//! A graph or a matrix in memory.

use simavg_graph::LayerKind;

use super::{among_nodes, distances, features};
use crate::context::Context;
use crate::error::{ReadError, Result, quoted, refuse};
use crate::layers::draft::{Draft, Drafts, Orientation};
use crate::text::{clean, link_weight, numbered};
use crate::{Links, Matrix};

pub(crate) fn read(context: &mut Context<'_>, given: &Links) -> Result<Vec<Draft>> {
    // A sparse matrix has no layers, as a graph has.
    let is_matrix = given.layers.is_none();
    Ok(links(context, given)?
        .into_iter()
        .map(|draft| if is_matrix { features::of_sparse(draft, context) } else { draft })
        .collect())
}

fn links(context: &mut Context<'_>, given: &Links) -> Result<Vec<Draft>> {
    let mut distinct = |labels: &Vec<String>| {
        let mut labels: Vec<String> = labels.iter().map(|label| clean(label).into_owned()).collect();
        context.distinct(&mut labels, |at| at.to_string());
        labels
    };
    let nodes = distinct(&given.nodes);
    let items = given.items.as_ref().map(distinct);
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
        let weight =
            link_weight(if weight.is_finite() { Ok(weight) } else { Err(not_finite()) }, context.options)?;
        let layer = given.layers.as_ref().map(|layers| layers.text(at)).unwrap_or_default();
        if !drafts.has(&layer) {
            declare(drafts.get(&layer, kind)?);
        }
        drafts.get(&layer, kind)?.link(node, other, weight, orientation);
    }
    if drafts.layers.is_empty() {
        declare(drafts.get("", kind)?);
    }
    Ok(drafts.layers)
}

pub(crate) fn read_array(context: &mut Context<'_>, matrix: &Matrix) -> Result<Vec<Draft>> {
    let (rows, columns) = matrix.shape;
    let is_among_nodes = among_nodes::has_values_among_nodes(matrix);
    let unnamed = || Matrix { name: String::new(), ..matrix.clone() };
    if distances::are_in(matrix, context) {
        return Ok(vec![distances::draft(unnamed(), context)?]);
    }
    if features::is_asked(context) || (!is_among_nodes && features::is_evident(matrix, context)) {
        return Ok(vec![features::draft(&unnamed(), context)?]);
    }
    let cells = (0..rows).flat_map(|i| (0..columns).map(move |j| (i, j, matrix.at(i, j))));
    if let Some((i, j, value)) = cells.clone().find(|&(_, _, value)| !value.is_finite()) {
        refuse!("it holds {value} at [{i}, {j}]; every entry must be finite, unless these are `features`");
    }
    let given = Links {
        nodes: matrix.row_labels.clone().unwrap_or_else(|| numbered(rows)),
        items: Some(matrix.column_labels.clone().unwrap_or_else(|| numbered(columns))),
        links: cells.filter(|&(_, _, value)| value != 0.0).collect(),
        directed: true,
        layers: None,
    };
    let mut drafts = links(context, &given)?;
    if !is_among_nodes {
        drafts[0].as_features = features::alternative(matrix, context);
    }
    Ok(drafts)
}
