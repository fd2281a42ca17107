use std::io;

use anyhow::Result;
use simavg::Registry;
use simavg_job::io::read_matrices_as_given;
use simavg_job::io::write::check_file;
use simavg_job::{MatrixWeights, Settings, Source, respell};

use super::{expanded, job};
use crate::args::{Mean, as_flag};
use crate::interrupt::while_writing;
use crate::terminal::Console;

pub(super) fn run(args: &Mean, registry: &Registry, console: &Console) -> Result<bool> {
    let mut settings = Settings::default();
    args.mean.apply(&mut settings);
    args.text.apply(&mut settings);
    let files = expanded(&args.files);
    check_file(&args.out, &files)?;
    let sources: Vec<Source> = files.iter().map(Source::file).collect();
    let (matrices, guesses) = read_matrices_as_given(&sources, &settings.read_options()?)?;
    console.messages(
        &guesses.iter().map(|guess| guess.reworded(|text| respell(text, as_flag))).collect::<Vec<_>>(),
    );
    let job = job(settings, registry);
    let mean = job.with_progress(&console.bar("mean")).mean(matrices, args.normalize)?;

    let MatrixWeights { names, weighting, weights, .. } = &mean.weights;
    console.weights(weighting, weights.goodness(), names.iter().zip(weights.values().iter().copied()));
    console.convergence(&mean.metric, &mean.iteration);
    console.messages(&mean.messages);
    if mean.ridge > 0.0 {
        console.tell(format!(
            "note: The ridge {} was added to each diagonal and taken off the mean.",
            mean.ridge
        ));
    }

    if args.out.as_os_str() == "-" {
        mean.write_csv(&mut io::stdout())
            .or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })?;
    } else {
        while_writing(|| job.with_progress(&console.bar("writing")).save_mean(&mean, &args.out, &files))?;
        console.tell(format!("Wrote {}.", args.out.display()));
    }
    Ok(mean.iteration.converged)
}
