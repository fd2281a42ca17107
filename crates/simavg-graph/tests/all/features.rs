//! Layers of features, resampled layers, and attributes.

use simavg_graph::{Alignment, Attribute, Layer, LayerBuilder, Multiplex, Shape};

fn measured(cells: &[(&str, &str, f64)]) -> Layer {
    let mut values = LayerBuilder::new();
    for &(node, feature, value) in cells {
        values.measure(node, feature, value);
    }
    values.build("layer", Shape::Features)
}

#[test]
fn a_measured_zero_is_no_gap_even_after_aligning() {
    let mut alignment = Alignment::default();
    alignment.node_list = Some(["a", "b", "c"].map(String::from).into());
    let aligned =
        Multiplex::align(vec![measured(&[("a", "x", 0.0), ("b", "x", f64::NAN)])], &alignment).unwrap();
    assert_eq!([0, 1, 2].map(|node| aligned.layers()[0].lacks(node)), [false, true, true]);
}

#[test]
fn repeated_measurements_are_averaged() {
    assert_eq!(measured(&[("a", "x", -3.0), ("a", "x", 0.0), ("a", "x", 9.0)]).incidence().get(0, 0), 2.0);
}

#[test]
fn standard_scores_skip_gaps_and_do_not_depend_on_the_unit() {
    for unit in [1e-300, 1.0, 1e300] {
        let cells =
            [("a", "x", 0.0), ("b", "x", 4.0 * unit), ("a", "y", 0.1), ("b", "y", 0.1), ("c", "y", 0.1)];
        let scores = measured(&cells).standard_scores();
        assert_eq!((scores.get(0, 0), scores.get(1, 0), scores.entries()), (-1.0, 1.0, 2));
    }
}

#[test]
fn an_item_that_is_drawn_twice_becomes_two() {
    let mut links = LayerBuilder::new();
    for (node, item) in &[("a", "x"), ("a", "y"), ("b", "y"), ("c", "z")] {
        links.link(node, item, 1.0);
    }
    let given = Multiplex::align(vec![links.build("layer", Shape::TwoMode)], &Alignment::default()).unwrap();
    let mut draws = [1, 0, 1].into_iter();
    let drawn = given.resampled(&mut |_| draws.next().unwrap());
    let rows = [0, 1, 2].map(|node| drawn.layers()[0].incidence().row(node).collect::<Vec<_>>());
    assert_eq!(rows, [vec![(0, 1.0), (1, 1.0), (2, 1.0)], vec![(1, 1.0), (2, 1.0)], vec![]]);
}

#[test]
fn ids_are_no_numbers() {
    let numbers = |texts: [&str; 2]| Attribute::new("a", texts.map(String::from).into()).numbers();
    assert_eq!(numbers(["-0.5", ""]), Some(vec![Some(-0.5), None]));
    assert!(["007", "12345678901234567", "+49", "inf", "x"].iter().all(|&id| numbers(["1", id]).is_none()));
}
