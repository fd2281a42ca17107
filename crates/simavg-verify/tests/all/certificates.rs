//! A certificate is never wrong, and is found where one can be.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use simavg_graph::{Incidence, Layer};
use simavg_metric::faer::{Mat, mat};
use simavg_similarity::{Construction, Cosine, Similarity, SimilarityError};
use simavg_verify::*;

fn verdict(matrix: &Mat<f64>) -> &'static str {
    examine(matrix.as_ref(), default_bound(matrix.as_ref())).unwrap().as_str()
}

fn scaled(matrix: &Mat<f64>, scales: &[f64]) -> Mat<f64> {
    Mat::from_fn(matrix.nrows(), matrix.nrows(), |i, j| matrix[(i, j)] * (scales[i] * scales[j]))
}

/// 1 on the diagonal, and `weight` between neighbours on a cycle. For an odd order from 5 it is
/// completely positive up to the weight 0.5, and semidefinite somewhat beyond.
fn cycle(order: usize, weight: f64) -> Mat<f64> {
    Mat::from_fn(order, order, |i, j| {
        if i == j { 1.0 } else { weight * f64::from([1, order - 1].contains(&i.abs_diff(j))) }
    })
}

/// Matrices that are not completely positive, each by a margin of `flaw`.
fn flawed(kind: usize, flaw: f64) -> Mat<f64> {
    match kind {
        0 => mat![[1.0, 0.2, 0.0], [0.2, 1.0, -flaw], [0.0, -flaw, 1.0]],
        1 => mat![[1.0, 0.0, 0.0], [0.0, 1.0, 1.0 + flaw], [0.0, 1.0 + flaw, 1.0]],
        2 => mat![[1.0, flaw], [flaw, 0.0]],
        3 => cycle(4, 0.5 + flaw),
        _ => cycle(5, 0.5 + flaw / 10.0),
    }
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_refutable_matrix_is_never_certified(kind in 0..5usize, flaw in -6.0..0.0, exponents in vec(-8.0..8.0, 5), tolerance in -16.0..3.0) {
        let scales: Vec<f64> = exponents.into_iter().map(|exponent| 10f64.powf(exponent)).collect();
        let matrix = scaled(&flawed(kind, 10f64.powf(flaw)), &scales);
        let bound = 10f64.powf(tolerance) * matrix.norm_max();
        prop_assert_eq!(verdict(&matrix), "refuted");
        prop_assert_ne!(examine(matrix.as_ref(), bound).unwrap().as_str(), "certified");
        for certificate in [Certificate::SmallOrder, Certificate::DiagonallyDominant] {
            prop_assert!(check_certificate(matrix.as_ref(), &certificate, bound).is_err());
        }
    }

    #[test]
    fn a_plug_in_supplies_its_own_certificate(layer in strategies::weighted_layer(9, 4)) {
        let matrix = CosineSquared.matrix(&layer).unwrap();
        let found = examine_layer(&CosineSquared, &layer, matrix.as_ref()).unwrap();
        prop_assert_eq!(found.reason(), "closure rules on nonnegative factors");
    }
}

struct CosineSquared;

impl Similarity for CosineSquared {
    fn name(&self) -> String {
        "cosine-squared".into()
    }

    fn matrix(&self, layer: &Layer) -> Result<Mat<f64>, SimilarityError> {
        let cosine = Cosine.matrix(layer)?;
        Ok(Mat::from_fn(cosine.nrows(), cosine.ncols(), |i, j| cosine[(i, j)].powi(2)))
    }

    fn certificate(&self, layer: &Layer) -> Option<Construction> {
        let cosine = Cosine.certificate(layer)?;
        Some(Construction::Hadamard(cosine.clone().into(), cosine.into()))
    }
}

#[test]
fn an_error_that_could_decide_leaves_the_verdict_unknown() {
    let with =
        |entry: f64, bound| examine(mat![[1.0, entry], [entry, 1.0]].as_ref(), bound).unwrap().as_str();
    assert_eq!([with(1e-3, 1e-2), with(-1e-3, 1e-2)], ["unknown"; 2]);
    assert_eq!([with(0.1, 1e-2), with(-0.1, 1e-2), with(0.0, 1e-2)], ["certified", "refuted", "certified"]);
}

#[test]
fn the_search_factors_random_products_up_to_order_40() {
    let mut random = fastrand::Rng::with_seed(0);
    for (order, density) in [(5, 1.0), (12, 1.0), (25, 0.5), (40, 1.0), (40, 0.4)].repeat(4) {
        let factor = Mat::from_fn(order, 2 * order, |_, _| random.f64() * f64::from(random.f64() < density));
        let scales: Vec<f64> = (0..order).map(|_| 10f64.powi(random.i32(-5..5))).collect();
        assert_eq!(verdict(&scaled(&(&factor * factor.transpose()), &scales)), "certified", "order {order}");
    }
}

#[test]
fn the_search_never_factors_a_matrix_that_is_doubly_nonnegative_only() {
    // The first is Berman and Shaked-Monderer's, and the last has no zero.
    let known = mat![
        [1.0, 1.0, 0.0, 0.0, 1.0],
        [1.0, 2.0, 1.0, 0.0, 0.0],
        [0.0, 1.0, 2.0, 1.0, 0.0],
        [0.0, 0.0, 1.0, 2.0, 1.0],
        [1.0, 0.0, 0.0, 1.0, 6.0]
    ];
    for matrix in [
        known,
        cycle(5, 0.5001),
        cycle(7, 0.5001),
        cycle(9, 0.52),
        cycle(5, 0.6) + Mat::<f64>::ones(5, 5) * 0.01,
    ] {
        assert!(simavg_metric::eigen(matrix.as_ref()).unwrap().0[0] > -1e-12);
        assert_ne!(verdict(&matrix), "certified");
    }
}

#[test]
fn evidence_that_would_never_end_or_feeds_on_rounding_is_rejected() {
    let one = || Incidence::from_rows(1, [[(0, 1.0)]]);
    let series = |inner: Expression, doublings| Expression::Series(inner.into(), doublings);
    for expression in [
        Expression::Walk(one(), Expression::Gram(one()).into(), u32::MAX),
        series(Expression::Gram(one()), 40),
        series(series(Expression::Gram(one()), 0), 0),
    ] {
        let outcome = check_certificate(mat![[1.0]].as_ref(), &Certificate::Factor(expression), 1.0);
        assert!(matches!(outcome, Err(CheckError::Invalid(_))));
    }
}
