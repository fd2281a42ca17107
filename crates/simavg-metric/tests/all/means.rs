//! The means against their defining equations, computed with faer's SVD and none of this crate's code.

use std::ops::ControlFlow;
use std::sync::Arc;

use simavg_metric::faer::{Mat, MatRef, mat};
use simavg_metric::*;

const THREE: [&dyn Barycenter; 3] = [&Frobenius, &Riemannian, &Wasserstein];

pub fn factor(order: usize, rank: usize, seed: u64) -> Mat<f64> {
    let mut random = fastrand::Rng::with_seed(seed);
    Mat::from_fn(order, rank, |_, _| random.f64() - 0.5)
}

fn layers(order: usize, ranks: &[usize]) -> Vec<Mat<f64>> {
    (0..).zip(ranks).map(|(seed, &rank)| factor(order, rank, seed)).map(|f| &f * f.transpose()).collect()
}

fn average(
    metric: &dyn Barycenter,
    layers: &[Mat<f64>],
    weights: &[f64],
    options: Options<'_>,
) -> Result<Mean, MetricError> {
    mean(metric, &layers.iter().map(Mat::as_ref).collect::<Vec<_>>(), weights, &options)
}

/// `U f(s) U'` for the singular values `s` of the matrix.
pub fn through_svd(matrix: MatRef<'_, f64>, f: fn(f64) -> f64) -> Mat<f64> {
    let svd = matrix.thin_svd().unwrap();
    Mat::from_fn(matrix.nrows(), svd.U().ncols(), |i, j| svd.U()[(i, j)] * f(svd.S()[j]))
        * svd.U().transpose()
}

pub fn gap(a: MatRef<'_, f64>, b: MatRef<'_, f64>) -> f64 {
    (a - b).norm_l2() / b.norm_l2()
}

#[test]
fn riemannian_solves_its_equation() {
    for (order, ranks) in
        [(1, &[2, 3, 4][..]), (7, &[9, 8]), (40, &[41, 45, 60]), (150, &[170, 200, 300, 160, 190])]
    {
        let layers = layers(order, ranks);
        for tol in [1e-3, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10] {
            let result =
                average(&Riemannian, &layers, &vec![1.0; ranks.len()], Options::default().with_tol(tol))
                    .unwrap();
            let whitener = through_svd(result.matrix(), |s| s.powf(-0.5));
            let logs =
                layers.iter().map(|layer| through_svd((&whitener * layer * &whitener).as_ref(), f64::ln));
            let residual = logs.reduce(|a, b| a + b).unwrap().norm_l2() / ranks.len() as f64;
            assert!(result.convergence().converged() && residual < tol, "order {order}: {residual:e}");
        }
    }
}

#[test]
fn wasserstein_solves_its_equation_on_singular_layers_too() {
    for (order, ranks) in
        [(9, &[4, 6][..]), (30, &[40, 10, 20]), (30, &[25, 22, 28]), (150, &[170, 200, 300])]
    {
        let result =
            average(&Wasserstein, &layers(order, ranks), &vec![1.0; ranks.len()], Options::default())
                .unwrap();
        let root = through_svd(result.matrix(), |s| if s > 1e-13 { s.sqrt() } else { 0.0 });
        let roots = (0..)
            .zip(ranks)
            .map(|(seed, &rank)| through_svd((&root * factor(order, rank, seed)).as_ref(), |s| s));
        let residual =
            gap((roots.reduce(|a, b| a + b).unwrap() / ranks.len() as f64).as_ref(), result.matrix());
        assert!(result.convergence().converged() && residual < 1e-8, "{ranks:?}: {residual:e}");
        assert_eq!(result.notes().is_empty(), ranks.iter().any(|&rank| rank >= order));
    }
}

#[test]
fn wasserstein_converges_when_every_layer_is_singular() {
    let mut random = fastrand::Rng::with_seed(0);
    for case in 0..300 {
        let order = random.usize(2..20);
        let ranks: Vec<usize> = (0..random.usize(3..6)).map(|_| random.usize(1..order)).collect();
        let weights: Vec<f64> = ranks.iter().map(|_| 0.02 + random.f64()).collect();
        let result = average(&Wasserstein, &layers(order, &ranks), &weights, Options::default()).unwrap();
        assert!(result.convergence().converged(), "case {case}: order {order}, ranks {ranks:?}");
    }
}

#[test]
fn wasserstein_reports_its_true_residual_on_graded_layers() {
    for (order, decades, tol) in [(24, 2.0, 1e-6), (24, 6.0, 1e-9), (60, 4.0, 1e-11), (140, 3.0, 1e-11)] {
        let graded = |seed: u64, rank: usize| {
            let plain = factor(order, rank, seed);
            Mat::from_fn(order, rank, |i, j| {
                plain[(i, j)] * 10f64.powf(-decades * j as f64 / (2 * rank) as f64)
            })
        };
        let factors = [graded(1, 2 * order), graded(2, order), graded(3, order - 3), graded(4, 3 * order)];
        let layers: Vec<_> = factors.iter().map(|f| f * f.transpose()).collect();
        let result = average(&Wasserstein, &layers, &[1.0; 4], Options::default().with_tol(tol)).unwrap();
        let root = through_svd(result.matrix(), f64::sqrt);
        let roots = factors.iter().map(|f| through_svd((&root * f).as_ref(), |s| s));
        let residual = gap((roots.reduce(|a, b| a + b).unwrap() / 4.0).as_ref(), result.matrix());
        assert!(result.convergence().converged() && residual < tol, "{order}, {decades}: {residual:e}");
        assert!((residual - result.convergence().residual()).abs() < 0.2 * tol);
    }
}

#[test]
fn scale_costs_no_accuracy_at_order_200() {
    let layers = layers(200, &[250, 300, 400]);
    for metric in THREE {
        let of = |scale: f64| {
            average(
                metric,
                &layers.iter().map(|layer| layer * scale).collect::<Vec<_>>(),
                &[1.0; 3],
                Options::default().with_tol(1e-11),
            )
            .unwrap()
        };
        let plain = of(1.0);
        for scale in [1e-12, 1e12] {
            let scaled = of(scale);
            assert!(scaled.convergence().converged() && scaled.matrix() == scaled.matrix().transpose());
            assert!(gap((scaled.matrix() / scale).as_ref(), plain.matrix()) < 1e-10, "{}", metric.name());
        }
    }
}

#[test]
fn degenerate_input_gives_the_obvious_answer() {
    let options = Options::default().with_ridge(Ridge::Auto);
    let [singular, definite] = <[_; 2]>::try_from(layers(12, &[5, 20])).unwrap();
    for metric in THREE {
        for count in 1..4 {
            let result = average(metric, &vec![singular.clone(); count], &vec![1.0; count], options).unwrap();
            assert!(gap(result.matrix(), singular.as_ref()) < 1e-10, "{} of {count}", metric.name());
        }
        let result =
            average(metric, &[singular.clone(), definite.clone()], &[0.0, 1.0], Options::default()).unwrap();
        assert_eq!(result.matrix(), definite.as_ref());
        assert_eq!(distance(metric, definite.as_ref(), definite.as_ref()), Ok(0.0));
    }
    let zero = vec![Mat::zeros(3, 3); 3];
    assert_eq!(average(&Wasserstein, &zero, &[1.0; 3], options).unwrap().matrix(), zero[0].as_ref());
}

#[test]
fn unconnected_nodes_stay_exactly_apart() {
    let parts = layers(6, &[8, 9, 10]);
    let woven: Vec<_> = parts
        .iter()
        .map(|part| Mat::from_fn(12, 12, |i, j| if i % 2 == j % 2 { part[(i / 2, j / 2)] } else { 0.0 }))
        .collect();
    for metric in THREE {
        let [part, whole] = [&parts, &woven]
            .map(|layers| average(metric, layers, &[1.0; 3], Options::default().with_tol(1e-12)).unwrap());
        assert_eq!(whole.matrix()[(3, 4)], 0.0);
        assert!((whole.matrix()[(3, 5)] - part.matrix()[(1, 2)]).abs() < 1e-10);
    }
}

#[test]
fn bad_input_gets_a_typed_error() {
    use MetricError::*;
    let good = mat![[2.0, 1.0], [1.0, 2.0]];
    let with = |other: Mat<f64>| {
        average(&Riemannian, &[good.clone(), other], &[1.0; 2], Options::default()).unwrap_err()
    };
    let weighted = |weights: &[f64]| {
        average(&Riemannian, &[good.clone(), good.clone()], weights, Options::default()).unwrap_err()
    };
    assert_eq!(average(&Frobenius, &[], &[], Options::default()).unwrap_err(), NoLayers);
    assert_eq!(with(Mat::new()), Empty { layer: 1 });
    assert!(matches!(with(Mat::zeros(2, 3)), NotSquare { .. }));
    assert!(matches!(with(Mat::zeros(3, 3)), OrderMismatch { .. }));
    assert!(matches!(with(mat![[1.0, 0.0], [0.5, 1.0]]), Asymmetric { .. }));
    assert!(matches!(with(mat![[f64::NAN, 0.0], [0.0, 1.0]]), NotFinite { .. }));
    assert!(
        matches!(with(mat![[1.0, 2.0], [2.0, 1.0]]), Indefinite { smallest, .. } if (smallest + 1.0).abs() < 1e-12)
    );
    assert_eq!(with(mat![[1.0, 1.0], [1.0, 1.0]]), Singular { layer: 1, rank: 1, order: 2 });
    assert!(matches!(
        (weighted(&[1.0, -1.0]), weighted(&[f64::NAN, 1.0])),
        (BadWeight { .. }, BadWeight { .. })
    ));
    assert_eq!((weighted(&[0.0; 2]), weighted(&[1.0])), (ZeroWeights, WeightCount { weights: 1, layers: 2 }));
    assert!(Options::default().with_tol(f64::NAN).check().is_err() && Power::new(0.0).is_err());
}

#[test]
fn the_ways_to_stop_are_told_apart() {
    let (layers, cancel) = (layers(20, &[22, 25, 30]), |_, _| ControlFlow::Break(()));
    for metric in &THREE[1..] {
        let stop = |options| average(*metric, &layers, &[1.0; 3], options).unwrap().convergence().stop();
        let base = Options::default();
        let stops =
            [base, base.with_max_iter(1), base.with_tol(1e-30), base.with_observer(&cancel)].map(stop);
        assert_eq!(stops, [Stop::Converged, Stop::Capped, Stop::Stalled, Stop::Cancelled]);
    }
}

#[test]
fn the_inductive_sequence_gains_like_one_over_k() {
    let result = average(
        &RiemannianInductive,
        &layers(5, &[8, 9, 10]),
        &[1.0; 3],
        Options::default().with_max_iter(200),
    )
    .unwrap();
    let residuals = result.convergence().residuals();
    assert!((5.0..20.0).contains(&(residuals[20] / residuals[200])));
}

#[test]
fn the_median_of_collinear_layers_is_the_middle_one() {
    let base = &layers(4, &[8])[0];
    for metric in [Arc::new(Frobenius) as Arc<dyn Barycenter>, Arc::new(Riemannian), Arc::new(Wasserstein)] {
        let result = average(
            &Median::new(metric),
            &[base * 1.0, base * 2.0, base * 500.0],
            &[1.0; 3],
            Options::default(),
        )
        .unwrap();
        assert!(result.convergence().converged() && gap(result.matrix(), (base * 2.0).as_ref()) < 1e-5);
    }
}

struct Dense(Mat<f64>);

impl Operator for Dense {
    fn order(&self) -> usize {
        self.0.nrows()
    }

    fn multiply(&self, block: MatRef<'_, f64>) -> Mat<f64> {
        block * &self.0
    }
}

#[test]
fn a_rank_limit_that_does_not_bind_gives_the_exact_mean() {
    let basis = factor(20, 6, 9);
    let layers: Vec<_> =
        layers(6, &[8, 9, 10]).iter().map(|core| &basis * core * basis.transpose()).collect();
    let exact = average(&Wasserstein, &layers, &[1.0; 3], Options::default().with_tol(1e-12)).unwrap();
    let [a, b, c] = [0, 1, 2].map(|k| Dense(layers[k].clone()));
    for (rank, tol) in [(6, 1e-20), (20, 1e-12)] {
        let y =
            low_rank_mean(&Wasserstein, &[&a, &b, &c], &[1.0; 3], rank, &Options::default().with_tol(tol))
                .unwrap()
                .into_factor();
        assert!(gap((&y * y.transpose()).as_ref(), exact.matrix()) < 1e-8, "rank {rank}");
    }
}
