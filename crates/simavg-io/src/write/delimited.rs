//! CSV and `.npy`.

use std::io::{self, Write};

use npyz::WriterBuilder;
use rayon::prelude::*;

use super::Drawing;
use crate::text::guarded;

/// A label as a CSV cell that stays text in a spreadsheet, whichever separator that assumes.
pub(super) fn cell(label: &str) -> String {
    let label = guarded(label);
    if label.contains([',', ';', '"', '\n', '\r', '\t']) {
        format!("\"{}\"", label.replace('"', "\"\""))
    } else {
        label
    }
}

/// Writes rows of labels followed by numbers. A number that is NaN leaves its cell empty.
///
/// # Errors
/// Those of the writer.
pub fn table_csv(
    out: &mut dyn Write,
    header: &[&str],
    rows: impl IntoIterator<Item = (Vec<String>, Vec<f64>)>,
) -> io::Result<()> {
    writeln!(out, "{}", header.iter().map(|name| cell(name)).collect::<Vec<_>>().join(","))?;
    for (labels, numbers) in rows {
        let numbers =
            numbers.iter().map(|number| if number.is_nan() { String::new() } else { number.to_string() });
        writeln!(
            out,
            "{}",
            labels.iter().map(|label| cell(label)).chain(numbers).collect::<Vec<_>>().join(",")
        )?;
    }
    Ok(())
}

/// Writes a matrix whose numbers read back exactly, with labels for rows and columns if given.
///
/// # Panics
/// If there are fewer labels than rows.
///
/// # Errors
/// Those of the writer.
pub fn matrix_csv(
    out: &mut dyn Write,
    (rows, columns): (usize, usize),
    entry: &(dyn Fn(usize, usize) -> f64 + Sync),
    labels: Option<(&[String], &[String])>,
) -> io::Result<()> {
    const BATCH: usize = 128;
    if let Some((_, header)) = labels {
        writeln!(out, ",{}", header.iter().map(|label| cell(label)).collect::<Vec<_>>().join(","))?;
    }
    let line = |i: usize| {
        let mut line = labels.map_or(String::new(), |(rows, _)| cell(&rows[i]) + ",");
        let mut digits = zmij::Buffer::new();
        for j in 0..columns {
            line.extend([digits.format(entry(i, j)), if j + 1 < columns { "," } else { "\n" }]);
        }
        line
    };
    for first in (0..rows).step_by(BATCH) {
        let lines: Vec<String> = (first..rows.min(first + BATCH)).into_par_iter().map(line).collect();
        for line in lines {
            out.write_all(line.as_bytes())?;
        }
    }
    Ok(())
}

/// Writes a matrix as a NumPy array of `float64`.
///
/// # Errors
/// Those of the writer.
pub fn matrix_npy(
    out: &mut dyn Write,
    (rows, columns): (usize, usize),
    entry: &(dyn Fn(usize, usize) -> f64 + Sync),
) -> io::Result<()> {
    let mut writer = npyz::WriteOptions::new()
        .default_dtype()
        .shape(&[rows as u64, columns as u64])
        .writer(out)
        .begin_nd()?;
    writer.extend((0..rows).flat_map(|i| (0..columns).map(move |j| entry(i, j))))?;
    writer.finish()
}

impl Drawing<'_> {
    /// Writes the [table of nodes](Self::nodes_sheet).
    ///
    /// # Errors
    /// Those of the writer.
    pub fn nodes_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        self.nodes_sheet().csv(out)
    }

    /// Writes Gephi's table of edges.
    ///
    /// # Errors
    /// Those of the writer.
    pub fn edges_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let cells: Vec<String> = self.labels.iter().map(|label| cell(label)).collect();
        writeln!(out, "Source,Target,Type,Weight")?;
        self.write_edges(out, |text, _, edge, weight| {
            text.extend([&cells[edge.source()], ",", &cells[edge.target()], ",Undirected,", weight, "\n"]);
        })
    }
}
