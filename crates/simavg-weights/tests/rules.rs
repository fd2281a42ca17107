//! The rules against closed forms.

use simavg_weights::faer::{Mat, mat};
use simavg_weights::*;

fn weights(rule: &dyn Weighting, layers: &[Mat<f64>]) -> Result<Weights, WeightsError> {
    let views: Vec<_> = layers.iter().map(Mat::as_ref).collect();
    rule.weights(&Evidence::from_matrices(&views)?)
}

fn assert_close(found: &[f64], expected: &[f64]) {
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12),
        "{found:?}"
    );
}

/// The first two have the RV coefficient 1, and each has `1 / sqrt(2)` with the third.
fn two_alike_and_one_apart() -> [Mat<f64>; 3] {
    [Mat::ones(2, 2), Mat::<f64>::ones(2, 2) * 1e9, Mat::identity(2, 2)]
}

#[test]
fn rv_sum_adds_the_coefficients_with_the_others() {
    let r = 0.5f64.sqrt();
    let expected = [1.0 + r, 1.0 + r, 2.0 * r].map(|sum| sum / (2.0 + 4.0 * r));
    assert_close(weights(&RvSum, &two_alike_and_one_apart()).unwrap().values(), &expected);
}

#[test]
fn rv_eigen_is_the_leading_eigenvector_with_its_share_of_the_trace() {
    let eigenvalue = (3.0 + 5f64.sqrt()) / 2.0;
    let third = 2f64.sqrt() / (eigenvalue - 1.0);
    let found = weights(&RvEigen, &two_alike_and_one_apart()).unwrap();
    assert_close(found.values(), &[1.0, 1.0, third].map(|weight| weight / (2.0 + third)));
    assert_close(&[found.goodness().unwrap()], &[eigenvalue / 3.0]);
}

#[test]
fn layers_with_nothing_in_common_weigh_the_same() {
    let layers = [mat![[1.0, 0.0], [0.0, 0.0]], mat![[0.0, 0.0], [0.0, 5.0]]];
    for rule in [&RvSum as &dyn Weighting, &RvEigen, &Coverage, &Uniform] {
        assert_close(weights(rule, &layers).unwrap().values(), &[0.5, 0.5]);
    }
}

#[test]
fn coverage_is_the_squared_share_of_linked_nodes() {
    let half = Mat::from_fn(4, 4, |i, j| f64::from(i == j || i + j == 1));
    assert_close(weights(&Coverage, &[Mat::ones(4, 4), half]).unwrap().values(), &[0.8, 0.2]);
}

#[test]
fn opposed_layers_have_no_rv_weights() {
    let layers = [Mat::identity(2, 2), Mat::<f64>::identity(2, 2) * -1.0];
    assert!(matches!(weights(&RvSum, &layers), Err(WeightsError::NegativeRv(_))));
}

#[test]
fn given_weights_are_scaled_but_named_as_written() {
    let rule = Given::new(vec![1.0, 3.0, 0.0]).unwrap();
    assert_eq!(rule.name(), "1,3,0");
    assert_close(weights(&rule, &two_alike_and_one_apart()).unwrap().values(), &[0.25, 0.75, 0.0]);
}

#[test]
fn given_weights_must_be_one_for_each_layer() {
    let outcome = weights(&Given::new(vec![1.0]).unwrap(), &two_alike_and_one_apart());
    assert_eq!(outcome, Err(WeightsError::Count { weights: 1, layers: 3 }));
}

#[test]
fn weights_that_are_negative_undefined_or_all_zero_are_refused() {
    assert_eq!(Weights::new(vec![1.0, -2.0]), Err(WeightsError::BadWeight { position: 2, value: -2.0 }));
    assert!(matches!(Weights::new(vec![f64::NAN]), Err(WeightsError::BadWeight { .. })));
    assert_eq!(
        (Weights::new(vec![0.0]), Weights::new(vec![])),
        (Err(WeightsError::AllZero), Err(WeightsError::NoLayers))
    );
}

#[test]
fn huge_weights_do_not_overflow() {
    assert_close(Weights::new(vec![f64::MAX; 2]).unwrap().values(), &[0.5, 0.5]);
}

#[test]
fn a_layer_of_another_size_is_named() {
    assert_eq!(
        weights(&Uniform, &[Mat::ones(2, 2), Mat::ones(3, 3)]),
        Err(WeightsError::BadLayer { layer: 1 })
    );
}

#[test]
fn rv_off_diagonal_sees_only_the_links() {
    let linking = |pairs: &[usize]| Mat::from_fn(3, 3, |i, j| f64::from(i == j || pairs.contains(&(i + j))));
    // The first has the coefficient 1 / sqrt(2) with each of the next two, which have 0 with each other.
    let layers = [linking(&[1, 3]), linking(&[1]), linking(&[3]), linking(&[])];
    assert_close(weights(&RvOffDiagonal, &layers).unwrap().values(), &[0.5, 0.25, 0.25, 0.0]);
}
