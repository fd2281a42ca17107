//! The routes against each other, on planted groups.

use std::ops::ControlFlow;
use std::sync::Arc;

use simavg::graph::{Alignment, LayerBuilder, Multiplex, Projection, Shape};
use simavg::metric::{Frobenius, Wasserstein};
use simavg::network::Partition;
use simavg::{Error, Pipeline, Route, Silent};

const NODES: usize = 60;
const GROUPS: usize = 3;

/// Each node holds items of its group, one item of any group, and one that all nodes hold.
fn planted() -> Multiplex {
    let layer = |stride: usize| {
        let mut links = LayerBuilder::new();
        for node in 0..NODES {
            let own = (1..6).map(|k| (node * stride + k * k * (node / 7 + 1)) % 11 * GROUPS + node % GROUPS);
            for item in own.chain([node * stride % 31, 1000]) {
                links.link(&node.to_string(), &item.to_string(), 1.0);
            }
        }
        links.build(&stride.to_string(), Shape::TwoMode)
    };
    Multiplex::align(vec![layer(2), layer(5), layer(7)], &Alignment::default()).unwrap()
}

fn with(change: impl Fn(&mut Pipeline)) -> Pipeline {
    let mut pipeline = Pipeline::default();
    change(&mut pipeline);
    pipeline
}

fn by_rows() -> Pipeline {
    with(|it| (it.metric, it.route) = (Arc::new(Frobenius), Some(Route::Rows)))
}

fn rank_limited(rank: usize) -> Pipeline {
    with(|it| (it.metric, it.rank) = (Arc::new(Wasserstein), Some(rank)))
}

#[test]
fn every_route_finds_the_groups_and_can_be_cancelled() {
    let groups = Partition::from_labels((0..NODES).map(|node| node % GROUPS));
    let cancel =
        |stage: &str, _| if stage == "mean" { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    for pipeline in [Pipeline::default(), Pipeline::robust(), by_rows(), rank_limited(8)] {
        assert_eq!(pipeline.run(&planted(), &Silent).unwrap().partition(), &groups);
        assert_eq!(pipeline.run(&planted(), &cancel).err(), Some(Error::Cancelled));
    }
}

#[test]
fn routes_without_matrices_give_the_dense_network() {
    for (other, tol) in [(by_rows(), 1e-14), (rank_limited(NODES), 1e-6)] {
        let dense = with(|it| it.metric = other.metric.clone());
        let [dense, other] = [dense, other].map(|pipeline| pipeline.run(&planted(), &Silent).unwrap());
        let [ours, theirs] = [&dense, &other].map(|result| result.network().edges());
        assert_eq!(ours.len(), theirs.len());
        for (a, b) in ours.iter().zip(theirs) {
            assert_eq!((a.source(), a.target()), (b.source(), b.target()));
            assert!((a.weight() - b.weight()).abs() < tol);
        }
    }
}

#[test]
fn settings_that_cannot_work_are_refused() {
    let cramped = with(|it| it.max_memory = Some(10_000));
    assert!(matches!(cramped.run(&planted(), &Silent), Err(Error::TooLarge { nodes: NODES, .. })));
    assert!(matches!(cramped.layer_matrices(&planted(), &Silent), Err(Error::TooLarge { .. })));
    for pipeline in [with(|it| it.projection = Projection::Z), with(|it| it.route = Some(Route::Rows))] {
        assert!(matches!(pipeline.run(&planted(), &Silent), Err(Error::Conflict(_))));
    }
}
