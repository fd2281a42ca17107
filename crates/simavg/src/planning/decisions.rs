//! The choices of a plan, in words.
//!
//! No reason names the free memory or the threads, so that the same run says the same on every machine.

use simavg_message::Decision;
use simavg_network::{Placement, Search, TopK};

use super::choices::{Backend, Choices, Precision, WhyDouble, WhyEdges};
use super::route::{Route, RouteCause};
use crate::Edges;

/// The route first, and then the others in the order of the work.
pub(super) fn all(cause: RouteCause, choices: &Choices) -> Vec<Decision> {
    let mut decisions = vec![route(choices.route, cause)];
    decisions.extend(components(choices));
    decisions.extend(backend(choices));
    if choices.route == Route::Subspace {
        if choices.backend == Backend::Landmarks {
            decisions.extend([landmarks(choices), nearest(choices)]);
        }
        decisions.extend([subspace(choices), precision(choices), candidates(choices)]);
    }
    decisions.push(top_k(choices));
    decisions.extend(edges(choices));
    decisions.extend(search(choices));
    decisions.extend([layout(choices), diagnostics(choices), explanations(choices)]);
    decisions
}

pub(crate) fn route(route: Route, cause: RouteCause) -> Decision {
    let reason = match cause {
        RouteCause::Asked => "`route` asks for it.",
        RouteCause::Rank => "`rank` asks for a mean of limited rank.",
        RouteCause::MatricesFit => "The matrices fit in memory. `route` overrules.",
        RouteCause::MatricesDoNotFit => {
            "The matrices do not fit in memory. `route` and `max_memory` overrule."
        }
        RouteCause::NoSmallerRoute => {
            "The matrices do not fit in memory, but no other route takes these layers in less."
        }
        RouteCause::Quick => "The exact mean takes seconds at most. `route` overrules.",
        RouteCause::Slow => "The exact mean would be slow. `route=dense` overrules.",
        RouteCause::NoFasterRoute => "No other route is faster for these layers. `route` overrules.",
    };
    let decision = Decision::new("route", route.as_str(), reason);
    let is_by_preset = matches!(cause, RouteCause::Quick | RouteCause::Slow | RouteCause::NoFasterRoute);
    if is_by_preset { decision.by_preset() } else { decision }
}

fn components(choices: &Choices) -> Option<Decision> {
    let most = choices.grounds.thresholds.exact_components;
    let reason = format!(
        "A reduced layer has more than {most} nodes and features, so its weakest components are only approximate."
    );
    if choices.has_rough_components { Some(Decision::new("components", "approximate", reason)) } else { None }
}

/// The mean's entries need no decision, unless the preset chose them.
fn edges(choices: &Choices) -> Option<Decision> {
    let decision = |reason: &str| Decision::new("edges", choices.edges.as_str(), reason);
    let reason = match (choices.grounds.why_edges, choices.edges) {
        (WhyEdges::Asked, Edges::Similarity) if !choices.grounds.is_auto => return None,
        (WhyEdges::Asked, _) => return Some(decision("`edges` asks for them.")),
        (WhyEdges::Copies, _) => "Most nodes have the same values as another. `edges=local` overrules.",
        (_, Edges::Similarity) => "At most half of the weight is on measurements. `edges=local` overrules.",
        _ => "Most of the weight is on measurements. `edges=similarity` overrules.",
    };
    Some(decision(reason).by_preset())
}

fn backend(choices: &Choices) -> Option<Decision> {
    let least = choices.grounds.thresholds.by_landmarks;
    let (value, reason) = match choices.backend {
        Backend::Matrices => return None,
        Backend::Factors => {
            ("factors", "Each layer's similarity is the product of a sparse factor with itself.".into())
        }
        Backend::Landmarks => (
            "landmarks",
            format!(
                "All layers hold features, and there are more than {least} nodes. `route=dense` visits every pair, if the matrices fit."
            ),
        ),
        Backend::Rows => (
            "rows",
            "Sparse factors do not serve for these layers, so each row is built when it is needed.".into(),
        ),
    };
    Some(Decision::new("backend", value, reason))
}

fn landmarks(choices: &Choices) -> Decision {
    let surveyed = choices.landmarks.surveyed;
    let reason = format!(
        "Each layer is known through up to this many nodes, and the weights come from {surveyed} nodes."
    );
    Decision::new("landmarks", choices.landmarks.count, reason)
}

fn nearest(choices: &Choices) -> Decision {
    let most = choices.grounds.thresholds.by_cells;
    let Some(cells) = choices.landmarks.cells else {
        return Decision::new(
            "nearest",
            "all-pairs",
            format!("There are at most {most} nodes, so each is compared with all."),
        );
    };
    let reason = format!(
        "There are more than {most} nodes, so each is compared with about {} in the nearest of {} cells.",
        cells.searched_nodes, cells.count
    );
    Decision::new("nearest", "cells", reason)
}

fn subspace(choices: &Choices) -> Decision {
    let thresholds = &choices.grounds.thresholds;
    let reason = if choices.grounds.given_directions.is_some() {
        "`subspace` asks for this many directions from each layer.".into()
    } else if choices.directions < thresholds.directions {
        format!(
            "The layers that have a weight share {} directions. `subspace` overrules.",
            thresholds.shared_directions
        )
    } else {
        "Each layer gives up to this many directions, as usual. `subspace` overrules.".into()
    };
    Decision::new("subspace", choices.directions, reason)
}

fn precision(choices: &Choices) -> Decision {
    let least = choices.grounds.thresholds.single_precision;
    let Precision::Double(why) = choices.precision else {
        let reason = format!(
            "There are at least {least} nodes, and the route's own error is far above that of rounding."
        );
        return Decision::new("precision", "single", reason);
    };
    let reason = match why {
        WhyDouble::FewNodes => &format!("There are fewer than {least} nodes."),
        WhyDouble::LinearMetric => "The mean is linear, and so it is exact.",
        WhyDouble::NoFactors => "Single precision needs sparse factors.",
        WhyDouble::ExtremeValues => "Some similarities are too large or too small for single precision.",
        WhyDouble::NearlyExact => {
            "The subspace holds nearly all of the layers, so rounding would be the largest error."
        }
    };
    Decision::new("precision", "double", reason)
}

fn candidates(choices: &Choices) -> Decision {
    let mut count = choices.budget.candidates;
    if choices.backend == Backend::Landmarks {
        count = count.min(choices.landmarks.candidates);
    }
    let others = choices.grounds.nodes.saturating_sub(1);
    let reason = if count >= others {
        "Every other node can be a candidate for a node's neighbours."
    } else {
        "A node's neighbours are sought among at most this many of its strongest candidates. A high `top_k` takes more."
    };
    Decision::new("candidates", count.min(others), reason)
}

fn top_k(choices: &Choices) -> Decision {
    let Some(k) = choices.top_k else {
        return Decision::new("top_k", "all", "`top_k` asks for every edge.");
    };
    let adaptive = "The number of neighbours follows the size of the communities. `top_k` overrules.";
    match choices.grounds.given_top_k {
        TopK::Adaptive if choices.grounds.has_network => Decision::new("top_k", k, adaptive),
        TopK::Adaptive => Decision::new("top_k", "adaptive", adaptive),
        TopK::Auto => Decision::new(
            "top_k",
            k,
            "The number of neighbours follows the number of nodes. `top_k` overrules.",
        ),
        _ => Decision::new("top_k", k, "`top_k` asks for this many neighbours."),
    }
}

fn search(choices: &Choices) -> Option<Decision> {
    let thresholds = &choices.grounds.thresholds.network;
    let nodes = thresholds.gathered_search;
    let edges = thresholds.split_search;
    let has = if choices.grounds.has_network { "has" } else { "may have" };
    let (value, reason) = match choices.search? {
        Search::Gathered => (
            "gathered",
            format!("There are more than {nodes} nodes, so they are gathered in small groups first."),
        ),
        Search::Split => (
            "split",
            format!(
                "The network {has} more than {edges} edges, so communities are searched again for groups that were joined by accident."
            ),
        ),
        _ => ("direct", format!("The network has at most {nodes} nodes and {edges} edges.")),
    };
    Some(Decision::new("search", value, reason))
}

fn layout(choices: &Choices) -> Decision {
    let most = choices.grounds.thresholds.network.anchored_layout;
    match choices.placement {
        Placement::Anchors(anchors) => Decision::new(
            "layout",
            "anchors",
            format!(
                "There are more than {most} nodes, so forces place about {anchors}, and the others gather around those."
            ),
        ),
        _ => Decision::new(
            "layout",
            "forces",
            format!("There are at most {most} nodes, so forces place each one."),
        ),
    }
}

fn diagnostics(choices: &Choices) -> Decision {
    if choices.route == Route::Dense {
        return Decision::new("diagnostics", "exact", "The matrices give the similarity of every pair.");
    }
    let reason = format!(
        "Without matrices, the layers' support and contributions come from up to {} nodes, and the communities' cohesion from up to {}. \
         `route=dense` is exact, if the matrices fit.",
        choices.samples.contribution_nodes, choices.samples.cohesion_members
    );
    Decision::new("diagnostics", "sampled", reason)
}

fn explanations(choices: &Choices) -> Decision {
    let nodes = choices.grounds.nodes;
    let reason = if nodes <= choices.samples.explained_nodes {
        "The report explains the neighbours of every node."
    } else {
        "The report explains the neighbours of only this many nodes, so that it stays small."
    };
    Decision::new("explanations", choices.samples.explained_nodes.min(nodes), reason)
}
