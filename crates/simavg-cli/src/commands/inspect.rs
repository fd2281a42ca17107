use anyhow::Result;
use serde_json::{Value, json};
use simavg::graph::{Layer, LayerKind};
use simavg::{Registry, format_bytes};

use crate::args::Query;
use crate::input::Input;
use crate::summary::{heading, layer_json, merged};
use crate::terminal::{print, print_json, table};

const EXAMPLES: usize = 3;

pub(super) fn run(args: &Query, registry: &Registry) -> Result<bool> {
    let pipeline = args.run.pipeline(registry)?;
    let input = Input::announce(&args.layers.files, &args.run)?;
    let plan = pipeline.plan(&input.multiplex)?;
    let layers: Vec<Value> = input.multiplex.layers().iter().map(describe).collect();
    if args.json {
        let memory = json!({"route": plan.route().as_str(), "needed": plan.needed(), "fits": plan.ensure_it_fits().is_ok()});
        return print_json(&merged([heading(&input), json!({"layers": layers, "memory": memory})]))
            .map(|()| true);
    }
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), String::from);
    let row = |layer: &Value| {
        let twins = layer["twin_examples"][0]
            .as_array()
            .map(|group| group.iter().map(text).collect::<Vec<_>>().join(" = "));
        ["name", "kind", "items", "links", "missing_nodes", "twin_nodes"]
            .map(|key| text(&layer[key]))
            .into_iter()
            .chain([twins.unwrap_or_default()])
            .collect()
    };
    let nodes = input.multiplex.nodes();
    print(format!(
        "{} nodes: {}{}\n",
        nodes.len(),
        nodes[..nodes.len().min(5)].join(", "),
        if nodes.len() > 5 { ", ..." } else { "" }
    ))?;
    print(table(
        &["layer", "kind", "items", "links", "missing nodes", "twin nodes", "twins"],
        layers.iter().map(row),
    ))?;
    print(match plan.ensure_it_fits() {
        Ok(()) => format!(
            "\nA {} run needs about {} of memory, on the {} route.",
            pipeline.metric.name(),
            format_bytes(plan.needed()),
            plan.route().as_str()
        ),
        Err(refusal) => format!("\n{refusal}"),
    })?;
    Ok(true)
}

fn describe(layer: &Layer) -> Value {
    let twins = layer.twins();
    let labels = |group: &Vec<usize>| {
        group.iter().take(EXAMPLES).map(|&node| layer.nodes()[node].as_str()).collect::<Value>()
    };
    let own = json!({
        "kind": match layer.kind() {
            LayerKind::OneMode => "one-mode",
            LayerKind::Similarity => "similarity",
            _ => "two-mode",
        },
        "links": layer.incidence().entries(),
        "twin_nodes": twins.iter().map(Vec::len).sum::<usize>(),
        "twin_examples": twins.iter().take(EXAMPLES).map(labels).collect::<Value>(),
    });
    merged([layer_json(layer), own])
}
