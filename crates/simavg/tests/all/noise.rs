//! Neither a layer of noise nor a tie decides the communities.

use crate::common::*;
use simavg::graph::Multiplex;
use simavg::network::{Partition, TopK};
use simavg::{Aggregate, Agreement, Pipeline, Route};

const NODES: usize = 150;

fn random_links(seed: u64) -> Vec<(usize, usize)> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..3 * NODES).map(|link| (link % NODES, random.usize(..15))).collect()
}

/// Two real layers, each of which lacks some nodes, and any others.
fn real_layers_and(others: Vec<Vec<(usize, usize)>>) -> Multiplex {
    let real = |seed: u64| {
        planted_links(NODES, 90, 4, seed).into_iter().filter(|link| link.0 % 7 != seed as usize).collect()
    };
    multiplex([real(0), real(1)].into_iter().chain(others))
}

fn mentions_the_rule(result: &Aggregate) -> bool {
    result.warnings().iter().any(|warning| warning.contains("weights=corroborated"))
}

#[test]
fn the_robust_preset_leaves_out_a_random_layer_and_every_rule_warns() {
    let (clean, noisy) = (real_layers_and(Vec::new()), real_layers_and(vec![random_links(9)]));
    let (before, after) = (run(&Pipeline::robust(), &clean), run(&Pipeline::robust(), &noisy));
    assert_eq!(after.weights().values(), [before.weights().values(), &[0.0]].concat());
    assert_eq!(after.partition(), before.partition());
    assert!(matches!(after.warnings(), [only] if only.contains("'2'")) && before.warnings().is_empty());
    assert!(mentions_the_rule(&run(&Pipeline::default(), &noisy)));
    assert!(!mentions_the_rule(&run(&Pipeline::default(), &clean)));
}

#[test]
fn two_layers_that_do_not_agree_both_stay_with_a_warning() {
    let result = run(&Pipeline::robust(), &multiplex([planted_links(NODES, 90, 4, 0), random_links(9)]));
    assert!(mentions_the_rule(&result) && result.weights().values() == [0.5, 0.5]);
}

#[test]
fn a_layer_that_shares_too_few_nodes_to_tell_stays() {
    let elsewhere = random_links(9).into_iter().map(|(node, item)| (node + NODES - 10, item)).collect();
    let result = run(&Pipeline::robust(), &real_layers_and(vec![elsewhere]));
    assert!(result.weights().values()[2] > 0.0 && !mentions_the_rule(&result));
}

#[test]
fn every_route_gives_the_same_distance_correlations() {
    let layers = real_layers_and(vec![random_links(9)]);
    for similarity in ["cosine", "jaccard"] {
        let by = |route| run(&settings("frobenius", similarity, |it| it.route = Some(route)), &layers);
        let dense = by(Route::Dense);
        assert!(dense.dcor()[(0, 1)] > 0.1 && dense.dcor()[(0, 2)].abs() < 0.03 && dense.rv()[(0, 2)] > 0.3);
        for route in [Route::Rows, Route::Subspace] {
            assert!((by(route).dcor() - dense.dcor()).norm_max() < 1e-10, "{similarity}, {route:?}");
        }
    }
}

#[test]
fn the_correction_breaks_no_ties_against_the_group() {
    const MANY: usize = 9000;
    let layer = |links: usize| {
        let mut random = fastrand::Rng::with_seed(links as u64);
        let mut item = |node: usize| {
            if random.f64() < 0.7 {
                random.usize(..MANY / GROUPS) * GROUPS + node % GROUPS
            } else {
                random.usize(..MANY)
            }
        };
        (0..MANY * links).map(|link| (link % MANY, item(link % MANY))).collect::<Vec<_>>()
    };
    let layers = multiplex([8, 15, 25].map(layer));
    let truth = Partition::from_labels((0..MANY).map(|node| node % GROUPS));
    for top_k in [TopK::Auto, TopK::Adaptive] {
        let pipeline = settings("riemannian", "cosine", |it| {
            it.route = Some(Route::Subspace);
            it.subspace = Some(8);
            it.top_k = top_k;
        });
        let result = run(&pipeline, &layers);
        let inside = edges(&result).keys().filter(|(a, b)| a % GROUPS == b % GROUPS).count();
        // Of the pairs that share an item, 0.66 lie inside a group.
        assert!(inside as f64 > 0.66 * result.network().edges().len() as f64, "{top_k:?}: {inside}");
        assert!(Agreement::between(&truth, result.partition()).unwrap().ami > 0.95);
    }
}

#[test]
fn the_error_of_the_edges_is_estimated_within_a_third_beyond_the_sample() {
    let layers = multiplex((0..2).map(|seed| planted_links(1000, 900, 5, seed)));
    for metric in ["wasserstein", "log-euclidean"] {
        let by =
            |route| run(&settings(metric, "cosine", |it| (it.route, it.tol) = (Some(route), 1e-4)), &layers);
        let result = by(Route::Subspace);
        let ratio =
            result.approximation().unwrap().edge_error().unwrap() / edge_error(&result, &by(Route::Dense));
        assert!((ratio - 1.0).abs() < 1.0 / 3.0, "{metric}: {ratio}");
    }
}

#[test]
fn the_plan_counts_the_pairs_of_layers() {
    let layers = multiplex((0..1200).map(|seed| planted_links(12, 9, 1, seed)));
    assert!(Pipeline::default().plan(&layers).unwrap().needed() > 8 * 1200 * 1200 * 6);
}

#[test]
fn uniform_weights_of_thousands_of_matrices_build_no_rv_matrix() {
    let matrix = simavg::faer::Mat::<f64>::identity(2, 2);
    let average = |count: usize, weighting: &str| {
        let pipeline = settings("frobenius", "cosine", |it| {
            it.weighting = it.registry.weightings.get(weighting).ok();
            it.max_memory = Some(4 << 20);
        });
        pipeline.average(&vec![matrix.as_ref(); count], &[], &[], &simavg::Silent)
    };
    assert_eq!([3, 3000].map(|count| average(count, "uniform").unwrap().rv.nrows()), [3, 0]);
    assert!(matches!(average(3000, "rv-sum"), Err(simavg::Error::TooLarge { .. })));
}
