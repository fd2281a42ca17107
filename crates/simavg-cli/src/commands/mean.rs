use std::io::{self, Write};

use anyhow::Result;
use simavg::Registry;
use simavg::faer::MatRef;
use simavg::metric::normalize;
use simavg_io::write::{check_file, matrix_csv, matrix_npy, write_file};
use simavg_io::{Matrix, Source, read_matrices};

use crate::args::Mean;
use crate::interrupt::{Interruptible, while_writing};
use crate::terminal::{Bar, say, say_convergence, say_notes, say_weights};

pub(super) fn run(args: &Mean, registry: &Registry) -> Result<bool> {
    let pipeline = args.mean.pipeline(registry)?;
    check_file(&args.out, &args.files)?;
    let (matrices, notes) =
        read_matrices(&args.files.iter().map(Source::file).collect::<Vec<_>>(), &args.text.options())?;
    say_notes(&notes);
    let views: Vec<_> = matrices
        .iter()
        .map(|matrix| MatRef::from_row_major_slice(matrix.values(), matrix.shape().0, matrix.shape().1))
        .collect();
    let names: Vec<&str> = matrices.iter().map(Matrix::name).collect();
    let labels = matrices.iter().find_map(Matrix::labels);
    let average = pipeline.average(&views, &names, labels.unwrap_or_default(), &Bar::new("mean"))?;

    say_weights(&average.weighting, names.iter().copied(), &average.weights);
    say_convergence(&pipeline.metric.name(), average.mean.convergence());
    say_notes(average.mean.notes());
    if average.mean.ridge() > 0.0 {
        say(format!(
            "note: The ridge {} was added to each diagonal and taken off the mean.",
            average.mean.ridge()
        ));
    }
    let converged = average.mean.convergence().converged();
    let mut mean = average.mean.into_matrix();
    if args.normalize {
        normalize(mean.as_mut())?;
    }
    let mut contents =
        |out: &mut dyn Write| match args.out.extension().is_some_and(|end| end.eq_ignore_ascii_case("npy")) {
            true => matrix_npy(&mut Interruptible(out), mean.shape(), &|i, j| mean[(j, i)]),
            false => {
                matrix_csv(&mut Interruptible(out), mean.shape(), &|i, j| mean[(j, i)], labels.zip(labels))
            }
        };
    if args.out.as_os_str() == "-" {
        contents(&mut io::stdout())
            .or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })?;
    } else {
        while_writing(|| write_file(&args.out, &mut contents))?;
        say(format!("Wrote {}.", args.out.display()));
    }
    Ok(converged)
}
