//! Tables below lines that only their own program reads: GCT, GEO's series matrix, cBioPortal's clinical files.
//!
//! Those lines are blanked, so that errors keep their line numbers.

use super::profile::Form;
use super::read::read_as;
use super::rows::Table;
use crate::context::{Context, TextFormat};
use crate::error::{Result, refuse};
use crate::layers::draft::Draft;
use crate::notes::FileNote;

pub(crate) const FORMAT: TextFormat = TextFormat {
    chosen_by: &[],
    recognises: |text| is_gct(text) || is_geo(text) || is_clinical(text),
    claims: |_, _| false,
    read,
};

fn is_gct(text: &str) -> bool {
    text.starts_with("#1.") && matches!(text.split_whitespace().next(), Some("#1.2" | "#1.3"))
}

fn is_geo(text: &str) -> bool {
    text.starts_with('!') && text.contains("!series_matrix_table_begin")
}

/// A clinical file's lines that start with a hash lie among this many.
const FIRST_LINES: usize = 10;

/// One of those lines has the columns' types, the first of which is that of the ids.
fn is_clinical(text: &str) -> bool {
    text.lines().take(FIRST_LINES).any(|line| line.trim_start_matches('"').starts_with("#STRING"))
}

fn without_lines(text: &str, is_left_out: impl Fn(usize, &str) -> bool) -> String {
    let kept =
        text.lines().enumerate().map(|(number, line)| if is_left_out(number, line) { "" } else { line });
    kept.flat_map(|line| [line, "\n"]).collect()
}

fn read(context: &mut Context<'_>, text: &str) -> Result<Vec<Draft>> {
    let (format, text, shape) = if is_gct(text) {
        let (table, shape) = gct_table(text)?;
        ("GCT", table, Some(shape))
    } else if is_geo(text) {
        if !text.contains("!series_matrix_table_end") {
            refuse!(
                "the line !series_matrix_table_end is missing, so the file is cut short; download it again"
            );
        }
        ("GEO", without_lines(text, |_, line| line.starts_with('!')), None)
    } else {
        context.note(FileNote::Preamble { format: "cBioPortal" });
        let marked = text
            .lines()
            .take(FIRST_LINES)
            .zip(1..)
            .filter(|(line, _)| line.trim_start_matches('"').starts_with('#'));
        let above = marked.last().map_or(0, |(_, number)| number);
        let text = without_lines(text, |number, _| number < above);
        let table = Table::new(&text, context.options.delimiter)?;
        return read_as(context, &table, Form::Clinical);
    };
    context.note(FileNote::Preamble { format });
    let table = Table::new(&text, Some(b'\t'))?;

    if table.first_rows.len() < 2 {
        refuse!("its table has no rows; for sequencing data, GEO has the counts in supplementary files");
    }
    if let Some((features, samples)) = shape {
        let found = (
            text.lines().filter(|line| !line.trim().is_empty()).count() - 1,
            table.first_rows[0].cells.len() - 1,
        );
        if found != (features, samples) {
            let (rows, columns) = found;
            refuse!(
                "its second line declares {features} features of {samples} samples, but it has {rows} of {columns}; the file may be cut short"
            );
        }
    }
    read_as(context, &table, Form::Samples)
}

/// The table without the annotations of rows and columns, and the shape that it declares.
fn gct_table(text: &str) -> Result<(String, (usize, usize))> {
    let sizes: Option<Vec<usize>> =
        text.lines().nth(1).and_then(|line| line.split_whitespace().map(|it| it.parse().ok()).collect());
    let (shape, about_rows, about_columns) = match sizes.as_deref() {
        Some(&[rows, columns]) => ((rows, columns), 1, 0),
        Some(&[rows, columns, about_rows, about_columns]) => ((rows, columns), about_rows, about_columns),
        _ => refuse!(
            "the second line of a GCT file must have the numbers of its rows and columns, with tabs between"
        ),
    };
    let mut table = String::with_capacity(text.len());
    for (number, line) in text.lines().enumerate() {
        if number == 2 || number.checked_sub(3).is_some_and(|row| row >= about_columns) {
            let mut cells = line.split('\t');
            table.extend(cells.next());
            table.extend(cells.skip(about_rows).flat_map(|cell| ["\t", cell]));
        }
        table.push('\n');
    }
    Ok((table, shape))
}
