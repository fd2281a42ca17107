//! Means that use the layers' structure, against their defining equations in the whole space.

use simavg_metric::faer::{Mat, MatRef};
use simavg_metric::{
    Barycenter, Frobenius, LogEuclidean, Mean, Options, Ridge, Riemannian, Wasserstein, distance,
    distances_to_mean, map_spectrum, mean,
};

const ORDER: usize = 90;

/// The cosines of random points. `twin_of` gives each node the node whose point it has, or none if the layer lacks it.
fn layer(seed: u64, items: usize, twin_of: impl Fn(usize) -> Option<usize>) -> Mat<f64> {
    let mut random = fastrand::Rng::with_seed(seed);
    let points = Mat::from_fn(items, ORDER, |_, _| random.f64().powi(3));
    let cosine = |a: usize, b: usize| {
        points.col(a).transpose() * points.col(b) / (points.col(a).norm_l2() * points.col(b).norm_l2())
    };
    Mat::from_fn(ORDER, ORDER, |i, j| {
        twin_of(i).zip(twin_of(j)).map_or(f64::from(i == j), |(a, b)| cosine(a.min(b), a.max(b)))
    })
}

/// Few items; twins; nodes that layers lack; a definite layer on few nodes; isolated nodes; and two layers.
fn cases() -> Vec<Vec<Mat<f64>>> {
    vec![
        vec![layer(1, 20, Some), layer(2, 9, Some), layer(3, 2, Some)],
        (0..3).map(|seed| layer(seed, 200, |node| Some(node / 3))).collect(),
        vec![
            layer(1, 8, Some),
            layer(2, 5, |node| if node < 50 { Some(node) } else { None }),
            layer(3, 6, |node| if node % 2 == 0 { Some(node) } else { None }),
        ],
        vec![
            layer(1, 8, Some),
            layer(2, 99, |node| if node < 20 { Some(node) } else { None }),
            layer(3, 4, Some),
        ],
        (0..3).map(|seed| layer(seed, 9, |node| if node > 3 { Some(node) } else { None })).collect(),
        vec![layer(1, 20, Some), layer(2, 9, |node| if node > 30 { Some(node) } else { None })],
    ]
}

fn weights(count: usize) -> &'static [f64] {
    if count == 2 { &[0.3, 0.7] } else { &[0.5, 0.3, 0.2] }
}

fn shifted(matrix: MatRef<'_, f64>, shift: f64) -> Mat<f64> {
    Mat::from_fn(ORDER, ORDER, |i, j| matrix[(i, j)] + shift * f64::from(i == j))
}

fn map(matrix: Mat<f64>, f: impl Fn(f64) -> f64) -> Mat<f64> {
    map_spectrum(((&matrix + matrix.transpose()) / 2.0).as_ref(), f).unwrap()
}

fn sum(layers: &[Mat<f64>], term: impl Fn(usize) -> Mat<f64>) -> Mat<f64> {
    weights(layers.len())
        .iter()
        .enumerate()
        .fold(Mat::zeros(ORDER, ORDER), |sum, (k, &weight)| sum + term(k) * weight)
}

/// The mean, whose distances to the layers must be those that are measured afresh.
fn checked(metric: &dyn Barycenter, layers: &[Mat<f64>]) -> Mean {
    let views: Vec<_> = layers.iter().map(Mat::as_ref).collect();
    let found =
        mean(metric, &views, weights(layers.len()), &Options::default().with_ridge(Ridge::Auto)).unwrap();
    assert!(found.convergence().converged());
    let centre = shifted(found.matrix(), found.ridge());
    // Distances that the solver did not keep would come out under this other metric.
    for (k, known) in distances_to_mean(&Frobenius, &views, &found).into_iter().enumerate() {
        let afresh =
            distance(metric, shifted(views[k], found.layer_ridge(k)).as_ref(), centre.as_ref()).unwrap();
        assert!((known.unwrap() - afresh).abs() < 1e-6 * afresh, "{metric:?}: {known:?} against {afresh}");
    }
    found
}

fn riemannian_residual(layers: &[Mat<f64>], found: &Mean) -> f64 {
    let root = map(shifted(found.matrix(), found.ridge()), |value| value.powf(-0.5));
    sum(layers, |k| map(&root * shifted(layers[k].as_ref(), found.layer_ridge(k)) * &root, f64::ln)).norm_l2()
}

#[test]
fn the_riemannian_mean_solves_its_equation_outside_the_span_too() {
    for (case, mut layers) in cases().into_iter().enumerate() {
        layers[1] *= 1000.0;
        let residual = riemannian_residual(&layers, &checked(&Riemannian, &layers));
        assert!(residual < 1e-8, "case {case}: {residual}");
    }
}

#[test]
fn the_wasserstein_mean_solves_its_equation_outside_the_span_too() {
    let root = |matrix: Mat<f64>| map(matrix, |value| if value > 1e-10 { value.sqrt() } else { 0.0 });
    for (case, layers) in cases().into_iter().enumerate() {
        let found = checked(&Wasserstein, &layers).into_matrix();
        let half = root(found.clone());
        let residual =
            (sum(&layers, |k| root(&half * &layers[k] * &half)) - &found).norm_l2() / found.norm_l2();
        assert!(residual < 1e-7, "case {case}: {residual}");
    }
}

#[test]
fn the_log_euclidean_mean_is_that_of_the_whole_space() {
    for layers in cases() {
        let whole = map(sum(&layers, |k| map(shifted(layers[k].as_ref(), 0.1), f64::ln)), f64::exp);
        assert!((shifted(checked(&LogEuclidean, &layers).matrix(), 0.1) - whole).norm_max() < 1e-10);
    }
}

#[test]
fn a_rank_that_fades_out_is_not_cut_off() {
    let kernel = |width: f64, stride: usize| {
        let place = |node: usize| (node * stride % ORDER) as f64 / ORDER as f64;
        Mat::from_fn(ORDER, ORDER, |i, j| (-(place(i) - place(j)).powi(2) / width).exp())
    };
    let layers = [kernel(0.1, 1), kernel(0.5, 7), kernel(2.0, 11)];
    assert!(riemannian_residual(&layers, &checked(&Riemannian, &layers)) < 1e-8);
}

#[test]
fn two_layers_take_no_step_and_report_the_residual_that_they_have() {
    let layers = [layer(1, 200, Some), layer(2, 150, Some)];
    let found = checked(&Riemannian, &layers);
    let ratio = found.convergence().residual() / riemannian_residual(&layers, &found);
    assert!(found.convergence().iterations() == 0 && (0.03..30.0).contains(&ratio), "{ratio}");
    assert_eq!(checked(&Wasserstein, &layers).convergence().iterations(), 0);
}
