//! Selection of edges, and the drawing.

use simavg_network::*;

#[test]
fn ties_are_kept_whatever_the_order_of_nodes() {
    let value = |i: usize, j: usize| [1.0, 0.5, 0.5, 0.2, -0.1][i.abs_diff(j).min(4)];
    let [forward, backward] = [|i| i, |i| 8 - i]
        .map(|at: fn(usize) -> usize| Network::from_matrix(9, |i, j| value(at(i), at(j)), TopK::Count(1)));
    assert_eq!(forward.0, backward.0);
    assert_eq!((forward.0.edges().len(), forward.1.pairs()), (15, 15));
}

#[test]
fn a_huge_tie_is_thinned() {
    let network = Network::from_matrix(500, |_, _| 1.0, TopK::Count(5)).0;
    assert!((1250..=2500).contains(&network.edges().len()));
}

#[test]
fn runs_of_entries_select_like_single_ones() {
    let value = |i: usize, j: usize| ((i * j * 7 + i + j) % 23) as f64 - 4.0;
    let select = |node| {
        let mut selector = Selector::new(Some(3), 0.0);
        selector.offer_run(node, 0, &(0..31).map(|other| value(node, other)).collect::<Vec<_>>());
        selector.finish(node)
    };
    assert_eq!(
        Network::from_neighbours((0..31).map(select).collect()),
        Network::from_matrix(31, value, TopK::Count(3))
    );
}

#[test]
fn networks_without_edges_have_communities_and_a_layout() {
    for nodes in [1, 2, 700] {
        let network = Network::from_edges(nodes, []).unwrap();
        let partition = Clustering::default().run(&network).unwrap();
        assert_eq!((partition.count(), network.modularity(&partition, 1.0)), (nodes, Ok(0.0)));
        assert!(
            Layout::new(&network, &partition)
                .unwrap()
                .positions()
                .as_flattened()
                .iter()
                .all(|x| x.abs() <= 500.0)
        );
    }
}

#[test]
fn a_pair_given_twice_keeps_its_larger_weight_at_both_ends() {
    let network = Network::from_edges(3, [(0, 1, 2.0), (1, 0, 5.0), (1, 2, 0.5)]).unwrap();
    assert_eq!(network.strengths(), [5.0, 5.5, 0.5]);
}

#[test]
fn the_resolution_scales_the_expected_share() {
    let network = Network::from_edges(4, [(0, 1, 3.0), (2, 3, 3.0)]).unwrap();
    let halves = Partition::from_labels([0, 0, 1, 1]);
    assert_eq!([0.5, 3.0].map(|resolution| network.modularity(&halves, resolution)), [Ok(0.75), Ok(-0.5)]);
}

#[test]
fn the_automatic_top_k_is_a_square_root_within_bounds() {
    assert_eq!([4, 144, 10_000].map(|nodes| TopK::Auto.resolve(nodes)), [Some(5), Some(12), Some(30)]);
}

#[test]
fn the_adaptive_top_k_is_half_a_community() {
    let cliques = Network::from_matrix(90, |i, j| f64::from(i / 30 == j / 30), TopK::Adaptive).0;
    assert_eq!(Clustering::default().fitting_top_k(&cliques), Ok(15));
}

#[test]
fn the_nodes_of_a_large_network_lie_with_their_communities() {
    const NODES: usize = 12_000;
    let edges = (0..NODES)
        .flat_map(|node| [4, 40, 404].map(|step| (node, (node + step) % NODES, 1.0 + (node % 7) as f64)));
    let network = Network::from_edges(NODES, edges.chain([(0, 1, 1.0), (1, 2, 1.0), (2, 3, 1.0)])).unwrap();
    let layout = Layout::new(&network, &Partition::from_labels((0..NODES).map(|node| node % 4))).unwrap();
    let places = layout.positions();
    assert!(places.as_flattened().iter().all(|place| place.abs() <= 500.0));
    for node in (0..NODES).step_by(97) {
        let distance =
            |&other: &usize| (places[node][0] - places[other][0]).hypot(places[node][1] - places[other][1]);
        let nearest = (0..NODES)
            .filter(|&other| other != node)
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .unwrap();
        assert!(nearest % 4 == node % 4 && distance(&nearest) > 0.0);
    }
}
