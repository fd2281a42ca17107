//! Layers and nodes in different units.

use simavg_metric::faer::{Mat, mat};
use simavg_metric::*;

const WEIGHTS: [f64; 3] = [0.5, 0.3, 0.2];

fn layers(order: usize, rank: usize) -> Vec<Mat<f64>> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..3).map(|_| Mat::from_fn(order, rank, |_, _| random.f64() - 0.3)).map(|f| &f * f.transpose()).collect()
}

fn average(metric: &dyn Barycenter, layers: &[Mat<f64>], ridge: Ridge) -> Mean {
    let views: Vec<_> = layers.iter().map(Mat::as_ref).collect();
    let found =
        mean(metric, &views, &WEIGHTS[..layers.len()], &Options::default().with_tol(1e-11).with_ridge(ridge))
            .unwrap();
    assert!(found.convergence().converged(), "{metric:?}: {}", found.convergence().residual());
    found
}

fn normalized(mean: Mean) -> Mat<f64> {
    let mut matrix = mean.into_matrix();
    normalize(matrix.as_mut()).unwrap();
    matrix
}

/// Every other node is multiplied by `scale`.
fn graded(matrix: &Mat<f64>, scale: f64) -> Mat<f64> {
    Mat::from_fn(matrix.nrows(), matrix.nrows(), |i, j| matrix[(i, j)] * scale.powi((i % 2 + j % 2) as i32))
}

#[test]
fn a_layers_unit_cancels_in_spite_of_the_ridge() {
    let plain = layers(6, 3);
    let scaled = [&plain[0] * 1e6, plain[1].clone(), &plain[2] * 1e-4];
    for metric in [&Riemannian as &dyn Barycenter, &LogEuclidean] {
        let [before, after] =
            [&plain[..], &scaled].map(|layers| normalized(average(metric, layers, Ridge::Auto)));
        assert!((before - after).norm_max() < 1e-10, "{metric:?}");
    }
}

#[test]
fn a_nodes_unit_decides_nothing_about_definiteness() {
    let scaled: Vec<_> = layers(6, 9).iter().map(|layer| graded(layer, 1e-9)).collect();
    for metric in [&Riemannian as &dyn Barycenter, &Harmonic, &Power::new(0.3).unwrap()] {
        let found = average(metric, &scaled, Ridge::Auto);
        assert_eq!(found.ridge(), 0.0);
        assert!(
            (normalized(found) - normalized(average(metric, &layers(6, 9), Ridge::Auto))).norm_max() < 1e-9,
            "{metric:?}"
        );
    }
}

#[test]
fn a_large_node_hides_no_fault_of_the_small_ones() {
    let with = |b: f64, c: f64| {
        let matrix = mat![[1e12, 0.0, 0.0], [0.0, 1.0, b], [0.0, c, 1.0]];
        distance(&Wasserstein, matrix.as_ref(), matrix.as_ref())
    };
    assert!(matches!(with(2.0, 2.0), Err(MetricError::Indefinite { .. })));
    assert!(matches!(with(0.9, 0.1), Err(MetricError::Asymmetric { .. })));
}

#[test]
fn copies_of_a_graded_layer_give_it_back() {
    for (metric, rank) in [(&Wasserstein as &dyn Barycenter, 9), (&Wasserstein, 4), (&LogEuclidean, 9)] {
        for (scale, count) in [(1e-2, 2), (1e-4, 3), (1e-8, 2), (1e-8, 3)] {
            let layer = graded(&layers(6, rank)[0], scale);
            let found = average(metric, &vec![layer.clone(); count], Ridge::Auto);
            assert!(graded(&(found.matrix() - layer), 1.0 / scale).norm_max() < 1e-6, "{metric:?}, {scale}");
        }
    }
}

#[test]
fn the_wasserstein_mean_of_small_nodes_has_a_limit() {
    // At a unit diagonal the mean moves with the square of the scale, so it has settled by 1e-4.
    let at = |scale| {
        normalized(average(
            &Wasserstein,
            &layers(6, 9).iter().map(|it| graded(it, scale)).collect::<Vec<_>>(),
            Ridge::Auto,
        ))
    };
    assert!((at(1e-2) - at(1e-4)).norm_max() < 1e-3);
    assert!((at(1e-4) - at(1e-10)).norm_max() < 1e-7);
}

#[test]
fn the_ends_of_the_power_means_need_no_iteration() {
    for (exponent, metric) in [(1.0, &Frobenius as &dyn Barycenter), (-1.0, &Harmonic)] {
        let [power, closed] = [&Power::new(exponent).unwrap(), metric]
            .map(|metric| average(metric, &layers(5, 8), Ridge::Auto));
        assert_eq!((power.matrix(), power.convergence().residual()), (closed.matrix(), 0.0));
    }
}

#[test]
fn a_row_of_rounding_noise_is_no_small_node() {
    let noisy = mat![[1.0, 2e-17, -1e-17], [2e-17, 1e-17, 3e-17], [-1e-17, 4e-17, 1e-17]];
    let found = average(&Wasserstein, &[noisy.clone(), noisy], Ridge::Auto);
    assert_eq!(found.matrix(), mat![[1.0, 0.0, 0.0], [0.0, 0.0, 0.0], [0.0, 0.0, 0.0]].as_ref());
}
