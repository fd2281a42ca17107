//! A few hundred nodes take each path of a large network, under lowered thresholds, and are compared with the exact path.

use std::sync::Arc;

use simavg_graph::{Alignment, LayerBuilder, Multiplex, Shape};
use simavg_metric::Frobenius;
use simavg_network::{Partition, TopK, adjusted_rand_index};

use super::thresholds::Thresholds;
use crate::{Aggregate, Edges, Pipeline, Route, Silent};

const NODES: usize = 360;
const GROUPS: usize = 4;

fn three_layers(shape: Shape, mut fill: impl FnMut(&mut LayerBuilder, usize)) -> Multiplex {
    let mut layers = Vec::new();
    for name in ["a", "b", "c"] {
        let mut builder = LayerBuilder::new();
        for node in 0..NODES {
            fill(&mut builder, node);
        }
        layers.push(builder.build(name, shape));
    }
    Multiplex::align(layers, &Alignment::default()).unwrap()
}

/// Each node holds ten items of its group, `node % GROUPS`, and two of any.
fn links() -> Multiplex {
    let mut random = fastrand::Rng::with_seed(1);
    three_layers(Shape::TwoMode, |builder, node| {
        for nth in 0..12 {
            let group = if nth < 10 { node % GROUPS } else { random.usize(..GROUPS) };
            builder.link(&node.to_string(), &format!("{group}-{}", random.usize(..40)), 1.0);
        }
    })
}

/// Each group is high in one of the features.
fn features() -> Multiplex {
    let mut random = fastrand::Rng::with_seed(2);
    three_layers(Shape::Features, |builder, node| {
        for feature in 0..GROUPS {
            let centre = if feature == node % GROUPS { 1.5 } else { 0.0 };
            builder.measure(&node.to_string(), &feature.to_string(), centre + random.f64());
        }
    })
}

fn subspace() -> Pipeline {
    Pipeline { route: Some(Route::Subspace), subspace: Some(16), ..Pipeline::default() }
}

fn run(mut pipeline: Pipeline, layers: &Multiplex, lower: impl FnOnce(&mut Thresholds)) -> Aggregate {
    lower(&mut pipeline.thresholds);
    pipeline.run(layers, &Silent).unwrap()
}

fn exact(layers: &Multiplex) -> Aggregate {
    run(Pipeline::default(), layers, |_| ())
}

fn chosen(result: &Aggregate, setting: &str) -> String {
    result.plan().iter().find(|decision| decision.setting() == setting).unwrap().value().to_string()
}

/// `|w - exact| / |exact|` over the result's edges.
fn edge_error(result: &Aggregate, exact: &Aggregate) -> f64 {
    let matrix = exact.matrix().unwrap();
    let mut gaps = 0.0;
    let mut sizes = 0.0;
    for edge in result.network().edges() {
        let wanted = matrix[(edge.source(), edge.target())];
        gaps += (edge.weight() - wanted).powi(2);
        sizes += wanted * wanted;
    }
    (gaps / sizes).sqrt()
}

/// The share of the second result's edges that the first has too.
fn edges_found(result: &Aggregate, wanted: &Aggregate) -> f64 {
    let ends = |of: &Aggregate| -> Vec<_> {
        of.network().edges().iter().map(|edge| (edge.source(), edge.target())).collect()
    };
    let own = ends(result);
    let found = ends(wanted).iter().filter(|pair| own.binary_search(pair).is_ok()).count();
    found as f64 / wanted.network().edges().len() as f64
}

fn assert_planted_groups(result: &Aggregate) {
    assert_eq!(*result.partition(), Partition::from_labels((0..NODES).map(|node| node % GROUPS)));
}

#[test]
fn single_precision_differs_from_double_by_rounding_alone() {
    let layers = links();
    let single = run(subspace(), &layers, |it| it.single_precision = NODES);
    let double = run(subspace(), &layers, |it| it.single_precision = NODES + 1);
    assert_eq!([chosen(&single, "precision"), chosen(&double, "precision")], ["single", "double"]);
    assert_eq!(edges_found(&single, &double), 1.0);
    let pairs = single.network().edges().iter().zip(double.network().edges());
    let largest_gap = pairs.map(|(a, b)| (a.weight() - b.weight()).abs()).fold(0.0, f64::max);
    assert!(largest_gap > 1e-10 && largest_gap < 1e-4, "{largest_gap}");
    let exact = exact(&layers);
    assert!((edge_error(&single, &exact) - edge_error(&double, &exact)).abs() < 1e-5);
    assert_planted_groups(&single);
}

#[test]
fn a_subspace_that_spans_the_layers_returns_to_double_precision() {
    let layers = links();
    let mut pipeline = Pipeline { subspace: Some(NODES), ..subspace() };
    pipeline.thresholds.single_precision = NODES;
    let planned = pipeline.plan(&layers).unwrap().decisions();
    assert!(planned.iter().any(|decision| decision.to_string().starts_with("precision = single")));
    let result = pipeline.run(&layers, &Silent).unwrap();
    assert_eq!(chosen(&result, "precision"), "double");
    assert!(edge_error(&result, &exact(&layers)) < 1e-6);
}

fn by_landmarks(thresholds: &mut Thresholds) {
    thresholds.by_landmarks = NODES - 1;
    thresholds.landmarks = 100;
    thresholds.surveyed_nodes = 150;
    thresholds.all_candidates_by_landmarks = 0;
}

#[test]
fn landmarks_come_close_to_the_exact_mean() {
    let layers = features();
    let exact = exact(&layers);
    let by_rows = run(subspace(), &layers, |it| it.by_landmarks = NODES);
    let result = run(subspace(), &layers, by_landmarks);
    assert_eq!([chosen(&by_rows, "backend"), chosen(&result, "backend")], ["rows", "landmarks"]);
    assert_eq!([chosen(&result, "landmarks"), chosen(&result, "nearest")], ["100", "all-pairs"]);
    for result in [&by_rows, &result] {
        let error = edge_error(result, &exact);
        let found = edges_found(result, &exact);
        assert!(error < 0.02 && found > 0.85, "{error}, {found}");
        for (weight, wanted) in result.weights().values().iter().zip(exact.weights().values()) {
            assert!((weight - wanted).abs() < 0.005);
        }
        assert_planted_groups(result);
    }
}

#[test]
fn cells_find_the_neighbours_that_all_pairs_do() {
    let layers = features();
    let pipeline = || Pipeline { top_k: TopK::Count(8), ..subspace() };
    let by_cells = run(pipeline(), &layers, |it| {
        by_landmarks(it);
        it.by_cells = NODES - 1;
        it.nodes_per_cell = 30;
        it.nodes_in_nearest_cells = NODES / 3;
    });
    assert_eq!(chosen(&by_cells, "nearest"), "cells");
    let found = edges_found(&by_cells, &run(pipeline(), &layers, by_landmarks));
    assert!(found > 0.95, "{found}");
    assert!(edge_error(&by_cells, &exact(&layers)) < 0.02);
    assert_planted_groups(&by_cells);
}

#[test]
fn few_candidates_and_visits_still_find_the_neighbours() {
    let layers = links();
    let thorough = run(subspace(), &layers, |_| ());
    let hurried = run(subspace(), &layers, |it| {
        it.all_candidates = 0;
        it.all_sure_candidates = 0;
        it.all_visits = 0;
        it.visits_per_node = 300;
    });
    assert_eq!([chosen(&thorough, "candidates"), chosen(&hurried, "candidates")], ["359", "76"]);
    let found = edges_found(&hurried, &thorough);
    assert!(found > 0.95, "{found}");
    assert_planted_groups(&hurried);
}

#[test]
fn many_layers_share_the_directions_and_one_without_weight_takes_none() {
    let layers = links();
    let pipeline = Pipeline { subspace: None, ..subspace() };
    let mut without_last = pipeline.clone();
    without_last.weighting = Some(pipeline.registry.weighting("1,1,0", &*pipeline.metric).unwrap());
    for (pipeline, directions) in [(pipeline, 20), (without_last, 30)] {
        let result = run(pipeline, &layers, |it| it.shared_directions = 60);
        assert_eq!(chosen(&result, "subspace"), directions.to_string());
        assert_eq!(result.approximation().unwrap().dimension(), 60);
    }
}

#[test]
fn a_sample_of_edges_estimates_the_true_error() {
    let layers = links();
    let error = edge_error(&run(subspace(), &layers, |_| ()), &exact(&layers));
    let estimate = |vectors| {
        run(subspace(), &layers, |it| it.error_vectors = vectors)
            .approximation()
            .unwrap()
            .edge_error()
            .unwrap()
    };
    assert!((estimate(NODES) / error - 1.0).abs() < 0.01);
    let ratio = estimate(100) / error;
    assert!(ratio > 0.5 && ratio < 1.5 && (ratio - 1.0).abs() > 1e-3, "{ratio}");
}

#[test]
fn sampled_diagnostics_come_close_to_the_exact_ones() {
    let layers = links();
    let exact = exact(&layers);
    // This subspace is the whole space, so only the samples differ.
    let sampled = run(Pipeline { subspace: Some(NODES), ..subspace() }, &layers, |it| {
        it.contribution_nodes = 150;
        it.cohesion_members = 120;
        it.cohesion_others = 60;
        it.explained_nodes = 40;
    });
    assert_eq!([chosen(&exact, "diagnostics"), chosen(&sampled, "diagnostics")], ["exact", "sampled"]);
    let assert_near = |own: Option<f64>, wanted: Option<f64>, most: f64| {
        let gap = (own.unwrap() - wanted.unwrap()).abs();
        assert!(gap > 1e-9 && gap < most, "{own:?}, {wanted:?}");
    };
    for (own, wanted) in sampled.layers().iter().zip(exact.layers()) {
        assert_near(own.contribution, wanted.contribution, 0.03);
    }
    assert_eq!(sampled.cohesion().len(), GROUPS);
    for (own, wanted) in sampled.cohesion().iter().flatten().zip(exact.cohesion().iter().flatten()) {
        assert_near(own.inside, wanted.inside, 0.02);
        assert_near(own.outside, wanted.outside, 0.01);
    }
    assert_eq!((chosen(&sampled, "explanations").as_str(), sampled.explanations().len()), ("40", 40));
    assert_eq!(exact.explanations().len(), NODES);
}

#[test]
fn the_gathered_and_the_split_search_find_what_the_direct_one_does() {
    let layers = links();
    let direct = exact(&layers);
    let edges = direct.network().edges().len();
    let gathered = run(Pipeline::default(), &layers, |it| it.network.gathered_search = NODES - 1);
    let split = run(Pipeline::default(), &layers, |it| it.network.split_search = edges - 1);
    // The plan expects more edges than there are.
    let just_direct = run(Pipeline::default(), &layers, |it| it.network.split_search = edges);
    for (result, search) in [(&gathered, "gathered"), (&split, "split"), (&just_direct, "direct")] {
        assert_eq!(chosen(result, "search"), search);
        assert_eq!(result.network(), direct.network());
        assert_eq!(adjusted_rand_index(result.partition(), direct.partition()).unwrap(), 1.0);
        assert_eq!(
            result.messages().iter().any(|message| message.code() == "gathered"),
            search == "gathered"
        );
    }
}

/// The share of the nodes whose nearest in the drawing is of their own community.
fn beside_a_fellow(result: &Aggregate) -> f64 {
    let positions = result.layout().positions();
    let labels = result.partition().labels();
    let distance =
        |a: usize, b: usize| (positions[a][0] - positions[b][0]).hypot(positions[a][1] - positions[b][1]);
    let nearest = |node: usize| {
        (0..NODES)
            .filter(|&other| other != node)
            .min_by(|&a, &b| distance(node, a).total_cmp(&distance(node, b)))
            .unwrap()
    };
    (0..NODES).filter(|&node| labels[nearest(node)] == labels[node]).count() as f64 / NODES as f64
}

#[test]
fn anchors_keep_the_communities_apart_as_forces_do() {
    let layers = links();
    let by_forces = exact(&layers);
    let by_anchors = run(Pipeline::default(), &layers, |it| {
        it.network.anchored_layout = NODES - 1;
        it.network.anchors = 60;
    });
    assert_eq!([chosen(&by_forces, "layout"), chosen(&by_anchors, "layout")], ["forces", "anchors"]);
    assert_ne!(by_anchors.layout().positions(), by_forces.layout().positions());
    assert_eq!(by_anchors.layout().radii(), by_forces.layout().radii());
    assert!(beside_a_fellow(&by_forces) > 0.95 && beside_a_fellow(&by_anchors) > 0.95);
}

#[test]
fn rounds_in_turn_give_what_rounds_side_by_side_do() {
    let layers = links();
    let mut pipeline = Pipeline { bootstrap: 3, null: 2, ..Pipeline::default() };
    pipeline.metric = pipeline.registry.metrics.get("frobenius").unwrap();
    let side_by_side = run(pipeline.clone(), &layers, |_| ());
    pipeline.thresholds.rounds_side_by_side = NODES - 1;
    assert_eq!(pipeline.plan(&layers).unwrap().rounds_at_once(), 1);
    let in_turn = pipeline.run(&layers, &Silent).unwrap();
    assert_eq!((in_turn.bootstrap(), in_turn.null()), (side_by_side.bootstrap(), side_by_side.null()));
}

#[test]
fn short_memory_takes_the_rows_route_to_the_exact_network() {
    let layers = links();
    let mut pipeline = Pipeline::default();
    pipeline.metric = pipeline.registry.metrics.get("frobenius").unwrap();
    let dense = pipeline.run(&layers, &Silent).unwrap();
    pipeline.max_memory = Some(pipeline.plan(&layers).unwrap().needed() - 1);
    let by_rows = pipeline.run(&layers, &Silent).unwrap();
    assert_eq!([chosen(&by_rows, "route"), chosen(&by_rows, "backend")], ["rows", "factors"]);
    assert!(by_rows.plan()[0].reason().contains("do not fit"));
    assert!(edges_found(&by_rows, &dense) == 1.0 && edge_error(&by_rows, &dense) < 1e-12);
}

#[test]
fn the_preset_takes_matrices_only_while_they_are_quick() {
    let route = |layers: &Multiplex, nodes: usize, in_narrow_span: usize, quick_layers: usize| {
        let mut pipeline = Pipeline::auto();
        pipeline.thresholds.quick_nodes = nodes;
        pipeline.thresholds.quick_nodes_in_narrow_span = in_narrow_span;
        pipeline.thresholds.quick_layers = quick_layers;
        pipeline.thresholds.by_landmarks = 0;
        pipeline.plan(layers).unwrap().route()
    };
    assert_eq!(route(&features(), NODES, NODES, 3), Route::Dense);
    assert_eq!(route(&features(), NODES, NODES, 2), Route::Subspace);
    assert_eq!(route(&features(), NODES - 1, 2 * NODES, 3), Route::Subspace);
    // One layer of 160 items spans less than its nodes, and three do not.
    assert_eq!(route(&links().only_layer(0).unwrap(), NODES - 1, 2 * NODES, 3), Route::Dense);
    assert_eq!(route(&links(), NODES - 1, 2 * NODES, 3), Route::Subspace);
}

#[test]
fn local_edges_are_the_same_on_every_route() {
    let layers = features();
    let local = |route| Pipeline {
        metric: Arc::new(Frobenius),
        top_k: TopK::Count(8),
        edges: Some(Edges::Local),
        route: Some(route),
        ..Pipeline::default()
    };
    let dense = run(local(Route::Dense), &layers, |_| ());
    let mean = dense.matrix().unwrap();
    let given = |node: usize, other: usize| {
        let mut row: Vec<f64> = (0..NODES).filter(|&it| it != node).map(|it| mean[(node, it)]).collect();
        row.sort_by(|a, b| b.total_cmp(a));
        (mean[(node, other)] - row[7]).max(0.0) / row[..8].iter().map(|entry| entry - row[7]).sum::<f64>()
    };
    for route in [Route::Dense, Route::Rows, Route::Subspace] {
        let result = run(local(route), &layers, |_| ());
        let edges = result.network().edges();
        assert!((edges.iter().map(|edge| edge.weight()).sum::<f64>() - NODES as f64).abs() < 1e-9);
        for edge in edges {
            let wanted = given(edge.source(), edge.target()) + given(edge.target(), edge.source());
            assert!((edge.weight() - wanted).abs() < 1e-3, "{route:?}");
        }
        let nearest = &result.explanations()[0].neighbours[0];
        assert!((nearest.similarity - mean[(0, nearest.node)]).abs() < 1e-9);
    }
}
