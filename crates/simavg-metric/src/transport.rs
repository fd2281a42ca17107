use faer::{Mat, MatRef};

use crate::error::MetricError;
use crate::input::Checked;
use crate::linalg::gram::polar;
use crate::linalg::lanes::all_threads;
use crate::linalg::{Eigen, full, product, rank_threshold, semidefinite_factor};

/// The `E` with `E from E' = to` that moves a Gaussian the least:
/// `from^-1/2 (from^1/2 to from^1/2)^1/2 from^-1/2`.
///
/// Both matrices are taken as semidefinite, and `E` is 0 on the null space of `from`.
///
/// # Errors
/// Unless the two are finite, symmetric and of one order.
pub fn transport_map(from: MatRef<'_, f64>, to: MatRef<'_, f64>) -> Result<Mat<f64>, MetricError> {
    let given = [from, to];
    let checked = Checked::new(&given)?;
    let n = from.nrows();
    let par = all_threads(from.nrows());
    let eigen = Eigen::of(checked.get(0).to_owned(), par)?;
    let floor = rank_threshold(n) * eigen.values[n - 1].max(0.0);
    let [root, inverse_root] = [0.5, -0.5]
        .map(|power| eigen.scaled_vectors(|value| if value > floor { value.powf(power) } else { 0.0 }));
    // Rotating one factor onto the other avoids the product of the two, which would square their condition.
    let target = semidefinite_factor(checked.get(1).to_owned(), par)?;
    let rotation = polar(&product(full(&target).t(), full(&root), par), par)?;
    let aligned = product(full(&target), full(&rotation), par);
    Ok(product(full(&aligned), full(&inverse_root).t(), par))
}
