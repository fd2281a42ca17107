//! Layers over one list of nodes.

use simavg_graph::*;

/// Each link is two letters: a node and an item.
fn layer(name: &str, links: &str) -> Layer {
    let mut builder = LayerBuilder::new();
    for link in links.split(' ') {
        builder.link(&link[..1], &link[1..], 1.0);
    }
    builder.build(name, Shape::TwoMode)
}

fn align(change: impl FnOnce(&mut Alignment)) -> Result<Multiplex, GraphError> {
    let mut alignment = Alignment::default();
    change(&mut alignment);
    Multiplex::align(vec![layer("one", "ax ay bx cz"), layer("two", "dp bp cq")], &alignment)
}

#[test]
fn rows_follow_labels_and_a_layer_may_lack_nodes() {
    let multiplex = align(|_| ()).unwrap();
    let second = &multiplex.layers()[1];
    assert_eq!(multiplex.nodes(), ["a", "b", "c", "d"]);
    assert_eq!((second.lacks(0), second.missing_nodes(), second.incidence().get(3, 0)), (true, 1, 1.0));
}

#[test]
fn the_intersection_keeps_nodes_with_items_in_every_layer() {
    let multiplex = align(|it| it.nodes = NodeSet::Intersection).unwrap();
    assert_eq!((multiplex.nodes().concat(), multiplex.dropped().unshared_nodes), ("bc".into(), 2));
    assert_eq!(multiplex.layers()[1].incidence().row(1).collect::<Vec<_>>(), [(1, 1.0)]);
}

#[test]
fn the_intersection_comes_after_rare_items_are_dropped() {
    let multiplex = align(|it| (it.nodes, it.min_item_nodes) = (NodeSet::Intersection, 2)).unwrap();
    assert_eq!((multiplex.nodes().concat(), multiplex.dropped().rare_items), ("b".into(), 3));
}

#[test]
fn an_empty_intersection_is_an_error() {
    let mut alignment = Alignment::default();
    alignment.nodes = NodeSet::Intersection;
    let error = Multiplex::align(vec![layer("one", "ax"), layer("two", "bx")], &alignment).unwrap_err();
    assert!(error.to_string().contains("intersection"));
}

#[test]
fn links_are_counted_over_all_layers() {
    let multiplex = align(|it| it.min_node_links = 2).unwrap();
    assert_eq!((multiplex.nodes().concat(), multiplex.dropped().rare_nodes), ("abc".into(), 1));
}

#[test]
fn a_node_list_adds_and_drops_nodes() {
    let multiplex = align(|it| it.node_list = Some(vec!["e".into(), "b".into()])).unwrap();
    assert_eq!((multiplex.nodes().concat(), multiplex.dropped().unlisted_nodes), ("be".into(), 3));
    assert!(align(|it| it.node_list = Some(vec!["e".into()])).is_err());
}

#[test]
fn two_layers_may_not_have_one_name() {
    let layers = vec![layer("one", "ax"), layer("one", "bx")];
    assert_eq!(
        Multiplex::align(layers, &Alignment::default()),
        Err(GraphError::DuplicateLayer { name: "one".into() })
    );
}

#[test]
fn a_layer_can_be_left_out_or_taken_alone() {
    let multiplex = align(|_| ()).unwrap();
    let second = multiplex.only_layer(1).unwrap();
    assert_eq!((second.layers()[0].name(), second.nodes().len()), ("two", 4));
    assert_eq!((multiplex.without_layer(0), second.without_layer(0)), (Some(second.clone()), None));
}

#[test]
fn a_ready_similarity_has_no_rare_items() {
    let mut builder = LayerBuilder::new();
    for node in ["a", "b"] {
        builder.link(node, node, 1.0);
    }
    let mut alignment = Alignment::default();
    alignment.min_item_nodes = 2;
    let multiplex = Multiplex::align(vec![builder.build("ready", Shape::Similarity)], &alignment).unwrap();
    assert_eq!(multiplex.layers()[0].incidence().entries(), 2);
}

#[test]
fn items_that_left_with_their_nodes_are_not_counted_as_rare() {
    let listed = Some(vec!["a".into(), "b".into()]);
    assert_eq!(align(|it| (it.node_list, it.min_item_nodes) = (listed, 2)).unwrap().dropped().rare_items, 2);
}
