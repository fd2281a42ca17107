//! Any small weighted multiplex, under any setting, gives an error or a finite symmetric mean.
#![no_main]

use simavg::graph::{Alignment, LayerBuilder, Multiplex, Shape};
use simavg::{Pipeline, Registry, Silent};

const METRICS: [&str; 8] = [
    "frobenius",
    "riemannian",
    "wasserstein",
    "log-euclidean",
    "harmonic",
    "log-cholesky",
    "power:0.5",
    "median:wasserstein",
];
const SIMILARITIES: [&str; 7] =
    ["cosine", "cosine-idf", "jaccard", "dice", "association", "cooccurrence", "simrank"];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [metric, similarity, switches, links @ ..] = data else { return };
    let mut builders = vec![LayerBuilder::new(); 1 + usize::from(switches % 4)];
    for &[layer, ends, exponent] in links.as_chunks().0 {
        let weight = if switches & 4 == 0 { 1.0 } else { 2f64.powi(i32::from(exponent as i8)) };
        let at = usize::from(layer) % builders.len();
        builders[at].link(&(ends / 32).to_string(), &(ends % 8).to_string(), weight);
    }
    let layers = builders
        .into_iter()
        .enumerate()
        .map(|(at, links)| links.build_weighted(&at.to_string(), Shape::TwoMode).unwrap());
    let Ok(multiplex) = Multiplex::align(layers.collect(), &Alignment::default()) else { return };
    let (registry, mut pipeline) = (Registry::default(), Pipeline::default());
    pipeline.metric = registry.metrics.get(METRICS[usize::from(*metric) % METRICS.len()]).unwrap();
    pipeline.similarity =
        registry.similarities.get(SIMILARITIES[usize::from(*similarity) % SIMILARITIES.len()]).unwrap();
    pipeline.rank = if switches & 8 != 0 { Some(2) } else { None };
    (pipeline.max_iter, pipeline.max_memory) = (30, Some(1 << 30));
    if let Ok(result) = pipeline.run(&multiplex, &Silent) {
        assert!(result.matrix().is_none_or(|mean| mean.is_all_finite() && mean == mean.transpose()));
        assert!(result.modularity().is_finite() && result.convergence().residual().is_finite());
        assert!(result.layout().positions().as_flattened().iter().all(|x| x.is_finite()));
    }
});
