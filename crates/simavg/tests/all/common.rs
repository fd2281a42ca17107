//! Layers and settings that the tests share.

use std::collections::HashMap;

use simavg::graph::{Alignment, LayerBuilder, Multiplex, Shape};
use simavg::{Aggregate, Pipeline, Registry, Silent};

/// Layers named 0, 1, ... from their `(node, item)` links.
pub fn multiplex<L: IntoIterator<Item = (usize, usize)>>(layers: impl IntoIterator<Item = L>) -> Multiplex {
    let layer = |(name, links): (usize, L)| {
        let mut builder = LayerBuilder::new();
        for (node, item) in links {
            builder.link(&node.to_string(), &item.to_string(), 1.0);
        }
        builder.build(&name.to_string(), Shape::TwoMode)
    };
    Multiplex::align(layers.into_iter().enumerate().map(layer).collect(), &Alignment::default()).unwrap()
}

pub const GROUPS: usize = 3;

/// Each node holds `held` items of its group, `node % GROUPS`, and one of any group.
pub fn planted_links(nodes: usize, items: usize, held: usize, seed: u64) -> Vec<(usize, usize)> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut item = |node: usize, nth: usize| match nth {
        0 => random.usize(..items),
        _ => random.usize(..items / GROUPS) * GROUPS + node % GROUPS,
    };
    (0..nodes * (held + 1)).map(|link| (link % nodes, item(link % nodes, link / nodes))).collect()
}

/// Three such layers.
pub fn planted(nodes: usize, items: usize, held: usize) -> Multiplex {
    multiplex((0..3).map(|seed| planted_links(nodes, items, held, seed)))
}

/// The default settings with a metric, a similarity and further changes.
pub fn settings(metric: &str, similarity: &str, change: impl FnOnce(&mut Pipeline)) -> Pipeline {
    let (mut pipeline, registry) = (Pipeline::default(), Registry::default());
    pipeline.metric = registry.metrics.get(metric).unwrap();
    pipeline.similarity = registry.similarities.get(similarity).unwrap();
    change(&mut pipeline);
    pipeline
}

pub fn run(pipeline: &Pipeline, multiplex: &Multiplex) -> Aggregate {
    pipeline.run(multiplex, &Silent).unwrap()
}

pub fn edges(result: &Aggregate) -> HashMap<(usize, usize), f64> {
    result.network().edges().iter().map(|edge| ((edge.source(), edge.target()), edge.weight())).collect()
}

/// `|w - exact| / |exact|` over the edges of `result`.
pub fn edge_error(result: &Aggregate, exact: &Aggregate) -> f64 {
    let exact = exact.matrix().unwrap();
    let terms =
        edges(result).into_iter().map(|(pair, weight)| ((weight - exact[pair]).powi(2), exact[pair].powi(2)));
    let (gaps, sizes) = terms.fold((0.0, 0.0), |sums, term| (sums.0 + term.0, sums.1 + term.1));
    (gaps / sizes).sqrt()
}

pub fn share_an_item(multiplex: &Multiplex, (a, b): (usize, usize)) -> bool {
    let mut layers = multiplex.layers().iter().map(|layer| layer.incidence());
    layers.any(|links| links.row(a).any(|(item, _)| links.get(b, item) != 0.0))
}
