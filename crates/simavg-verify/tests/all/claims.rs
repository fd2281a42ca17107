//! The paper's claims, and the laws of the shipped metrics.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};
use simavg_graph::{Incidence, Layer, Projection};
use simavg_metric::faer::{Mat, mat};
use simavg_metric::*;
use simavg_similarity::*;
use simavg_verify::laws::{Law, Law::*, check_laws, check_laws_strictly};
use simavg_verify::{Certificate, Expression, Verdict, Witness, strategies};
use simavg_verify::{check_certificate, check_witness, examine, examine_layer, examine_mean, examine_rv};

fn seeded() -> Config {
    Config { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn certify(similarity: &dyn Similarity, layer: &Layer) -> (Mat<f64>, Verdict) {
    let matrix = similarity.matrix(layer).unwrap();
    let verdict = examine_layer(similarity, layer, matrix.as_ref()).unwrap();
    (matrix, verdict)
}

fn has_factor(verdict: &Verdict) -> bool {
    matches!(verdict, Verdict::Certified { certificate: Certificate::Factor(_), .. })
}

fn cosine_mean(metric: &dyn Barycenter, layers: &[Layer]) -> Verdict {
    let (matrices, verdicts): (Vec<_>, Vec<_>) = layers.iter().map(|layer| certify(&Cosine, layer)).unzip();
    let weights = vec![1.0 / layers.len() as f64; layers.len()];
    let result = mean(
        metric,
        &matrices.iter().map(Mat::as_ref).collect::<Vec<_>>(),
        &weights,
        &Options::default().with_ridge(Ridge::Auto),
    );
    examine_mean(result.unwrap().matrix(), 1e-6, &weights.into_iter().zip(&verdicts).collect::<Vec<_>>())
        .unwrap()
}

fn dense(sparse: &Incidence) -> Mat<f64> {
    Mat::from_fn(sparse.rows(), sparse.columns(), |i, j| {
        sparse.row(i).find(|entry| entry.0 == j).map_or(0.0, |entry| entry.1)
    })
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn g_and_f_are_completely_positive(layer in strategies::layer(7)) {
        for (projection, factor) in [(Projection::G, layer.incidence().clone()), (Projection::F, layer.project(Projection::A))] {
            let certificate = Certificate::Factor(Expression::Gram(factor));
            prop_assert_eq!(check_certificate(dense(&layer.project(projection)).as_ref(), &certificate, 0.0), Ok(0.0));
        }
    }

    #[test]
    fn every_similarity_is_completely_positive(layer in prop_oneof![strategies::layer(8), strategies::weighted_layer(8, 9)]) {
        for similarity in [&Cosine as &dyn Similarity, &CosineIdf, &Jaccard, &Dice, &Association, &Cooccurrence, &SimRank::default()] {
            for layer in [&layer, &layer.neighbourhoods()] {
                let (matrix, verdict) = certify(similarity, layer);
                let identity = matrix == Mat::<f64>::identity(8, 8) && verdict.as_str() == "certified";
                prop_assert!(has_factor(&verdict) || identity, "{}", similarity.name());
            }
        }
    }

    #[test]
    fn closure_rules_hold(a in strategies::layer(6), b in strategies::weighted_layer(6, 4)) {
        let [x, y] = [&a, &b].map(|layer| dense(&layer.project(Projection::G)));
        let gram = |layer: &Layer| Expression::Gram(layer.incidence().clone());
        let z = b.project(Projection::Z);
        for (matrix, expression) in [
            (&x + &y, Expression::Sum(vec![(1.0, gram(&a)), (1.0, gram(&b))])),
            (Mat::from_fn(6, 6, |i, j| x[(i, j)] * y[(i, j)]), Expression::Hadamard(gram(&a).into(), gram(&b).into())),
            (dense(&z) * &x * dense(&z), Expression::Congruence(z.clone(), gram(&a).into())),
        ] {
            prop_assert_eq!(check_certificate(matrix.as_ref(), &Certificate::Factor(expression), 0.0), Ok(0.0));
        }
    }

    #[test]
    fn rv_and_frobenius_mean_are_completely_positive(layers in strategies::layers(8)) {
        prop_assert!(has_factor(&cosine_mean(&Frobenius, &layers)));
        let matrices: Vec<_> = layers.iter().map(|layer| Jaccard.matrix(layer).unwrap()).collect();
        let views: Vec<_> = matrices.iter().map(Mat::as_ref).collect();
        prop_assert!(has_factor(&examine_rv(simavg_weights::Evidence::from_matrices(&views).unwrap().rv(), &views).unwrap()));
    }
}

#[test]
fn a_search_refutes_the_riemannian_and_wasserstein_means() {
    for metric in [&Riemannian as &dyn Barycenter, &Wasserstein] {
        let claim = |layers: Vec<Layer>| {
            prop_assert_ne!(cosine_mean(metric, &layers).as_str(), "refuted");
            Ok(())
        };
        let Err(TestError::Fail(_, shrunk)) = TestRunner::new(seeded()).run(&strategies::layers(6), claim)
        else {
            panic!("no counterexample")
        };
        assert_eq!(cosine_mean(metric, &shrunk).reason(), "negative entry");
        assert!(shrunk.iter().map(|layer| layer.incidence().entries()).sum::<usize>() <= 12);
    }
}

#[test]
fn doubly_nonnegative_is_not_enough() {
    let cycle =
        |n: usize| {
            Mat::from_fn(n, n, |i, j| {
                if i == j { 1.0 } else { 0.54 * f64::from([1, n - 1].contains(&i.abs_diff(j))) }
            })
        };
    assert!(eigen(cycle(5).as_ref()).unwrap().0[0] > 0.0);
    assert!(matches!(
        examine(cycle(5).as_ref(), 1e-12),
        Ok(Verdict::Refuted { witness: Witness::Horn(_), .. })
    ));
    assert_eq!(examine(cycle(7).as_ref(), 1e-12).unwrap().as_str(), "unknown");
    assert_eq!(examine(cycle(3).as_ref(), 1e-12).unwrap().as_str(), "certified");
    assert_eq!(examine(cycle(4).as_ref(), 1e-12).unwrap().reason(), "negative eigenvalue");
}

#[test]
fn the_checker_rejects_false_evidence() {
    let (negative, ones) = (mat![[1.0, -1.0], [-1.0, 1.0]], Mat::<f64>::ones(5, 5));
    let signed = Certificate::Factor(Expression::DenseGram(mat![[1.0, -1.0]]));
    assert!(check_certificate(negative.as_ref(), &signed, 1e-9).is_err());
    for certificate in [
        Certificate::SmallOrder,
        Certificate::DiagonallyDominant,
        Certificate::Factor(Expression::DenseGram(Mat::identity(5, 5))),
    ] {
        assert!(check_certificate(ones.as_ref(), &certificate, 1e-9).is_err());
    }
    for witness in [
        Witness::NegativeEntry(0, 1),
        Witness::NegativeEntry(0, 9),
        Witness::Horn([0, 1, 2, 3, 4].map(|node| (node, 1.0))),
    ] {
        assert!(check_witness(ones.as_ref(), &witness, 1e-9).is_err());
    }
}

#[test]
fn shipped_metrics_obey_their_laws() {
    let (power, median) = (Power::new(0.5).unwrap(), Median::new(std::sync::Arc::new(Riemannian)));
    let claims: [(&dyn Barycenter, &[Law]); 8] = [
        (&Frobenius, &[NodeRelabelling, Geodesic, Frechet, Congruence, AboveHarmonic]),
        (
            &Riemannian,
            &[NodeRelabelling, Geodesic, Frechet, Congruence, Determinant, AboveHarmonic, BelowFrobenius],
        ),
        (&Wasserstein, &[NodeRelabelling, Geodesic, Frechet, BelowFrobenius]),
        (&LogEuclidean, &[NodeRelabelling, Geodesic, Frechet, Determinant]),
        (&Harmonic, &[NodeRelabelling, Geodesic, Frechet, Congruence, BelowFrobenius]),
        (&LogCholesky, &[Geodesic, Frechet, Determinant]),
        (&power, &[NodeRelabelling, Congruence, AboveHarmonic, BelowFrobenius]),
        (&median, &[NodeRelabelling, Congruence]),
    ];
    for (metric, own) in claims {
        let laws = [&[Idempotence, LayerOrder, ZeroWeights, Homogeneity, MetricAxioms], own].concat();
        assert_eq!(check_laws(metric, &laws, &[6, 130]), Ok(()), "{}", metric.name());
        assert_eq!(check_laws(metric, &[Rotation], &[6]).is_ok(), metric.commutes_with_rotations());
    }
    assert_eq!(
        check_laws(&RiemannianInductive, &[Idempotence, Geodesic, Congruence, Determinant], &[6]),
        Ok(())
    );
}

/// The Wasserstein mean of commuting layers, but with the square taken entry by entry.
struct EntrywiseSquare;

impl Barycenter for EntrywiseSquare {
    fn name(&self) -> String {
        "wrong".into()
    }

    fn mean(&self, problem: &Problem<'_>) -> Result<Mean, MetricError> {
        let roots = problem.weighted_sum(|layer| map_spectrum(layer.as_ref(), f64::sqrt))?;
        Ok(Mean::exact(Mat::from_fn(problem.order(), problem.order(), |i, j| roots[(i, j)].powi(2))))
    }

    fn distance(&self, pair: &Pair<'_>) -> Result<f64, MetricError> {
        Wasserstein.distance(pair)
    }
}

#[test]
fn the_laws_reject_wrong_means() {
    let wrong: [(&dyn Barycenter, Law); 8] = [
        (&EntrywiseSquare, Idempotence),
        (&EntrywiseSquare, Geodesic),
        (&EntrywiseSquare, Frechet),
        (&EntrywiseSquare, BelowFrobenius),
        (&LogCholesky, NodeRelabelling),
        (&Wasserstein, Congruence),
        (&Frobenius, Determinant),
        (&RiemannianInductive, LayerOrder),
    ];
    for (metric, law) in wrong {
        assert!(check_laws(metric, &[law], &[6]).is_err(), "{law:?}");
    }
}

/// The linear mean of layers that must be definite, which it does not say, and never converged.
struct Careless;

impl Barycenter for Careless {
    fn name(&self) -> String {
        "careless".into()
    }

    fn mean(&self, problem: &Problem<'_>) -> Result<Mean, MetricError> {
        let sum = problem.weighted_sum(|layer| map_spectrum(layer.as_ref(), |value| value.ln().exp()))?;
        let mut tracker = Tracker::new(problem.options());
        Ok(Mean::iterated(sum, std::iter::repeat_with(|| tracker.record(1.0)).flatten().next().unwrap()))
    }

    fn distance(&self, pair: &Pair<'_>) -> Result<f64, MetricError> {
        Frobenius.distance(pair)
    }

    fn domain(&self) -> Domain {
        Domain::Semidefinite
    }

    fn units_cancel(&self) -> bool {
        true
    }
}

#[test]
fn the_strict_runner_lists_what_the_plain_one_passes() {
    assert_eq!(check_laws(&Careless, &[Idempotence], &[12]), Ok(()));
    let violations = check_laws_strictly(&Careless, &[Idempotence], &[12]).unwrap_err();
    assert_eq!(
        violations.iter().map(|it| it.law).collect::<Vec<_>>(),
        [Law::Convergence, SingularLayers, UnitsCancel]
    );
}

#[test]
fn shipped_metrics_pass_the_strict_runner() {
    let (power, median) = (Power::new(0.5).unwrap(), Median::new(std::sync::Arc::new(Wasserstein)));
    for metric in [
        &Frobenius as &dyn Barycenter,
        &Riemannian,
        &Wasserstein,
        &LogEuclidean,
        &Harmonic,
        &LogCholesky,
        &power,
        &median,
    ] {
        assert_eq!(check_laws_strictly(metric, &[], &[2, 12]), Ok(()), "{}", metric.name());
    }
}
