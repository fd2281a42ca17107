//! The subspace route against the dense one.

use std::sync::Arc;

use crate::common::*;
use simavg::faer::Mat;
use simavg::graph::{Layer, Multiplex};
use simavg::network::TopK;
use simavg::similarity::{Rows, Similarity, SimilarityError};
use simavg::{Aggregate, Pipeline, Route};

/// The results of the subspace route and of the dense one.
fn both(mut pipeline: Pipeline, directions: usize, layers: &Multiplex) -> (Aggregate, Aggregate) {
    let exact = run(&pipeline, layers);
    (pipeline.route, pipeline.subspace) = (Some(Route::Subspace), Some(directions));
    (run(&pipeline, layers), exact)
}

#[test]
fn a_subspace_that_spans_the_layers_gives_the_exact_mean() {
    let layers = planted(90, 12, 2);
    for metric in
        ["riemannian", "wasserstein", "frobenius", "log-euclidean", "harmonic", "power:0.5", "median"]
    {
        for (similarity, normalize) in
            [("cosine", true), ("cosine-idf", true), ("association", false), ("cooccurrence", true)]
        {
            let pipeline = settings(metric, similarity, |it| (it.normalize, it.tol) = (normalize, 1e-11));
            let (result, exact) = both(pipeline, 16, &layers);
            let quality = result.approximation().unwrap();
            assert!(quality.dimension() <= 36 && quality.trace_share() > 1.0 - 1e-9);
            assert!((result.ridge() - exact.ridge()).abs() < 1e-12);
            assert!(
                edge_error(&result, &exact) < 1e-7,
                "{metric}, {similarity}: {}",
                edge_error(&result, &exact)
            );
            assert!(quality.edge_error().unwrap() < 1e-3, "{metric}, {similarity}: {quality:?}");
        }
    }
}

#[test]
fn the_whole_space_gives_the_exact_mean_of_definite_layers_without_a_ridge() {
    let (result, exact) = both(settings("riemannian", "jaccard", |_| ()), 64, &planted(40, 300, 12));
    assert_eq!((result.ridge(), exact.ridge()), (0.0, 0.0));
    assert!(edge_error(&result, &exact) < 1e-7);
}

#[test]
fn a_wider_subspace_comes_closer_than_a_narrow_one_and_than_the_linear_mean() {
    let layers = planted(300, 90, 8);
    for similarity in ["cosine", "jaccard", "dice"] {
        let ((narrow, exact), (wide, _)) = [30, 90]
            .map(|directions| both(settings("riemannian", similarity, |_| ()), directions, &layers))
            .into();
        let linear = run(&settings("frobenius", similarity, |_| ()), &layers);
        let [linear, narrow, wide] = [&linear, &narrow, &wide].map(|result| edge_error(result, &exact));
        assert!(wide < narrow.min(linear) / 2.0, "{similarity}: {linear}, {narrow}, {wide}");
    }
}

#[test]
fn the_estimate_of_the_error_is_within_a_factor_of_two() {
    let layers = planted(560, 450, 6);
    for metric in ["riemannian", "wasserstein", "harmonic"] {
        let (result, exact) = both(settings(metric, "cosine", |_| ()), 8, &layers);
        let ratio = result.approximation().unwrap().edge_error().unwrap() / edge_error(&result, &exact);
        assert!((0.5..2.0).contains(&ratio), "{metric}: {ratio}");
        assert!(result.notes().iter().any(|note| note.contains("approximation")));
    }
}

#[test]
fn no_edge_joins_nodes_that_share_no_item() {
    let layers = planted(200, 600, 1);
    let (result, exact) = both(settings("riemannian", "cosine", |it| it.top_k = TopK::All), 8, &layers);
    assert!(edges(&result).into_keys().all(|pair| share_an_item(&layers, pair)));
    assert!(!edges(&exact).into_keys().all(|pair| share_an_item(&layers, pair)));
}

#[test]
fn a_median_that_is_one_layer_keeps_nothing_of_the_others() {
    let majority = Arc::new(simavg::weights::Given::new(vec![3.0, 1.0, 1.0]).unwrap());
    let (result, exact) =
        both(settings("median", "cosine", |it| it.weighting = Some(majority)), 4, &planted(90, 90, 4));
    assert!(edge_error(&result, &exact) < 1e-9);
}

#[test]
fn weights_and_correlations_are_those_of_the_dense_route() {
    // Node 0 is a hub, the last layer lacks nodes, and some items have one holder.
    let hub = (0..24).map(|item| (0, item));
    let sparse = (0..6).map(|node| (node, node * node % 7));
    let layers = multiplex([
        planted_links(70, 24, 1, 0).into_iter().chain(hub).collect(),
        planted_links(70, 6, 1, 1),
        sparse.collect(),
    ]);
    for similarity in ["cosine", "jaccard"] {
        let (result, exact) = both(settings("riemannian", similarity, |_| ()), 70, &layers);
        assert!((result.rv() - exact.rv()).norm_max() < 1e-12);
        for (ours, theirs) in result.layers().iter().zip(exact.layers()) {
            assert!((ours.correlation.unwrap() - theirs.correlation.unwrap()).abs() < 1e-7);
        }
    }
}

#[test]
fn an_item_that_every_node_holds_is_passed_over_but_still_counts() {
    // The last ten nodes hold nothing else.
    const NODES: usize = 4200;
    let everyone = (0..NODES).map(|node| (node, NODES));
    let layers = multiplex([(0..NODES - 10).map(|node| (node, node / 10)).chain(everyone)]);
    let result = run(
        &settings("riemannian", "cosine", |it| {
            (it.route, it.subspace, it.top_k, it.clustering) =
                (Some(Route::Subspace), Some(2), TopK::Count(3), None);
        }),
        &layers,
    );
    assert!(result.notes().iter().any(|note| note.starts_with("4200 nodes hold very common items")));
    assert!((edges(&result)[&(0, 1)] - 1.0).abs() < 1e-9);
    assert!(result.network().strengths()[NODES - 1] > 0.0);
}

#[test]
fn many_layers_share_the_directions() {
    let layers = multiplex((0..32).map(|seed| planted_links(20, 30, 2, seed)));
    let result = run(&settings("log-euclidean", "cosine", |it| it.route = Some(Route::Subspace)), &layers);
    assert_eq!(result.approximation().unwrap().directions(), Some(16));
}

/// The mean on the subspace route, with few directions and no communities.
fn narrow(metric: &str, similarity: &str, layers: &Multiplex) -> Aggregate {
    let change = |it: &mut Pipeline| {
        (it.route, it.subspace, it.top_k, it.clustering) =
            (Some(Route::Subspace), Some(4), TopK::Count(5), None);
    };
    run(&settings(metric, similarity, change), layers)
}

/// A similarity that hides its sparse factor, or else its classes, and so takes the plain way.
struct ByWholeRows(Arc<dyn Similarity>);

impl Similarity for ByWholeRows {
    fn name(&self) -> String {
        self.0.name()
    }

    fn matrix(&self, layer: &Layer) -> Result<Mat<f64>, SimilarityError> {
        self.0.matrix(layer)
    }

    fn rows(&self, layer: &Layer) -> Option<Box<dyn Rows>> {
        self.0.rows(layer)
    }
}

/// Runs the plain way too, and checks that both give the same within `tolerance`.
fn assert_as_by_whole_rows(found: &Aggregate, layers: &Multiplex, tolerance: f64) {
    let mut pipeline = found.pipeline().clone();
    pipeline.similarity = Arc::new(ByWholeRows(pipeline.similarity));
    let plain = run(&pipeline, layers);
    assert!((found.rv() - plain.rv()).norm_max() < 1e-9 && (found.dcor() - plain.dcor()).norm_max() < 1e-9);
    for (own, theirs) in found.layers().iter().zip(plain.layers()) {
        assert!((own.correlation.unwrap() - theirs.correlation.unwrap()).abs() < tolerance);
        assert!((own.contribution.unwrap() - theirs.contribution.unwrap()).abs() < tolerance.sqrt());
    }
    let (own, theirs) = (edges(found), edges(&plain));
    let gaps: Vec<f64> =
        own.iter().filter_map(|(pair, weight)| Some((weight - theirs.get(pair)?).abs())).collect();
    assert!(
        gaps.len() as f64 > 0.95 * own.len().max(theirs.len()) as f64,
        "{} of {}",
        gaps.len(),
        theirs.len()
    );
    assert!(gaps.iter().all(|&gap| gap < tolerance));
    let [own, theirs] = [found, &plain].map(|it| it.approximation().unwrap().edge_error().unwrap());
    assert!((0.5..2.0).contains(&(own / theirs)), "{own} against {theirs}");
}

#[test]
fn single_precision_gives_the_network_of_double() {
    let layers = planted(10_000, 6000, 3);
    for metric in ["riemannian", "wasserstein"] {
        assert_as_by_whole_rows(&narrow(metric, "cosine", &layers), &layers, 1e-5);
    }
}

#[test]
fn a_large_network_that_the_subspace_spans_is_still_exact() {
    let layers = multiplex([3, 4].map(|items| (0..10_000).map(move |node| (node, node % items))));
    assert_eq!(narrow("riemannian", "cosine", &layers).approximation().unwrap().edge_error(), Some(0.0));
}

#[test]
fn common_items_count_under_jaccard_and_dice_without_a_visit_to_every_pair() {
    const NODES: usize = 2400;
    let common = |item: usize, holders: usize| (0..holders).map(move |node| (node, item));
    // The second layer lacks nodes, and some of its nodes hold only common items.
    let layers = multiplex([
        planted_links(NODES, 900, 4, 0).into_iter().chain(common(NODES, NODES)).collect(),
        planted_links(NODES - 110, 900, 2, 1)
            .into_iter()
            .chain(common(NODES, NODES - 100))
            .chain(common(NODES + 1, 2050))
            .collect(),
        planted_links(NODES, 900, 3, 2),
    ]);
    for similarity in ["jaccard", "dice"] {
        let found = narrow("riemannian", similarity, &layers);
        assert!(found.pipeline().similarity.rows_by_classes(&layers.layers()[1]).is_some());
        assert_as_by_whole_rows(&found, &layers, 1e-8);
    }
}
