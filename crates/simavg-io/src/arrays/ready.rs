//! The ready matrices that `mean` averages.

use simavg_message::{Message, Messages};

use super::numpy;
use crate::context::{Context, Found};
use crate::detect::marks;
use crate::error::Result;
use crate::notes::Note;
use crate::tables::parquet::{Loaded, Parquet};
use crate::tables::rows::Table;
use crate::tables::{grid, workbook};
use crate::text::is_number;
use crate::{Matrix, ReadError, ReadOptions, Source};

/// Reads the matrices of tables, workbooks and `.npy` files, prepares them as [`prepare_matrices`]
/// does, and returns them with notes and warnings.
///
/// # Errors
/// If a file holds no matrix, or the labels of two differ.
pub fn read_matrices(
    sources: &[Source],
    options: &ReadOptions,
) -> std::result::Result<(Vec<Matrix>, Vec<String>), ReadError> {
    let (mut matrices, mut messages) = read_matrices_as_given(sources, options)?;
    messages.extend(prepare_matrices(&mut matrices)?.messages);
    Ok((matrices, messages.iter().map(|message| message.text().into()).collect()))
}

/// Reads the matrices without preparing them, and returns them with what was guessed on the way.
///
/// # Errors
/// If a file holds no matrix.
pub fn read_matrices_as_given(
    sources: &[Source],
    options: &ReadOptions,
) -> std::result::Result<(Vec<Matrix>, Vec<Message>), ReadError> {
    let mut found = Found::default();
    let mut matrices = Vec::new();
    for source in sources {
        let own = matrices_of(&mut Context::new(options, source, &mut found));
        for matrix in own.map_err(|error| error.in_file(&source.shown()))? {
            matrices
                .push(Matrix { name: format!("{} {}", source.shown(), matrix.name).trim().into(), ..matrix });
        }
    }
    Ok((matrices, found.messages))
}

/// What was done to some matrices, and what is doubtful about them.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remarks {
    /// What was done.
    pub notes: Vec<String>,
    /// What is doubtful.
    pub warnings: Vec<String>,
    /// Both, as data.
    pub messages: Vec<Message>,
}

/// Mirrors each matrix that is only a triangle, and puts the rows and columns of labelled matrices
/// in the order of the first of them. Matrices without labels stay as they are.
///
/// # Errors
/// If two labelled matrices of one size differ in their labels, or one has a label twice.
pub fn prepare_matrices(matrices: &mut [Matrix]) -> std::result::Result<Remarks, ReadError> {
    let order = matrices.iter().find_map(Matrix::labels).map(<[_]>::to_vec);
    let mut said = Messages::default();
    for matrix in &mut *matrices {
        let name = matrix.name.clone();
        let in_order = |matrix: &mut Matrix, order: Option<Vec<String>>| {
            order.map_or(Ok(()), |order| matrix.reorder(order)).map_err(|error| error.in_file(&name))
        };
        // A triangle shows only in the matrix's own order.
        in_order(matrix, matrix.labels().map(<[_]>::to_vec))?;
        said.extend(matrix.mirror_triangle().map(|note| note.about(&name)));
        said.extend(matrix.doubt_about_blanks().map(|doubt| doubt.about(&name)));
        in_order(matrix, order.clone())?;
    }
    if order.is_some() && matrices.iter().any(|matrix| matrix.labels().is_none()) {
        said.push(Note::AlignedByPosition);
    }
    Ok(Remarks { notes: said.notes().into(), warnings: said.warnings().into(), messages: said.all().into() })
}

fn matrices_of(context: &mut Context<'_>) -> Result<Vec<Matrix>> {
    let options = context.options;
    let (tables, delimiter) = match Parquet::or_bytes(context.source)? {
        Loaded::Parquet(table) => (vec![(String::new(), table.as_text(options.decimal_comma)?)], Some(b'\t')),
        Loaded::Bytes(bytes) if bytes.starts_with(marks::NPY) => return numpy::read(&bytes),
        Loaded::Bytes(bytes) if workbook::is_workbook(&bytes) => {
            (workbook::sheets(&bytes, options.decimal_comma)?, Some(b'\t'))
        }
        Loaded::Bytes(bytes) => (vec![(String::new(), context.text(bytes)?)], options.delimiter),
    };
    let read = |(name, text): (String, String)| {
        let table = Table::new(&text, delimiter).or_else(|error| {
            if is_number(text.trim()) { Table::new(&text, Some(b';')) } else { Err(error) }
        })?;
        Ok(Matrix { name, ..grid::read_ready(&table, options)? })
    };
    tables.into_iter().map(read).collect()
}
