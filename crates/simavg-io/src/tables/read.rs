//! From a table to its layers: look, decide, then do.

use super::layout::Layout;
use super::profile::{Form, Profile};
use super::profiler::Profiler;
use super::rows::Table;
use super::rules::Kind;
use super::verdict::{Verdict, verdict};
use super::{clinical, columns, first_look, grid, header, links, long};
use crate::arrays::among_nodes::Square;
use crate::arrays::dense;
use crate::context::{Context, TextFormat};
use crate::error::{Result, refuse};
use crate::exports::tabular::Export;
use crate::layers::draft::{Draft, Labels, Nodes};
use crate::networks::{edges, vosviewer};
use crate::notes::FileNote;
use crate::wishes::Wishes;
use crate::{Format, Matrix, Source};

pub(crate) const FORMAT: TextFormat = TextFormat {
    chosen_by: &[Format::Table, Format::Incidence, Format::Similarity, Format::Scopus],
    recognises: |_| false,
    claims: |_, _| false,
    read: |context, text| read(context, &Table::new(text, context.options.delimiter)?),
};

/// Any table, also one that is a database's export or VOSviewer's network.
pub(crate) fn read(context: &mut Context<'_>, table: &Table<'_>) -> Result<Vec<Draft>> {
    let options = context.options;
    let columns_chosen = columns::chosen(options).next().is_some();

    // Whoever names an export's own columns wants it read as any other table.
    let is_wanted = |export: &Export<'_>| {
        !columns_chosen || !columns::chosen(options).all(|name| export.has_column(name))
    };
    match (options.format, Export::find(table).filter(is_wanted)) {
        (None | Some(Format::Scopus | Format::Wos), Some(export)) => {
            header::note_title(context, table, export.top);
            return export.records(context).map(|records| context.add_records(records));
        }
        (Some(Format::Scopus | Format::Wos), None) => {
            refuse!("no row has an export's column names, such as Authors, Title and Source title")
        }
        _ => {}
    }
    if options.format.is_none()
        && !columns_chosen
        && let Some(drafts) = vosviewer::network(context, table)?
    {
        return Ok(drafts);
    }
    read_as(context, table, Form::Table)
}

pub(super) fn read_as(context: &mut Context<'_>, table: &Table<'_>, form: Form) -> Result<Vec<Draft>> {
    context.found.met.table = true;
    context.found.met.text_table |= !table.is_typed();
    let wishes = context.wishes();
    let (mut profile, square) = look(table, &wishes, form)?;
    profile.is_measured = context.source.is_measured;
    let Verdict { rule, layout } = verdict(&profile, &wishes)?;
    let mut drafts = match rule.kind {
        Kind::Edges => edges::read(context, table.source_text())?,
        Kind::Links => {
            if wishes.features.is_given() {
                context.note(FileNote::NotFeatures);
            }
            links::read(context, table, &profile)?
        }
        Kind::Long => long::read(context, table, &profile)?,
        Kind::Clinical => vec![clinical::read(context, table, &profile, &layout)?],
        Kind::Distances => {
            vec![dense::draft(grid::read_distances(table, &profile, &layout)?, rule, context)?]
        }
        Kind::Similarities | Kind::Adjacency => {
            let matrix = square.unwrap_or_else(|| grid::read_square(table, &profile, &layout))?;
            vec![dense::draft(matrix, rule, context)?]
        }
        Kind::Measurements | Kind::Counts | Kind::Incidence => {
            let matrix = grid::read_values(table, &profile, &layout)?;
            grid::remark(context, &profile, &layout, &matrix);
            vec![dense::draft(matrix, rule, context)?]
        }
    };
    let is_list = matches!(rule.kind, Kind::Edges | Kind::Links | Kind::Long);
    if !is_list {
        header::note_title(context, table, profile.title_rows());
        grid::remark_on_left_out(context, &profile, &layout);
    }
    for draft in &mut drafts {
        draft.rule.get_or_insert(rule);
        if !is_list {
            describe_sides(draft, &profile, &layout, context.source);
        }
    }
    Ok(drafts)
}

/// Notes where a matrix has its nodes, and what names its rows and its columns.
fn describe_sides(draft: &mut Draft, profile: &Profile, layout: &Layout, source: &Source) {
    let counting = if source.is_numbered { Labels::None } else { Labels::RowNumbers };
    let counts_from =
        |first: usize| draft.links.nodes().zip(first..).all(|(node, row)| node.parse() == Ok(row));
    draft.labels = match layout.labels[..] {
        [] => Labels::None,
        [column] if profile.is_row_numbers(column) && (counts_from(0) || counts_from(1)) => counting,
        _ => Labels::Given,
    };
    draft.item_labels = match (profile.names.is_empty(), profile.has_names()) {
        (true, _) => Labels::None,
        (false, false) => counting,
        (false, true) => Labels::Given,
    };
    let is_among_nodes = matches!(
        draft.rule.map(|rule| rule.kind),
        Some(Kind::Adjacency | Kind::Similarities | Kind::Distances)
    );
    if is_among_nodes && draft.labels == Labels::None && profile.has_names() {
        draft.labels = Labels::Given;
    }
    if profile.form == Form::Samples {
        draft.nodes = Nodes::InColumns;
    }
    if let [column] = layout.labels[..] {
        draft.node_column = Some(profile.name(column).into());
    }
    draft.has_noted_repeats = true;
}

/// The profile, and the table as a matrix among nodes if it could be one.
fn look(table: &Table<'_>, wishes: &Wishes<'_>, form: Form) -> Result<(Profile, Option<Result<Matrix>>)> {
    let profiler = Profiler::new(table, wishes, form);
    if let Some(profile) = first_look::at_plain_list(table, &profiler, wishes)? {
        return Ok((profile, None));
    }
    let mut profile = profiler.of_all_rows()?;
    let layout = Layout::of_numbers(&profile, wishes);
    let may_be_square =
        profile.rows.abs_diff(layout.numbers.len()) <= 2 || 2 * profile.headed_rows > profile.rows;
    if form != Form::Table || !may_be_square {
        return Ok((profile, None));
    }
    let read = if wishes.distances.is_given() { grid::read_distances } else { grid::read_square };
    let matrix = read(table, &profile, &layout);
    profile.square = match &matrix {
        Ok(matrix) => Some(Square::of(matrix)),
        // Labels on both sides show what was meant, so the faulty cell is refused.
        Err(_) if 2 * profile.headed_rows > profile.rows.max(layout.numbers.len()) => Some(Square::FAULTY),
        Err(_) => None,
    };
    Ok((profile, if wishes.distances.is_given() { None } else { Some(matrix) }))
}
