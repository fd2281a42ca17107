//! Similarities and metrics from outside, right and wrong.

use std::sync::Arc;

use crate::common::*;
use simavg::faer::Mat;
use simavg::graph::Layer;
use simavg::metric::{Barycenter, Domain, Mean, MetricError, Pair, Problem, map_spectrum};
use simavg::similarity::{Cosine, Similarity, SimilarityError};
use simavg::weights::Given;
use simavg::{Comparison, Pipeline, Registry, Silent};

/// Cosine with each entry changed by a function of its row, column and value.
struct Changed(fn(usize, usize, f64) -> f64);

impl Similarity for Changed {
    fn name(&self) -> String {
        "changed".into()
    }

    fn matrix(&self, layer: &Layer) -> Result<Mat<f64>, SimilarityError> {
        let cosine = Cosine.matrix(layer)?;
        Ok(Mat::from_fn(cosine.nrows(), cosine.ncols(), |i, j| self.0(i, j, cosine[(i, j)])))
    }
}

/// The linear mean, passed through a function.
struct Finished(fn(Mat<f64>) -> Result<Mat<f64>, MetricError>);

impl Barycenter for Finished {
    fn name(&self) -> String {
        "finished".into()
    }

    fn mean(&self, problem: &Problem<'_>) -> Result<Mean, MetricError> {
        self.0(problem.weighted_sum(Ok)?).map(Mean::exact)
    }

    fn distance(&self, _: &Pair<'_>) -> Result<f64, MetricError> {
        Ok(1.0)
    }

    fn domain(&self) -> Domain {
        Domain::Symmetric
    }

    fn weighting(&self) -> &str {
        "mine"
    }
}

fn with_own_weighting(metric: Finished) -> Pipeline {
    let mut registry = Registry::default();
    registry.weightings.add("mine", "", Arc::new(Given::new(vec![2.0, 1.0, 1.0]).unwrap()));
    settings("frobenius", "cosine", |it| (it.metric, it.registry) = (Arc::new(metric), Arc::new(registry)))
}

fn refusal(pipeline: Pipeline) -> String {
    pipeline.run(&planted(12, 9, 2), &Silent).unwrap_err().to_string()
}

fn lopsided(mut matrix: Mat<f64>) -> Mat<f64> {
    matrix[(0, 1)] += 0.5;
    matrix
}

#[test]
fn two_similarities_of_one_name_keep_their_own_results() {
    let powers = [Changed(|_, _, value| value), Changed(|_, _, value| value.powi(4))];
    let pipelines = powers.map(|power| settings("frobenius", "cosine", |it| it.similarity = Arc::new(power)));
    let layers = planted(12, 9, 2);
    let together = Comparison::run(&pipelines, &layers, None, false, &Silent).unwrap();
    assert_eq!(together.results[1].network(), run(&pipelines[1], &layers).network());
    assert_ne!(together.results[0].network(), together.results[1].network());
}

#[test]
fn a_metrics_own_weighting_comes_from_the_pipelines_registry() {
    assert_eq!(
        run(&with_own_weighting(Finished(Ok)), &planted(12, 9, 2)).weights().values(),
        [0.5, 0.25, 0.25]
    );
}

#[test]
fn a_metrics_bad_intermediate_is_not_blamed_on_a_layer() {
    let message = refusal(with_own_weighting(Finished(|sum| map_spectrum(lopsided(sum).as_ref(), f64::abs))));
    assert!(
        message.contains("the metric finished made an intermediate matrix that is not symmetric"),
        "{message}"
    );
}

#[test]
fn a_grossly_asymmetric_mean_is_refused() {
    let message = refusal(with_own_weighting(Finished(|sum| Ok(lopsided(sum)))));
    assert!(message.contains("the metric finished returned a matrix that is not symmetric"), "{message}");
}

#[test]
fn a_mean_of_another_size_or_with_nan_is_refused() {
    assert!(
        refusal(with_own_weighting(Finished(|_| Ok(Mat::ones(2, 2))))).contains("returned a 2 x 2 matrix")
    );
    assert!(refusal(with_own_weighting(Finished(|sum| Ok(sum * f64::NAN)))).contains("not finite"));
}

#[test]
fn a_similaritys_bad_matrix_is_blamed_on_the_similarity() {
    let skewed = Changed(|i, j, value| value + f64::from(i < j));
    let message = refusal(settings("frobenius", "cosine", |it| it.similarity = Arc::new(skewed)));
    assert!(message.contains("the similarity changed returned a matrix that is not symmetric"), "{message}");
}

#[test]
fn pyriemanns_names_are_understood() {
    let name = |written| Registry::default().metrics.get(written).unwrap().name();
    assert_eq!(
        ["riemann", "euclid", "median:logeuclid"].map(name),
        ["riemannian", "frobenius", "median:log-euclidean"]
    );
}

/// Cosine, known by its factor and by nothing else.
struct ByFactor;

impl Similarity for ByFactor {
    fn name(&self) -> String {
        "by-factor".into()
    }

    fn matrix(&self, layer: &Layer) -> Result<Mat<f64>, SimilarityError> {
        Cosine.matrix(layer)
    }

    fn factor(&self, layer: &Layer) -> Option<simavg::graph::Incidence> {
        Cosine.factor(layer)
    }
}

#[test]
fn a_factor_alone_opens_the_large_routes() {
    let layers = planted(60, 45, 3);
    for (metric, route) in [("riemannian", simavg::Route::Subspace), ("frobenius", simavg::Route::Rows)] {
        let mut pipeline = settings(metric, "cosine", |it| it.route = Some(route));
        let shipped = edges(&run(&pipeline, &layers));
        pipeline.similarity = Arc::new(ByFactor);
        let own = edges(&run(&pipeline, &layers));
        assert!(
            own.len() == shipped.len()
                && own.iter().all(|(pair, weight)| (weight - shipped[pair]).abs() < 1e-9)
        );
    }
}

/// The linear mean, which records the order of each part that it gets.
#[derive(Default)]
struct ByParts(std::sync::Mutex<Vec<usize>>);

impl Barycenter for ByParts {
    fn name(&self) -> String {
        "by-parts".into()
    }

    fn mean(&self, problem: &Problem<'_>) -> Result<Mean, MetricError> {
        problem.solve_by_parts(simavg::metric::Residual::Absolute, |part| {
            self.0.lock().unwrap().push(part.order());
            Ok(Mean::exact(part.weighted_sum(Ok)?))
        })
    }

    fn distance(&self, pair: &Pair<'_>) -> Result<f64, MetricError> {
        Ok((pair.matrices().0 - pair.matrices().1).norm_l2())
    }
}

#[test]
fn an_outside_metric_solves_unlinked_nodes_apart() {
    let layers = multiplex([
        vec![(0, 0), (1, 0), (2, 1), (3, 2), (4, 2)],
        vec![(0, 0), (1, 1), (2, 2), (3, 2), (4, 3)],
    ]);
    let (metric, mut pipeline) = (Arc::new(ByParts::default()), settings("frobenius", "cosine", |_| ()));
    pipeline.weighting = Some(Arc::new(Given::new(vec![1.0, 3.0]).unwrap()));
    let linear = run(&pipeline, &layers);
    pipeline.metric = metric.clone();
    assert!((run(&pipeline, &layers).matrix().unwrap() - linear.matrix().unwrap()).norm_max() < 1e-12);
    assert_eq!(*metric.0.lock().unwrap(), [3, 2]);
}
