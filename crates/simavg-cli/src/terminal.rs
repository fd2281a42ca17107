//! Results go to stdout; progress and notes go to stderr.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::fmt::Display;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::time::Duration;

use anyhow::{Result, anyhow};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde_json::json;
use simavg::LayerReport;
use simavg::Progress;
use simavg::message::{Decision, Level, Message, count};
use simavg_job::{Iteration, Spelling, WAITING};

use crate::args::as_flag;
use crate::for_r;

/// Labels come from files, and must not steer the terminal.
fn printable(text: impl Display) -> String {
    text.to_string().replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}

pub(crate) fn say(line: impl Display) {
    _ = writeln!(io::stderr(), "{}", printable(line));
}

/// Prints a result. A reader that has gone away, as `head` does, is no error.
pub(crate) fn print(text: impl Display) -> Result<()> {
    match writeln!(io::stdout(), "{}", printable(text)) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome.map_err(|cause| anyhow!("cannot write to standard output: {cause}")),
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

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Volume {
    Quiet,
    Usual,
    Verbose,
    /// Every message, as an event.
    ForR,
}

/// Says as much as was asked for, and no message twice.
pub(crate) struct Console {
    volume: Volume,
    said: RefCell<HashSet<Message>>,
    choices: RefCell<HashSet<String>>,
}

/// Without `--verbose`, this many guesses of one kind stand for all.
const MOST_OF_A_KIND: usize = 5;
const MOST_WEIGHTS: usize = 12;

impl Console {
    pub(crate) fn new(volume: Volume) -> Self {
        Self { volume, said: RefCell::default(), choices: RefCell::default() }
    }

    pub(crate) fn is_for_r(&self) -> bool {
        self.volume == Volume::ForR
    }

    pub(crate) fn spelling(&self) -> Spelling {
        if self.is_for_r() { for_r::as_argument } else { as_flag }
    }

    /// Says what is no message of the run's, and no part of its result.
    pub(crate) fn remark(&self, code: &str, text: String) {
        if self.is_for_r() {
            for_r::send_message(&Message::new(code, Level::Guess, text));
        } else {
            self.tell(text);
        }
    }

    /// Says a part of the result.
    pub(crate) fn tell(&self, line: impl Display) {
        if self.volume != Volume::Quiet && !self.is_for_r() {
            say(line);
        }
    }

    pub(crate) fn announce(&self, forecast: &[String]) {
        for line in forecast {
            self.remark("forecast", format!("note: {line}"));
        }
    }

    /// Prints what the preset chose, and under `--verbose` the whole plan. `of` tells the runs of one command apart.
    pub(crate) fn plan(&self, of: Option<&str>, decisions: &[Decision]) {
        let of = of.map_or(String::new(), |run| format!(" ({run})"));
        for decision in decisions {
            let is_new_choice =
                decision.is_by_preset() && self.choices.borrow_mut().insert(decision.to_string());
            if is_new_choice || self.volume == Volume::Verbose {
                self.remark("plan", format!("plan{of}: {decision}"));
            }
        }
    }

    pub(crate) fn messages(&self, messages: &[Message]) {
        let least = match self.volume {
            Volume::Quiet => Level::Warning,
            Volume::Usual => Level::Guess,
            Volume::Verbose | Volume::ForR => Level::Note,
        };
        let mut said = self.said.borrow_mut();
        let fresh =
            messages.iter().filter(|&message| message.level() >= least && said.insert(message.clone()));
        if self.is_for_r() {
            for message in fresh {
                for_r::send_message(message);
            }
            return;
        }
        let (warnings, notes): (Vec<_>, Vec<_>) =
            fresh.partition(|message| message.level() == Level::Warning);
        let mut shown = HashMap::new();
        let mut passed_over = 0;
        for note in notes {
            let of_its_kind = shown.entry(note.code()).or_insert(0);
            *of_its_kind += 1;
            if *of_its_kind <= MOST_OF_A_KIND || self.volume == Volume::Verbose {
                say(format!("note: {}", note.text()));
            } else {
                passed_over += 1;
            }
        }
        if passed_over > 0 {
            say(format!("note: and {passed_over} more like these, which --verbose shows."));
        }
        for warning in &warnings {
            say(format!("warning: {}", warning.text()));
        }
    }

    pub(crate) fn weights<'a>(
        &self,
        weighting: &str,
        goodness: Option<f64>,
        layers: impl ExactSizeIterator<Item = (&'a String, f64)>,
    ) {
        let goodness = goodness.map_or(String::new(), |goodness| format!(", goodness {goodness:.3}"));
        self.tell(format!("Weights ({weighting}{goodness}): {}.", by_layer(layers)));
    }

    /// One layer alone has made the communities, so it needs no such line.
    pub(crate) fn support(&self, layers: &[LayerReport]) {
        let known: Vec<_> = layers.iter().filter_map(|layer| Some((&layer.name, layer.support?))).collect();
        if known.len() > 1 {
            self.tell(format!("Support for the communities: {}.", by_layer(known.into_iter())));
        }
    }

    pub(crate) fn convergence(&self, metric: &str, report: &Iteration) {
        let steps = count(report.iterations, "step");
        let residual = report.residual;
        if !report.converged && !self.is_for_r() {
            let stop = report.stop.as_str();
            say(format!(
                "warning: the {metric} mean did not converge ({stop} after {steps}, residual {residual:.1e})."
            ));
        } else if report.iterations == 0 {
            self.tell(format!("The {metric} mean converged at once, with residual {residual:.1e}."));
        } else {
            self.tell(format!("The {metric} mean converged in {steps}, with residual {residual:.1e}."));
        }
    }

    /// A bar for a step of the job.
    pub(crate) fn bar(&self, stage: &'static str) -> Bar {
        let mut bar = Bar::new(stage);
        bar.is_for_r = self.is_for_r();
        if self.volume == Volume::Quiet {
            bar.drawn.set_draw_target(indicatif::ProgressDrawTarget::hidden());
        }
        bar
    }
}

/// A progress bar, drawn only on a terminal and cleared when dropped.
pub(crate) struct Bar {
    drawn: ProgressBar,
    is_for_r: bool,
}

impl Bar {
    fn new(stage: &'static str) -> Self {
        let style = ProgressStyle::with_template("{spinner} {msg:12} {bar:32} {elapsed}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(1000)
            .with_style(style)
            .with_message(stage)
            .with_finish(ProgressFinish::AndClear);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(120));
        }
        Self { drawn: bar, is_for_r: false }
    }
}

impl Progress for Bar {
    fn update(&self, stage: &str, done: f64) -> ControlFlow<()> {
        let percent = (100.0 * done) as u64;
        if self.is_for_r {
            if self.drawn.message() != stage || self.drawn.position() / 10 != percent {
                for_r::send(&json!({ "stage": stage, "percent": percent }));
            }
        } else if stage == WAITING && self.drawn.message() != WAITING {
            self.drawn
                .suspend(|| say("Waiting for another run that writes to this folder. Ctrl-C gives up."));
        }
        self.drawn.set_message(stage.to_owned());
        self.drawn.set_position((1000.0 * done) as u64);
        if crate::interrupt::requested() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

fn by_layer<'a>(layers: impl ExactSizeIterator<Item = (&'a String, f64)>) -> String {
    let more = if layers.len() > MOST_WEIGHTS { ", ..." } else { "" };
    let listed: Vec<String> =
        layers.take(MOST_WEIGHTS).map(|(name, value)| format!("{name} {value:.3}")).collect();
    listed.join(", ") + more
}
