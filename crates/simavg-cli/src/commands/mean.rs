use std::io;

use anyhow::Result;
use serde_json::json;
use simavg::Registry;
use simavg_job::io::read_matrices_as_given;
use simavg_job::io::write::check_file;
use simavg_job::{MatrixWeights, Source};

use super::{expanded, job, starting_point};
use crate::args::Mean;
use crate::for_r::{self, objects};
use crate::interrupt::while_writing;
use crate::terminal::Console;

pub(super) fn run(args: &Mean, registry: &Registry, console: &Console) -> Result<bool> {
    let (earlier, files) = starting_point(args.settings.as_deref(), &args.files)?;
    let mut settings = earlier.given_settings().clone();
    args.mean.apply(&mut settings);
    args.text.apply(&mut settings);
    let files = expanded(&files);
    check_file(&args.out, &files)?;
    let options = settings.read_options()?;
    let job = job(settings, registry, console);
    let mut matrices = Vec::new();
    let mut guesses = Vec::new();
    for file in &files {
        if console.is_for_r() && objects::is_object(file) {
            matrices.push(objects::matrix(file)?);
        } else {
            let (own, said) = read_matrices_as_given(&[Source::file(file)], &options)?;
            matrices.extend(own);
            guesses.extend(said.iter().map(|guess| guess.reworded(|text| job.spell(text))));
        }
    }
    console.messages(&guesses);
    let mean = job.with_progress(&console.bar("mean")).mean(matrices, args.normalize)?;

    let MatrixWeights { names, weighting, weights, .. } = &mean.weights;
    console.weights(weighting, weights.goodness(), names.iter().zip(weights.values().iter().copied()));
    console.convergence(&mean.metric, &mean.iteration);
    console.messages(&mean.messages);
    if mean.ridge > 0.0 {
        console.remark(
            "ridge",
            format!("note: The ridge {} was added to each diagonal and taken off the mean.", mean.ridge),
        );
    }
    if console.is_for_r() {
        let result =
            json!({ "names": names, "weights": weights.values(), "converged": mean.iteration.converged });
        for_r::send(&json!({ "result": result }));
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
