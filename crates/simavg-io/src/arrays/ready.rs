//! The ready matrices that `mean` averages.

use super::numpy;
use crate::context::{Context, Found};
use crate::detect::marks;
use crate::error::Result;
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
    let (mut found, mut matrices) = (Found::default(), Vec::new());
    for source in sources {
        let own = matrices_of(&mut Context::new(options, source, &mut found));
        for matrix in own.map_err(|error| error.in_file(&source.shown()))? {
            matrices
                .push(Matrix { name: format!("{} {}", source.shown(), matrix.name).trim().into(), ..matrix });
        }
    }
    let Remarks { notes, warnings } = prepare_matrices(&mut matrices)?;
    Ok((matrices, [found.notes, notes, warnings].concat()))
}

/// What was done to some matrices, and what is doubtful about them.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remarks {
    /// What was done.
    pub notes: Vec<String>,
    /// What is doubtful.
    pub warnings: Vec<String>,
}

/// Mirrors each matrix that is only a triangle, and puts the rows and columns of labelled matrices
/// in the order of the first of them. Matrices without labels stay as they are.
///
/// # Errors
/// If two labelled matrices of one size differ in their labels, or one has a label twice.
pub fn prepare_matrices(matrices: &mut [Matrix]) -> std::result::Result<Remarks, ReadError> {
    let (order, mut remarks) =
        (matrices.iter().find_map(Matrix::labels).map(<[_]>::to_vec), Remarks::default());
    for matrix in &mut *matrices {
        let name = matrix.name.clone();
        let in_order = |matrix: &mut Matrix, order: Option<Vec<String>>| {
            order.map_or(Ok(()), |order| matrix.reorder(order)).map_err(|error| error.in_file(&name))
        };
        // A triangle shows only in the matrix's own order.
        in_order(matrix, matrix.labels().map(<[_]>::to_vec))?;
        remarks.notes.extend(matrix.mirror_triangle().map(|note| format!("{name}: {note}.")));
        remarks.warnings.extend(matrix.doubt_about_blanks().map(|doubt| format!("{name}: {doubt}.")));
        in_order(matrix, order.clone())?;
    }
    if order.is_some() && matrices.iter().any(|matrix| matrix.labels().is_none()) {
        remarks.warnings.push("Some matrices have no labels, and are aligned by position.".into());
    }
    Ok(remarks)
}

fn matrices_of(context: &mut Context<'_>) -> Result<Vec<Matrix>> {
    let (bytes, options) = (context.source.load()?, context.options);
    if bytes.starts_with(marks::NPY) {
        return numpy::read(&bytes);
    }
    let (tables, delimiter) = match workbook::is_workbook(&bytes) {
        true => (workbook::sheets(&bytes)?, Some(b'\t')),
        false => (vec![(String::new(), context.text(bytes)?)], options.delimiter),
    };
    let read = |(name, text): (String, String)| {
        let table = Table::new(&text, delimiter).or_else(|error| {
            if is_number(text.trim()) { Table::new(&text, Some(b';')) } else { Err(error) }
        })?;
        Ok(Matrix { name, ..grid::read(&table, options)? })
    };
    tables.into_iter().map(read).collect()
}
