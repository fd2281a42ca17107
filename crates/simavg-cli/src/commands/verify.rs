use anyhow::Result;
use simavg::Registry;
use simavg_job::Judgement;

use super::{job, read, starting_point};
use crate::args::Verify;
use crate::interrupt::while_writing;
use crate::terminal::{Console, print, print_json, say, table};

pub(super) fn run(
    Verify { certificates: file, query: args }: &Verify,
    registry: &Registry,
    console: &Console,
) -> Result<bool> {
    let (earlier, files) = starting_point(args.layers.settings.as_deref(), &args.layers.files)?;
    let settings = args.run.over(earlier.given_settings().clone());
    let job = job(settings, registry, console);
    let input = read(&job, console, &files)?;
    let (found, certificates) = job.with_progress(&console.bar("similarities")).verify(&input)?;
    console.messages(&found.heading.messages);
    if let Some(file) = file {
        while_writing(|| {
            job.with_progress(&console.bar("writing")).save_certificates(&certificates, file, &input)
        })?;
        console.tell(format!("Wrote the evidence to {}.", file.display()));
    }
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

/// Six decimals, unless those would show nothing of it.
fn number(value: f64) -> String {
    if value.abs() < 1e-4 { format!("{value:.3e}") } else { format!("{value:.6}") }
}

fn row(name: String, judgement: &Judgement) -> Vec<String> {
    let nodes: Vec<String> = judgement.nodes.iter().map(ToString::to_string).collect();
    let detail = match (judgement.value, judgement.error) {
        (Some(value), _) if nodes.is_empty() => format!(": {}", number(value)),
        (Some(value), _) => format!(": {} at ({})", number(value), nodes.join(", ")),
        (_, error) => error.map_or(String::new(), |error| format!(", within {error:.0e}")),
    };
    vec![name, judgement.verdict.clone(), format!("{}{detail}", judgement.reason)]
}
