use std::io::{self, Write};

use anyhow::Result;
use serde_json::{Value, json};
use simavg::{Aggregate, Comparison, Registry, Variant};
use simavg_io::write::{Folder, table_csv};
use simavg_io::{Source, read_classes};

use crate::args::Compare;
use crate::input::Input;
use crate::outcome::{Files, SUMMARY, write_folder};
use crate::summary::{heading, merged, result_json};
use crate::terminal::{Bar, print, say, say_convergence, table};

type Writer = fn(&Comparison, &Input, &mut dyn Write) -> io::Result<()>;

const FILES: [(&str, Writer); 4] = [
    ("report.html", |all, input, out| {
        out.write_all(simavg_report::comparison_html(all, &input.remarks()).as_bytes())
    }),
    ("networks.svg", |all, _, out| out.write_all(simavg_report::comparison_svg(all).as_bytes())),
    ("comparison.csv", |all, _, out| table_csv(out, &HEADER, metric_rows(all).map(|row| (row, Vec::new())))),
    ("communities.csv", communities_csv),
];
const HEADER: [&str; 4] = ["metric", "modularity", "communities", "sizes"];

pub(super) fn run(args: &Compare, registry: &Registry) -> Result<bool> {
    let names = args
        .run
        .mean
        .metric
        .as_ref()
        .map_or(args.metrics.clone(), |list| list.split(',').map(String::from).collect());
    let with_metric = |name: &String| {
        let mut run = args.run.clone();
        run.mean.metric = Some(name.clone());
        run.pipeline(registry)
    };
    let pipelines: Vec<_> = names.iter().map(with_metric).collect::<Result<_>>()?;
    let mut input = Input::announce(&args.layers.files, &args.run)?;
    input.files.extend(args.classes.clone());
    let classes = args
        .classes
        .as_ref()
        .map(|path| read_classes(&Source::file(path), &args.run.reading.options()))
        .transpose()?;
    let folder = Folder::new(&args.destination.out, &input.files, args.destination.overwrite);
    folder.check(&FILES.iter().map(|file| file.0).chain([SUMMARY]).map(String::from).collect::<Vec<_>>())?;
    let all = Comparison::run(
        &pipelines,
        &input.multiplex,
        classes.as_ref(),
        args.sensitivity,
        &Bar::new("similarities"),
    )?;

    all.results.iter().for_each(|result| say_convergence(&name(result), result.convergence()));
    let (comparison, input) = (&all, &input);
    let files: Files<'_> = FILES
        .iter()
        .map(|&(name, write)| {
            (name.into(), Box::new(move |out: &mut dyn Write| write(comparison, input, out)) as _)
        })
        .collect();
    write_folder(&folder, &files, summary(&all, input, args))?;
    print_tables(&all)?;
    say(format!("Wrote the comparison. Open {}.", args.destination.out.join("report.html").display()));
    Ok(all.results.iter().all(|result| result.convergence().converged())
        && all.sensitivity.iter().all(|variant| variant.converged))
}

fn name(result: &Aggregate) -> String {
    result.pipeline().metric.name()
}

fn metric_rows(all: &Comparison) -> impl Iterator<Item = Vec<String>> {
    all.results.iter().map(|result| {
        let sizes: Vec<String> = result.partition().sizes().iter().map(usize::to_string).collect();
        vec![name(result), format!("{:.6}", result.modularity()), sizes.len().to_string(), sizes.join(" ")]
    })
}

fn communities_csv(all: &Comparison, input: &Input, out: &mut dyn Write) -> io::Result<()> {
    let names: Vec<String> = all.results.iter().map(name).collect();
    let header: Vec<&str> = std::iter::once("node").chain(names.iter().map(String::as_str)).collect();
    let communities = |node: usize| {
        all.results.iter().map(|result| (result.partition().labels()[node] + 1) as f64).collect()
    };
    table_csv(
        out,
        &header,
        input
            .multiplex
            .nodes()
            .iter()
            .enumerate()
            .map(|(node, label)| (vec![label.clone()], communities(node))),
    )
}

fn print_tables(all: &Comparison) -> Result<()> {
    let cut = |mut row: Vec<String>| {
        row[3] = row[3]
            .split(' ')
            .take(20)
            .chain(row[3].split(' ').nth(20).map(|_| "..."))
            .collect::<Vec<_>>()
            .join(" ");
        row
    };
    print(table(&HEADER, metric_rows(all).map(cut)))?;
    let row = |label: String, agreement: simavg::Agreement| {
        vec![label, format!("{:.3}", agreement.ami), format!("{:.3}", agreement.ari)]
    };
    let pairs = (0..all.results.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
    let between = pairs.map(|(a, b)| {
        row(format!("{} and {}", name(&all.results[a]), name(&all.results[b])), all.agreement[a][b])
    });
    let scores = all.results.iter().zip(&all.scores).map(|(result, &score)| row(name(result), score));
    let alone = all.single_layers.iter().map(|layer| row(format!("{} alone", layer.label), layer.agreement));
    let changes = all
        .sensitivity
        .iter()
        .map(|change| row(format!("{}: {}", change.metric, change.label), change.agreement));
    let tables: [(&str, Vec<_>); 3] = [
        ("agreement", between.collect()),
        ("against the classes", scores.chain(alone).collect()),
        ("against the unchanged run", changes.collect()),
    ];
    tables
        .into_iter()
        .filter(|table| !table.1.is_empty())
        .try_for_each(|(title, rows)| print(format!("\n{}", table(&[title, "AMI", "ARI"], rows))))
}

fn summary(all: &Comparison, input: &Input, args: &Compare) -> Value {
    let results = all.results.iter().enumerate().map(|(at, result)| {
        let score = all.scores.get(at);
        merged([result_json(input, result), json!({"ami": score.map(|score| score.ami), "ari": score.map(|score| score.ari), "options": args.run.json(result.pipeline())})])
    });
    let matrix = |of: fn(&simavg::Agreement) -> f64| {
        all.agreement.iter().map(|row| row.iter().map(of).collect::<Value>()).collect::<Value>()
    };
    let variants = |variants: &[Variant], key: &str| -> Value {
        let one = |it: &Variant| json!({"metric": it.metric, key: it.label, "communities": it.communities, "ami": it.agreement.ami, "ari": it.agreement.ari, "converged": it.converged});
        variants.iter().map(one).collect()
    };
    let own = json!({
        "results": results.collect::<Value>(),
        "agreement": {"ami": matrix(|it| it.ami), "ari": matrix(|it| it.ari)},
        "classes": args.classes.as_ref().map(|path| path.to_string_lossy()),
        "single_layers": variants(&all.single_layers, "name"),
        "sensitivity": variants(&all.sensitivity, "change"),
    });
    merged([heading(input), own])
}
