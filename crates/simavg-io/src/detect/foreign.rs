//! Formats that simavg knows by sight but does not read. None of them may pass for a table.

use std::path::Path;

use crate::error::{Result, refuse};
use crate::text::{begins_with, first_line};

const HDF5: &[u8] = b"\x89HDF\r\n";
const UNPACK: &str = "unpack it, and give the files inside";

/// A place in the file, the bytes there, what the file then is, and the way out.
const BINARY: &[(usize, &[u8], &str, &str)] = &[
    (
        0,
        b"MATLAB ",
        "a MATLAB file",
        "load it with scipy.io.loadmat, and write each layer with scipy.io.mmwrite; or in MATLAB, with writematrix",
    ),
    (0, HDF5, "an HDF5 file", "load each layer with h5py, and pass it to simavg.aggregate with its labels"),
    (0, b"PARE\x15", "an encrypted Parquet file", "write it again without encryption"),
    (0, b"ARROW1\0", "a Feather file", "write it as CSV: pandas.read_feather(FILE).to_csv(NEW, index=False)"),
    (
        0,
        b"SQLite format 3\0",
        "an SQLite database",
        "write a table as CSV: sqlite3 -header -csv FILE 'select * from TABLE'",
    ),
    (0, b"RDX3\n", "an R workspace", "load it in R, and write each layer with write.csv"),
    (0, b"RDX2\n", "an R workspace", "load it in R, and write each layer with write.csv"),
    (0, b"\x80\x04\x95", "a Python pickle", "load it in Python, and pass the object to simavg.aggregate"),
    (0, b"\x80\x05\x95", "a Python pickle", "load it in Python, and pass the object to simavg.aggregate"),
    (0, b"%PDF-", "a PDF document", "export the data as CSV"),
    (0, b"\x89PNG\r\n", "a picture", "give the data that it shows"),
    (0, b"\xff\xd8\xff", "a picture", "give the data that it shows"),
    (4, b"1AY&SY", "a bzip2 archive", UNPACK),
    (0, b"\xfd7zXZ\0", "an xz archive", UNPACK),
    (0, b"\x28\xb5\x2f\xfd", "a Zstandard archive", UNPACK),
    (0, b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (0, b"Rar!\x1a", "a RAR archive", UNPACK),
    (257, b"ustar\0", "a tar archive", UNPACK),
    (257, b"ustar  \0", "a tar archive", UNPACK),
];

/// Refuses the files of scanpy, muon, Cell Ranger and R by their first bytes, with code that reads them.
pub(crate) fn refuse_laboratory_file(start: &[u8], path: &Path) -> Result<()> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    // Both languages read a string as JSON writes it.
    let literal = |path: &Path| serde_json::Value::from(path.to_string_lossy()).to_string();
    let file = literal(path);
    let in_python = |what: &str, package: &str, call: &str| {
        refuse!(Unsupported: "this is {what}, which simavg reads only through Python. For raw counts, add \
            transform=\"log-cpm\" to the call:\n  import {package}, simavg\n  \
            simavg.aggregate({package}.{call}).save(\"out\")")
    };
    let is_packed_or_plain_r = [&b"X\n"[..], b"A\n", b"BZh", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"]
        .iter()
        .any(|it| start.starts_with(it));
    match (extension.as_str(), start.starts_with(HDF5)) {
        ("h5ad", true) => in_python("an AnnData file", "anndata", &format!("read_h5ad({file})")),
        // A MuData file begins with a block of text.
        ("h5mu", is_hdf5) if is_hdf5 || start.starts_with(b"MuData") => {
            in_python("a MuData file", "mudata", &format!("read_h5mu({file})"))
        }
        ("h5", true) => in_python(
            "an HDF5 file such as Cell Ranger writes",
            "scanpy",
            &format!("read_10x_h5({file}, gex_only=False)"),
        ),
        _ if start.starts_with(b"X\n\0\0\0") || (extension == "rds" && is_packed_or_plain_r) => {
            refuse!(Unsupported:
                "this is an R data file, which simavg does not read. These lines of R write a table, a matrix, or the cells of a Seurat \
                 or Bioconductor object as CSV:\n  library(Matrix); x <- readRDS({file}); \
                 if (inherits(x, \"Seurat\")) x <- t(SeuratObject::GetAssayData(x)); \
                 if (inherits(x, \"SummarizedExperiment\")) x <- t(SummarizedExperiment::assay(x))\n  \
                 write.csv(if (is.data.frame(x)) x else as.matrix(x), {})",
                literal(&path.with_extension("csv"))
            )
        }
        _ => Ok(()),
    }
}

pub(crate) fn refuse_binary(bytes: &[u8]) -> Result<()> {
    // A table may well start with the word MATLAB, but not go on like this.
    let is_prose =
        bytes.starts_with(b"MATLAB ") && !bytes.get(11..).is_some_and(|rest| rest.starts_with(b"MAT-file"));
    match BINARY
        .iter()
        .find(|(place, mark, ..)| bytes.get(*place..).is_some_and(|rest| rest.starts_with(mark)))
    {
        Some((_, _, what, way_out)) if !is_prose => {
            refuse!(Unsupported: "this is {what}, which simavg does not read; {way_out}")
        }
        _ => Ok(()),
    }
}

pub(crate) fn refuse_text(text: &str) -> Result<()> {
    let first = first_line(text, &["//"]);
    if first.starts_with("%0 ") || (first.starts_with("RT ") && text.contains("\nT1 ")) {
        refuse!(Unsupported: "these are EndNote or RefWorks records, which simavg does not read; export them as RIS");
    }
    if begins_with(first, &[], &["digraph", "graph", "strict "]) && first.contains('{') {
        refuse!(Unsupported: "this is a Graphviz file, which simavg does not read; write the network as GraphML or GML");
    }
    let after_declaration = text.trim_start().strip_prefix("<?xml").and_then(|rest| rest.split_once("?>"));
    let markup = after_declaration.map_or(first, |(_, rest)| first_line(rest, &[]));
    if begins_with(markup, &[], &["<svg", "<!doctype svg", "<html", "<!doctype html"]) {
        refuse!(Unsupported: "this is a picture or a web page, which simavg does not read; give the data that it shows");
    }
    if begins_with(first, &[], &["nodedef>"]) {
        refuse!(Unsupported: "this is a GDF file, which simavg does not read; write the network as GEXF");
    }
    Ok(())
}
