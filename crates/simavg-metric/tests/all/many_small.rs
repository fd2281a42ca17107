//! Means of very many small matrices, which have a solver of their own, against their defining equations.

use simavg_metric::faer::{Mat, MatRef};
use simavg_metric::{Barycenter, Options, Riemannian, Wasserstein, mean};

use crate::means::{factor, gap, through_svd};

/// Past 1,000, and no multiple of the vector lanes.
const COUNT: usize = 1203;

fn stack(order: usize) -> (Vec<Mat<f64>>, Vec<f64>) {
    let factors = (0..COUNT as u64).map(|seed| factor(order, 2 * order + 1, seed));
    let weights: Vec<f64> = (0..COUNT).map(|k| (1 + k % 5) as f64).collect();
    let total: f64 = weights.iter().sum();
    (factors.map(|f| &f * f.transpose()).collect(), weights.iter().map(|weight| weight / total).collect())
}

fn solved(metric: &dyn Barycenter, layers: &[Mat<f64>], weights: &[f64]) -> Mat<f64> {
    let views: Vec<MatRef<'_, f64>> = layers.iter().map(Mat::as_ref).collect();
    let found = mean(metric, &views, weights, &Options::default().with_tol(1e-11)).unwrap();
    assert!(found.convergence().converged() && found.ridge() == 0.0);
    found.into_matrix()
}

/// `sum w f(A S A)`.
fn summed(around: &Mat<f64>, layers: &[Mat<f64>], weights: &[f64], f: fn(f64) -> f64) -> Mat<f64> {
    let mut sum = Mat::zeros(around.nrows(), around.nrows());
    for (layer, &weight) in layers.iter().zip(weights) {
        sum += through_svd((around * layer * around).as_ref(), f) * weight;
    }
    sum
}

#[test]
fn the_riemannian_mean_balances_the_logarithms() {
    for order in [2, 5, 11] {
        let (layers, weights) = stack(order);
        let inverse_root = through_svd(solved(&Riemannian, &layers, &weights).as_ref(), |s| s.sqrt().recip());
        assert!(summed(&inverse_root, &layers, &weights, f64::ln).norm_l2() < 1e-9, "{order}");
    }
}

#[test]
fn the_wasserstein_mean_is_its_own_fixed_point() {
    for order in [2, 5, 11] {
        let (layers, weights) = stack(order);
        let found = solved(&Wasserstein, &layers, &weights);
        let image = summed(&through_svd(found.as_ref(), f64::sqrt), &layers, &weights, f64::sqrt);
        assert!(gap(image.as_ref(), found.as_ref()) < 1e-9, "{order}");
    }
}
