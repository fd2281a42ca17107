//! Medians against a direct minimisation of their objective.

use std::sync::Arc;

use simavg_metric::faer::{Mat, mat};
use simavg_metric::*;

fn metrics() -> [Arc<dyn Barycenter>; 6] {
    [
        Arc::new(Frobenius),
        Arc::new(Riemannian),
        Arc::new(Wasserstein),
        Arc::new(LogEuclidean),
        Arc::new(Harmonic),
        Arc::new(LogCholesky),
    ]
}

fn median(metric: &Arc<dyn Barycenter>, layers: &[Mat<f64>], weights: &[f64]) -> Result<Mean, MetricError> {
    mean(
        &Median::new(metric.clone()),
        &layers.iter().map(Mat::as_ref).collect::<Vec<_>>(),
        weights,
        &Options::default(),
    )
}

/// `L L'` for the triangle with the logarithms of its diagonal first.
fn from_coordinates([a, b, c]: [f64; 3]) -> Mat<f64> {
    let factor = mat![[a.exp(), 0.0], [c, b.exp()]];
    &factor * factor.transpose()
}

/// The lowest value that a random search finds, whose steps shrink as they fail.
fn minimum(objective: impl Fn(&Mat<f64>) -> f64, random: &mut fastrand::Rng) -> f64 {
    let (mut point, mut step) = ([0.0; 3], 0.5);
    let mut lowest = objective(&from_coordinates(point));
    for _ in 0..600 {
        let trial = point.map(|at| at + step * (random.f64() - 0.5));
        let value = objective(&from_coordinates(trial));
        (point, lowest, step) =
            if value < lowest { (trial, value, 1.5 * step) } else { (point, lowest, 0.93 * step) };
    }
    lowest
}

#[test]
fn no_search_beats_a_median() {
    let mut random = fastrand::Rng::with_seed(0);
    for (metric, case) in metrics().iter().flat_map(|metric| (0..12).map(move |case| (metric, case))) {
        let mut layers: Vec<_> =
            (0..3 + case % 3).map(|_| from_coordinates([0; 3].map(|_| 2.0 * random.f64() - 1.0))).collect();
        let mut weights: Vec<f64> = layers.iter().map(|_| 0.5 + random.f64()).collect();
        if case % 2 == 0 {
            // The start is then a layer, whether or not that is the median.
            let start = mean(
                &**metric,
                &layers.iter().map(Mat::as_ref).collect::<Vec<_>>(),
                &weights,
                &Options::default(),
            );
            layers.push(start.unwrap().into_matrix());
            weights.push(random.f64().powi(2));
        }
        let objective = |x: &Mat<f64>| -> f64 {
            layers
                .iter()
                .zip(&weights)
                .map(|(layer, w)| w * distance(&**metric, x.as_ref(), layer.as_ref()).unwrap())
                .sum()
        };
        let found = median(metric, &layers, &weights).unwrap();
        assert!(
            found.convergence().converged(),
            "{metric:?}, case {case}: {:?}",
            found.convergence().residual()
        );
        assert!(
            objective(&found.into_matrix()) <= minimum(objective, &mut random) * (1.0 + 1e-9),
            "{metric:?}, case {case}"
        );
    }
}

#[test]
fn a_median_leaves_the_layer_that_it_starts_on() {
    for (entries, expected) in [(&[0.0, 0.0, 0.0, 0.2, 0.8][..], 0.0), (&[0.0, 0.01, 0.02, 0.2, 0.77], 0.02)]
    {
        let layers: Vec<_> = entries.iter().map(|&entry| mat![[1.0, entry], [entry, 1.0]]).collect();
        assert_eq!(median(&metrics()[0], &layers, &[1.0; 5]).unwrap().matrix()[(0, 1)], expected);
    }
}

/// A power mean that does not own up to minimising nothing.
struct Undeclared(Power);

impl Barycenter for Undeclared {
    fn name(&self) -> String {
        "undeclared".into()
    }

    fn mean(&self, problem: &Problem<'_>) -> Result<Mean, MetricError> {
        self.0.mean(problem)
    }

    fn distance(&self, pair: &Pair<'_>) -> Result<f64, MetricError> {
        self.0.distance(pair)
    }
}

#[test]
fn a_mean_that_minimises_nothing_has_no_median() {
    let (layers, power) = ([1.0, 2.0, 100.0].map(|size| mat![[size]]), Power::new(0.5).unwrap());
    for metric in [Arc::new(power) as Arc<dyn Barycenter>, Arc::new(Undeclared(power))] {
        assert!(
            matches!(median(&metric, &layers, &[1.0; 3]), Err(MetricError::Unsupported { .. })),
            "{metric:?}"
        );
    }
}
