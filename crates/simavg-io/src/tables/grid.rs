//! The cells of a table with a row for each node, as a matrix.

use std::collections::HashSet;

use rayon::prelude::*;

use super::cells::Cells;
use super::declared::Role;
use super::layout::Layout;
use super::profile::{Form, Profile};
use super::profiler::Profiler;
use super::rows::Table;
use super::typed::Wanted;
use super::verdict::verdict;
use super::{rules, words};
use crate::context::Context;
use crate::error::{ReadError, Result, quoted, refuse};
use crate::notes::FileNote;
use crate::text::{is_missing, number, truth};
use crate::wishes::{Wish, Wishes};
use crate::{Matrix, ReadOptions};

/// Which gaps a table may have, besides blank cells.
#[derive(Clone, Copy, PartialEq)]
enum Gaps {
    None,
    /// Cells such as `NA`.
    Marked,
    /// Those, and rows that end after the diagonal.
    OfTriangle,
}

/// Any values, with NaN for each gap.
pub(super) fn read_values(table: &Table<'_>, profile: &Profile, layout: &Layout) -> Result<Matrix> {
    read_cells(table, profile, layout, Gaps::Marked)
}

/// A triangle may have `NA`, or nothing at all, in place of its mirror image. No other matrix among nodes may.
pub(super) fn read_square(table: &Table<'_>, profile: &Profile, layout: &Layout) -> Result<Matrix> {
    let is_triangle = |matrix: &Matrix| {
        matrix.lone_triangle().is_some() && matrix.blanks == matrix.rows() * (matrix.rows() - 1) / 2
    };
    let read = |gaps| among_nodes(read_cells(table, profile, layout, gaps)?, profile, layout);
    read(Gaps::None).or_else(|fault| read(Gaps::OfTriangle).ok().filter(is_triangle).ok_or(fault))
}

/// A triangle of distances has no diagonal to show what it is, so its gaps are left to the caller.
pub(super) fn read_distances(table: &Table<'_>, profile: &Profile, layout: &Layout) -> Result<Matrix> {
    among_nodes(read_cells(table, profile, layout, Gaps::OfTriangle)?, profile, layout)
}

/// A table that is known to be a ready matrix, so that no column is left out.
pub(crate) fn read_ready(table: &Table<'_>, options: &ReadOptions) -> Result<Matrix> {
    let wishes = Wishes::new(options, "", None);
    let profile = Profiler::new(table, &wishes, Form::Table).of_all_rows()?;
    let mut layout = Layout::of_numbers(&profile, &wishes);
    if profile.names.is_empty() && profile.columns[0].words == 0 && profile.rows == profile.columns.len() {
        layout.numbers.append(&mut layout.labels);
    }
    layout.numbers.append(&mut layout.left_out);
    layout.numbers.sort_unstable();
    read_square(table, &profile, &layout)
}

/// A row's label, or `None` if the table has no labels.
pub(super) fn label(row: Cells<'_>, layout: &Layout) -> Result<Option<String>> {
    let parts: Vec<_> = layout.labels.iter().map(|&column| row.clean(column)).collect();
    if parts.is_empty() {
        return Ok(None);
    }
    if parts.iter().all(|part| part.is_empty()) {
        refuse!("this row has no label; give it one, or remove it");
    }
    Ok(Some(parts.join(" ")))
}

fn read_cells(table: &Table<'_>, profile: &Profile, layout: &Layout, gaps: Gaps) -> Result<Matrix> {
    let width = profile.columns.len();
    // A triangle has half of the cells, so a few bytes cannot stand for a huge matrix.
    let may_end_early = gaps == Gaps::OfTriangle && profile.rows.saturating_mul(width) / 4 <= table.end();
    let used = [&layout.labels[..], &layout.numbers].concat();
    let entry = |row: Cells<'_>, column: usize| {
        if let Some(value) = row.value(column) {
            return Ok(value);
        }
        let cell = row.clean(column);
        let cell = cell.trim_start_matches('\'');
        if cell.is_empty() || (gaps != Gaps::None && is_missing(cell)) {
            return Ok(f64::NAN);
        }
        truth(cell).map_or_else(|| number(cell, layout.decimal_comma), Ok).map_err(|cause| {
            ReadError::new(format!("in column {}, {cause}", quoted(&layout.name(profile, column))))
        })
    };
    let of_piece = |piece| {
        let mut labels = Vec::new();
        let mut values = Vec::new();
        table.each_row_in(piece, Wanted::Only(&used), |row| {
            if row.len() < width && !may_end_early {
                refuse!(
                    "this row has {} cells, but another has {width}; leave a gap as an empty cell or NA",
                    row.len()
                );
            }
            labels.extend(label(row, layout)?);
            for &column in &layout.numbers {
                values.push(entry(row, column)?);
            }
            Ok(())
        })?;
        Ok((labels, values))
    };
    let pieces: Vec<Result<_>> =
        table.pieces(table.offset(profile.start)).into_par_iter().map(of_piece).collect();
    let mut labels = Vec::new();
    let mut values = Vec::with_capacity(pieces.iter().flatten().map(|(_, it)| it.len()).sum());
    for piece in pieces {
        let (own_labels, own_values) = piece?;
        labels.extend(own_labels);
        values.extend(own_values);
    }
    if values.is_empty() {
        refuse!("the table has no row with values below its header");
    }
    Ok(Matrix {
        name: String::new(),
        shape: (values.len() / layout.numbers.len(), layout.numbers.len()),
        row_labels: if layout.labels.is_empty() { None } else { Some(labels) },
        column_labels: if profile.names.is_empty() {
            None
        } else {
            Some(layout.names(profile, &layout.numbers))
        },
        blanks: 0,
        values,
    })
}

/// The same matrix with 0 in its gaps, and with one set of labels where both sides are meant to have it.
fn among_nodes(mut matrix: Matrix, profile: &Profile, layout: &Layout) -> Result<Matrix> {
    matrix.fill_gaps();
    for labels in [&matrix.row_labels, &matrix.column_labels].into_iter().flatten() {
        let mut seen = HashSet::new();
        if let Some(label) = labels.iter().find(|label| !seen.insert(*label)) {
            refuse!(
                "the matrix has the label {} twice; each row and column needs its own. If it is a list of links, say `format=table`",
                quoted(label)
            );
        }
    }
    let (Some(rows), Some(columns)) = (&matrix.row_labels, &matrix.column_labels) else { return Ok(matrix) };
    if !matrix.is_square() {
        return Ok(matrix);
    }
    // R turns the column labels into `Moss.Letters`, `X2020` or `V1`, and leaves the row labels alone.
    let is_mangled = |(row, column): (&String, &String)| {
        let legal = row.replace(|c: char| !c.is_alphanumeric() && c != '_', ".");
        *column == legal || column.strip_prefix('X') == Some(&legal)
    };
    let is_numbered =
        |(column, number): (&String, usize)| column.strip_prefix(['V', 'X']) == Some(&number.to_string());
    let is_symmetric = || (0..rows.len()).all(|i| (0..i).all(|j| matrix.at(i, j) == matrix.at(j, i)));
    let counts_rows =
        layout.labels.iter().all(|&it| profile.is_row_numbers(it) && profile.columns[it].counts_rows());
    if rows.iter().zip(columns).all(is_mangled)
        || (columns.iter().zip(1..).all(is_numbered) && is_symmetric())
    {
        matrix.column_labels = matrix.row_labels.clone();
    } else if counts_rows
        && profile.has_names()
        && !columns.iter().all(|it| rows.contains(it))
        && is_symmetric()
    {
        matrix.row_labels = matrix.column_labels.clone();
    }
    Ok(matrix)
}

/// Says which column became the labels.
pub(super) fn remark_on_labels(context: &mut Context<'_>, profile: &Profile, layout: &Layout) {
    match layout.labels[..] {
        [] => context.note(FileNote::UnlabelledRows),
        [column, ..] if profile.columns[column].declared.role == Role::RowNumbers => {
            context.note(FileNote::IndexAsLabels);
        }
        [column, ..] if profile.columns[column].declared.role == Role::Index => {}
        _ if profile.form == Form::Samples || context.options.node_column.is_some() => {}
        [0] if profile.columns[0].words > 0 || (!profile.names.is_empty() && profile.name(0).is_empty()) => {}
        [0] if words::names_ids(profile.name(0)) => {}
        [0] => context.note(FileNote::NumbersAsLabels),
        [column, ..] => context.note(FileNote::LabelColumn { name: layout.name(profile, column) }),
    }
}

pub(super) fn remark_on_left_out(context: &mut Context<'_>, profile: &Profile, layout: &Layout) {
    if layout.left_out.is_empty() {
        return;
    }
    let mut with_gower = context.wishes();
    with_gower.categories = Wish::Named;
    let would_count = layout.categories.is_empty()
        && !with_gower.swap.is_given()
        && verdict(profile, &with_gower).is_ok_and(|it| it.rule == rules::CLINICAL);
    let counting = if would_count { Some(with_gower.layer) } else { None };
    context.note(FileNote::TextColumns { names: layout.names(profile, &layout.left_out), counting });
}

/// Says that, and what is doubtful about the labels.
pub(super) fn remark(context: &mut Context<'_>, profile: &Profile, layout: &Layout, matrix: &Matrix) {
    if profile.names.is_empty() && !layout.labels.is_empty() && context.options.header.is_none() {
        context.note(FileNote::FirstRowIsData { reason: "it holds numbers as the others do" });
    }
    remark_on_labels(context, profile, layout);
    for (side, labels) in [("row", &matrix.row_labels), ("column", &matrix.column_labels)] {
        let Some(labels) = labels else { continue };
        let is_total = |label: &&String| words::is_among(label, words::TOTALS);
        // Columns have an order, and rows have none.
        let total =
            if side == "row" { labels.iter().filter(is_total).min() } else { labels.last().filter(is_total) };
        if let Some(label) = total {
            context.note(FileNote::Total { side, label: label.clone() });
        }
        let mut seen = foldhash::HashSet::default();
        let repeated: Vec<&String> = labels.iter().filter(|&label| !seen.insert(label)).collect();
        if let Some(&example) = repeated.iter().min() {
            context.note(FileNote::RepeatedLabels {
                side,
                repeats: repeated.len(),
                example: example.clone(),
            });
        }
    }
}
