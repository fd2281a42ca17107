//! Results go to stdout; progress and notes go to stderr.

use std::fmt::Display;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::time::Duration;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use simavg::Progress;
use simavg_job::{Iteration, WAITING};

/// Labels come from files, and must not steer the terminal.
fn printable(text: impl Display) -> String {
    text.to_string().replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}

pub(crate) fn say(line: impl Display) {
    _ = writeln!(io::stderr(), "{}", printable(line));
}

pub(crate) fn say_notes(notes: &[String]) {
    const SHOWN: usize = 30;
    notes.iter().take(SHOWN).for_each(|note| say(format!("note: {note}")));
    if notes.len() > SHOWN {
        say(format!("note: and {} more.", notes.len() - SHOWN));
    }
}

pub(crate) fn say_warnings(warnings: &[String]) {
    warnings.iter().for_each(|warning| say(format!("warning: {warning}")));
}

/// Prints a result. A reader that has gone away, as `head` does, is no error.
pub(crate) fn print(text: impl Display) -> Result<()> {
    match writeln!(io::stdout(), "{}", printable(text)) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome.context("cannot write to standard output"),
    }
}

pub(crate) fn print_json(document: &impl serde::Serialize) -> Result<()> {
    // JSON escapes the other control characters itself.
    let escape =
        |c: char| if c >= '\u{7f}' && c.is_control() { format!("\\u{:04x}", u32::from(c)) } else { c.into() };
    print(serde_json::to_string_pretty(document)?.chars().map(escape).collect::<String>())
}

/// Rows in aligned columns.
pub(crate) fn table(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rows: Vec<Vec<String>> =
        std::iter::once(header.iter().map(|&name| name.into()).collect()).chain(rows).collect();
    let widths: Vec<usize> = (0..header.len())
        .map(|at| rows.iter().map(|row| row[at].chars().count()).max().unwrap_or(0).min(60))
        .collect();
    let line = |row: &Vec<String>| {
        row.iter()
            .zip(&widths)
            .map(|(cell, width)| format!("{cell:width$}  "))
            .collect::<String>()
            .trim_end()
            .to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

pub(crate) fn say_weights<'a>(
    weighting: &str,
    goodness: Option<f64>,
    layers: impl ExactSizeIterator<Item = (&'a String, f64)>,
) {
    let more = if layers.len() > 12 { ", ..." } else { "" };
    let listed: Vec<String> = layers.take(12).map(|(name, weight)| format!("{name} {weight:.3}")).collect();
    let goodness = goodness.map_or(String::new(), |goodness| format!(", goodness {goodness:.3}"));
    say(format!("Weights ({weighting}{goodness}): {}{more}.", listed.join(", ")));
}

pub(crate) fn say_convergence(metric: &str, report: &Iteration) {
    let (steps, residual) = (report.iterations, report.residual);
    say(match report.converged {
        true if steps == 0 => format!("The {metric} mean converged at once, with residual {residual:.1e}."),
        true => format!("The {metric} mean converged in {steps} steps, with residual {residual:.1e}."),
        false => format!(
            "warning: the {metric} mean did not converge ({} after {steps} steps, residual {residual:.1e}).",
            report.stop.as_str()
        ),
    });
}

/// A progress bar, drawn only on a terminal and cleared when dropped.
pub(crate) struct Bar(ProgressBar);

impl Bar {
    pub(crate) fn new(stage: &'static str) -> Self {
        let style = ProgressStyle::with_template("{spinner} {msg:12} {bar:32} {elapsed}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(1000)
            .with_style(style)
            .with_message(stage)
            .with_finish(ProgressFinish::AndClear);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(120));
        }
        Self(bar)
    }
}

impl Progress for Bar {
    fn update(&self, stage: &str, done: f64) -> ControlFlow<()> {
        if stage == WAITING && self.0.message() != WAITING {
            self.0.suspend(|| say("Waiting for another run that writes to this folder. Ctrl-C gives up."));
        }
        self.0.set_message(stage.to_owned());
        self.0.set_position((1000.0 * done) as u64);
        if crate::interrupt::requested() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
