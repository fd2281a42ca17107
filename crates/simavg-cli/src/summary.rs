//! The JSON that commands write. Its keys are a promise: they may be added to, never changed.

use serde_json::{Value, json};
use simavg::Aggregate;
use simavg::graph::Layer;
use simavg::metric::Convergence;

use crate::input::Input;

const FORMAT_VERSION: u32 = 1;

/// The keys of all these objects. Later ones win.
pub(crate) fn merged(objects: impl IntoIterator<Item = Value>) -> Value {
    let entries = |object| if let Value::Object(entries) = object { entries } else { serde_json::Map::new() };
    Value::Object(objects.into_iter().flat_map(entries).collect())
}

/// The keys that start every document.
pub(crate) fn heading(input: &Input) -> Value {
    json!({
        "format_version": FORMAT_VERSION,
        "program": "simavg",
        "version": env!("CARGO_PKG_VERSION"),
        "inputs": input.arguments,
        "nodes": input.multiplex.nodes().len(),
        "layers": input.multiplex.layers().iter().map(layer_json).collect::<Value>(),
        "notes": input.notes,
        "warnings": input.warnings,
    })
}

pub(crate) fn layer_json(layer: &Layer) -> Value {
    json!({"name": layer.name(), "items": layer.item_count(), "missing_nodes": layer.missing_nodes()})
}

/// The keys that describe how an iteration went.
pub fn convergence_json(report: &Convergence) -> Value {
    json!({
        "converged": report.converged(),
        "stop": report.stop().as_str(),
        "iterations": report.iterations(),
        "residual": report.residual(),
        "residuals": report.residuals(),
    })
}

pub(crate) fn result_json(input: &Input, result: &Aggregate) -> Value {
    let layers = input.multiplex.layers().iter().zip(result.layers()).map(|(layer, fit)| {
        let own = json!({"weight": fit.weight, "correlation": fit.correlation, "distance": fit.distance, "log_determinant": fit.log_determinant});
        merged([layer_json(layer), own])
    });
    let mean = json!({
        "layers": layers.collect::<Value>(),
        "rv": result.rv().row_iter().map(|row| row.iter().copied().collect::<Value>()).collect::<Value>(),
        "similarity": result.pipeline().similarity.name(),
        "metric": result.pipeline().metric.name(),
        "weighting": result.weighting(),
        "goodness": result.weights().goodness(),
        "route": result.route().as_str(),
        "rank": result.factor().map(|factor| factor.ncols()),
        "ridge": result.ridge(),
        "approximation": result.approximation().map(|it| json!({"directions": it.directions(), "dimension": it.dimension(), "trace_share": it.trace_share(), "edge_error": it.edge_error()})),
        "warnings": input.warnings.iter().chain(result.warnings()).collect::<Vec<_>>(),
    });
    let network = json!({
        "log_determinant": result.log_determinant(),
        "determinant_shift": result.determinant_shift(),
        "negative_entries": result.negatives().pairs(),
        "negative_share": result.negatives().share(),
        "top_k": result.top_k(),
        "edges": result.network().edges().len(),
        "communities": result.partition().count(),
        "community_sizes": result.partition().sizes(),
        "modularity": result.modularity(),
        "notes": input.notes.iter().chain(result.notes()).collect::<Vec<_>>(),
    });
    merged([mean, convergence_json(result.convergence()), network])
}
