//! What a run did, in plain words.

use simavg_graph::{LayerKind, Multiplex};
use simavg_metric::{Domain, Ridge, Stop};

use crate::{Aggregate, Route};

/// A number with about four significant digits.
pub(crate) fn figure(value: f64) -> String {
    let rounded: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-3..1e6).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

fn listed(mut entries: Vec<String>) -> String {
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
        .chain([ready_layers(multiplex), isolated_nodes(result)])
        .flatten()
        .collect()
}

fn convergence(result: &Aggregate) -> Option<String> {
    let report = result.convergence();
    let advice = match report.stop() {
        Stop::Converged => return None,
        Stop::Stalled => {
            "Rounding errors allow no more: raise --tol, or --ridge if the layers are nearly singular"
        }
        _ => "Raise --max-iter or --tol",
    };
    let (residual, tol) = (figure(report.residual()), figure(result.pipeline().tol));
    Some(format!(
        "The mean did NOT converge: its residual is {residual} after {} steps, against {tol}. {advice}.",
        report.iterations()
    ))
}

fn route(result: &Aggregate) -> Option<String> {
    match (result.route(), result.factor()) {
        (Route::Rows, _) => {
            Some("The mean was computed exactly, row by row, and is not kept as a matrix.".into())
        }
        (_, Some(factor)) => Some(format!(
            "This is a rank-limited barycenter: the best found among matrices of rank {} at most, kept as its factor.",
            factor.ncols()
        )),
        _ => None,
    }
}

fn singular_layers(result: &Aggregate) -> Option<String> {
    let (pipeline, mu) = (result.pipeline(), figure(result.ridge()));
    let shifted = format!("the ridge {mu} was added to each layer's diagonal and taken off the mean");
    Some(match (pipeline.metric.domain(), pipeline.ridge) {
        (Domain::Definite, Ridge::Auto) if result.ridge() > 0.0 => {
            format!("A layer is singular or nearly so, and this metric needs definite ones: {shifted}.")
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
    (pairs > 0).then(|| {
        format!("Negative entries: {pairs} pairs of nodes, {percent:.2}% of the mass off the diagonal. The mean keeps them; the network leaves them out.")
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
