use anyhow::Result;
use simavg::Registry;
use simavg_job::{ComparedResult, ComparisonSettings, ComparisonSummary};

use super::{job, read, starting_point};
use crate::args::Compare;
use crate::interrupt::while_writing;
use crate::terminal::{Console, print, table};

/// The sizes of communities that the table lists.
const SIZES_SHOWN: usize = 20;

pub(super) fn run(args: &Compare, registry: &Registry, console: &Console) -> Result<bool> {
    let mut what = ComparisonSettings::default();
    what.metrics = args
        .run
        .mean
        .metric
        .as_ref()
        .map_or(args.metrics.clone(), |list| list.split(',').map(String::from).collect());
    what.classes = args.classes.clone();
    what.sensitivity = args.sensitivity;
    let (earlier, files) = starting_point(args.layers.settings.as_deref(), &args.layers.files)?;
    let mut settings = args.run.over(earlier.given_settings().clone());
    settings.metric = what.metrics.first().cloned().unwrap_or_default();
    let job = job(settings, registry, console);
    let output = args.destination.output();

    let input = read(&job, console, &files)?;
    console.announce(&job.forecast_comparison(&input, &what, &output)?);
    let compared = job.with_progress(&console.bar("similarities")).compare(input, &what)?;
    let all = compared.summary();
    for ComparedResult { summary, .. } in &all.results {
        console.plan(Some(&summary.metric), &summary.plan);
        console.convergence(&summary.metric, &summary.iteration);
        console.messages(&summary.heading.messages);
    }
    while_writing(|| job.with_progress(&console.bar("writing")).save_comparison(&compared, &output))?;
    print_communities(all)?;
    print_agreement(all)?;
    console.tell(format!("Wrote the comparison. Open {}.", output.out.join("report.html").display()));
    Ok(all.results.iter().all(|result| result.summary.iteration.converged)
        && all.sensitivity.iter().all(|change| change.score.converged))
}

fn print_communities(all: &ComparisonSummary) -> Result<()> {
    let row = |ComparedResult { summary, .. }: &ComparedResult| {
        let mut sizes: Vec<_> =
            summary.community_sizes.iter().take(SIZES_SHOWN).map(usize::to_string).collect();
        if summary.communities > SIZES_SHOWN {
            sizes.push("...".into());
        }
        vec![
            summary.metric.clone(),
            format!("{:.6}", summary.modularity),
            summary.communities.to_string(),
            sizes.join(" "),
        ]
    };
    print(table(&["metric", "modularity", "communities", "sizes"], all.results.iter().map(row)))
}

fn print_agreement(all: &ComparisonSummary) -> Result<()> {
    let row = |label: String, ami: f64, ari: f64| vec![label, format!("{ami:.3}"), format!("{ari:.3}")];
    let name = |at: usize| &all.results[at].summary.metric;
    let pairs = (0..all.results.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
    let between = pairs.map(|(a, b)| {
        let mut cells =
            row(format!("{} and {}", name(a), name(b)), all.agreement.ami[a][b], all.agreement.ari[a][b]);
        let seeds = [a, b]
            .map(|at| all.results[at].summary.seed_agreement.map_or("-".into(), |ami| format!("{ami:.3}")));
        cells.push(seeds.join(" and "));
        cells
    });
    let scores = all.results.iter().filter_map(|it| Some(row(it.summary.metric.clone(), it.ami?, it.ari?)));
    let alone = all
        .single_layers
        .iter()
        .map(|it| row(format!("{} alone", it.name), it.score.agreement.ami, it.score.agreement.ari));
    let changes = all.sensitivity.iter().map(|it| {
        row(format!("{}: {}", it.score.metric, it.change), it.score.agreement.ami, it.score.agreement.ari)
    });
    let own = all.layer_communities.iter().map(|it| {
        row(format!("{} alone, {} communities", it.name, it.communities), it.agreement.ami, it.agreement.ari)
    });
    let tables: [(&[&str], Vec<_>); 4] = [
        (&["agreement", "AMI", "ARI", "AMI among seeds"], between.collect()),
        (&["against the first metric", "AMI", "ARI"], own.collect()),
        (&["against the classes", "AMI", "ARI"], scores.chain(alone).collect()),
        (&["against the unchanged run", "AMI", "ARI"], changes.collect()),
    ];
    for (header, rows) in tables {
        if !rows.is_empty() {
            print(format!("\n{}", table(header, rows)))?;
        }
    }
    Ok(())
}
