//! A paragraph of methods, from the pipeline and the plan of a run. The caller says how the data were read.

mod communities;
mod plan;

use simavg::graph::{LayerKind, Measure, NodeSet, Projection};
use simavg::message::count;
use simavg::network::TopK;
use simavg::{Aggregate, Edges, LayerReport};

use crate::Report;
use crate::text::{label, number, shortened};

const CITATION: &str = "Baccini, F., Barabesi, L. and Petrovich, E. (2023). Similarity matrix average for aggregating \
    multiplex networks. Journal of Physics: Complexity 4(2), 025017. doi:10.1088/2632-072X/acda09";
/// More layers than this are counted, not listed.
const MOST_LISTED: usize = 12;

/// The paragraph, and its reference.
pub(crate) fn methods(report: &Report<'_>) -> [String; 2] {
    let result = report.result;
    let mut sentences = Vec::new();
    if !report.origin.is_empty() {
        sentences.push(shortened(report.origin, usize::MAX));
    }
    sentences.push(layers(result));
    sentences.extend(selection(result));
    sentences.extend([similarities(result), mean(result)]);
    sentences.extend([left_out(result), ridge(result), approximation(result)].into_iter().flatten());
    sentences.push(network(result));
    sentences.extend(communities::sentences(report));
    sentences.extend(embedding(result));
    sentences.push(figure(report));
    sentences.extend(plan::sentences(result.plan()));
    [sentences.join(" "), CITATION.into()]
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
    if let Some(list) = &rules.node_list {
        dropped.push(format!("nodes that were not on a list of {}", list.len()));
    }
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
        if let Some(components) = layer.components {
            return format!(
                "{} on {} of the unscaled features",
                label(name),
                count(components, "leading principal component")
            );
        }
        let basis = match layer.kind {
            _ if layer.unscaled => "unscaled features",
            _ if layer.measure == Some(Measure::Coordinates) => {
                "the principal coordinates of given distances"
            }
            _ if layer.measure == Some(Measure::Mixed) => "categories and numbers",
            Some(LayerKind::Features) => "standardised features",
            Some(LayerKind::TwoMode) if result.pipeline().projection == Projection::F => "shared neighbours",
            Some(LayerKind::OneMode) if layer.weighted => "weighted links between nodes",
            Some(LayerKind::OneMode) => "binary links between nodes",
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
        let steps = count(report.iterations(), "step");
        format!("; it did not converge in {steps}, and its residual was {:.1e}", report.residual())
    } else if report.iterations() == 0 {
        String::new()
    } else {
        format!(", to a residual of {:e}", result.pipeline().tol)
    };
    format!("We took the {metric} mean of the matrices with {rule} weights{values}{accuracy}.")
}

fn capitalised(name: &str) -> String {
    name.chars().take(1).flat_map(char::to_uppercase).chain(name.chars().skip(1)).collect()
}

fn left_out(result: &Aggregate) -> Option<String> {
    let without_weight = result.layers().iter().filter(|layer| layer.weight == 0.0);
    let names: Vec<String> = without_weight.map(|layer| label(&layer.name)).collect();
    if names.is_empty() {
        None
    } else {
        Some(format!("We left out of the mean what had the weight 0: {}.", listed(names)))
    }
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
    let scaled = if result.pipeline().normalize { "After scaling" } else { "Without scaling" };
    let chosen = if result.pipeline().top_k == TopK::Adaptive {
        " That number of neighbours followed the size of the communities in a first search."
    } else {
        ""
    };
    let kept = result.top_k().map_or("every positive entry".into(), |k| {
        format!("the positive entries among each node's {k} largest")
    });
    let weights = if result.edges() == Edges::Local {
        ". Each node spread one unit over those, in proportion to how far each exceeded the last, and an edge's weight was \
         the sum from its two ends"
    } else {
        ""
    };
    format!(
        "{scaled} the mean to a unit diagonal, we kept {kept}{weights}, which gave {} edges.{chosen}",
        result.network().edges().len()
    )
}

fn embedding(result: &Aggregate) -> Option<String> {
    let axes = result.embedding()?.axes.len();
    Some(format!("We took {} of the centred mean.", count(axes, "principal coordinate")))
}

fn figure(report: &Report<'_>) -> String {
    let size = if report.result.pipeline().sizes.is_some() { report.size_name } else { "strength" };
    let colours = if report.colour_name.is_empty() {
        String::new()
    } else {
        format!(" and coloured by {}", label(report.colour_name))
    };
    format!("The figure was laid out by ForceAtlas2, with the nodes sized by {}{colours}.", label(size))
}
