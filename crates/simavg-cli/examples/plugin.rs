//! The whole command line, with one more metric: the square of the mean of the matrix roots.

use std::sync::Arc;

use simavg::metric::{Barycenter, Domain, Mean, MetricError, Pair, Problem, map_spectrum};

struct RootEuclidean;

fn root(matrix: simavg::faer::MatRef<'_, f64>) -> Result<simavg::faer::Mat<f64>, MetricError> {
    map_spectrum(matrix, |value| value.max(0.0).sqrt())
}

impl Barycenter for RootEuclidean {
    fn name(&self) -> String {
        "root-euclidean".into()
    }

    fn domain(&self) -> Domain {
        Domain::Semidefinite
    }

    fn commutes_with_rotations(&self) -> bool {
        true
    }

    fn mean(&self, problem: &Problem<'_>) -> Result<Mean, MetricError> {
        let roots = problem.weighted_sum(|layer| root(layer.as_ref()))?;
        Ok(Mean::exact(&roots * &roots))
    }

    fn distance(&self, pair: &Pair<'_>) -> Result<f64, MetricError> {
        let (a, b) = pair.matrices();
        Ok((root(a)? - root(b)?).norm_l2())
    }
}

fn main() -> std::process::ExitCode {
    let mut registry = simavg::Registry::default();
    registry.metrics.add("root-euclidean", "the mean of the matrix roots, squared", Arc::new(RootEuclidean));
    simavg_cli::run(std::env::args_os(), &registry).into()
}

#[test]
fn obeys_its_laws() -> Result<(), simavg_verify::laws::Violation> {
    use simavg_verify::laws::{Law, check_laws};
    check_laws(
        &RootEuclidean,
        &[Law::Idempotence, Law::Homogeneity, Law::Frechet, Law::MetricAxioms, Law::Rotation],
        &[3, 130],
    )
}
