//! A table with a row for each measurement: a sample, a feature, a value and perhaps a layer.

use simavg_graph::{LayerKind, Measure};

use super::columns::LongColumns;
use super::profile::Profile;
use super::rows::Table;
use super::typed::Wanted;
use super::{header, rules, verdict, words};
use crate::context::Context;
use crate::error::{Result, refuse};
use crate::layers::draft::{Draft, Drafts, Orientation, check_layer_count};
use crate::notes::FileNote;
use crate::text::{is_missing, number};
use crate::wishes::Wish;

pub(super) fn read(context: &mut Context<'_>, table: &Table<'_>, profile: &Profile) -> Result<Vec<Draft>> {
    let Some(LongColumns { node, feature, value, layer }) = profile.long else { return Ok(Vec::new()) };
    let comma = context.options.decimal_comma.or(profile.decimal_comma([value]));
    let mut drafts = Drafts::default();
    // A plain list of links that is asked for as measurements leaves out its zeros, as a sparse matrix does.
    let omits_zeros = !words::is_among(profile.name(feature), words::FEATURES)
        && context.options.item_column.is_none()
        && profile.columns[value].numbers == profile.rows
        && 2 * profile.rows <= profile.cells_of_layers();
    let parts: Vec<String> = profile.layers.keys().cloned().collect();
    check_layer_count(parts.len())?;
    for name in &parts {
        let wishes = context.wishes_of_part(name, &parts);
        let is_links = wishes.features == Wish::No
            && wishes.transform != Wish::Named
            && (wishes.asks_for_links(profile.columns[value].values)
                || !verdict::are_long_measurements(profile, &wishes));
        let draft = drafts.get(name, if is_links { LayerKind::TwoMode } else { LayerKind::Features })?;
        draft.rule = Some(if is_links { rules::OTHER_LIST } else { rules::LONG });
        if omits_zeros && !is_links {
            draft.measure = Measure::Sparse;
        }
        draft.node_column = Some(profile.name(node).into());
    }
    let used: Vec<usize> = [node, feature, value].into_iter().chain(layer).collect();
    table.each_row_in(table.offset(profile.start)..table.end(), Wanted::Only(&used), |row| {
        let [node, feature] = [node, feature].map(|column| row.clean(column));
        let layer = layer.map(|column| row.clean(column));
        if node.is_empty() || feature.is_empty() || layer.as_deref().is_some_and(is_missing) {
            refuse!("this row lacks its sample, its feature or its layer; fill that in, or remove the row");
        }
        let value = match row.value(value) {
            Some(value) => value,
            None if is_missing(&row.clean(value)) => f64::NAN,
            None => number(&row.clean(value), comma)?,
        };
        let draft = drafts.get(layer.as_deref().unwrap_or_default(), LayerKind::Features)?;
        if draft.kind == LayerKind::Features {
            draft.links.measure(&node, &feature, value);
        } else {
            draft.link(&node, &feature, if value.is_nan() { 0.0 } else { value }, Orientation::Directed);
        }
        Ok(())
    })?;
    context.found.met.table_of_links = true;
    header::note_title(context, table, profile.title_rows());
    if drafts.layers.iter().any(|draft| draft.kind == LayerKind::Features) {
        let layer = context.wishes().layer;
        context.note(FileNote::LongFeatures {
            columns: [node, feature, value].map(|it| profile.name(it)),
            layer,
            omits_zeros,
        });
    }
    drafts.layers.sort_by(|a, b| (a.name.len(), &a.name).cmp(&(b.name.len(), &b.name)));
    Ok(drafts.layers)
}
