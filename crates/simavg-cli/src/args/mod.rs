//! The arguments as typed. Those of [`RunArgs`] become a job's settings.

mod flags;
mod reading;
mod settings;

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::LazyLock;

use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand};
use flags::{Switch, word};
pub(crate) use reading::TextArgs;
pub(crate) use settings::{MeanArgs, RunArgs};
use simavg::Registry;
use simavg_job::{Export, Output, Repeat};

use crate::terminal::Volume;

/// Turns a multiplex network into one network, by averaging the similarity matrices of its layers
#[derive(Parser)]
#[command(name = "simavg", bin_name = "simavg", version, max_term_width = 100, before_help = START, after_help = EXAMPLES)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
    /// Print warnings and errors alone
    #[arg(short, long, global = true, help_heading = "Messages", conflicts_with = "verbose")]
    quiet: bool,
    /// Also print the plan and the routine notes, which the report and the summary hold in any case
    #[arg(short, long, global = true, help_heading = "Messages")]
    verbose: bool,
    /// Speak to the R package
    #[arg(long, hide = true)]
    for_r: bool,
}

impl Cli {
    pub(crate) fn volume(&self) -> Volume {
        match (self.quiet, self.verbose) {
            _ if self.for_r => Volume::ForR,
            (true, _) => Volume::Quiet,
            (_, true) => Volume::Verbose,
            _ => Volume::Usual,
        }
    }
}

const START: &str = "\
Start with: simavg aggregate FILE... --preset auto --out result
Or work on a page in your browser: simavg app
For the paper's own method, leave out the preset and add --top-k all --communities louvain.";

const EXAMPLES: &str = "\
Examples:
  simavg aggregate scopus.csv --preset auto --unit keywords --out result
  simavg aggregate genes.csv proteins.csv --preset auto --bootstrap 20 --out result
  simavg aggregate editors.csv authors.csv citations.csv --out result
  simavg aggregate network.mpx --preset robust --groups 4 --out result
  simavg aggregate savedrecs*.txt editors=boards.xlsx --metric wasserstein --out result
  simavg aggregate --settings result/summary.json --top-k 10 --out sparser
  simavg compare layers/*.csv --classes fields.csv --out comparison
  simavg mean a.npy b.npy c.npy --ridge auto --out mean.npy

Exit status: 0 done; 2 bad usage or input, nothing written; 3 not converged, results written.";

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Open a page in the browser: drop files on it, and get a map
    #[command(after_help = "Example:\n  simavg app scopus.csv savedrecs.txt")]
    App(App),
    /// Average the layers; write the mean, its network, its communities and a report
    #[command(before_help = START, after_help = EXAMPLES)]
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
    Verify(Verify),
    /// Check a file of certificates again, from that file alone; the exit status is 1 if any fails
    #[command(
        after_help = "Example:\n  simavg verify editors.csv authors.csv --certificates evidence.json\n  simavg check evidence.json"
    )]
    Check {
        /// A file that verify --certificates wrote
        file: PathBuf,
    },
    /// Run several metrics side by side
    #[command(
        after_help = "Example:\n  simavg compare network.mpx --metrics frobenius,riemannian --sensitivity --out comparison"
    )]
    Compare(Compare),
    /// Follow the communities of a corpus, or of result folders, from period to period
    #[command(
        after_help = "Examples:\n  simavg evolve savedrecs*.txt --unit keywords --min-papers 3 --periods 3 --out evolution\n  simavg evolve result-2010 result-2020 --out evolution"
    )]
    Evolve(Evolve),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub(crate) struct App {
    /// Files or folders to start with, each PATH or NAME=PATH
    #[arg(value_name = "FILE", value_hint = clap::ValueHint::AnyPath)]
    pub(crate) files: Vec<OsString>,
    /// Only print the address, and do not open the browser
    #[arg(long)]
    pub(crate) no_open: bool,
    /// The port on this computer [default: any that is free]
    #[arg(long, value_name = "N")]
    pub(crate) port: Option<u16>,
}

#[derive(Args)]
pub(crate) struct Layers {
    /// PATH or NAME=PATH; a file may hold many layers, and - is standard input
    #[arg(value_name = "LAYER", required_unless_present = "settings", value_hint = clap::ValueHint::FilePath)]
    pub(crate) files: Vec<OsString>,
    /// Start from the layers and settings of a summary.json, or of a JSON object; flags and layers overrule it
    #[arg(long, value_name = "FILE")]
    pub(crate) settings: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Destination {
    /// The folder for the results
    #[arg(short, long, value_name = "DIR")]
    pub(crate) out: PathBuf,
    /// Also replace files in DIR that no earlier run wrote
    #[arg(long)]
    pub(crate) overwrite: bool,
}

#[derive(Args)]
pub(crate) struct Aggregate {
    /// PATH or NAME=PATH; a file may hold many layers, and - is standard input
    #[arg(value_name = "LAYER", required_unless_present = "settings", value_hint = clap::ValueHint::FilePath)]
    pub(crate) files: Vec<OsString>,
    #[command(flatten)]
    pub(crate) destination: Destination,
    /// Repeat the run of this summary.json, or start from a JSON object of settings; flags and layers overrule it
    #[arg(long, value_name = "FILE")]
    pub(crate) settings: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) files_of_result: ResultFiles,
    #[command(flatten)]
    pub(crate) run: RunArgs,
}

#[derive(Args)]
pub(crate) struct ResultFiles {
    /// Further files to write
    #[arg(long, value_name = "KIND,...", value_delimiter = ',', value_parser = word::<Export>(EXPORTS))]
    pub(crate) export: Option<Vec<Export>>,
    /// Do not write matrix.csv, which takes hundreds of MB from 3,000 nodes on
    #[arg(long, switch())]
    pub(crate) no_matrix: Option<bool>,
}

impl ResultFiles {
    /// Where no flag says which files are written, the settings do.
    pub(crate) fn output(&self, destination: &Destination, earlier: &Repeat) -> Output {
        let mut output = destination.output();
        output.export = self.export.clone().unwrap_or_else(|| earlier.export.clone());
        output.no_matrix = self.no_matrix.unwrap_or(earlier.no_matrix);
        output
    }
}

impl Destination {
    pub(crate) fn output(&self) -> Output {
        let mut output = Output::new(&self.out);
        output.overwrite = self.overwrite;
        output
    }
}

const EXPORTS: [&str; 9] =
    ["graphml", "pajek", "vosviewer", "npy", "similarities", "merges", "xlsx", "embedding", "records"];

#[derive(Args)]
pub(crate) struct Mean {
    /// CSV, xlsx or .npy; an array of three dimensions is a stack of matrices
    #[arg(value_name = "MATRIX", required_unless_present = "settings")]
    pub(crate) files: Vec<OsString>,
    /// Start from the matrices and settings of a JSON object; flags and matrices overrule it
    #[arg(long, value_name = "FILE")]
    pub(crate) settings: Option<PathBuf>,
    /// The file for the mean: .npy, or else CSV; - is standard output
    #[arg(short, long, value_name = "FILE")]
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
pub(crate) struct Verify {
    /// Write the matrices and all the evidence as one JSON file, for `simavg check`
    #[arg(long, value_name = "FILE")]
    pub(crate) certificates: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) query: Query,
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

#[derive(Args)]
#[command(mut_arg("files", |files| files.help("The files of a corpus, or a result folder for each period").value_hint(clap::ValueHint::AnyPath)))]
pub(crate) struct Evolve {
    #[command(flatten)]
    pub(crate) layers: Layers,
    #[command(flatten)]
    pub(crate) destination: Destination,
    /// Spans of years, as in 2001-2010,2011-2020; or a number of periods of about equal size
    #[arg(long, value_name = "A-B,...|N", allow_hyphen_values = true)]
    pub(crate) periods: Option<String>,
    #[command(flatten)]
    pub(crate) files_of_result: ResultFiles,
    #[command(flatten)]
    pub(crate) run: RunArgs,
}

/// The flags that `-h` shows for a command that has many: those that most runs need.
const COMMON: [&str; 24] = [
    "periods",
    "null",
    "files",
    "out",
    "settings",
    "export",
    "preset",
    "similarity",
    "metric",
    "weights",
    "top_k",
    "resolution",
    "groups",
    "bootstrap",
    "unit",
    "min_papers",
    "attributes",
    "quiet",
    "verbose",
    "json",
    "certificates",
    "metrics",
    "classes",
    "sensitivity",
];

/// The command line, with the registry's names in its help.
pub(crate) fn definition(registry: &Registry) -> clap::Command {
    let lists: [(&str, Vec<_>); 3] = [
        ("similarity", registry.similarities.entries().collect()),
        ("metric", registry.metrics.entries().collect()),
        ("weights", registry.weightings.entries().collect()),
    ];
    let with_names = |arg: clap::Arg| {
        let Some((_, entries)) = lists.iter().find(|(flag, _)| arg.get_id() == flag) else { return arg };
        let lines: String = entries.iter().map(|(name, about)| format!("\n  {name}: {about}")).collect();
        let help = format!("{}{lines}", arg.get_help().cloned().unwrap_or_default());
        arg.long_help(help)
    };
    let brief = |arg: clap::Arg| {
        let is_common = COMMON.contains(&arg.get_id().as_str());
        arg.hide_short_help(!is_common)
    };
    Cli::command().mut_subcommands(|command| {
        let has_many = command.get_arguments().count() > COMMON.len();
        let command = command.mut_args(with_names);
        if !has_many {
            return command;
        }
        let examples = command.get_after_help().cloned().unwrap_or_default();
        command
            .mut_args(brief)
            .after_long_help(examples)
            .after_help("--help lists every flag and name, with examples.")
    })
}

pub(crate) fn parse(args: Vec<OsString>, registry: &Registry) -> Result<Cli, clap::Error> {
    Cli::from_arg_matches(&definition(registry).try_get_matches_from(args)?)
}

/// A setting as a flag: `top_k=10` is `--top-k 10`.
pub(crate) fn as_flag(name: &str, value: Option<&str>) -> String {
    let flag = format!("--{}", name.replace('_', "-"));
    let Some(value) = value else { return flag };
    let is_plain = value.chars().all(|c| c.is_alphanumeric() || "-_.,:=+/@%".contains(c));
    let value = if is_plain { value.into() } else { format!("'{}'", value.replace('\'', "'\\''")) };
    if needs_equals(name) { format!("{flag}={value}") } else { format!("{flag} {value}") }
}

/// Whether the flag may stand without a value, and so takes one only after `=`.
fn needs_equals(name: &str) -> bool {
    static COMMAND: LazyLock<clap::Command> =
        LazyLock::new(|| Aggregate::augment_args(clap::Command::new("aggregate")));
    COMMAND.get_arguments().any(|flag| flag.get_id() == name && flag.is_require_equals_set())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_spelled_so_that_its_flag_takes_it() {
        for (name, value, flag) in [
            ("two_mode", "Bo's genes", r"--two-mode='Bo'\''s genes'"),
            ("distances", "gut", "--distances=gut"),
            ("weighted", "no", "--weighted=no"),
            ("top_k", "9", "--top-k 9"),
        ] {
            assert_eq!(as_flag(name, Some(value)), flag);
        }
    }
}
