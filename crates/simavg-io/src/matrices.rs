//! The ready matrices that `mean` averages.

use crate::cell::is_number;
use crate::context::{Context, Found};
use crate::error::Result;
use crate::formats::{npy, xlsx};
use crate::table::{grid, rows::Table};
use crate::{Matrix, ReadError, ReadOptions, Source};

/// Reads the matrices of tables, workbooks and `.npy` files, aligns them as [`align_matrices`]
/// does, and returns them with notes.
///
/// # Errors
/// If a file holds no matrix, or the labels of two differ.
pub fn read_matrices(
    sources: &[Source],
    options: &ReadOptions,
) -> std::result::Result<(Vec<Matrix>, Vec<String>), ReadError> {
    let (mut found, mut matrices) = (Found::default(), Vec::new());
    for source in sources {
        let own = matrices_of(&mut Context { options, source, found: &mut found });
        for matrix in own.map_err(|error| error.in_file(&source.shown()))? {
            matrices
                .push(Matrix { name: format!("{} {}", source.shown(), matrix.name).trim().into(), ..matrix });
        }
    }
    found.notes.extend(align_matrices(&mut matrices)?);
    Ok((matrices, found.notes))
}

/// Puts the rows and columns of labelled matrices in the order of the first of them. Returns a
/// note if others have no labels, and so stay as they are.
///
/// # Errors
/// If two labelled matrices of one size differ in their labels, or one has a label twice.
pub fn align_matrices(matrices: &mut [Matrix]) -> std::result::Result<Option<String>, ReadError> {
    let Some(order) = matrices.iter().find_map(Matrix::labels).map(<[_]>::to_vec) else { return Ok(None) };
    for matrix in &mut *matrices {
        matrix.reorder(order.clone()).map_err(|error| error.in_file(&matrix.name))?;
    }
    let some_lack_labels = matrices.iter().any(|matrix| matrix.labels().is_none());
    Ok(some_lack_labels.then(|| "Some matrices have no labels, and are aligned by position.".into()))
}

fn matrices_of(context: &mut Context<'_>) -> Result<Vec<Matrix>> {
    let (bytes, options) = (context.source.load()?, context.options);
    if bytes.starts_with(npy::MAGIC) {
        return npy::read(&bytes);
    }
    let (tables, delimiter) = match bytes.starts_with(xlsx::MAGIC) {
        true => (xlsx::sheets(&bytes)?, Some(b'\t')),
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
