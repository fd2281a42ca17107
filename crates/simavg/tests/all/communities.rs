//! What a run says about its communities: their number, their items, and how sure they are.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use simavg::graph::{Alignment, Layer, LayerBuilder, Multiplex, Shape};
use simavg::metric::{Frobenius, Wasserstein};
use simavg::network::Clustering;
use simavg::{Aggregate, Error, Pipeline, Route, Silent};

/// Three groups of eight nodes with twelve items each, and the node 24 with half of those of two groups.
fn links() -> Layer {
    let mut links = LayerBuilder::new();
    for (node, item) in (0..24).flat_map(|node| (0..12).map(move |item| (node, item))) {
        if item == 0 || (node + item) % 4 > 0 {
            links.link(&node.to_string(), &format!("{} {item}", node / 8), 1.0);
        }
        links.link(&node.to_string(), "everyone", 1.0);
    }
    for item in 1..13 {
        links.link("24", &format!("{} {}", item % 2, item % 11 + 1), 1.0);
    }
    links.build("links", Shape::TwoMode)
}

/// Each group is high on a feature of its own.
fn features() -> Layer {
    let mut values = LayerBuilder::new();
    for (node, feature) in (0..24).flat_map(|node| (0..3).map(move |feature| (node, feature))) {
        let noise = f64::from((node * 7 + feature * 3) % 5) / 10.0;
        values.measure(
            &node.to_string(),
            &format!("f{feature}"),
            noise + 5.0 * f64::from(node / 8 == feature),
        );
    }
    values.build("features", Shape::Features)
}

fn align(layers: Vec<Layer>) -> Multiplex {
    Multiplex::align(layers, &Alignment::default()).unwrap()
}

fn run(layers: Vec<Layer>, change: impl FnOnce(&mut Pipeline)) -> Aggregate {
    let mut pipeline = Pipeline::default();
    change(&mut pipeline);
    pipeline.run(&align(layers), &Silent).unwrap()
}

fn groups(count: usize) -> Option<Clustering> {
    let mut clustering = Clustering::default();
    clustering.groups = Some(count);
    Some(clustering)
}

#[test]
fn the_most_typical_item_is_held_by_all_members_and_nobody_else() {
    let result = run(vec![links()], |_| ());
    let own = result.partition().labels()[16];
    let best = result.typical_items().iter().find(|it| it.community == own).unwrap();
    assert_eq!((&best.item[..], best.inside, best.outside, best.mean_inside), ("2 0", 8, 0, 1.0));
    assert!((best.score - (25.0_f64 / 8.0).ln()).abs() < 1e-12);
}

#[test]
fn the_most_typical_feature_is_the_one_that_sets_a_group_apart() {
    let result = run(vec![features()], |_| ());
    let own = result.partition().labels()[8];
    let best = result.typical_items().iter().find(|it| it.community == own).unwrap();
    assert!(best.item == "f1" && (best.mean_inside - best.mean_outside - 5.0).abs() < 0.1);
}

#[test]
fn neighbours_list_what_they_share_with_the_rarest_first() {
    let result = run(vec![links(), features()], |_| ());
    let twin = result.explanations()[16].neighbours.iter().find(|it| it.node == 20).unwrap();
    assert_eq!((twin.shared[0].count, &twin.shared[0].examples[0][..]), (11, "2 1"));
    assert_eq!(twin.shared[1].examples[0], "f2 ↑");
}

#[test]
fn every_route_finds_the_groups_that_are_asked_for_and_resamples() {
    let routes: [fn(&mut Pipeline); 4] = [
        |_| (),
        |it| it.route = Some(Route::Subspace),
        |it| (it.route, it.metric) = (Some(Route::Rows), Arc::new(Frobenius)),
        |it| (it.rank, it.metric) = (Some(6), Arc::new(Wasserstein)),
    ];
    for (route, count) in routes.into_iter().flat_map(|route| [(route, 2), (route, 5)]) {
        let result = run(vec![links()], |it| {
            route(it);
            (it.clustering, it.bootstrap) = (groups(count), 2);
        });
        assert_eq!((result.partition().count(), result.bootstrap().unwrap().stability.len()), (count, count));
    }
}

#[test]
fn a_count_that_cannot_be_had_gets_a_warning() {
    let result = run(vec![links()], |it| it.clustering = groups(40));
    assert!(result.warnings()[0].starts_with("`groups` is 40, but there are 25 communities"));
}

#[test]
fn the_node_between_two_groups_is_the_least_sure() {
    let result = run(vec![links()], |it| it.bootstrap = 30);
    let confidence = &result.bootstrap().unwrap().confidence;
    assert!(confidence[24] < 0.8 && confidence[..24].iter().all(|&sure| sure > 0.85), "{confidence:?}");
}

#[test]
fn a_bootstrap_follows_the_seed_and_changes_nothing_else() {
    let with_seed = |seed: u64, rounds: usize| {
        run(vec![links(), features()], |it| {
            (it.clustering.as_mut().unwrap().seed, it.bootstrap) = (seed, rounds);
            it.metric = Arc::new(Frobenius);
            it.weighting = Some(Arc::new(simavg::weights::Coverage));
        })
    };
    let [first, again, other, plain] =
        [(1, 9), (1, 9), (2, 9), (1, 0)].map(|(seed, rounds)| with_seed(seed, rounds));
    assert!(first.bootstrap() == again.bootstrap() && first.bootstrap() != other.bootstrap());
    assert!(first.matrix() == plain.matrix() && first.partition() == plain.partition());
}

#[test]
fn a_bootstrap_reports_its_rounds_and_can_be_cancelled() {
    let (mut pipeline, heard) = (Pipeline::default(), Mutex::new(Vec::new()));
    pipeline.bootstrap = 4;
    let listener = |stage: &str, done: f64| {
        if stage == "bootstrap" {
            heard.lock().unwrap().push(done);
        }
        if stage == "bootstrap" && done >= 0.5 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    assert_eq!(pipeline.run(&align(vec![links()]), &listener).err(), Some(Error::Cancelled));
    heard.lock().unwrap().dedup();
    assert_eq!(heard.into_inner().unwrap(), [0.0, 0.25, 0.5]);
}

#[test]
fn features_give_the_same_network_on_every_route() {
    let edges = |route| {
        run(vec![links(), features()], |it| (it.route, it.metric) = (Some(route), Arc::new(Frobenius)))
    };
    let dense = edges(Route::Dense);
    for other in [edges(Route::Rows), edges(Route::Subspace)] {
        let pairs = dense.network().edges().iter().zip(other.network().edges());
        assert!(pairs.clone().all(|(a, b)| (a.weight() - b.weight()).abs() < 1e-9) && pairs.count() > 50);
    }
}
