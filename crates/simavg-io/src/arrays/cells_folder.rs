//! A folder of 10x Genomics: a sparse matrix with features in its rows, and the labels of both sides.

use std::path::{Path, PathBuf};

use simavg_graph::{LayerKind, Measure};

use super::matrix_market;
use crate::context::Context;
use crate::error::{Result, refuse};
use crate::layers::draft::Draft;
use crate::text::{clean, content_lines};

fn member(folder: &Path, names: &[&str]) -> Option<PathBuf> {
    let paths = names.iter().flat_map(|name| [folder.join(name), folder.join(format!("{name}.gz"))]);
    paths.into_iter().find(|path| path.is_file())
}

/// The matrix in a source that is such a folder.
pub(crate) fn matrix_in(folder: &Path) -> Option<PathBuf> {
    member(folder, &["matrix.mtx"])
}

pub(crate) fn read(context: &mut Context<'_>, matrix: PathBuf) -> Result<Vec<Draft>> {
    let folder = matrix.parent().unwrap_or(&matrix);
    let (Some(features), Some(barcodes)) =
        (member(folder, &["features.tsv", "genes.tsv"]), member(folder, &["barcodes.tsv"]))
    else {
        refuse!(
            "this folder lacks features.tsv or barcodes.tsv; add them, or name matrix.mtx itself, with `features` and `swap`"
        );
    };
    // A gene goes by its symbol, which follows its id.
    let mut labels = |path: PathBuf, column: usize| -> Result<Vec<String>> {
        let text = context.companion(path)?;
        let cell = |line: &str, column: usize| {
            line.split('\t').take(column + 1).last().map(|it| clean(it).into_owned())
        };
        let cells = |column: usize| {
            content_lines(&text, &[]).filter_map(|(_, line)| cell(line, column)).collect::<Vec<_>>()
        };
        let mut labels = cells(column);
        crate::layers::draft::make_distinct(&mut labels, str::to_owned, |at| (at + 1).to_string());
        Ok(labels)
    };
    let labels = [labels(features, 1)?, labels(barcodes, 0)?];
    let text = context.companion(matrix)?;
    let draft = matrix_market::links(context, &text, Some(labels))?;
    Ok(vec![Draft { kind: LayerKind::Features, measure: Measure::Sparse, is_swapped: Some(true), ..draft }])
}
