//! The arguments as typed. `reading` and `settings` turn them into the libraries' options.

mod reading;
mod settings;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum};
use simavg::Registry;

pub(crate) use reading::TextArgs;
pub use settings::{MeanArgs, RunArgs};

/// Turns a multiplex network into one network, by averaging the similarity matrices of its layers
#[derive(Parser)]
#[command(name = "simavg", bin_name = "simavg", version, max_term_width = 100, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "\
Examples:
  simavg aggregate editors.csv authors.csv citations.csv --out result
  simavg aggregate network.mpx --preset robust --out result
  simavg aggregate savedrecs*.txt editors=boards.xlsx --metric wasserstein --out result
  simavg compare layers/*.csv --classes fields.csv --out comparison
  simavg mean a.npy b.npy c.npy --ridge auto --out mean.npy

Exit status: 0 done; 2 bad usage or input, nothing written; 3 not converged, results written.";

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Average the layers; write the mean, its network, its communities and a report
    #[command(after_help = EXAMPLES)]
    Aggregate(Aggregate),
    /// Average ready matrices
    #[command(
        after_help = "Example:\n  simavg mean a.csv b.csv --metric wasserstein --weights 1,3 --out mean.csv"
    )]
    Mean(Mean),
    /// Show what was read, and the memory that a run will need
    #[command(after_help = "Example:\n  simavg inspect network.mpx")]
    Inspect(Query),
    /// Check whether each layer's similarity matrix, and their mean, is completely positive
    #[command(after_help = "Example:\n  simavg verify editors.csv authors.csv --metric frobenius --json")]
    Verify(Query),
    /// Run several metrics side by side
    #[command(
        after_help = "Example:\n  simavg compare network.mpx --metrics frobenius,riemannian --sensitivity --out comparison"
    )]
    Compare(Compare),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub(crate) struct Layers {
    /// PATH or NAME=PATH; a file may hold many layers, and - is standard input
    #[arg(value_name = "LAYER", required = true, value_hint = clap::ValueHint::FilePath)]
    pub(crate) files: Vec<OsString>,
}

#[derive(Args)]
pub(crate) struct Destination {
    /// The folder for the results
    #[arg(long, value_name = "DIR")]
    pub(crate) out: PathBuf,
    /// Also replace files in DIR that no earlier run wrote
    #[arg(long)]
    pub(crate) overwrite: bool,
}

#[derive(Args)]
pub(crate) struct Aggregate {
    #[command(flatten)]
    pub(crate) layers: Layers,
    #[command(flatten)]
    pub(crate) destination: Destination,
    #[command(flatten)]
    pub(crate) exports: Exports,
    #[command(flatten)]
    pub(crate) run: RunArgs,
}

#[derive(Args)]
pub(crate) struct Exports {
    /// Further files to write
    #[arg(long, value_name = "KIND,...", value_delimiter = ',')]
    pub(crate) export: Vec<Export>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Export {
    Graphml,
    Pajek,
    Vosviewer,
    Npy,
    Similarities,
}

#[derive(Args)]
pub(crate) struct Mean {
    /// CSV, xlsx or .npy; an array of three dimensions is a stack of matrices
    #[arg(value_name = "MATRIX", required = true)]
    pub(crate) files: Vec<PathBuf>,
    /// The file for the mean: .npy, or else CSV; - is standard output
    #[arg(long, value_name = "FILE")]
    pub(crate) out: PathBuf,
    /// Scale the mean to a unit diagonal
    #[arg(long)]
    pub(crate) normalize: bool,
    #[command(flatten)]
    pub(crate) mean: MeanArgs,
    #[command(flatten)]
    pub(crate) text: TextArgs,
}

#[derive(Args)]
pub(crate) struct Query {
    #[command(flatten)]
    pub(crate) layers: Layers,
    /// Print JSON
    #[arg(long)]
    pub(crate) json: bool,
    #[command(flatten)]
    pub(crate) run: RunArgs,
}

#[derive(Args)]
pub(crate) struct Compare {
    #[command(flatten)]
    pub(crate) layers: Layers,
    #[command(flatten)]
    pub(crate) destination: Destination,
    /// The metrics to compare
    #[arg(
        long,
        value_name = "NAME,...",
        value_delimiter = ',',
        default_value = "frobenius,riemannian,wasserstein",
        conflicts_with = "metric"
    )]
    pub(crate) metrics: Vec<String>,
    /// A table of nodes and known classes, to score each metric and each single layer against
    #[arg(long, value_name = "FILE")]
    pub(crate) classes: Option<PathBuf>,
    /// Show how far the communities move when a layer is left out or the ridge changes
    #[arg(long)]
    pub(crate) sensitivity: bool,
    #[command(flatten)]
    pub(crate) run: RunArgs,
}

/// The command line, with the registry's names in its help.
pub(crate) fn definition(registry: &Registry) -> clap::Command {
    let lists: [(&str, Vec<_>); 3] = [
        ("similarity", registry.similarities.entries().collect()),
        ("metric", registry.metrics.entries().collect()),
        ("weights", registry.weightings.entries().collect()),
    ];
    let with_names = |arg: clap::Arg| {
        let Some((_, entries)) = lists.iter().find(|list| arg.get_id() == list.0) else { return arg };
        let lines: String = entries.iter().map(|(name, about)| format!("\n  {name}: {about}")).collect();
        let help = format!("{}{lines}", arg.get_help().cloned().unwrap_or_default());
        arg.help(help)
    };
    Cli::command().mut_subcommands(|command| command.mut_args(with_names))
}

pub(crate) fn parse(args: Vec<OsString>, registry: &Registry) -> Result<Command, clap::Error> {
    Cli::from_arg_matches(&definition(registry).try_get_matches_from(args)?).map(|cli| cli.command)
}

/// Parses one group of options, such as [`RunArgs`], from flags alone.
pub fn parse_flags<T: Args>(flags: &[String]) -> anyhow::Result<T> {
    let command = T::augment_args(clap::Command::new("simavg").no_binary_name(true));
    command.try_get_matches_from(flags).and_then(|matches| T::from_arg_matches(&matches)).map_err(|error| {
        let message = error.to_string();
        anyhow::anyhow!("{}", message.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default())
    })
}

/// A parser that accepts these words.
fn choice<T: Copy + Send + Sync + 'static>(
    words: &'static [(&'static str, T)],
) -> impl clap::builder::TypedValueParser<Value = T> {
    use clap::builder::{PossibleValuesParser, TypedValueParser};
    let value_of = |word: String| {
        words.iter().find(|entry| entry.0 == word).map(|entry| entry.1).ok_or("no such choice")
    };
    PossibleValuesParser::new(words.iter().map(|entry| entry.0)).try_map(value_of)
}

/// The word that [`choice`] takes for a value.
fn word_for<T: PartialEq>(words: &[(&'static str, T)], value: Option<T>) -> Option<&'static str> {
    words.iter().find(|entry| Some(&entry.1) == value.as_ref()).map(|entry| entry.0)
}
