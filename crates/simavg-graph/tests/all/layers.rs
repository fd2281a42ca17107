//! Building one layer, and its projections.

use simavg_graph::*;

fn builder(links: &[(&str, &str, f64)]) -> LayerBuilder {
    let mut builder = LayerBuilder::new();
    for &(node, item, weight) in links {
        builder.link(node, item, weight);
    }
    builder
}

fn dense(matrix: &Incidence) -> Vec<Vec<f64>> {
    (0..matrix.rows()).map(|i| (0..matrix.columns()).map(|j| matrix.get(i, j)).collect()).collect()
}

/// `a` and `b` share two items, and `b` and `c` one.
fn chain() -> Layer {
    let links = [("a", "x"), ("a", "y"), ("b", "x"), ("b", "y"), ("b", "z"), ("c", "z")];
    builder(&links.map(|(node, item)| (node, item, 1.0))).build("chain", Shape::TwoMode)
}

#[test]
fn labels_are_sorted_with_numbers_by_value() {
    let layer = builder(&[("n10", "y", 1.0), ("n2", "x", 1.0)]).build("l", Shape::TwoMode);
    assert_eq!(
        (layer.nodes(), dense(layer.incidence())),
        (&["n2", "n10"].map(String::from)[..], vec![vec![1.0, 0.0], vec![0.0, 1.0]])
    );
}

#[test]
fn repeated_links_add_up_only_with_weights() {
    let links = builder(&[("a", "x", 2.0), ("a", "x", 3.0)]);
    assert_eq!(dense(links.clone().build("l", Shape::TwoMode).incidence()), [[1.0]]);
    assert_eq!(dense(links.build_weighted("l", Shape::TwoMode).unwrap().incidence()), [[5.0]]);
}

#[test]
fn a_negative_or_undefined_weight_is_no_link_or_an_error() {
    for weight in [-5.0, f64::NAN, f64::INFINITY] {
        let links = builder(&[("a", "x", weight), ("b", "x", 2.0)]);
        assert_eq!(dense(links.clone().build("l", Shape::TwoMode).incidence()), [[0.0], [1.0]]);
        assert!(matches!(links.clone().try_build("l", Shape::TwoMode), Err(GraphError::BadWeight { .. })));
        assert!(matches!(links.build_weighted("l", Shape::TwoMode), Err(GraphError::BadWeight { .. })));
    }
}

#[test]
fn signs_are_ignored_on_request() {
    let mut links = builder(&[("a", "x", -5.0)]);
    links.ignore_signs();
    assert_eq!(dense(links.try_build("l", Shape::TwoMode).unwrap().incidence()), [[1.0]]);
}

#[test]
fn a_ready_similarity_keeps_negative_values_but_not_nan() {
    assert_eq!(dense(builder(&[("a", "a", -0.5)]).build("l", Shape::Similarity).incidence()), [[-0.5]]);
    assert!(builder(&[("a", "a", f64::NAN)]).build_weighted("l", Shape::Similarity).is_err());
}

#[test]
fn the_direction_picks_the_neighbours_and_loops_go() {
    let of = |direction| {
        dense(builder(&[("a", "b", 1.0), ("a", "a", 1.0)]).build("l", Shape::OneMode(direction)).incidence())
    };
    assert_eq!(of(Direction::Out), [[0.0, 1.0], [0.0, 0.0]]);
    assert_eq!(of(Direction::In), [[0.0, 0.0], [1.0, 0.0]]);
    assert_eq!(of(Direction::Both), [[0.0, 1.0], [1.0, 0.0]]);
}

#[test]
fn a_pair_linked_both_ways_has_the_larger_weight() {
    let layer =
        builder(&[("a", "b", 2.0), ("b", "a", 3.0)]).build_weighted("l", Shape::OneMode(Direction::Both));
    assert_eq!(dense(layer.unwrap().incidence()), [[0.0, 3.0], [3.0, 0.0]]);
}

#[test]
fn swapping_makes_the_items_nodes() {
    let layer = builder(&[("a", "x", 1.0), ("b", "x", 1.0)]).build("l", Shape::Swapped);
    assert_eq!((layer.nodes()[0].as_str(), dense(layer.incidence())), ("x", vec![vec![1.0, 1.0]]));
}

#[test]
fn the_projections_are_those_of_the_paper() {
    let of = |projection| dense(&chain().project(projection));
    assert_eq!(of(Projection::G), [[2.0, 2.0, 0.0], [2.0, 3.0, 1.0], [0.0, 1.0, 1.0]]);
    assert_eq!(of(Projection::Z), [[0.0, 2.0, 0.0], [2.0, 0.0, 1.0], [0.0, 1.0, 0.0]]);
    assert_eq!(of(Projection::A), [[0.0, 1.0, 0.0], [1.0, 0.0, 1.0], [0.0, 1.0, 0.0]]);
    assert_eq!(of(Projection::F), [[1.0, 0.0, 1.0], [0.0, 2.0, 0.0], [1.0, 0.0, 1.0]]);
}

#[test]
fn the_size_of_a_projection_counts_at_most_every_node_for_each() {
    assert_eq!(chain().projection_size(), 3 + 3 + 2);
}

#[test]
fn twins_have_the_same_items_and_weights() {
    let links =
        builder(&[("a", "x", 1.0), ("b", "x", 2.0), ("c", "x", 1.0), ("d", "x", 0.0), ("e", "x", 0.0)]);
    assert_eq!(links.build_weighted("l", Shape::TwoMode).unwrap().twins(), [[0, 2]]);
}

#[test]
fn completing_gives_each_empty_row_an_item_of_its_own() {
    let links = Incidence::from_rows(1, [vec![], vec![(0, 1.0)], vec![]]);
    assert_eq!(dense(&links.completed()), [[0.0, 1.0, 0.0], [1.0, 0.0, 0.0], [0.0, 0.0, 1.0]]);
}
