use anyhow::Result;
use simavg::graph::LayerKind;
use simavg::{Registry, format_bytes};
use simavg_job::{InspectedLayer, Settings};

use super::{job, read};
use crate::args::Query;
use crate::terminal::{Console, print, print_json, table};

const NODES_SHOWN: usize = 5;
/// Of each kind.
const MERGES_SHOWN: usize = 10;

pub(super) fn run(args: &Query, registry: &Registry, console: &Console) -> Result<bool> {
    let job = job(args.run.over(Settings::default()), registry);
    let input = read(&job, console, &args.layers.files)?;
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
    let merges: Vec<_> = found.merge_kinds.iter().zip(&found.merges).collect();
    for of_kind in merges.chunk_by(|(a, _), (b, _)| a == b) {
        let (kind, _) = of_kind[0];
        let shown =
            of_kind.iter().take(MERGES_SHOWN).map(|(_, (name, kept))| vec![name.clone(), kept.clone()]);
        let more = if of_kind.len() > MERGES_SHOWN {
            format!("\n... --json lists all {}.", of_kind.len())
        } else {
            String::new()
        };
        print(format!("{}{more}\n", table(&[&format!("merged ({kind})"), "with"], shown)))?;
    }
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
