use anyhow::Result;
use simavg::Registry;
use simavg_job::{Judgement, Settings};

use super::{job, read};
use crate::args::Query;
use crate::terminal::{Bar, print, print_json, say, table};

pub(super) fn run(args: &Query, registry: &Registry) -> Result<bool> {
    let job = job(args.run.over(Settings::default())?, registry);
    let input = read(&job, &args.layers.files)?;
    let found = job.with_progress(&Bar::new("similarities")).verify(&input)?;
    let converged = found.mean.iteration.converged;
    if !converged {
        say("warning: the mean did not converge, so its verdict allows for a wide error.");
    }
    if args.json {
        return print_json(&found).map(|()| converged);
    }
    let layers = found.layers.iter().map(|layer| row(layer.counts.name.clone(), &layer.judgement));
    let others = [
        row("RV matrix".into(), &found.rv),
        row(format!("{} mean", found.mean.metric), &found.mean.judgement),
    ];
    print(table(&["matrix", "verdict", "evidence"], layers.chain(others))).map(|()| converged)
}

fn row(name: String, judgement: &Judgement) -> Vec<String> {
    let nodes: Vec<String> = judgement.nodes.iter().map(ToString::to_string).collect();
    let detail = match (judgement.value, judgement.error) {
        (Some(value), _) if nodes.is_empty() => format!(": {value:.6}"),
        (Some(value), _) => format!(": {value:.6} at ({})", nodes.join(", ")),
        (_, error) => error.map_or(String::new(), |error| format!(", within {error:.0e}")),
    };
    vec![name, judgement.verdict.clone(), format!("{}{detail}", judgement.reason)]
}
