//! A table with a row for each node, and categories beside numbers.

use std::collections::{BTreeSet, HashSet};

use simavg_graph::{LayerKind, Measure};

use super::grid::below_title;
use super::rows::Table;
use super::{columns, header};
use crate::arrays::features;
use crate::context::Context;
use crate::error::{Result, quoted, refuse};
use crate::layers::draft::Draft;
use crate::notes::FileNote;
use crate::text::{decimal_comma, is_missing, is_number, number};

/// Unasked, a table needs this many rows to show which words recur.
const FEWEST_ROWS: usize = 8;
/// Beside more numbers than this for each, categories annotate the measurements. So does a lone one beside
/// fractions, or beside more than three.
const NUMBERS_PER_CATEGORY: usize = 5;
const NUMBERS_BESIDE_ONE: usize = 3;
/// Text with more levels than this, most of which stand once, is names or remarks.
const MOST_LEVELS: usize = 5;

/// Clinical tables have words of their own for a gap.
fn is_gap(cell: &str) -> bool {
    let word = cell.trim_matches(['[', ']']).to_lowercase();
    !word.eq("none") && is_missing(cell)
        || ["not available", "not applicable", "not evaluated", "unknown"].contains(&word.as_str())
}

#[derive(Clone, Copy, PartialEq)]
enum Variable {
    Number,
    Category,
    Other,
}

impl Variable {
    fn of<'a>(cells: impl Iterator<Item = &'a str>) -> Self {
        let given: Vec<&str> = cells.filter(|cell| !is_gap(cell)).collect();
        let levels = given.iter().collect::<HashSet<_>>().len();
        let words: HashSet<_> = given.iter().filter(|cell| !is_number(cell)).collect();
        match () {
            () if given.is_empty() => Self::Other,
            // A stray word among many numbers is refused when it is read.
            () if words.is_empty() || levels > MOST_LEVELS + 2 * words.len() => Self::Number,
            () if levels < given.len() && (levels <= MOST_LEVELS || 2 * levels <= given.len()) => {
                Self::Category
            }
            () => Self::Other,
        }
    }
}

/// Whether something other than its cells says that a table is one of these.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Vouched {
    No,
    ByFormat,
}

/// The layer, if the table is one of these.
pub(crate) fn read(context: &mut Context<'_>, table: &Table<'_>, vouched: Vouched) -> Result<Option<Draft>> {
    let is_vouched = vouched == Vouched::ByFormat;
    let options = context.options;
    let [names, body @ ..] = below_title(table) else { return Ok(None) };
    let wants_links = columns::choose_links(options)
        || features::selects(&options.two_mode, context)
        || features::selects(&options.one_mode, context);
    let has_header = table.header(options).unwrap_or_else(|| names.cells.iter().all(|name| !is_number(name)));
    if wants_links || !has_header {
        return Ok(None);
    }
    let find = |chosen: &String| columns::place(chosen, &names.cells, names.cells.len());
    let column = |column: usize| body.iter().map(move |row| row.get(column));
    let is_distinct = |at: &usize| column(*at).collect::<HashSet<_>>().len() == body.len();
    // A list has ids further on too, so those are taken only where the format vouches for the table.
    let ids =
        (0..names.cells.len()).find(|at| is_vouched && names.get(*at).ends_with("_ID") && is_distinct(at));
    let Some(labels) = options.node_column.as_ref().map_or(ids.or(Some(0)), find) else { return Ok(None) };
    let kinds: Vec<(usize, Variable)> =
        (0..names.cells.len()).filter(|&it| it != labels).map(|it| (it, Variable::of(column(it)))).collect();
    let named = |wanted: Variable| {
        kinds.iter().filter(|it| it.1 == wanted).map(|it| names.get(it.0).to_owned()).collect::<Vec<_>>()
    };
    let [numbers, categories, others] = [Variable::Number, Variable::Category, Variable::Other].map(named);

    let has_row_for_each_node = is_distinct(&labels);
    let is_asked = is_vouched || (has_row_for_each_node && features::selects(&options.categories, context));
    let is_list =
        names.cells.iter().any(|name| ["item", "source", "target", "layer"].contains(&&*name.to_lowercase()))
            || header::looks_like_export(&names.cells)
            || body.iter().flat_map(|row| &row.cells).any(|cell| cell.contains([';', '|']));
    let has_fractions = || {
        body.iter()
            .flat_map(|row| &row.cells)
            .any(|cell| number(cell, None).is_ok_and(|it| it.fract() != 0.0))
    };
    let most_numbers = match categories.len() {
        1 if has_fractions() => 0,
        1 => NUMBERS_BESIDE_ONE,
        count => NUMBERS_PER_CATEGORY * count,
    };
    let is_evident = has_row_for_each_node
        && body.len() >= FEWEST_ROWS
        && (1..=most_numbers).contains(&numbers.len())
        && numbers.len() + categories.len() > 2
        && !is_list
        && !options.weighted
        && options.format.is_none_or(|format| format == crate::Format::Features)
        && !features::selects(&options.swap, context);
    if categories.is_empty() || !(is_asked || is_evident) {
        return Ok(None);
    }
    let draft = draft(context, table, labels, &kinds)?;
    context.note(FileNote::Categories { categories, numbers: numbers.len() });
    if !others.is_empty() {
        context.note(FileNote::TextColumns { names: others });
    }
    Ok(Some(draft))
}

fn draft(
    context: &Context<'_>,
    table: &Table<'_>,
    labels: usize,
    kinds: &[(usize, Variable)],
) -> Result<Draft> {
    let rows = below_title(table);
    let name = |column: usize| rows[0].get(column).replace(Measure::LEVEL_MARK, "=");
    let sampled = rows[1..].iter().flat_map(|row| row.cells.iter().map(String::as_str));
    let comma = context.options.decimal_comma.or_else(|| decimal_comma(sampled));
    let mut draft =
        Draft { measure: Measure::Mixed, is_swapped: Some(false), ..Draft::new("", LayerKind::Features) };
    let mut seen = HashSet::new();
    let mut levels = vec![Vec::new(); kinds.len()];
    table.each_row(table.offset(table.sample.len() + 1 - rows.len()), |row| {
        let node = row.clean(labels).into_owned();
        if node.is_empty() || !seen.insert(node.clone()) {
            refuse!("the label {} is empty or stands twice; choose a column with one for each row by `node_column`", quoted(&node));
        }
        if let Some(extra) = row.first_beyond(rows[0].cells.len()) {
            refuse!("this row has more cells than the header: {} is left over; put double quotes around cells that hold the separator", quoted(&extra));
        }
        draft.links.add_node(&node);
        for (&(column, kind), levels) in kinds.iter().zip(&mut levels) {
            match (kind, row.clean(column)) {
                (Variable::Number, cell) if !is_gap(&cell) => match number(&cell, comma) {
                    Ok(value) => draft.links.measure(&node, &name(column), value),
                    Err(_) => refuse!("the column {} holds numbers, but here {}; write a number, or NA", quoted(&name(column)), quoted(&cell)),
                },
                (Variable::Category, cell) if !is_gap(&cell) => levels.push((node.clone(), cell.to_lowercase(), cell.into_owned())),
                _ => {}
            }
        }
        Ok(())
    })?;
    for (&(column, _), cells) in kinds.iter().zip(&levels) {
        // Levels that differ only in letter case are one.
        let mut all =
            Vec::from_iter(cells.iter().map(|(_, key, shown)| (key, shown)).collect::<BTreeSet<_>>());
        all.dedup_by_key(|level| level.0);
        for (key, shown) in all {
            let feature = format!("{}{}{shown}", name(column), Measure::LEVEL_MARK);
            for (node, own, _) in cells {
                draft.links.measure(node, &feature, f64::from(own == key));
            }
        }
    }
    Ok(draft)
}
