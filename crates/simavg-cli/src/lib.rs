#![doc = include_str!("../README.md")]

mod args;
mod commands;
mod for_r;
mod interrupt;
mod terminal;

use std::ffi::OsString;

use simavg::Registry;

use crate::terminal::{Console, Volume};

/// Runs the command line, whose first argument is the program, with the names of a registry.
///
/// Returns the exit status: 0 when done, 1 when evidence fails its check, 2 for bad usage or input,
/// 3 when a mean did not converge.
/// From the first call on, Ctrl-C ends the process with status 130 and leaves no partial output.
pub fn run(args: impl IntoIterator<Item = impl Into<OsString>>, registry: &Registry) -> u8 {
    let cli = match args::parse(args.into_iter().map(Into::into).collect(), registry) {
        Ok(cli) => cli,
        Err(message) => {
            _ = message.print();
            return if message.use_stderr() { 2 } else { 0 };
        }
    };
    interrupt::listen();
    match commands::run(&cli.command, registry, &Console::new(cli.volume())) {
        Ok(status) => status,
        Err(_) if interrupt::requested() => interrupt::STATUS,
        Err(error) if cli.volume() == Volume::ForR => {
            for_r::send_error(&error);
            2
        }
        Err(error) => {
            terminal::say(format!("error: {}", simavg_job::respell(&error.to_string(), args::as_flag)));
            2
        }
    }
}

/// The manual's Rust examples.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/plugins.md")]
#[doc = include_str!("../../../docs/verification.md")]
struct Manual;
