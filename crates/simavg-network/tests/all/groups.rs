//! A given number of communities.

use std::ops::ControlFlow;

use simavg_network::{Clustering, Grouping, Network, NetworkError};

/// Cliques of five, each tied to the next by one edge of the given weight, and then further nodes.
fn chain(ties: &[f64], further_nodes: usize, further_edges: &[(usize, usize)]) -> Network {
    let nodes = 5 * (ties.len() + 1);
    let inside = (0..nodes).flat_map(|a| (a / 5 * 5..a).map(move |b| (a, b, 1.0)));
    let between =
        ties.iter().enumerate().filter(|tie| *tie.1 > 0.0).map(|(at, &tie)| (5 * at, 5 * at + 6, tie));
    let further = further_edges.iter().map(|&(a, b)| (nodes + a, nodes + b, 1.0));
    Network::from_edges(nodes + further_nodes, inside.chain(between).chain(further)).unwrap()
}

fn search(network: &Network, groups: usize) -> Grouping {
    let mut clustering = Clustering::default();
    clustering.groups = Some(groups);
    clustering.search(network, &|_| ControlFlow::Continue(())).unwrap()
}

#[test]
fn fewer_groups_part_at_the_weakest_ties() {
    let found = search(&chain(&[1.0, 0.1, 1.0], 0, &[]), 2);
    assert_eq!(found.partition.labels(), [[0; 10], [1; 10]].concat());
    assert!(found.resolution < 1.0);
}

#[test]
fn every_count_is_met_even_where_symmetry_skips_it() {
    let network = chain(&[1.0; 3], 0, &[]);
    assert!((1..=20).all(|groups| search(&network, groups).partition.count() == groups));
}

#[test]
fn isolated_nodes_and_tiny_components_use_up_nothing() {
    let found = search(&chain(&[1.0, 0.1, 1.0], 3, &[(0, 1)]), 2);
    assert_eq!((found.counted, found.partition.sizes()), (2, &[10, 10, 2, 1][..]));
}

#[test]
fn components_are_never_joined() {
    assert_eq!(search(&chain(&[0.0, 0.0, 1.0], 0, &[]), 2).partition.sizes(), [10, 5, 5]);
}

#[test]
fn there_are_no_more_groups_than_linked_nodes() {
    assert_eq!(search(&chain(&[], 2, &[]), 9).counted, 5);
    assert_eq!(search(&Network::from_edges(3, []).unwrap(), 2).counted, 0);
}

#[test]
fn the_search_can_be_cancelled_and_needs_a_group() {
    let (network, mut clustering) = (chain(&[], 0, &[]), Clustering::default());
    clustering.groups = Some(1);
    assert_eq!(clustering.search(&network, &|_| ControlFlow::Break(())), Err(NetworkError::Cancelled));
    clustering.groups = Some(0);
    assert_eq!(clustering.run(&network), Err(NetworkError::NoGroups));
}
