//! Which notes a finished run gets.

use std::collections::BTreeMap;

use simavg_graph::{LayerKind, Multiplex};
use simavg_metric::{Domain, Ridge, Stop};

use crate::notes::{Note, RidgeReason, UNSTABLE};
use crate::{Aggregate, Bootstrap, LayerReport, Null, Route};

/// A rank-limited mean that keeps less of the trace than this has lost much of what tells nodes apart.
const LOW_TRACE_SHARE: f64 = 0.75;
/// Real sets stay below this error of the edges' weights on the subspace route.
const HIGH_EDGE_ERROR: f64 = 0.3;

/// An axis with a smaller residual than this is as good as exact in a plot.
const ROUGH_EMBEDDING: f64 = 0.01;

pub(crate) fn about<'a>(result: &'a Aggregate, multiplex: &Multiplex) -> Vec<Note<'a>> {
    let of_mean = [convergence(result), route(result), roughness(result), ridge(result)];
    let of_layers =
        [missing_nodes(result), ready_layers(multiplex), similarities(result), shared_papers(result)];
    let mut notes: Vec<Note<'a>> = of_mean.into_iter().chain(of_layers).flatten().collect();
    notes.extend(dropped(multiplex));
    notes.extend(negative_entries(result));
    let isolated = result.isolated_nodes();
    if isolated > 0 {
        notes.push(Note::IsolatedNodes { nodes: isolated });
    }
    if result.route() != Route::Dense {
        notes.push(Note::SampledDiagnostics);
    }
    if let Some(embedding) = result.embedding()
        && embedding.residual > ROUGH_EMBEDDING
    {
        notes.push(Note::RoughEmbedding { residual: embedding.residual });
    }
    notes
}

fn convergence(result: &Aggregate) -> Option<Note<'_>> {
    let report = result.convergence();
    if report.converged() {
        None
    } else {
        Some(Note::NotConverged {
            residual: report.residual(),
            steps: report.iterations(),
            tol: result.pipeline().tol,
            has_stalled: report.stop() == Stop::Stalled,
        })
    }
}

fn route(result: &Aggregate) -> Option<Note<'_>> {
    match (result.approximation(), result.factor()) {
        (None, _) if result.route() == Route::Rows => Some(Note::ByRows),
        (None, _) => result.pipeline().subspace.map(|_| Note::SubspaceUnused),
        (Some(quality), Some(factor)) => Some(Note::RankLimited {
            rank: factor.ncols(),
            trace_share: quality.trace_share(),
            is_full: factor.ncols() >= factor.nrows(),
        }),
        (Some(quality), None) => Some(Note::Subspace {
            dimension: quality.dimension(),
            trace_share: quality.trace_share(),
            edge_error: quality.edge_error(),
        }),
    }
}

fn roughness(result: &Aggregate) -> Option<Note<'_>> {
    let quality = result.approximation()?;
    if result.route() == Route::LowRank && quality.trace_share() < LOW_TRACE_SHARE {
        return Some(Note::LowRank { trace_share: quality.trace_share() });
    }
    let edge_error = quality.edge_error()?;
    if edge_error > HIGH_EDGE_ERROR { Some(Note::RoughSubspace { edge_error }) } else { None }
}

fn ridge(result: &Aggregate) -> Option<Note<'_>> {
    let pipeline = result.pipeline();
    let ridge = result.ridge();
    let added = |reason| Some(Note::Ridge { ridge, reason });
    match (pipeline.metric.domain(), pipeline.ridge) {
        (Domain::Definite, _) if ridge == 0.0 => Some(Note::NoRidge),
        (Domain::Definite, Ridge::Auto) if result.route() == Route::Subspace => {
            added(RidgeReason::SubspaceRoute)
        }
        (Domain::Definite, Ridge::Auto) => added(RidgeReason::SingularLayer),
        (Domain::Definite, _) => added(RidgeReason::Asked),
        (_, Ridge::Fixed(asked)) if asked > 0.0 => Some(Note::RidgeUnused),
        _ if result.determinant_shift() > 0.0 => Some(Note::SingularLayer),
        _ => None,
    }
}

fn missing_nodes(result: &Aggregate) -> Option<Note<'_>> {
    let with_gaps = result.layers().iter().filter(|layer| layer.missing_nodes > 0);
    let layers: Vec<_> = with_gaps.map(|layer| (layer.missing_nodes, layer.name.as_str())).collect();
    if layers.is_empty() { None } else { Some(Note::MissingNodes { layers }) }
}

fn negative_entries(result: &Aggregate) -> Option<Note<'_>> {
    let pairs = result.negatives().pairs();
    let share = result.negatives().share();
    if pairs > 0 {
        Some(Note::NegativeEntries { pairs, share, is_exact: result.approximation().is_none() })
    } else {
        None
    }
}

fn dropped<'a>(multiplex: &Multiplex) -> Vec<Note<'a>> {
    let dropped = multiplex.dropped();
    let mut notes = Vec::new();
    for (number, noun, why) in [
        (dropped.unlisted_nodes, "node", "not on the node list"),
        (dropped.rare_nodes, "node", "with too few links"),
        (dropped.rare_items, "item", "that too few nodes hold"),
        (dropped.unshared_nodes, "node", "that some layer lacks"),
    ] {
        if number > 0 {
            notes.push(Note::Dropped { number, noun, why });
        }
    }
    notes
}

fn ready_layers<'a>(multiplex: &Multiplex) -> Option<Note<'a>> {
    let ready = multiplex.layers().iter().filter(|layer| layer.kind() == LayerKind::Similarity);
    let layers: Vec<_> = ready.map(|layer| layer.name().to_owned()).collect();
    if layers.is_empty() { None } else { Some(Note::ReadyLayers { layers }) }
}

/// Says which layer got which similarity, unless all got the pipeline's own.
fn similarities(result: &Aggregate) -> Option<Note<'_>> {
    let usual = result.pipeline().similarity.name();
    let mut layers_of = BTreeMap::<_, Vec<_>>::new();
    for layer in result.layers() {
        if let Some(name) = &layer.similarity {
            layers_of.entry(name).or_default().push(layer.name.clone());
        }
    }
    let differ = layers_of.keys().any(|&name| *name != usual);
    if differ { Some(Note::Similarities { layers_of: layers_of.into_iter().collect() }) } else { None }
}

fn shared_papers(result: &Aggregate) -> Option<Note<'_>> {
    let from_papers = result.layers().iter().filter(|layer| layer.from_papers);
    let layers: Vec<&str> = from_papers.map(|layer| layer.name.as_str()).collect();
    if layers.len() > 1 { Some(Note::SharedPapers { layers }) } else { None }
}

/// Warns of the layers that come from papers, but that the rounds did not build anew from them.
pub(crate) fn lenient_null<'a>(layers: &'a [LayerReport], null: &Null) -> Option<Note<'a>> {
    let changed =
        layers.iter().filter(|layer| layer.from_papers && !null.rebuilt_layers.contains(&layer.name));
    let layers: Vec<&str> = changed.map(|layer| layer.name.as_str()).collect();
    if layers.is_empty() { None } else { Some(Note::LenientNull { layers }) }
}

pub(crate) fn of_bootstrap(bootstrap: &Bootstrap, multiplex: &Multiplex) -> Vec<Note<'static>> {
    let summary = Note::Bootstrap {
        rounds: bootstrap.rounds,
        confidence: bootstrap.confidence.iter().sum::<f64>() / bootstrap.confidence.len() as f64,
        unstable: bootstrap.stability.iter().filter(|&&stability| stability < UNSTABLE).count(),
        communities: bootstrap.stability.len(),
        has_ready: multiplex.layers().iter().any(|layer| !layer.has_own_items()),
    };
    let mut notes = vec![summary];
    if bootstrap.unconverged > 0 {
        notes.push(Note::UnconvergedRounds { rounds: bootstrap.unconverged });
    }
    notes
}
