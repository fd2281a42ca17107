//! What a run did, in plain words.

use std::collections::BTreeMap;

use simavg_graph::{LayerKind, Multiplex};
use simavg_metric::{Domain, Ridge, Stop};

use crate::{Aggregate, Bootstrap, Route};

pub(crate) const OWN_RIDGES: &str = "The layers differ in size, so each got the ridge in its own unit: the same share of its \
    mean diagonal entry. The ridge named here is their weighted geometric mean.";

/// A number with about four significant digits.
pub(crate) fn figure(value: f64) -> String {
    let rounded: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-3..1e6).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

pub(crate) fn listed(mut entries: Vec<String>) -> String {
    const SHOWN: usize = 8;
    if entries.len() > SHOWN {
        let more = format!("and {} more", entries.len() - SHOWN);
        entries.splice(SHOWN.., [more]);
    }
    entries.join(", ")
}

pub(crate) fn about(result: &Aggregate, multiplex: &Multiplex) -> Vec<String> {
    let notes = [
        convergence(result),
        route(result),
        singular_layers(result),
        missing_nodes(result),
        negative_entries(result),
    ];
    notes
        .into_iter()
        .chain(dropped(multiplex))
        .chain([ready_layers(multiplex), similarities(result), isolated_nodes(result)])
        .flatten()
        .collect()
}

fn convergence(result: &Aggregate) -> Option<String> {
    let report = result.convergence();
    let advice = match report.stop() {
        Stop::Converged => return None,
        Stop::Stalled => {
            "Rounding errors allow no more: raise `tol`, or `ridge` if the layers are nearly singular"
        }
        _ => "Raise `max_iter` or `tol`",
    };
    let (residual, tol) = (figure(report.residual()), figure(result.pipeline().tol));
    Some(format!(
        "The mean did NOT converge: its residual is {residual} after {} steps, against {tol}. {advice}.",
        report.iterations()
    ))
}

fn route(result: &Aggregate) -> Option<String> {
    let Some(quality) = result.approximation() else {
        return match result.route() {
            Route::Rows => {
                Some("The mean was computed exactly, row by row, and is not kept as a matrix.".into())
            }
            _ => result.pipeline().subspace.map(|_| {
                "This run is exact, so `subspace` was not used; `route=subspace` would use it.".into()
            }),
        };
    };
    let (dimension, kept) = (quality.dimension(), percent(quality.trace_share()));
    if let Some(factor) = result.factor() {
        let edges =
            if factor.ncols() < factor.nrows() { " Edges join only nodes that share an item." } else { "" };
        return Some(format!(
            "This is a rank-limited barycenter: the best found among matrices of rank {} at most, kept as its \
             factor. It keeps {kept} of the layers' trace.{edges}",
            factor.ncols()
        ));
    }
    let error = quality.edge_error().map_or(String::new(), |error| {
        format!(
            " On a sample of edges, the weights are an estimated {} off the exact mean's.",
            percent(error)
        )
    });
    Some(format!(
        "This mean is an approximation by the subspace route: the linear mean, corrected by the metric in \
         {dimension} directions, which hold {kept} of the layers' trace.{error} Edges join only nodes that \
         share an item. A larger `subspace` comes closer, and `route=dense` is exact."
    ))
}

fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}

/// A rank-limited mean that keeps less of the trace than this has lost much of what tells nodes apart.
const LOW_TRACE_SHARE: f64 = 0.75;
/// Real sets stay below this error of the edges' weights on the subspace route.
const HIGH_EDGE_ERROR: f64 = 0.3;

pub(crate) fn warnings(result: &Aggregate) -> Vec<String> {
    let Some(quality) = result.approximation() else { return Vec::new() };
    let low_rank = (result.route() == Route::LowRank && quality.trace_share() < LOW_TRACE_SHARE).then(|| {
        format!(
            "The limit on the rank keeps only {} of the layers' trace, so the edges' weights can be far from \
             the exact mean's. Use `route=subspace` in its place.",
            percent(quality.trace_share())
        )
    });
    let rough = quality.edge_error().filter(|&error| error > HIGH_EDGE_ERROR).map(|error| {
        format!(
            "The subspace route is rough on these layers: the edges' weights are an estimated {} off. Raise \
             `subspace` or `ridge`, or use `route=dense`.",
            percent(error)
        )
    });
    low_rank.into_iter().chain(rough).collect()
}

fn singular_layers(result: &Aggregate) -> Option<String> {
    let (pipeline, mu) = (result.pipeline(), figure(result.ridge()));
    let shifted = format!("the ridge {mu} was added to each layer's diagonal and taken off the mean");
    Some(match (pipeline.metric.domain(), pipeline.ridge) {
        (Domain::Definite, Ridge::Auto) if result.ridge() > 0.0 && result.route() == Route::Subspace => {
            format!(
                "This route takes the layers as singular, and this metric needs definite ones: {shifted}. `ridge` overrules."
            )
        }
        (Domain::Definite, Ridge::Auto) if result.ridge() > 0.0 => {
            format!(
                "A layer is singular or nearly so, and this metric needs definite ones: {shifted}. `ridge` overrules."
            )
        }
        (Domain::Definite, _) if result.ridge() > 0.0 => format!("As asked, {shifted}."),
        (Domain::Definite, _) => "Every layer that counts is definite, so the ridge is 0.".into(),
        (_, Ridge::Fixed(asked)) if asked > 0.0 => {
            "This metric is exact on singular layers, so the ridge was not used.".into()
        }
        _ if result.determinant_shift() > 0.0 => {
            "A layer is singular or nearly so. This metric takes it as it is, with no ridge.".into()
        }
        _ => return None,
    })
}

fn missing_nodes(result: &Aggregate) -> Option<String> {
    let gaps = result.layers().iter().filter(|layer| layer.missing_nodes > 0);
    let gaps: Vec<_> = gaps.map(|layer| format!("{} in {}", layer.missing_nodes, layer.name)).collect();
    (!gaps.is_empty())
        .then(|| format!("Missing nodes: {}. There, each is similar only to itself.", listed(gaps)))
}

fn negative_entries(result: &Aggregate) -> Option<String> {
    let (pairs, percent) = (result.negatives().pairs(), 100.0 * result.negatives().share());
    let whole = if result.approximation().is_some() {
        "among the pairs that were scored"
    } else {
        "off the diagonal"
    };
    (pairs > 0).then(|| {
        format!("Negative entries: {pairs} pairs of nodes, {percent:.2}% of the mass {whole}. The mean keeps them; the network leaves them out.")
    })
}

fn dropped(multiplex: &Multiplex) -> [Option<String>; 4] {
    let dropped = multiplex.dropped();
    [
        (dropped.unlisted_nodes, "nodes that are not on the node list"),
        (dropped.rare_nodes, "nodes with too few links"),
        (dropped.rare_items, "items that too few nodes hold"),
        (dropped.unshared_nodes, "nodes that some layer lacks"),
    ]
    .map(|(count, what)| (count > 0).then(|| format!("Dropped {count} {what}.")))
}

fn ready_layers(multiplex: &Multiplex) -> Option<String> {
    let ready = multiplex.layers().iter().filter(|layer| layer.kind() == LayerKind::Similarity);
    let names: Vec<_> = ready.map(|layer| layer.name().to_owned()).collect();
    (!names.is_empty()).then(|| format!("Taken as ready similarity matrices: {}.", listed(names)))
}

fn isolated_nodes(result: &Aggregate) -> Option<String> {
    let isolated = result.network().strengths().iter().filter(|&&strength| strength == 0.0).count();
    (isolated > 0).then(|| format!("Isolated nodes, without any edge: {isolated}."))
}

/// Says which layer got which similarity, unless all got the pipeline's own.
fn similarities(result: &Aggregate) -> Option<String> {
    let (usual, mut layers_of) = (result.pipeline().similarity.name(), BTreeMap::<_, Vec<_>>::new());
    for layer in result.layers() {
        layer.similarity.iter().for_each(|name| layers_of.entry(name).or_default().push(layer.name.clone()));
    }
    layers_of.keys().any(|&name| *name != usual).then(|| {
        let parts: Vec<_> =
            layers_of.into_iter().map(|(name, layers)| format!("{name} for {}", listed(layers))).collect();
        format!("Similarities: {}. `similarity=LAYER=NAME` chooses one for a layer.", parts.join("; "))
    })
}

/// A community with a lower stability than this dissolves in most rounds.
const UNSTABLE: f64 = 0.5;

pub(crate) fn bootstrap(bootstrap: &Bootstrap, multiplex: &Multiplex) -> String {
    let has_ready = multiplex.layers().iter().any(|layer| layer.kind() == LayerKind::Similarity);
    format!(
        "In {} rounds on resampled items, the nodes' mean confidence is {:.2}, and {} of {} communities have a stability below {UNSTABLE}.{}",
        bootstrap.rounds,
        bootstrap.confidence.iter().sum::<f64>() / bootstrap.confidence.len() as f64,
        bootstrap.stability.iter().filter(|&&stability| stability < UNSTABLE).count(),
        bootstrap.stability.len(),
        if has_ready { " Ready matrices were the same in every round, so that overstates both." } else { "" }
    )
}

pub(crate) fn unconverged_rounds(bootstrap: &Bootstrap) -> Option<String> {
    (bootstrap.unconverged > 0).then(|| {
        format!(
            "The mean did not converge in {} rounds of `bootstrap`. Raise `max_iter`.",
            bootstrap.unconverged
        )
    })
}
