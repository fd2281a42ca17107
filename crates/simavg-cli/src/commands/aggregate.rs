use anyhow::{Result, anyhow};
use simavg::Registry;
use simavg::message::count;
use simavg_job::{Export, Input, Job, Outcome, Preset, Repeat};

use super::{job, read, starting_point};
use crate::args::Aggregate;
use crate::interrupt::while_writing;
use crate::terminal::{Console, say};

const COMMUNITIES_SHOWN: usize = 10;

pub(super) fn run(args: &Aggregate, registry: &Registry, console: &Console) -> Result<bool> {
    let (earlier, files) = starting_point(args.settings.as_deref(), &args.files)?;
    let has_same_layers =
        args.files.is_empty() || args.files.iter().eq(earlier.inputs.iter().map(String::as_str));
    let has_chosen =
        earlier.settings.preset == Preset::Auto || !earlier.settings.reads_as(earlier.given_settings());
    let reads_otherwise = !args.run.over(earlier.settings.clone()).reads_as(&earlier.settings);
    let keeps_choices = has_same_layers && !args.run.may_change_choices() && !(has_chosen && reads_otherwise);
    let base = if keeps_choices { &earlier.settings } else { earlier.given_settings() };
    let output = args.files_of_result.output(&args.destination, &earlier);
    let mut settings = args.run.over(base.clone());
    settings.embedding |= output.export.contains(&Export::Embedding);
    let mut job = job(settings, registry, console);
    if has_same_layers && job.settings().reads_as(base) {
        job = job.repeating(earlier.clone());
    }

    let input = if args.files.is_empty() && earlier.summary().is_some() {
        read_again(&job, console, &earlier)?
    } else {
        read(&job, console, &files)?
    };
    console.announce(&job.forecast(&input, Some(&output))?);
    let outcome = job.with_progress(&console.bar("similarities")).aggregate(input)?;
    describe(&outcome, console);

    let names = while_writing(|| job.with_progress(&console.bar("writing")).save(&outcome, &output))?;
    let report = output.out.join("report.html");
    console.tell(format!(
        "Wrote {} files to {}. Open {}.",
        names.len(),
        output.out.display(),
        report.display()
    ));
    Ok(outcome.summary().iteration.converged)
}

fn read_again(job: &Job<'_>, console: &Console, earlier: &Repeat) -> Result<Input> {
    if earlier.inputs.iter().any(|input| input == "-" || input.ends_with("=-")) {
        say("warning: The earlier run read standard input, so this one waits for the same there.");
    }
    read(job, console, &earlier.inputs).map_err(|cause| anyhow!("cannot repeat the run; start in the folder that it ran in, or give the layers as arguments: {cause}"))
}

fn describe(outcome: &Outcome, console: &Console) {
    let summary = outcome.summary();
    console.plan(None, &summary.plan);
    console.weights(
        &summary.weighting,
        summary.goodness,
        summary.layers.iter().map(|layer| (&layer.name, layer.weight)),
    );
    console.convergence(&summary.metric, &summary.iteration);
    console.messages(&summary.heading.messages);
    let seeds =
        summary.seed_agreement.map_or(String::new(), |agreement| format!(", seed agreement {agreement:.2}"));
    let kept = summary.top_k.map_or("all".into(), |k| format!("top {k}"));
    console.tell(format!(
        "Network: {} ({kept}), {}, modularity {:.3}{seeds}.",
        count(summary.edges, "edge"),
        summary.communities_in_words(),
        summary.modularity
    ));
    console.support(&summary.layers);
    let named = (1..)
        .zip(&summary.community_sizes)
        .zip(&summary.community_names)
        .filter(|(_, name)| !name.is_empty());
    for ((number, size), name) in named.take(COMMUNITIES_SHOWN) {
        console.tell(format!("  {number} ({size} nodes): {name}"));
    }
}
