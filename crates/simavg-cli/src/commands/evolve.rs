use anyhow::Result;
use simavg::Registry;
use simavg::message::count;
use simavg_job::{Export, PeriodSummary, Periods, Source};

use super::{expanded, job, settings_and_files};
use crate::args::Evolve;
use crate::interrupt::while_writing;
use crate::terminal::Console;

pub(super) fn run(args: &Evolve, registry: &Registry, console: &Console) -> Result<bool> {
    let periods: Option<Periods> = args.periods.as_deref().map(str::parse).transpose()?;
    let mut output = args.destination.output();
    output.export = args.files_of_result.export.clone().unwrap_or_default();
    output.no_matrix = args.files_of_result.no_matrix.unwrap_or_default();
    let (mut settings, files) = settings_and_files(&args.layers, &args.run)?;
    settings.embedding |= output.export.contains(&Export::Embedding);
    let job = job(settings, registry);

    let sources: Vec<Source> = expanded(&files).iter().map(Source::argument).collect();
    let evolution = job.with_progress(&console.bar("reading")).evolve(&sources, periods.as_ref())?;
    let all = evolution.summary();
    console.messages(&all.heading.messages);
    for PeriodSummary { period, summary, .. } in &all.periods {
        console.plan(Some(period), &summary.plan);
        let nodes = count(summary.heading.nodes, "node");
        console.tell(format!(
            "{period}: {nodes}, {}, modularity {:.3}.",
            summary.communities_in_words(),
            summary.modularity
        ));
    }
    while_writing(|| job.with_progress(&console.bar("writing")).save_evolution(&evolution, &output))?;
    console.tell(format!(
        "Wrote {}. Open {}.",
        count(evolution.flows().len(), "flow"),
        output.out.join("report.html").display()
    ));
    Ok(all.periods.iter().all(|period| period.summary.iteration.converged))
}
