//! One file for each command. Each returns whether its means converged.

mod aggregate;
mod compare;
mod inspect;
mod mean;
pub(crate) mod verify;

use anyhow::Result;
use simavg::Registry;

use crate::args::{Command, definition};

pub(crate) fn run(command: &Command, registry: &Registry) -> Result<bool> {
    match command {
        Command::Aggregate(args) => args.run.mean.on_threads(|| aggregate::run(args, registry)),
        Command::Mean(args) => args.mean.on_threads(|| mean::run(args, registry)),
        Command::Inspect(args) => args.run.mean.on_threads(|| inspect::run(args, registry)),
        Command::Verify(args) => args.run.mean.on_threads(|| verify::run(args, registry)),
        Command::Compare(args) => args.run.mean.on_threads(|| compare::run(args, registry)),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut definition(registry), "simavg", &mut script);
            crate::terminal::print(String::from_utf8_lossy(&script).replace('\t', "    ")).map(|()| true)
        }
    }
}
