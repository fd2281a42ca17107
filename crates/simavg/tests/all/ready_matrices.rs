//! Matrices as people have them, and layers in different units.

use crate::common::*;
use simavg::faer::{Mat, mat};
use simavg::graph::{Alignment, LayerBuilder, Multiplex, Shape};
use simavg::{Average, Error, Route, Silent};

fn average(metric: &str, matrices: &[Mat<f64>]) -> Result<Average, Error> {
    settings(metric, "cosine", |_| ()).average(
        &matrices.iter().map(Mat::as_ref).collect::<Vec<_>>(),
        &[],
        &[],
        &Silent,
    )
}

fn singular_cosine() -> Mat<f64> {
    settings("frobenius", "cosine", |_| ()).layer_matrix(&planted(60, 12, 4).layers()[0]).unwrap()
}

fn map(matrix: &Mat<f64>, f: impl Fn(f64) -> f64) -> Mat<f64> {
    Mat::from_fn(matrix.nrows(), matrix.ncols(), |i, j| f(matrix[(i, j)]))
}

#[test]
fn a_rounded_matrix_is_repaired_with_a_note() {
    let exact = singular_cosine();
    type Round = fn(f64) -> f64;
    let roundings: [(Round, f64); 4] = [
        (|x| (x * 100.0).round() / 100.0, 0.03),
        (|x| (x * 1e6).round() / 1e6, 3e-6),
        (|x| format!("{x:.3e}").parse().unwrap(), 3e-4),
        (|x| f64::from(x as f32), 3e-7),
    ];
    for (round, error) in roundings {
        let found = average("wasserstein", &[map(&exact, round), map(&exact, round)]).unwrap();
        assert!(
            found.notes[0].contains("was made semidefinite")
                && (found.mean.matrix() - &exact).norm_max() < error
        );
    }
}

#[test]
fn mirror_images_that_were_rounded_apart_are_averaged() {
    let found = average("frobenius", &[mat![[1.0, 0.33], [0.34, 1.0]]]).unwrap();
    assert!(found.notes[0].contains("asymmetric by up to 0.01") && found.mean.matrix()[(0, 1)] == 0.335);
    assert!(average("frobenius", &[mat![[1.0, 0.33], [0.36, 1.0]]]).is_err());
}

#[test]
fn what_rounding_cannot_explain_is_refused() {
    for entry in [1.02, 1.000_123_4] {
        let refusal = average("wasserstein", &[mat![[1.0, entry], [entry, 1.0]]]).unwrap_err();
        assert!(refusal.to_string().contains("is indefinite"), "{entry}");
    }
}

#[test]
fn a_distance_matrix_is_called_that() {
    let distances = [mat![[0.0, 2.0], [2.0, 0.0]]];
    assert!(
        average("riemannian", &distances).unwrap_err().to_string().contains("looks like a distance matrix")
    );
    assert!(average("frobenius", &distances).unwrap().warnings[0].contains("looks like a distance matrix"));
}

#[test]
fn unequal_sizes_are_warned_of_where_they_matter() {
    let warnings = |metric| average(metric, &[singular_cosine(), singular_cosine() * 1e3]).unwrap().warnings;
    assert!(
        warnings("riemannian").is_empty() && warnings("wasserstein")[0].contains("is 1000 times that of '1'")
    );
}

/// The last layer lacks a node, and has all its weights multiplied by `unit`.
fn weighted_layers(unit: f64) -> Multiplex {
    let layer = |seed: u64| {
        let mut builder = LayerBuilder::new();
        for (node, item) in planted_links(if seed == 2 { 59 } else { 60 }, 30, 3, seed) {
            builder.link(&node.to_string(), &item.to_string(), if seed == 2 { unit } else { 1.0 });
        }
        builder.build_weighted(&seed.to_string(), Shape::TwoMode).unwrap()
    };
    Multiplex::align((0..3).map(layer).collect(), &Alignment::default()).unwrap()
}

#[test]
fn a_layers_unit_cancels_on_both_routes() {
    for route in [Route::Dense, Route::Subspace] {
        let pipeline =
            settings("riemannian", "cooccurrence", |it| (it.route, it.subspace) = (Some(route), Some(5)));
        let [plain, scaled] = [1.0, 1000.0].map(|unit| edges(&run(&pipeline, &weighted_layers(unit))));
        assert!(plain.iter().all(|(pair, weight)| (weight - scaled[pair]).abs() < 1e-7), "{route:?}");
    }
}

#[test]
fn an_absent_node_has_its_layers_unit() {
    let layer = |nodes: usize| {
        let mut builder = LayerBuilder::new();
        for (i, j) in (0..nodes * nodes).map(|at| (at / nodes, at % nodes)) {
            builder.link(&i.to_string(), &j.to_string(), if i == j { 1e-6 } else { 8e-7 });
        }
        builder.build(&nodes.to_string(), Shape::Similarity)
    };
    let layers = Multiplex::align(vec![layer(3), layer(2)], &Alignment::default()).unwrap();
    assert!((edges(&run(&settings("frobenius", "cosine", |_| ()), &layers))[&(0, 2)] - 0.4).abs() < 1e-12);
}

#[test]
fn a_weight_that_the_diagonal_decides_is_warned_of_and_the_advice_works() {
    let pairs =
        |shift: usize| (0..12).map(|node| (node, (node + shift * (node / 4)) / 2 % 6)).collect::<Vec<_>>();
    let layers = multiplex([pairs(0), pairs(1), (0..12).map(|node| (node, node)).collect()]);
    for (metric, route) in
        [("riemannian", Route::Dense), ("riemannian", Route::Subspace), ("frobenius", Route::Rows)]
    {
        let mut pipeline = settings(metric, "cosine", |it| it.route = Some(route));
        assert!(run(&pipeline, &layers).warnings()[0].starts_with("Layer '2' owes its weight"));
        pipeline.weighting = Some(pipeline.registry.weightings.get("rv-off-diagonal").unwrap());
        let result = run(&pipeline, &layers);
        assert_eq!((result.weights().values(), result.warnings().len()), (&[0.5, 0.5, 0.0][..], 0));
    }
}
