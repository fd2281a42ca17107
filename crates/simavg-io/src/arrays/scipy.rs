//! A sparse matrix as `scipy.sparse.save_npz` writes it. Rows are nodes.

use std::io::{Cursor, Read};

use super::numpy;
use super::sparse::Sparse;
use crate::context::Context;
use crate::error::{ReadError, Result, refuse};
use crate::layers::draft::{Draft, Labels};
use crate::source::expansion_limit;
use crate::tables::workbook;
use crate::text::numbered;

pub(crate) fn is_npz(bytes: &[u8]) -> bool {
    zip::ZipArchive::new(Cursor::new(bytes)).is_ok_and(|mut archive| {
        archive.by_index_raw(0).is_ok_and(|member| member.name_raw().ends_with(b".npy"))
    })
}

pub(crate) fn read(context: &mut Context<'_>, bytes: &[u8]) -> Result<Vec<Draft>> {
    workbook::check_size(bytes, expansion_limit(bytes.len()))?;
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(ReadError::of)?;
    let mut member = |name: &str| {
        let mut contents = Vec::new();
        match archive
            .by_name(&format!("{name}.npy"))
            .ok()
            .and_then(|mut file| file.read_to_end(&mut contents).ok())
        {
            Some(_) => Ok(contents),
            None => refuse!(
                "this .npz file holds no sparse matrix in CSR, CSC or COO form; write one with \
                 scipy.sparse.save_npz(FILE, matrix.tocsr()), or each dense array with numpy.save"
            ),
        }
    };
    // Old releases of SciPy wrote the name in four bytes a letter.
    let layout: Vec<u8> = member("format")?.into_iter().filter(|&byte| byte != 0).collect();
    let mut array = |name: &str| numpy::vector(&member(name)?);
    let [rows, columns] = match array("shape")?[..] {
        [rows, columns] => [rows as usize, columns as usize],
        _ => refuse!("the sparse array does not have two dimensions"),
    };
    let values = array("data")?;
    let (row_places, column_places) = match &layout[layout.len().saturating_sub(3)..] {
        b"csr" => (owners(&array("indptr")?, values.len())?, array("indices")?),
        b"csc" => (array("indices")?, owners(&array("indptr")?, values.len())?),
        _ => (array("row")?, array("col")?),
    };
    context.declare(rows.max(columns), 1)?;
    let mut entries = Vec::with_capacity(values.len());
    for (at, &value) in values.iter().enumerate() {
        let place = |places: &[f64], count: usize| {
            places.get(at).filter(|&&place| place >= 0.0 && place < count as f64).map(|&place| place as u32)
        };
        match (place(&row_places, rows), place(&column_places, columns)) {
            (Some(node), Some(item)) if value.is_finite() => entries.push((node, item, value)),
            _ => refuse!("entry {} of the sparse matrix lies outside it, or is not finite", at + 1),
        }
    }
    Sparse {
        nodes: numbered(rows),
        items: numbered(columns),
        entries,
        labels: Labels::None,
        ..Sparse::default()
    }
    .into_drafts(context)
}

/// For each entry of a compressed matrix, the row or column whose span it lies in.
fn owners(offsets: &[f64], entries: usize) -> Result<Vec<f64>> {
    if offsets.first() != Some(&0.0) || offsets.last() != Some(&(entries as f64)) || !offsets.is_sorted() {
        refuse!("the offsets of the sparse matrix do not fit its entries");
    }
    let spans = offsets.windows(2).enumerate();
    Ok(spans
        .flat_map(|(owner, span)| std::iter::repeat_n(owner as f64, (span[1] - span[0]) as usize))
        .collect())
}
