//! Criterion benchmarks of each stage, on three layers of 400 nodes in planted groups.
#![allow(missing_docs, reason = "criterion's macros define public functions")]

use criterion::{Criterion, criterion_group, criterion_main};
use simavg::faer::Mat;
use simavg::graph::{Alignment, Multiplex};
use simavg::metric::{Options, Ridge, mean};
use simavg::network::{Clustering, Layout, Network, TopK};
use simavg::weights::Evidence;
use simavg::{Pipeline, Registry};
use simavg_io::{ReadOptions, Source, read_layers};

const NODES: usize = 400;

fn table(seed: u64) -> Source {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut row = |node: usize| {
        format!(
            "n{node},i{}\n",
            if random.bool() { node % 8 * 250 + random.usize(..250) } else { random.usize(..2000) }
        )
    };
    let rows: String = (0..NODES * 50).map(|at| row(at / 50)).collect();
    Source::bytes(&format!("{seed}.csv"), format!("node,item\n{rows}").into_bytes())
}

fn stages(criterion: &mut Criterion) {
    let (sources, registry) = ([1, 2, 3].map(table), Registry::default());
    let read = || {
        Multiplex::align(
            read_layers(&sources, &ReadOptions::default()).unwrap().layers,
            &Alignment::default(),
        )
        .unwrap()
    };
    criterion.bench_function("read", |bencher| bencher.iter(read));

    let multiplex = read();
    for name in ["cosine", "jaccard", "simrank"] {
        let similarity = registry.similarities.get(name).unwrap();
        criterion.bench_function(name, |bencher| bencher.iter(|| similarity.matrix(&multiplex.layers()[0])));
    }
    let matrices: Vec<_> =
        multiplex.layers().iter().map(|layer| Pipeline::default().layer_matrix(layer).unwrap()).collect();
    let views: Vec<_> = matrices.iter().map(Mat::as_ref).collect();
    criterion.bench_function("rv", |bencher| bencher.iter(|| Evidence::from_matrices(&views)));
    for name in ["frobenius", "riemannian", "wasserstein"] {
        let (metric, options) =
            (registry.metrics.get(name).unwrap(), Options::default().with_ridge(Ridge::Auto));
        criterion
            .bench_function(name, |bencher| bencher.iter(|| mean(&*metric, &views, &[1.0; 3], &options)));
    }

    let sparsify = || Network::from_matrix(NODES, |i, j| matrices[0][(i, j)], TopK::Auto).0;
    criterion.bench_function("top-k", |bencher| bencher.iter(sparsify));
    let network = sparsify();
    criterion.bench_function("leiden", |bencher| bencher.iter(|| Clustering::default().run(&network)));
    let partition = Clustering::default().run(&network).unwrap();
    criterion.bench_function("layout", |bencher| bencher.iter(|| Layout::new(&network, &partition)));
}

criterion_group!(name = benches; config = Criterion::default().sample_size(10); targets = stages);
criterion_main!(benches);
