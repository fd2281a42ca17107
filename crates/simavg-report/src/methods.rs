//! A paragraph of methods, from the settings that a run had.

use simavg::graph::{LayerKind, Measure, NodeSet, Projection};
use simavg::network::Method;
use simavg::{Aggregate, LayerReport};

use crate::Report;
use crate::text::{label, number};

const CITATION: &str = "Baccini, F., Barabesi, L. and Petrovich, E. (2023). Similarity matrix average for aggregating \
    multiplex networks. Journal of Physics: Complexity 4(2), 025017. doi:10.1088/2632-072X/acda09";
/// More layers than this are counted, not listed.
const MOST_LISTED: usize = 12;

/// The paragraph, and its reference.
pub(crate) fn methods(report: &Report<'_>) -> [String; 2] {
    let result = report.result;
    let sentences = [
        if report.origin.is_empty() { None } else { Some(crate::text::shortened(report.origin, usize::MAX)) },
        Some(layers(result)),
        selection(result),
        Some(similarities(result)),
        Some(mean(result)),
        ridge(result),
        approximation(result),
        Some(network(result)),
        communities(result),
        refinement(result),
        seeds(result),
        bootstrap(result),
        null(result),
    ];
    [sentences.into_iter().flatten().collect::<Vec<_>>().join(" "), CITATION.into()]
}

fn listed(entries: impl IntoIterator<Item = String>) -> String {
    match &entries.into_iter().collect::<Vec<_>>()[..] {
        all if all.len() > MOST_LISTED => format!("{} layers", all.len()),
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        few => few.concat(),
    }
}

fn layers(result: &Aggregate) -> String {
    let names = listed(result.layers().iter().map(|layer| label(&layer.name)));
    let noun = match result.layers().len() {
        1 => "the layer ",
        ..=MOST_LISTED => "the layers ",
        _ => "",
    };
    format!(
        "We made one network of {} nodes from {noun}{names} by averaging similarity matrices (Baccini et al., 2023), with simavg {}.",
        result.nodes().len(),
        env!("CARGO_PKG_VERSION")
    )
}

fn selection(result: &Aggregate) -> Option<String> {
    let rules = result.alignment();
    let mut dropped = Vec::new();
    if rules.min_node_links > 0 {
        dropped.push(format!("nodes with fewer than {} links", rules.min_node_links));
    }
    if rules.min_item_nodes > 1 {
        dropped.push(format!("items held by fewer than {} nodes", rules.min_item_nodes));
    }
    if rules.nodes == NodeSet::Intersection {
        dropped.push("nodes that some layer lacked".into());
    }
    if dropped.is_empty() { None } else { Some(format!("We left out {}.", listed(dropped.into_iter()))) }
}

fn similarities(result: &Aggregate) -> String {
    let describe = |layer: &LayerReport| {
        let Some(name) = &layer.similarity else { return "given as a matrix".into() };
        let basis = match layer.kind {
            _ if layer.measure == Some(Measure::Coordinates) => {
                "the principal coordinates of given distances"
            }
            _ if layer.measure == Some(Measure::Mixed) => "categories and numbers",
            Some(LayerKind::Features) => "standardised features",
            Some(LayerKind::TwoMode) if result.pipeline().projection == Projection::F => "shared neighbours",
            _ if layer.weighted => "weighted links",
            _ => "binary links",
        };
        format!("{} on {basis}", label(name))
    };
    let mut groups: Vec<(String, Vec<String>)> = Vec::new();
    for layer in result.layers() {
        let description = describe(layer);
        match groups.iter_mut().find(|(own, _)| *own == description) {
            Some((_, layers)) => layers.push(label(&layer.name)),
            None => groups.push((description, vec![label(&layer.name)])),
        }
    }
    let is_shared = groups.len() == 1;
    let part = |(description, names): (String, Vec<String>)| {
        if is_shared { description } else { format!("{description} for {}", listed(names)) }
    };
    let has_gaps = result.layers().iter().any(|layer| layer.missing_nodes > 0);
    let gaps = if has_gaps { " A node that a layer lacked was similar only to itself there." } else { "" };
    format!("The similarity was {}.{gaps}", groups.into_iter().map(part).collect::<Vec<_>>().join("; "))
}

fn mean(result: &Aggregate) -> String {
    let weights = result.layers().iter().map(|layer| format!("{} {:.3}", label(&layer.name), layer.weight));
    let values = if result.layers().len() <= MOST_LISTED {
        format!(" ({})", weights.collect::<Vec<_>>().join(", "))
    } else {
        String::new()
    };
    let is_given = result.weighting().starts_with(|c: char| c.is_ascii_digit());
    let rule = if is_given { "given".into() } else { label(result.weighting()) };
    let report = result.convergence();
    let metric = capitalised(&label(&result.pipeline().metric.name()));
    let accuracy = if !report.converged() {
        format!("; it did not converge, and its residual was {:.1e}", report.residual())
    } else if report.iterations() == 0 {
        String::new()
    } else {
        format!(", to a residual of {:.0e}", result.pipeline().tol)
    };
    format!("We took the {metric} mean of the matrices with {rule} weights{values}{accuracy}.")
}

fn capitalised(name: &str) -> String {
    name.chars().take(1).flat_map(char::to_uppercase).chain(name.chars().skip(1)).collect()
}

fn ridge(result: &Aggregate) -> Option<String> {
    if result.ridge() > 0.0 {
        Some(format!(
            "A ridge of {} was added to the diagonal of the layers and taken off that of the mean.",
            number(result.ridge())
        ))
    } else {
        None
    }
}

fn approximation(result: &Aggregate) -> Option<String> {
    let quality = result.approximation()?;
    Some(match (result.factor(), quality.edge_error()) {
        (Some(factor), _) => format!("The rank of the mean was limited to {}.", factor.ncols()),
        (None, error) => format!(
            "The mean was approximated by correcting the arithmetic one in the layers' {} leading directions{}.",
            quality.dimension(),
            error.map_or(String::new(), |error| format!(
                ", with an estimated error of {:.0}% in the edges' weights",
                100.0 * error
            ))
        ),
    })
}

fn network(result: &Aggregate) -> String {
    let scaled =
        if result.pipeline().normalize { "After scaling the mean to a unit diagonal, we" } else { "We" };
    let kept = result.top_k().map_or("every positive entry".into(), |k| {
        format!("the positive entries among each node's {k} largest")
    });
    format!("{scaled} kept {kept}, which gave {} edges.", result.network().edges().len())
}

fn communities(result: &Aggregate) -> Option<String> {
    let (clustering, resolution) = result.pipeline().clustering.zip(result.resolution())?;
    let method = if clustering.method == Method::Louvain { "Louvain" } else { "Leiden" };

    let chosen = clustering
        .groups
        .map_or(String::new(), |groups| format!(", chosen for {groups} groups, any surplus being merged"));
    Some(format!(
        "The {method} algorithm (resolution {}{chosen}; seed {}) found {}, whose modularity at resolution {} was {:.3}.",
        number(resolution),
        clustering.seed,
        crate::communities_in_words(result.partition().sizes(), result.isolated_nodes()),
        clustering.resolution,
        result.modularity()
    ))
}

fn bootstrap(result: &Aggregate) -> Option<String> {
    let rounds = result.bootstrap()?.rounds;
    Some(format!(
        "We repeated the analysis {rounds} times on items drawn with replacement within each layer; a community's \
         stability is its mean Jaccard index with the most similar community of each repetition."
    ))
}

fn refinement(result: &Aggregate) -> Option<String> {
    let moved = result.refinement()?.moved;
    Some(format!(
        "Those figures follow a refinement by the likelihood of each node's items, which moved {moved} nodes."
    ))
}

fn seeds(result: &Aggregate) -> Option<String> {
    Some(format!(
        "Searches with different seeds agreed at a mean adjusted mutual information of {:.2}.",
        result.seed_agreement()?
    ))
}

fn null(result: &Aggregate) -> Option<String> {
    let null = result.null()?;
    let has_features = |layer: &LayerReport| layer.kind == Some(LayerKind::Features);
    let mut kinds = Vec::new();
    if !result.layers().iter().all(has_features) {
        kinds.push("links rewired so that nodes and items kept their counts".into());
    }
    if result.layers().iter().any(has_features) {
        kinds.push("features drawn from one normal distribution with their covariance".into());
    }
    Some(format!(
        "On {} data sets without groups ({}), with the same weights and number of neighbours, the modularity was {:.3} (standard deviation {:.3}).",
        null.rounds,
        listed(kinds.into_iter()),
        null.mean,
        null.sd
    ))
}
