use std::io;

use anyhow::Result;
use simavg::Registry;
use simavg_job::io::read_matrices;
use simavg_job::io::write::check_file;
use simavg_job::{MatrixWeights, Settings, Source, respell};

use super::job;
use crate::args::{Mean, apply, as_flag};
use crate::interrupt::while_writing;
use crate::terminal::{Bar, say, say_convergence, say_notes, say_warnings, say_weights};

pub(super) fn run(args: &Mean, registry: &Registry) -> Result<bool> {
    let mut settings = Settings::default();
    apply(&args.mean, &mut settings)?;
    apply(&args.text, &mut settings)?;
    check_file(&args.out, &args.files)?;
    let sources: Vec<Source> = args.files.iter().map(Source::file).collect();
    let (matrices, notes) = read_matrices(&sources, &settings.read_options()?)?;
    let job = job(settings, registry);
    let mean = job.with_progress(&Bar::new("mean")).mean(matrices, args.normalize)?;

    let notes = notes.iter().map(|note| respell(note, as_flag));
    say_notes(&notes.filter(|note| !mean.warnings.contains(note)).collect::<Vec<_>>());
    let MatrixWeights { names, weighting, weights, .. } = &mean.weights;
    say_weights(weighting, weights.goodness(), names.iter().zip(weights.values().iter().copied()));
    say_convergence(&mean.metric, &mean.iteration);
    say_notes(&mean.notes);
    if mean.ridge > 0.0 {
        say(format!("note: The ridge {} was added to each diagonal and taken off the mean.", mean.ridge));
    }
    say_warnings(&mean.warnings);
    if args.out.as_os_str() == "-" {
        mean.write_csv(&mut io::stdout())
            .or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })?;
    } else {
        while_writing(|| job.with_progress(&Bar::new("writing")).save_mean(&mean, &args.out, &args.files))?;
        say(format!("Wrote {}.", args.out.display()));
    }
    Ok(mean.iteration.converged)
}
