//! A table with a row for each measurement: a sample, a feature, a value and perhaps a layer.

use simavg_graph::LayerKind;

use super::cells::Cells;
use super::columns;
use super::measurements::{Evidence, Values};
use super::rows::{Row, Table};
use crate::Format;
use crate::arrays::features;
use crate::context::Context;
use crate::error::{Result, refuse};
use crate::layers::draft::{Draft, Drafts};
use crate::notes::FileNote;
use crate::text::{decimal_comma, is_missing, number};

const SAMPLES: [&str; 7] = ["sample", "sample_id", "cell", "patient", "subject", "node", "id"];
const FEATURES: [&str; 7] = ["feature", "feature_id", "gene", "variable", "protein", "metabolite", "analyte"];
const VALUES: [&str; 6] = ["value", "expression", "abundance", "intensity", "count", "counts"];
const MOST_TITLE_ROWS: usize = 5;
const LAYERS: [&str; 4] = ["view", "layer", "assay", "omic"];

/// The layers, if the header and the values say that it is such a table.
pub(crate) fn read(context: &mut Context<'_>, table: &Table<'_>) -> Result<Option<Vec<Draft>>> {
    let names_values = |row: &Row| columns::named(&row.cells, &VALUES).is_some();
    let top = table.sample.iter().take(MOST_TITLE_ROWS + 1).position(names_values).unwrap_or(0);
    let options = context.options;
    let names = &table.sample[top].cells;

    let find = |chosen: &Option<String>, usual: &[&str]| match chosen {
        Some(chosen) => columns::place(chosen, names, names.len()),
        None => columns::named(names, usual),
    };
    let is_asked = features::is_asked(context);
    let is_named = options.format == Some(Format::Features)
        || features::selects(&crate::Selection::Named(options.features.names().into()), context);
    let feature = find(&options.item_column, &FEATURES);
    let value = find(&options.weight_column, &VALUES);
    let layer = find(&options.layer_column, &LAYERS);
    let is_free =
        |column: &usize| ![feature, value, layer].contains(&Some(*column)) && !names[*column].is_empty();
    let mut node = find(&options.node_column, &SAMPLES);
    if node.is_none() && options.node_column.is_none() {
        node = (0..names.len()).find(is_free);
    }
    let (Some(node), Some(feature), Some(value)) = (node, feature, value) else { return Ok(None) };
    let says_features = FEATURES.iter().any(|name| columns::named(names, &[name]) == Some(feature));
    if !(says_features || is_asked)
        || (options.layer_column.is_some() && layer.is_none())
        || options.split.is_some()
        || table.header(options) == Some(false)
    {
        return Ok(None);
    }
    let comma = options
        .decimal_comma
        .or_else(|| decimal_comma(table.sample[top + 1..].iter().map(|row| row.get(value))));
    let mut drafts = Drafts::default();
    let mut values = Vec::new();
    let mut add = |row: Cells<'_>| {
        let [node, feature, cell] = [node, feature, value].map(|column| row.clean(column));
        let layer = layer.map(|column| row.clean(column));
        if node.is_empty() || feature.is_empty() || layer.as_deref().is_some_and(is_missing) {
            refuse!("this row lacks its sample, its feature or its layer; fill that in, or remove the row");
        }
        let value = if is_missing(&cell) {
            f64::NAN
        } else {
            row.value(value).map_or_else(|| number(&cell, comma), Ok)?
        };
        values.push(value);
        drafts
            .get(layer.as_deref().unwrap_or_default(), LayerKind::Features)?
            .links
            .measure(&node, &feature, value);
        Ok(())
    };
    // A faulty row is one only if the others show that these are measurements.
    let mut is_sound = true;
    table.each_row(table.offset(top + 1), |row| {
        is_sound &= add(row).is_ok();
        Ok(())
    })?;
    let read = if is_sound { Ok(()) } else { table.each_row(table.offset(top + 1), add) };
    // A list of links leaves most pairs out.
    let cells: usize = drafts.layers.iter().map(|it| it.links.nodes().len() * it.links.items().len()).sum();
    let values = Values::among(cells, values.into_iter());
    let is_evident = features::evidence(values, context) != Evidence::Links;
    if !(is_named || is_evident || (is_asked && says_features)) {
        return Ok(None);
    }
    read?;
    context.found.met.table_of_links = true;
    super::header::note_title(context, table, top);
    context.note(FileNote::LongFeatures { columns: [node, feature, value].map(|column| &names[column]) });
    drafts.layers.sort_by(|a, b| (a.name.len(), &a.name).cmp(&(b.name.len(), &b.name)));
    Ok(Some(drafts.layers).filter(|layers| !layers.is_empty()))
}
