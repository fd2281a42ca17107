//! Formats that simavg knows by sight but does not read. None of them may pass for a table.

use crate::error::{Result, refuse};
use crate::text::{begins_with, first_line};

const UNPACK: &str = "unpack it, and give the files inside";

/// A place in the file, the bytes there, what the file then is, and the way out.
const BINARY: &[(usize, &[u8], &str, &str)] = &[
    (
        0,
        b"MATLAB ",
        "a MATLAB file",
        "load it with scipy.io.loadmat, and write each layer with scipy.io.mmwrite; or in MATLAB, with writematrix",
    ),
    (0, b"\x89HDF\r\n", "an HDF5 file", "load each layer with h5py, and write it with numpy.save"),
    (0, b"PARE\x15", "an encrypted Parquet file", "write it again without encryption"),
    (0, b"ARROW1\0", "a Feather file", "write it as CSV: pandas.read_feather(FILE).to_csv(NEW, index=False)"),
    (
        0,
        b"SQLite format 3\0",
        "an SQLite database",
        "write a table as CSV: sqlite3 -header -csv FILE 'select * from TABLE'",
    ),
    (0, b"X\n\0\0\0", "an R data file", "load it in R, and write each layer with write.csv"),
    (0, b"RDX3\n", "an R workspace", "load it in R, and write each layer with write.csv"),
    (0, b"RDX2\n", "an R workspace", "load it in R, and write each layer with write.csv"),
    (0, b"\x80\x04\x95", "a Python pickle", "load it in Python, and pass the object to simavg.aggregate"),
    (0, b"\x80\x05\x95", "a Python pickle", "load it in Python, and pass the object to simavg.aggregate"),
    (0, b"%PDF-", "a PDF document", "export the data as CSV"),
    (4, b"1AY&SY", "a bzip2 archive", UNPACK),
    (0, b"\xfd7zXZ\0", "an xz archive", UNPACK),
    (0, b"\x28\xb5\x2f\xfd", "a Zstandard archive", UNPACK),
    (0, b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (0, b"Rar!\x1a", "a RAR archive", UNPACK),
    (257, b"ustar\0", "a tar archive", UNPACK),
    (257, b"ustar  \0", "a tar archive", UNPACK),
];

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
    if begins_with(first, &[], &["nodedef>"]) {
        refuse!(Unsupported: "this is a GDF file, which simavg does not read; write the network as GEXF");
    }
    Ok(())
}
