//! Laws that a mean may obey, tried on random definite matrices.
//!
//! ```
//! use simavg_metric::LogEuclidean;
//! use simavg_verify::laws::{Law, check_laws};
//!
//! check_laws(&LogEuclidean, &[Law::Idempotence, Law::Determinant], &[2, 10])?;
//! assert!(check_laws(&LogEuclidean, &[Law::Congruence], &[5]).is_err());
//! # Ok::<(), simavg_verify::laws::Violation>(())
//! ```

use faer::Mat;
use simavg_metric::{
    Barycenter, Frobenius, Harmonic, Mean, MetricError, Options, Ridge, distance, eigen, log_determinant,
    mean,
};

/// A property of a mean or of its distance.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Law {
    /// The mean of copies of a matrix is that matrix.
    Idempotence,
    /// The order of the layers does not matter.
    LayerOrder,
    /// Renumbering the nodes renumbers the mean.
    NodeRelabelling,
    /// A layer of weight zero has no effect, and one of tiny weight has a tiny one.
    ZeroWeights,
    /// Scaling all layers scales the mean.
    Homogeneity,
    /// The mean of two layers divides their distance as the weights say.
    Geodesic,
    /// No nearby matrix has a lower weighted sum of squared distances.
    Frechet,
    /// The mean of `A S A'` is `A X A'` for every invertible `A`.
    Congruence,
    /// The mean's determinant is the weighted geometric mean of the layers'.
    Determinant,
    /// The mean is at least the harmonic mean, in the Loewner order.
    AboveHarmonic,
    /// The mean is at most the Frobenius mean, in the Loewner order.
    BelowFrobenius,
    /// The distance is zero only to itself, symmetric, and obeys the triangle inequality.
    MetricAxioms,
    /// The mean of `U S U'` is `U X U'` for every orthogonal `U`, as
    /// [`Barycenter::commutes_with_rotations`] claims.
    Rotation,
    /// Scaling one layer only scales the mean, as [`Barycenter::units_cancel`] claims.
    UnitsCancel,
    /// The mean reports that it converged.
    Convergence,
    /// On singular layers the mean converges, is semidefinite, and gives back copies of one layer.
    /// A metric that needs definite layers gets the automatic ridge, and is semidefinite with that.
    SingularLayers,
}

/// A law that failed.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{law:?} fails at order {order}: {reason}")]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Violation {
    /// The law.
    pub law: Law,
    /// The order of the matrices.
    pub order: usize,
    /// What went wrong.
    pub reason: String,
}

/// The relative error that still counts as obeying a law.
const TOLERANCE: f64 = 1e-7;
const WEIGHTS: [f64; 3] = [0.38, 0.34, 0.28];

/// Tries each law at each order, on matrices from a fixed seed. Include an order above 128,
/// where faer changes its algorithm.
///
/// # Errors
/// The first law that fails.
pub fn check_laws(metric: &dyn Barycenter, laws: &[Law], orders: &[usize]) -> Result<(), Violation> {
    violations(metric, laws, orders).next().map_or(Ok(()), Err)
}

/// As [`check_laws`], but lists every violation, and also tries what any metric must do and what
/// this one claims: [`Law::Convergence`] and [`Law::SingularLayers`], and [`Law::Rotation`],
/// [`Law::UnitsCancel`] and [`Law::Geodesic`] where its methods say that they hold.
///
/// # Errors
/// Every law that fails, at every order at which it does.
pub fn check_laws_strictly(
    metric: &dyn Barycenter,
    laws: &[Law],
    orders: &[usize],
) -> Result<(), Vec<Violation>> {
    let implied = [
        (Law::Convergence, true),
        (Law::SingularLayers, true),
        (Law::Rotation, metric.commutes_with_rotations()),
        (Law::UnitsCancel, metric.units_cancel()),
        (Law::Geodesic, metric.has_geodesics()),
    ];
    let further =
        implied.into_iter().filter(|(law, holds)| *holds && !laws.contains(law)).map(|(law, _)| law);
    let found: Vec<_> =
        violations(metric, &laws.iter().copied().chain(further).collect::<Vec<_>>(), orders).collect();
    if found.is_empty() { Ok(()) } else { Err(found) }
}

fn violations(metric: &dyn Barycenter, laws: &[Law], orders: &[usize]) -> impl Iterator<Item = Violation> {
    let trials = orders.iter().flat_map(|&order| laws.iter().map(move |&law| (order, law)));
    trials.filter_map(|(order, law)| {
        let mut random = fastrand::Rng::with_seed(order as u64);
        let layers = [0; 3].map(|_| definite(order, &mut random));
        let reason = match (Trial { metric, layers, random }).defect(law) {
            Ok(defect) if defect <= TOLERANCE => return None,
            Ok(defect) => format!("it is off by {defect:.1e}"),
            Err(cause) => cause.to_string(),
        };
        Some(Violation { law, order, reason })
    })
}

fn noise(order: usize, random: &mut fastrand::Rng) -> Mat<f64> {
    Mat::from_fn(order, order, |_, _| (2.0 * random.f64() - 1.0) / (order as f64).sqrt())
}

fn definite(order: usize, random: &mut fastrand::Rng) -> Mat<f64> {
    let factor = noise(order, random);
    &factor * factor.transpose() + Mat::<f64>::identity(order, order) * 0.1
}

fn of_rank(order: usize, rank: usize, random: &mut fastrand::Rng) -> Mat<f64> {
    let factor = noise(order, random);
    factor.subcols(0, rank) * factor.subcols(0, rank).transpose()
}

/// The mean under the options of an ordinary run, which must converge.
fn converged_mean(metric: &dyn Barycenter, layers: &[Mat<f64>; 3]) -> Result<Mean, MetricError> {
    let found = mean(
        metric,
        &layers.each_ref().map(Mat::as_ref),
        &WEIGHTS,
        &Options::default().with_ridge(Ridge::Auto),
    )?;
    let report = found.convergence();
    if report.converged() {
        return Ok(found);
    }
    Err(MetricError::Failed(format!(
        "the mean was {} at the residual {:.1e}",
        report.stop().as_str(),
        report.residual()
    )))
}

fn gap(a: &Mat<f64>, b: &Mat<f64>) -> f64 {
    (a - b).norm_l2() / b.norm_l2()
}

fn mean_of(metric: &dyn Barycenter, layers: &[Mat<f64>], weights: &[f64]) -> Result<Mat<f64>, MetricError> {
    let layers: Vec<_> = layers.iter().map(Mat::as_ref).collect();
    Ok(mean(metric, &layers, weights, &Options::default().with_tol(1e-10))?.into_matrix())
}

struct Trial<'a> {
    metric: &'a dyn Barycenter,
    layers: [Mat<f64>; 3],
    random: fastrand::Rng,
}

impl Trial<'_> {
    /// By how much the law is broken, relative to the sizes involved.
    fn defect(self, law: Law) -> Result<f64, MetricError> {
        let Self { metric, layers, mut random } = self;
        let [a, b, c] = layers.clone();
        let n = layers[0].nrows();
        let centre = mean_of(metric, &layers, &WEIGHTS)?;
        let apart = |x: &Mat<f64>, y: &Mat<f64>| distance(metric, x.as_ref(), y.as_ref());
        let commutes = |map: &dyn Fn(&Mat<f64>) -> Mat<f64>| {
            Ok::<_, MetricError>(gap(&mean_of(metric, &layers.each_ref().map(map), &WEIGHTS)?, &map(&centre)))
        };
        let shortfall = |difference: Mat<f64>| {
            Ok::<_, MetricError>(-eigen(difference.as_ref())?.0[0] / centre.norm_max())
        };
        Ok(match law {
            Law::Idempotence => gap(&mean_of(metric, &[a.clone(), a.clone(), a.clone()], &WEIGHTS)?, &a),
            Law::LayerOrder => {
                gap(&mean_of(metric, &[c, a, b], &[WEIGHTS[2], WEIGHTS[0], WEIGHTS[1]])?, &centre)
            }
            Law::NodeRelabelling => commutes(&|x| Mat::from_fn(n, n, |i, j| x[((i + 1) % n, (j + 1) % n)]))?,
            Law::ZeroWeights => {
                let four = [definite(n, &mut random), a, b, c];
                let with = |weight| mean_of(metric, &four, &[&[weight], &WEIGHTS[..]].concat());
                gap(&with(0.0)?, &centre).max(gap(&with(1e-12)?, &centre))
            }
            Law::Homogeneity => commutes(&|x| x * 1e12)?.max(commutes(&|x| x * 1e-12)?),
            Law::Geodesic => {
                let point = mean_of(metric, &layers[..2], &[0.7, 0.3])?;
                let whole = apart(&a, &b)?;
                (apart(&a, &point)? / whole - 0.3).abs() + (apart(&point, &b)? / whole - 0.7).abs()
            }
            Law::Frechet => {
                let objective = |x: &Mat<f64>| {
                    layers
                        .iter()
                        .zip(WEIGHTS)
                        .map(|(layer, w)| Ok(w * apart(x, layer)?.powi(2)))
                        .sum::<Result<f64, MetricError>>()
                };
                let lowest = objective(&centre)?;
                let mut gain = 0.0_f64;
                for direction in [&centre, &a, &b, &definite(n, &mut random)] {
                    for step in [-1e-3, 1e-3] {
                        gain = gain.max(1.0 - objective(&(&centre + direction * step))? / lowest);
                    }
                }
                gain
            }
            Law::Congruence => {
                let map = noise(n, &mut random) * 0.5 + Mat::<f64>::identity(n, n);
                commutes(&|x| &map * x * map.transpose())?
            }
            Law::Rotation => {
                let turn = eigen(definite(n, &mut random).as_ref())?.1;
                commutes(&|x| &turn * x * turn.transpose())?
            }
            Law::UnitsCancel => {
                let scaled = mean_of(metric, &[a * 1e6, b, c], &WEIGHTS)?;
                gap(&(scaled / 1e6f64.powf(WEIGHTS[0])), &centre)
            }
            Law::Convergence => converged_mean(metric, &layers).map(|_| 0.0)?,
            Law::SingularLayers => {
                let ranks = [n.div_ceil(3), n.div_ceil(2), n - 1];
                let singular = ranks.map(|rank| of_rank(n, rank.clamp(1, n), &mut random));
                let copies = converged_mean(metric, &[0; 3].map(|_| singular[0].clone()))?;
                let mixed = converged_mean(metric, &singular)?;
                let with_ridge = mixed.matrix() + Mat::<f64>::identity(n, n) * mixed.ridge();
                shortfall(with_ridge)?.max(gap(&copies.into_matrix(), &singular[0]))
            }
            Law::Determinant => {
                let log_of = |x: &Mat<f64>| log_determinant(x.as_ref(), 0.0).unwrap_or(f64::INFINITY);
                (log_of(&centre)
                    - layers.iter().zip(WEIGHTS).map(|(layer, w)| w * log_of(layer)).sum::<f64>())
                .abs()
                    / n as f64
            }
            Law::AboveHarmonic => shortfall(&centre - mean_of(&Harmonic, &layers, &WEIGHTS)?)?,
            Law::BelowFrobenius => shortfall(mean_of(&Frobenius, &layers, &WEIGHTS)? - &centre)?,
            Law::MetricAxioms => {
                let ab = apart(&a, &b)?;
                let between = (&a + &b) * 0.5;
                let detour =
                    (apart(&a, &c)? + apart(&c, &b)?).min(apart(&a, &between)? + apart(&between, &b)?);
                if ab > 0.0 {
                    (apart(&a, &a)?.abs() + (apart(&b, &a)? - ab).abs() + (ab - detour).max(0.0)) / ab
                } else {
                    1.0
                }
            }
        })
    }
}
