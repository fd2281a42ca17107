//! The methods of the communities: their search, their names and their tests.

use simavg::graph::{LayerKind, Measure};
use simavg::message::count;
use simavg::network::Method;
use simavg::{Aggregate, LayerReport, Null};

use crate::Report;
use crate::text::number;

pub(super) fn sentences(report: &Report<'_>) -> Vec<String> {
    let result = report.result;
    let Some(search) = search(result) else { return vec!["We searched for no communities.".into()] };
    let mut sentences = vec![search];
    sentences
        .extend([refinement(result), seeds(result), bootstrap(result), null(result)].into_iter().flatten());
    sentences.extend(names(report));
    sentences
}

fn search(result: &Aggregate) -> Option<String> {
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

fn bootstrap(result: &Aggregate) -> Option<String> {
    let rounds = result.bootstrap()?.rounds;
    Some(format!(
        "We repeated the analysis {rounds} times on items drawn with replacement within each layer; a community's \
         stability is its mean Jaccard index with the most similar community of each repetition."
    ))
}

fn null(result: &Aggregate) -> Option<String> {
    let null = result.null()?;
    let mut kinds = Vec::new();
    for kind in result.layers().iter().map(|layer| without_groups(layer, null)) {
        if !kinds.contains(&kind) {
            kinds.push(kind);
        }
    }
    Some(format!(
        "On {} data sets without groups ({}), with the same weights and number of neighbours, the modularity was {:.3} (standard deviation {:.3}).",
        null.rounds,
        kinds.join("; "),
        null.mean,
        null.sd
    ))
}

fn without_groups(layer: &LayerReport, null: &Null) -> &'static str {
    match (layer.kind, layer.measure) {
        _ if null.rebuilt_layers.contains(&layer.name) => {
            "each field rewired against the papers, so that papers and items kept their counts, and the layers built anew"
        }
        (_, Some(Measure::Sparse)) => {
            "each feature's counts dealt out anew among nodes of about the same depth"
        }
        (_, Some(Measure::Mixed)) => {
            "categories shuffled one by one, and the numbers beside them dealt out anew by a Gaussian copula"
        }
        (Some(LayerKind::Features), _) => "features drawn from one normal distribution with their covariance",
        _ => "links rewired so that nodes and items kept their counts",
    }
}

fn names(report: &Report<'_>) -> Vec<String> {
    let given = report.names.iter().filter(|name| !name.is_empty()).count();
    let mut sentences = Vec::new();
    if given < report.result.partition().count() {
        sentences.push(match report.terms {
            Some(_) => {
                "Communities were named by terms that were both common and typical among their papers.".into()
            }
            None => "Communities were named by their most typical items, where they had any.".into(),
        });
    }
    if given > 0 {
        sentences.push(format!("We chose the names of {} ourselves.", count(given, "community")));
    }
    sentences
}
