//! What the plan of a run adds to its methods.

use simavg::message::Decision;

/// A sentence for each decision that changes the result, unless another part of the paragraph has it.
pub(super) fn sentences(plan: &[Decision]) -> impl Iterator<Item = String> {
    plan.iter().filter_map(words)
}

fn words(decision: &Decision) -> Option<String> {
    let value = decision.value().to_string();
    Some(match (decision.setting(), value.as_str()) {
        // These are exact, or only decide what the page shows.
        ("route", "dense")
        | ("backend", "factors" | "rows")
        | ("nearest", "all-pairs")
        | ("precision", "double")
        | ("search", "direct")
        | ("layout", "forces")
        | ("diagnostics", "exact")
        | ("explanations", _) => return None,
        // The sentences on the mean, the network and the number of landmarks have these.
        ("route", "subspace" | "low-rank") | ("top_k" | "edges", _) | ("backend", "landmarks") => {
            return None;
        }
        ("route", "rows") => "The mean was computed exactly, row by row.".into(),
        ("components", _) => {
            "The principal components of large layers were approximated by a block Krylov method.".into()
        }
        ("landmarks", count) => {
            format!("Each layer's similarities were approximated through up to {count} landmarks.")
        }
        ("nearest", "cells") => {
            "Each node was compared only with those in the nearest cells of the landmarks' space.".into()
        }
        ("subspace", count) => format!("Each layer gave up to {count} directions to the approximation."),
        ("precision", "single") => "The approximation was computed in single precision.".into(),
        ("candidates", count) => {
            format!("Each node's neighbours were sought among up to {count} candidates.")
        }
        ("search", "split") => {
            "Communities were searched again for groups that had been joined by accident.".into()
        }
        ("search", "gathered") => {
            "Nodes were gathered in small groups before the search for communities.".into()
        }
        ("layout", "anchors") => {
            "The forces placed only the largest nodes, and the others were put around those.".into()
        }
        ("diagnostics", "sampled") => {
            "The layers' support and contributions were estimated from samples of nodes.".into()
        }
        // So a new decision is never left out, even before it has words of its own.
        (setting, value) => format!("The run chose {value} as its {setting}."),
    })
}
