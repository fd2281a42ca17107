use anyhow::Result;
use simavg::Registry;
use simavg::message::count;
use simavg_job::{Export, PeriodSummary, Periods};

use super::{job, sources, starting_point};
use crate::args::Evolve;
use crate::interrupt::while_writing;
use crate::terminal::Console;

pub(super) fn run(args: &Evolve, registry: &Registry, console: &Console) -> Result<bool> {
    let periods: Option<Periods> = args.periods.as_deref().map(str::parse).transpose()?;
    let (earlier, files) = starting_point(args.layers.settings.as_deref(), &args.layers.files)?;
    let output = args.files_of_result.output(&args.destination, &earlier);
    let mut settings = args.run.over(earlier.given_settings().clone());
    settings.embedding |= output.export.contains(&Export::Embedding);
    let job = job(settings, registry, console);

    let sources = sources(&files, console)?;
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
