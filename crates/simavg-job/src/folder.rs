//! Where results go, and the writing of a folder with its summary.

use std::cell::Cell;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use serde::{Deserialize, Serialize};
use simavg_io::write::{Folder, WriteError};

use crate::{Error, Input, Job};

pub(crate) const SUMMARY: &str = "summary.json";

/// The stage of progress in which a run waits for another that writes to the same folder.
pub const WAITING: &str = "waiting";

/// A folder for results, and what goes into it besides the usual files.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Output {
    /// The folder, which need not exist.
    pub out: PathBuf,
    /// Further files.
    #[serde(default)]
    pub export: Vec<Export>,
    /// Whether `matrix.csv` or `factor.csv` is left out.
    #[serde(default)]
    pub no_matrix: bool,
    /// Whether files that no earlier run wrote may be replaced.
    #[serde(default)]
    pub overwrite: bool,
}

/// Files that are written on request.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Export {
    /// `network.graphml`
    Graphml,
    /// `network.net` and `network.clu`, and a file for each attribute in `pajek/`
    Pajek,
    /// `vosviewer.json`
    Vosviewer,
    /// `matrix.npy` or `factor.npy`
    Npy,
    /// Each layer's matrix, in `similarities/`
    Similarities,
    /// `result.xlsx`: the nodes, the communities and their typical items
    Xlsx,
    /// `embedding.csv`: the leading principal coordinates of the mean
    Embedding,
    /// `merges.csv`: the names that were merged, as a table that can be edited and given back as the thesaurus
    Merges,
    /// `records.csv`: the node and the community of each record, if the nodes are papers
    Records,
}

impl Output {
    /// The usual files, in this folder.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self { out: folder.into(), export: Vec::new(), no_matrix: false, overwrite: false }
    }

    pub(crate) fn folder(&self, input: &Input) -> Folder {
        Folder::new(&self.out, &input.files, self.overwrite)
    }
}

/// Progress is reported, and can cancel the writing, after this many bytes.
const BYTES_BETWEEN_REPORTS: usize = 1 << 18;

/// Reports progress before each write, and fails once that has asked to stop.
struct Reporting<'a> {
    out: &'a mut dyn Write,
    report: &'a dyn Fn() -> bool,
}

impl Write for Reporting<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if (self.report)() { self.out.write(bytes) } else { Err(io::Error::other("cancelled")) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

pub(crate) type Contents<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;

impl Job<'_> {
    /// Runs `write`, which passes each file's writer, the share that is done and the file's
    /// contents through the function that it is given. That reports progress and can cancel.
    pub(crate) fn reporting(
        &self,
        write: impl FnOnce(&dyn Fn(&mut dyn Write, f64, Contents<'_>) -> io::Result<()>) -> Result<(), WriteError>,
    ) -> Result<(), Error> {
        let cancelled = AtomicBool::new(false);
        let written = write(&|out, done, contents| {
            let report = || {
                cancelled.fetch_or(self.progress.update("writing", done).is_break(), Ordering::Relaxed);
                !cancelled.load(Ordering::Relaxed)
            };
            let mut out = BufWriter::with_capacity(BYTES_BETWEEN_REPORTS, Reporting { out, report: &report });
            contents(&mut out).and_then(|()| out.flush())
        });
        written.map_err(
            |cause| if cancelled.into_inner() { simavg::Error::Cancelled.into() } else { cause.into() },
        )
    }

    /// Writes the files of these names, the last of which is the summary, by their place in the list.
    pub(crate) fn write_folder(
        &self,
        folder: &Folder,
        names: &[String],
        summary: &impl Serialize,
        contents: &dyn Fn(usize, &mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        let gave_up = Cell::new(false);
        let waiting = || {
            let answer = self.progress.update(WAITING, 0.0);
            gave_up.set(answer.is_break());
            answer
        };
        let written = self.reporting(|fill| {
            folder.write_or_wait(names, &waiting, &mut |name, out| {
                let place = names.iter().position(|other| other == name).unwrap_or_default();
                let own = |out: &mut dyn Write| {
                    if name == SUMMARY { write_json(out, summary) } else { contents(place, out) }
                };
                fill(out, place as f64 / names.len() as f64, &own)
            })
        });
        if gave_up.get() { Err(simavg::Error::Cancelled.into()) } else { written }
    }
}

pub(crate) fn write_json(out: &mut dyn Write, document: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, document)?;
    writeln!(out)
}
