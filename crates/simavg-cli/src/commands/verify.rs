use anyhow::{Result, ensure};
use serde_json::{Value, json};
use simavg::faer::Mat;
use simavg::graph::Layer;
use simavg::{Pipeline, Progress, Registry};
use simavg_verify::{Verdict, Witness, default_bound, examine_layer, examine_mean, examine_rv};

use crate::args::Query;
use crate::input::Input;
use crate::summary::{convergence_json, heading, layer_json, merged};
use crate::terminal::{Bar, print, print_json, say, table};

/// An iterated mean's entries are trusted to this many times its residual.
const RESIDUAL_MARGIN: f64 = 100.0;

pub(super) fn run(args: &Query, registry: &Registry) -> Result<bool> {
    let pipeline = args.run.pipeline(registry)?;
    let input = Input::announce(&args.layers.files, &args.run)?;
    let report = verdicts(&input, &pipeline, &Bar::new("similarities"))?;
    let converged = report["mean"]["converged"] == true;
    if !converged {
        say("warning: the mean did not converge, so its verdict allows for a wide error.");
    }
    if args.json {
        return print_json(&report).map(|()| converged);
    }
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    let row = |name: String, entry: &Value| {
        let nodes: Vec<String> = entry["nodes"].as_array().into_iter().flatten().map(text).collect();
        let detail = match (entry["value"].as_f64(), entry["error"].as_f64()) {
            (Some(value), _) if nodes.is_empty() => format!(": {value:.6}"),
            (Some(value), _) => format!(": {value:.6} at ({})", nodes.join(", ")),
            (_, error) => error.map_or(String::new(), |error| format!(", within {error:.0e}")),
        };
        vec![name, text(&entry["verdict"]), text(&entry["reason"]) + &detail]
    };
    let layers =
        report["layers"].as_array().into_iter().flatten().map(|layer| row(text(&layer["name"]), layer));
    let others = [
        row("RV matrix".into(), &report["rv"]),
        row(format!("{} mean", pipeline.metric.name()), &report["mean"]),
    ];
    print(table(&["matrix", "verdict", "evidence"], layers.chain(others))).map(|()| converged)
}

/// The document that `verify --json` prints.
pub fn verdicts(input: &Input, pipeline: &Pipeline, progress: &dyn Progress) -> Result<Value> {
    ensure!(pipeline.rank.is_none(), "verify examines whole matrices; leave out --rank");
    let (layers, nodes) = (input.multiplex.layers(), input.multiplex.nodes());
    let (matrices, mut verdicts) = (pipeline.layer_matrices(&input.multiplex, progress)?, Vec::new());
    for (layer, matrix) in layers.iter().zip(&matrices) {
        let done = verdicts.len() as f64 / layers.len() as f64;
        ensure!(progress.update("certificates", done).is_continue(), simavg::Error::Cancelled);
        verdicts.push(examine_layer(&*pipeline.similarity, &pipeline.prepared(layer), matrix.as_ref())?);
    }
    let views: Vec<_> = matrices.iter().map(Mat::as_ref).collect();
    let described: Value = (layers.iter().zip(&verdicts).zip(&views))
        .map(|((layer, verdict), &matrix)| {
            merged([layer_json(layer), verdict_json(verdict, default_bound(matrix), nodes)])
        })
        .collect();
    let names: Vec<&str> = layers.iter().map(Layer::name).collect();
    let average = match pipeline.average(&views, &names, nodes, progress) {
        // An indefinite layer is a verdict too, though it leaves no mean to examine.
        Err(cause @ simavg::Error::Layer { cause: simavg::metric::MetricError::Indefinite { .. }, .. }) => {
            let absent = json!({"verdict": "unknown", "reason": cause.to_string(), "converged": true});
            return Ok(merged([heading(input), json!({"layers": described, "rv": absent, "mean": absent})]));
        }
        average => average?,
    };
    let (mean, convergence) = (average.mean.matrix(), average.mean.convergence());
    let bound = default_bound(mean).max(RESIDUAL_MARGIN * convergence.residual() * mean.norm_max());
    let weighted: Vec<_> = average.weights.values().iter().copied().zip(&verdicts).collect();
    let about_mean = json!({"metric": pipeline.metric.name(), "ridge": average.mean.ridge()});
    let own = json!({
        "similarity": pipeline.similarity.name(),
        "layers": described,
        "rv": verdict_json(&examine_rv(average.rv.as_ref(), &views)?, default_bound(average.rv.as_ref()), &[]),
        "mean": merged([verdict_json(&examine_mean(mean, bound, &weighted)?, bound, nodes), about_mean, convergence_json(convergence)]),
    });
    Ok(merged([heading(input), own]))
}

/// A verdict with its evidence. Nodes without a label appear as their index.
pub fn verdict_json(verdict: &Verdict, bound: f64, labels: &[String]) -> Value {
    let node = |at: usize| labels.get(at).map_or(json!(at), |label| json!(label));
    let evidence = match verdict {
        Verdict::Certified { error, .. } => json!({"error": error}),
        Verdict::Refuted { witness: Witness::NegativeEntry(row, column), value, .. } => {
            json!({"value": value, "nodes": [node(*row), node(*column)]})
        }
        Verdict::Refuted { witness: Witness::NegativeDirection(vector), value, .. } => {
            json!({"value": value, "vector": vector})
        }
        Verdict::Refuted { witness: Witness::Horn(cycle), value, .. } => {
            json!({"value": value, "nodes": cycle.map(|at| node(at.0)), "vector": cycle.map(|at| at.1)})
        }
        _ => json!({}),
    };
    merged([json!({"verdict": verdict.as_str(), "reason": verdict.reason(), "bound": bound}), evidence])
}
