//! From the arguments that name layers to a multiplex.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::Result;
use simavg::graph::Multiplex;
use simavg_io::{Source, read_layers};

use crate::args::RunArgs;
use crate::terminal::{Bar, say, say_notes};

/// Aligned layers, with what was noticed while reading them.
pub struct Input {
    /// The layers.
    pub multiplex: Multiplex,
    /// What was guessed, skipped or merged.
    pub notes: Vec<String>,
    /// Signs that the layers do not fit together.
    pub warnings: Vec<String>,
    /// The files, which no output may replace.
    pub(crate) files: Vec<PathBuf>,
    /// The arguments that named them.
    pub(crate) arguments: Vec<String>,
}

impl Input {
    /// Reads and aligns the layers of the sources.
    pub fn read(sources: &[Source], args: &RunArgs) -> Result<Self> {
        let reading = read_layers(sources, &args.reading.options())?;
        let multiplex = Multiplex::align(reading.layers, &args.reading.alignment()?)
            .map_err(|cause| anyhow::anyhow!("{cause}. {}", reading.warnings.join(" ")))?;
        // Paths are absolute, since a program may change its folder before it saves.
        let files = reading
            .files
            .iter()
            .chain(&args.reading.node_list)
            .filter_map(|path| path.canonicalize().ok())
            .collect();
        let arguments =
            sources.iter().filter_map(Source::path).map(|path| path.display().to_string()).collect();
        Ok(Self { multiplex, notes: reading.notes, warnings: reading.warnings, files, arguments })
    }

    /// As `read`, for `PATH` and `NAME=PATH` arguments, and says what was read.
    pub(crate) fn announce(arguments: &[OsString], args: &RunArgs) -> Result<Self> {
        let bar = Bar::new("reading");
        let input = Self::read(&arguments.iter().map(source).collect::<Vec<_>>(), args)?;
        drop(bar);
        let (layers, nodes) = (input.multiplex.layers(), input.multiplex.nodes().len());
        let links: usize = layers.iter().map(|layer| layer.incidence().entries()).sum();
        say(format!(
            "Read {} layer{}: {nodes} nodes, {links} links.",
            layers.len(),
            if layers.len() == 1 { "" } else { "s" }
        ));
        say_notes(&input.notes);
        input.warnings.iter().for_each(|warning| say(format!("warning: {warning}")));
        Ok(Self {
            arguments: arguments.iter().map(|argument| argument.to_string_lossy().into()).collect(),
            ..input
        })
    }

    pub(crate) fn remarks(&self) -> Vec<String> {
        [&self.warnings[..], &self.notes].concat()
    }
}

/// A path that exists is a path, even if it holds `=`.
fn source(argument: &OsString) -> Source {
    match argument.to_str().and_then(|text| text.split_once('=')) {
        Some((name, path)) if !name.is_empty() && !Path::new(argument).exists() => {
            Source::file(path).named(name)
        }
        _ => Source::file(argument),
    }
}
