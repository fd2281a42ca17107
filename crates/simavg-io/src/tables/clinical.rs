//! A table with a row for each node, and categories beside numbers.

use std::collections::{BTreeSet, HashSet};

use simavg_graph::{LayerKind, Measure};

use super::layout::Layout;
use super::profile::Profile;
use super::rows::Table;
use super::typed::Wanted;
use super::{grid, words};
use crate::context::Context;
use crate::error::{Result, quoted, refuse};
use crate::layers::draft::{Draft, Nodes};
use crate::notes::FileNote;
use crate::text::{is_missing, number};

fn is_gap(cell: &str) -> bool {
    (is_missing(cell) && cell != "None") || words::says_unknown(cell)
}

pub(super) fn read(
    context: &mut Context<'_>,
    table: &Table<'_>,
    profile: &Profile,
    layout: &Layout,
) -> Result<Draft> {
    let name = |column: usize| layout.name(profile, column).replace(Measure::LEVEL_MARK, "=");
    let mut draft =
        Draft { measure: Measure::Mixed, nodes: Nodes::InRows, ..Draft::new("", LayerKind::Features) };
    let mut seen = HashSet::new();
    let mut levels = vec![Vec::new(); layout.categories.len()];
    let used = [&layout.labels[..], &layout.numbers, &layout.categories].concat();
    table.each_row_in(table.offset(profile.start)..table.end(), Wanted::Only(&used), |row| {
        let node = grid::label(row, layout)?.unwrap_or_else(|| (seen.len() + 1).to_string());
        if !seen.insert(node.clone()) {
            refuse!("the label {} stands twice; choose a column with one for each row by `node_column`", quoted(&node));
        }
        if let Some(extra) = row.first_beyond(profile.named_width) {
            refuse!(
                "this row has more cells than the header: {} is left over; put double quotes around cells that hold the separator",
                quoted(&extra)
            );
        }
        draft.links.add_node(&node);
        for &column in &layout.numbers {
            let cell = row.clean(column);
            if is_gap(&cell) {
                continue;
            }
            let Some(value) = row.value(column).or_else(|| number(&cell, layout.decimal_comma).ok()) else {
                refuse!("the column {} holds numbers, but here {}; write a number, or NA", quoted(&name(column)), quoted(&cell));
            };
            draft.links.measure(&node, &name(column), value);
        }
        for (&column, levels) in layout.categories.iter().zip(&mut levels) {
            let cell = row.clean(column);
            if !is_gap(&cell) {
                levels.push((node.clone(), cell.to_lowercase(), cell.into_owned()));
            }
        }
        Ok(())
    })?;
    for (&column, cells) in layout.categories.iter().zip(&levels) {
        // Levels that differ only in letter case are one.
        let mut all =
            Vec::from_iter(cells.iter().map(|(_, key, shown)| (key, shown)).collect::<BTreeSet<_>>());
        all.dedup_by_key(|(key, _)| *key);
        for (key, shown) in all {
            let feature = format!("{}{}{shown}", name(column), Measure::LEVEL_MARK);
            for (node, own, _) in cells {
                draft.links.measure(node, &feature, f64::from(own == key));
            }
        }
    }
    let categories = layout.names(profile, &layout.categories);
    context.note(FileNote::Categories { categories, numbers: layout.numbers.len() });
    grid::remark_on_labels(context, profile, layout);
    Ok(draft)
}
