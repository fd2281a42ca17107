//! A folder of 10x Genomics: a sparse matrix with features in its rows, and the labels of both sides.

use std::path::{Path, PathBuf};

use super::matrix_market;
use super::sparse::Sparse;
use crate::context::Context;
use crate::error::{Result, quoted_list, refuse};
use crate::layers::draft::{Draft, Labels, Nodes, make_distinct};
use crate::text::{clean, content_lines};

const MATRIX: &str = "matrix.mtx";

/// What stands before the name of each matrix in a folder. GEO puts a sample's id there.
pub(crate) fn prefixes(folder: &Path) -> Vec<String> {
    let prefix = |entry: std::fs::DirEntry| {
        let name = entry.file_name().into_string().ok().filter(|name| !name.starts_with('.'))?;
        Some(name.trim_end_matches(".gz").strip_suffix(MATRIX)?.to_owned())
    };
    let mut found: Vec<String> =
        folder.read_dir().into_iter().flatten().flatten().filter_map(prefix).collect();
    found.sort();
    found.dedup();
    if found.iter().any(String::is_empty) { vec![String::new()] } else { found }
}

pub(crate) fn read(context: &mut Context<'_>, folder: &Path, prefixes: &[String]) -> Result<Vec<Draft>> {
    let [prefix] = prefixes else {
        refuse!(
            "this folder holds the matrices of several samples, {}. Give each a folder of its own with its three files, \
             and `pool` them if they are one layer",
            quoted_list(prefixes, 4)
        );
    };
    let member = |names: &[&str]| {
        let spellings =
            names.iter().flat_map(|name| [format!("{prefix}{name}"), format!("{prefix}{name}.gz")]);
        spellings.map(|name| folder.join(name)).find(|path| path.is_file())
    };
    let (Some(matrix), Some(features), Some(barcodes)) =
        (member(&[MATRIX]), member(&["features.tsv", "genes.tsv"]), member(&["barcodes.tsv"]))
    else {
        refuse!(
            "this folder lacks {prefix}features.tsv or {prefix}barcodes.tsv; add them, or name {prefix}{MATRIX} itself, \
             with `features` and `swap`"
        );
    };
    let mut rows = |path: PathBuf| -> Result<Vec<Vec<String>>> {
        let text = context.companion(path)?;
        let cells = |line: &str| line.split('\t').take(3).map(|cell| clean(cell).into_owned()).collect();
        Ok(content_lines(&text, &[]).map(|(_, line)| cells(line)).collect())
    };
    let labels = |rows: &[Vec<String>], column: usize| {
        let mut labels: Vec<String> = rows.iter().map(|row| row[column.min(row.len() - 1)].clone()).collect();
        make_distinct(&mut labels, str::to_owned, |at| (at + 1).to_string());
        labels
    };
    let features = rows(features)?;
    let nodes = labels(&rows(barcodes)?, 0);
    let text = context.companion(matrix.clone())?;
    let mut read =
        matrix_market::parse(context, &text).map_err(|error| error.in_file(&matrix.display().to_string()))?;
    drop(text);
    if read.shape != (features.len(), nodes.len()) {
        let (rows, columns) = read.shape;
        refuse!(
            "the matrix is {rows} x {columns}, but there are {} features and {} barcodes; take the three files from one run",
            features.len(),
            nodes.len()
        );
    }
    for (feature, cell, _) in &mut read.entries {
        std::mem::swap(feature, cell);
    }
    let cells = Sparse {
        nodes,
        // A gene goes by its symbol, which follows its id.
        items: labels(&features, 1),
        types: features.iter().map(|row| row.get(2).cloned().unwrap_or_default()).collect(),
        entries: read.entries,
        labels: Labels::Given,
        orientation: Nodes::InRows,
        is_measured: true,
    };
    cells.into_drafts(context)
}
