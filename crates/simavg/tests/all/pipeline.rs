//! The routes against each other, and the choice among them.

use std::ops::ControlFlow;

use crate::common::*;
use simavg::graph::Projection;
use simavg::metric::Ridge;
use simavg::network::Partition;
use simavg::{Error, Pipeline, Route, Silent};

const NODES: usize = 60;

fn small() -> simavg::graph::Multiplex {
    planted(NODES, 33, 5)
}

fn by_rows() -> Pipeline {
    settings("frobenius", "cosine", |it| it.route = Some(Route::Rows))
}

fn rank_limited(rank: usize) -> Pipeline {
    settings("wasserstein", "cosine", |it| it.rank = Some(rank))
}

fn every_route() -> [Pipeline; 5] {
    let subspace =
        settings("riemannian", "cosine", |it| (it.route, it.subspace) = (Some(Route::Subspace), Some(4)));
    [Pipeline::default(), Pipeline::robust(), by_rows(), rank_limited(8), subspace]
}

fn refusal(pipeline: Pipeline) -> String {
    pipeline.run(&small(), &Silent).err().unwrap().to_string()
}

#[test]
fn every_route_finds_the_groups() {
    let groups = Partition::from_labels((0..NODES).map(|node| node % GROUPS));
    for pipeline in &every_route() {
        assert_eq!(run(pipeline, &small()).partition(), &groups);
    }
}

#[test]
fn every_route_can_be_cancelled() {
    let cancel =
        |stage: &str, _| if stage == "mean" { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    for pipeline in every_route() {
        assert_eq!(pipeline.run(&small(), &cancel).err(), Some(Error::Cancelled));
    }
}

#[test]
fn exact_routes_without_matrices_give_the_dense_network() {
    for (other, tol) in [(by_rows(), 1e-14), (rank_limited(NODES), 1e-6)] {
        let dense = settings(&other.metric.name(), "cosine", |_| ());
        let [dense, other] = [dense, other].map(|pipeline| edges(&run(&pipeline, &small())));
        assert_eq!(dense.len(), other.len());
        assert!(dense.iter().all(|(pair, weight)| (weight - other[pair]).abs() < tol));
    }
}

#[test]
fn a_rank_limit_joins_no_unconnected_nodes_and_warns_of_the_trace_that_it_loses() {
    let pairs = multiplex([(); 3].map(|()| (0..40).map(|node| (node, node / 2))));
    let result = run(&rank_limited(5), &pairs);
    assert_eq!((result.network().edges().len(), result.partition().count()), (20, 20));
    assert!((result.approximation().unwrap().trace_share() - 0.25).abs() < 1e-6);
    assert!(result.warnings()[0].contains("25.0% of the layers' trace"));
    assert!(run(&rank_limited(20), &pairs).warnings().is_empty());
}

#[test]
fn a_run_that_does_not_fit_as_matrices_takes_the_route_of_its_metric() {
    let large = planted(3000, 3000, 3);
    let route = |metric, similarity, max_memory| {
        settings(metric, similarity, |it| it.max_memory = Some(max_memory)).plan(&large).unwrap().route()
    };
    assert_eq!(route("riemannian", "cosine", 1 << 40), Route::Dense);
    assert_eq!(route("riemannian", "cosine", 1 << 28), Route::Subspace);
    assert_eq!(route("median:wasserstein", "jaccard", 1 << 28), Route::Subspace);
    assert_eq!(route("frobenius", "cosine", 1 << 28), Route::Rows);
    assert_eq!(route("log-cholesky", "cosine", 1 << 28), Route::Dense);
}

#[test]
fn a_long_dense_run_is_announced_with_the_faster_route() {
    let forecast = |metric, nodes| {
        let (pipeline, layers) =
            (settings(metric, "cosine", |it| it.route = Some(Route::Dense)), planted(nodes, 90, 1));
        pipeline.forecast(&layers, &pipeline.plan(&layers).unwrap())
    };
    assert!(forecast("riemannian", 12_000).unwrap().contains("subspace"));
    assert_eq!((forecast("riemannian", 500), forecast("frobenius", 12_000)), (None, None));
}

#[test]
fn a_run_that_fits_nowhere_is_refused() {
    let cramped = settings("riemannian", "cosine", |it| it.max_memory = Some(10_000));
    assert!(matches!(cramped.run(&small(), &Silent), Err(Error::TooLarge { nodes: NODES, .. })));
    assert!(matches!(cramped.layer_matrices(&small(), &Silent), Err(Error::TooLarge { .. })));
}

#[test]
fn what_cannot_take_a_route_says_why() {
    let on = |route, metric, similarity| refusal(settings(metric, similarity, |it| it.route = Some(route)));
    assert!(on(Route::Rows, "riemannian", "cosine").contains("cannot be computed row by row"));
    assert!(on(Route::Subspace, "log-cholesky", "cosine").contains("commute with rotations"));
    assert!(on(Route::Subspace, "median:log-cholesky", "cosine").contains("commute with rotations"));
    assert!(on(Route::Subspace, "riemannian", "simrank").contains("only as a whole matrix"));
}

#[test]
fn a_singular_layer_without_a_ridge_is_named_on_the_subspace_route() {
    let pipeline = settings("riemannian", "cosine", |it| {
        (it.route, it.ridge) = (Some(Route::Subspace), Ridge::Fixed(0.0));
    });
    assert!(refusal(pipeline).starts_with("layer '0' is singular"));
}

#[test]
fn settings_out_of_range_are_refused() {
    let changes: [fn(&mut Pipeline); 2] = [|it| it.projection = Projection::Z, |it| it.subspace = Some(0)];
    for change in changes {
        assert!(matches!(settings("riemannian", "cosine", change).check(), Err(Error::Conflict(_))));
    }
}
