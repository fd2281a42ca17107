//! One file for each command. Each returns whether all went well.

mod aggregate;
mod app;
mod check;
mod compare;
mod evolve;
mod inspect;
mod mean;
mod verify;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use simavg::Registry;
use simavg::message::count;
use simavg_job::{Input, Job, Repeat, Settings, Source};

use crate::args::{Command, definition};
use crate::for_r::objects;
use crate::terminal::{Console, print};

/// The exit status of evidence that fails its check, and of a mean that did not converge.
const FAILS: u8 = 1;
const NOT_CONVERGED: u8 = 3;

/// Returns the exit status.
pub(crate) fn run(command: &Command, registry: &Registry, console: &Console) -> Result<u8> {
    let converged = match command {
        Command::App(args) => return app::run(args, registry, console),
        Command::Aggregate(args) => aggregate::run(args, registry, console)?,
        Command::Mean(args) => mean::run(args, registry, console)?,
        Command::Inspect(args) => inspect::run(args, registry, console)?,
        Command::Verify(args) => verify::run(args, registry, console)?,
        Command::Compare(args) => compare::run(args, registry, console)?,
        Command::Evolve(args) => evolve::run(args, registry, console)?,
        Command::Check { file } => return Ok(if check::run(file)? { 0 } else { FAILS }),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut definition(registry), "simavg", &mut script);
            return print(String::from_utf8_lossy(&script).replace('\t', "    ")).map(|()| 0);
        }
    };
    Ok(if converged { 0 } else { NOT_CONVERGED })
}

fn job(settings: Settings, registry: &Registry, console: &Console) -> Job<'static> {
    Job::new(settings).with_registry(registry.clone()).with_spelling(console.spelling())
}

/// What `--settings` gives, and the files of a command, which are those of the settings unless it names any.
fn starting_point(settings: Option<&Path>, files: &[OsString]) -> Result<(Repeat, Vec<OsString>)> {
    let earlier = settings.map(Repeat::read).transpose()?.unwrap_or_default();
    let mut files = files.to_vec();
    if files.is_empty() {
        files.extend(earlier.inputs.iter().map(OsString::from));
    }
    ensure!(!files.is_empty(), "the settings name no input files; give the layers as arguments");
    Ok((earlier, files))
}

fn sources(arguments: &[impl AsRef<Path>], console: &Console) -> Result<Vec<Source>> {
    let source = |path: PathBuf| {
        if console.is_for_r() && objects::is_object(&path) {
            objects::source(&path)
        } else {
            Ok(Source::argument(path))
        }
    };
    expanded(arguments).into_iter().map(source).collect()
}

/// Reads the layers that the arguments name, and says what was read.
fn read(job: &Job<'_>, console: &Console, arguments: &[impl AsRef<Path>]) -> Result<Input> {
    let sources = sources(arguments, console)?;
    let input = job.with_progress(&console.bar("reading")).read(&sources)?;
    let layers = input.multiplex().layers();
    let nodes = input.multiplex().nodes().len();
    let entries: usize = layers.iter().map(|layer| layer.incidence().entries()).sum();

    let has_features = layers.iter().any(|layer| layer.kind() == simavg::graph::LayerKind::Features);
    let what = if has_features { "value" } else { "link" };
    console.tell(format!(
        "Read {}: {}, {}.",
        count(layers.len(), "layer"),
        count(nodes, "node"),
        count(entries, what)
    ));
    console.messages(input.messages());
    Ok(input)
}

/// Each pattern with `*` or `?` as the files that it matches, since the shells of Windows leave that to
/// the program. One that is a file's own name, or matches nothing, stays as it is.
fn expanded(arguments: &[impl AsRef<Path>]) -> Vec<PathBuf> {
    let matches = |argument: &Path| {
        let pattern = argument.to_str().filter(|text| text.contains(['*', '?']) && !argument.exists())?;
        let options = glob::MatchOptions {
            case_sensitive: !cfg!(windows),
            require_literal_leading_dot: true,
            ..Default::default()
        };
        let found: Vec<PathBuf> =
            glob::glob_with(&pattern.replace('[', "[[]"), options).ok()?.flatten().collect();
        if found.is_empty() { None } else { Some(found) }
    };
    arguments.iter().flat_map(|it| matches(it.as_ref()).unwrap_or_else(|| vec![it.as_ref().into()])).collect()
}
