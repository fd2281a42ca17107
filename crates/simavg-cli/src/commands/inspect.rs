use anyhow::Result;
use simavg::graph::LayerKind;
use simavg::{Registry, format_bytes};
use simavg_job::{InspectedLayer, Inspection};

use super::{job, read, starting_point};
use crate::args::Query;
use crate::terminal::{Console, print, print_json, table};

const NODES_SHOWN: usize = 5;
/// Of each kind.
const MERGES_SHOWN: usize = 10;

pub(super) fn run(args: &Query, registry: &Registry, console: &Console) -> Result<bool> {
    let (earlier, files) = starting_point(args.layers.settings.as_deref(), &args.layers.files)?;
    let settings = args.run.over(earlier.given_settings().clone());
    let job = job(settings, registry, console);
    let input = read(&job, console, &files)?;
    let found = job.inspect(&input)?;
    console.plan(None, &found.plan);
    if args.json {
        return print_json(&found).map(|()| true);
    }
    let nodes = input.multiplex().nodes();
    let more = if nodes.len() > NODES_SHOWN { ", ..." } else { "" };
    print(format!("{} nodes: {}{more}\n", nodes.len(), nodes[..nodes.len().min(NODES_SHOWN)].join(", ")))?;
    let header = ["layer", "kind", "items", "links", "missing nodes", "twin nodes", "twins"];
    print(table(&header, found.layers.iter().map(row)) + "\n")?;
    print_merges(&found)?;
    if found.memory.fits {
        let metric = &job.settings().metric;
        let needed = format_bytes(found.memory.needed);
        let route = found.memory.route.as_str();
        print(format!("A {metric} run needs about {needed} of memory, on the {route} route."))?;
    }
    for line in &found.forecast {
        print(line)?;
    }
    Ok(true)
}

/// A table for each kind, with the merges that moved the most links.
fn print_merges(found: &Inspection) -> Result<()> {
    let mut kinds: Vec<&String> = Vec::new();
    for kind in &found.merge_kinds {
        if !kinds.contains(&kind) {
            kinds.push(kind);
        }
    }
    for kind in kinds {
        let places = || (0..found.merges.len()).filter(|&place| found.merge_kinds[place] == *kind);
        let row = |place: usize| {
            let (name, label) = found.merges[place].clone();
            let detail = &found.merge_details[place];
            vec![
                name,
                label,
                detail.links.map(|links| links.to_string()).unwrap_or_default(),
                detail.evidence.clone(),
            ]
        };
        let header = [&format!("merged ({kind})"), "with", "links", "evidence"];
        let more = match places().count() {
            all if all > MERGES_SHOWN => {
                format!("\n... --json lists all {all}, and so does aggregate --export merges.")
            }
            _ => String::new(),
        };
        print(format!("{}{more}\n", table(&header, places().take(MERGES_SHOWN).map(row))))?;
    }
    Ok(())
}

fn row(layer: &InspectedLayer) -> Vec<String> {
    let kind = match layer.kind {
        LayerKind::OneMode => "one-mode",
        LayerKind::Similarity => "similarity",
        LayerKind::Features => "features",
        _ => "two-mode",
    };
    let counts = [layer.counts.items, layer.links, layer.counts.missing_nodes, layer.twin_nodes];
    let twins = layer.twin_examples.first().map(|group| group.join(" = ")).unwrap_or_default();
    [layer.counts.name.clone(), kind.into()]
        .into_iter()
        .chain(counts.map(|count| count.to_string()))
        .chain([twins])
        .collect()
}
