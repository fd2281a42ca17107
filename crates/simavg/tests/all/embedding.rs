//! The principal coordinates against their definition: the leading eigenvectors of the centred mean.

use simavg::faer::{Mat, Side};
use simavg::{Aggregate, Route};

use crate::common::{planted, run, settings};

const NODES: usize = 120;

fn embedded(metric: &str, route: Route) -> Aggregate {
    let pipeline = settings(metric, "cosine", |it| {
        it.embedding = true;
        it.route = Some(route);
    });
    run(&pipeline, &planted(NODES, 60, 5))
}

#[test]
fn every_route_gives_the_eigenvectors_of_the_centred_mean() {
    for (metric, route, tolerance) in [
        ("riemannian", Route::Dense, 1e-7),
        ("frobenius", Route::Rows, 1e-3),
        ("wasserstein", Route::Subspace, 1e-3),
    ] {
        let centring = Mat::from_fn(NODES, NODES, |i, j| f64::from(i == j) - 1.0 / NODES as f64);
        let centred = &centring * embedded(metric, Route::Dense).matrix().unwrap() * &centring;
        let mut values = centred.self_adjoint_eigenvalues(Side::Lower).unwrap();
        values.reverse();
        let result = embedded(metric, route);
        let embedding = result.embedding().unwrap();
        assert_eq!(embedding.axes.len(), 10);
        for ((axis, share), &value) in embedding.axes.iter().zip(&embedding.shares).zip(&values) {
            let vector = Mat::from_fn(NODES, 1, |node, _| axis[node]);
            assert!(
                (&centred * &vector - &vector * value).norm_l2() < tolerance * values[0] * vector.norm_l2()
            );
            assert!((vector.squared_norm_l2() / value - 1.0).abs() < tolerance);
            assert!((share - value / values.iter().sum::<f64>()).abs() < tolerance);
            assert_eq!(vector.as_ref().max(), Some(vector.norm_max()), "the furthest coordinate is positive");
        }
    }
}
