//! Matrices with names, so that repairs and errors can use them.

use simavg_message::Message;
use simavg_metric::faer::{Mat, MatRef};
use simavg_metric::{MetricError, check_matrices};

use super::repair;
use crate::Error;
use crate::notes::{LOOKS_LIKE_DISTANCES, Note};

/// Matrices that are square, finite and symmetric, if need be after a repair.
pub(crate) struct Ready<'a> {
    given: &'a [MatRef<'a, f64>],
    repaired: Vec<Option<Mat<f64>>>,
    pub(crate) names: Vec<String>,
    nodes: &'a [String],
    pub(crate) notes: Vec<Message>,
}

type Repair = fn(MatRef<'_, f64>) -> Option<(Mat<f64>, Note<'static>)>;

impl<'a> Ready<'a> {
    /// Matrices without a name are numbered from 1.
    pub(crate) fn new(
        given: &'a [MatRef<'a, f64>],
        names: &[&str],
        nodes: &'a [String],
    ) -> Result<Self, Error> {
        let name =
            |layer: usize| names.get(layer).map_or_else(|| (layer + 1).to_string(), |&name| name.into());
        let mut this = Self {
            given,
            repaired: vec![None; given.len()],
            names: (0..given.len()).map(name).collect(),
            nodes,
            notes: Vec::new(),
        };
        this.repair(repair::symmetrized);
        check_matrices(&this.views()).map_err(|cause| this.named(cause))?;
        Ok(this)
    }

    pub(crate) fn views(&self) -> Vec<MatRef<'_, f64>> {
        self.given
            .iter()
            .zip(&self.repaired)
            .map(|(&given, repaired)| repaired.as_ref().map_or(given, Mat::as_ref))
            .collect()
    }

    /// The result of `work`, which is tried again if a matrix was indefinite by rounding.
    pub(crate) fn repairing<T>(
        &mut self,
        work: impl Fn(&[MatRef<'_, f64>]) -> Result<T, MetricError>,
    ) -> Result<T, Error> {
        let mut outcome = work(&self.views());
        if matches!(outcome, Err(MetricError::Indefinite { .. })) && self.repair(repair::semidefinite) {
            outcome = work(&self.views());
        }
        outcome.map_err(|cause| self.named(cause))
    }

    /// Returns whether any matrix was changed. Each repair starts from the digits that were given.
    fn repair(&mut self, repair: Repair) -> bool {
        let before = self.notes.len();
        for (layer, &matrix) in self.given.iter().enumerate() {
            if let Some((repaired, note)) = repair(matrix) {
                self.repaired[layer] = Some(repaired);
                self.notes.push(
                    Message::from(note).reworded(|text| format!("Layer '{}' {text}.", self.names[layer])),
                );
            }
        }
        self.notes.len() > before
    }

    fn named(&self, cause: MetricError) -> Error {
        with_names(cause, &self.views(), &self.names, self.nodes)
    }
}

pub(crate) fn looks_like_distances(matrix: MatRef<'_, f64>) -> bool {
    // A distance that is computed as 1 - cosine is 0 only up to rounding.
    let noise = 1e-6 * matrix.norm_max();
    matrix.diagonal().column_vector().norm_max() < noise
        && matrix.min().is_some_and(|lowest| lowest >= -noise)
}

fn with_names(cause: MetricError, matrices: &[MatRef<'_, f64>], names: &[String], nodes: &[String]) -> Error {
    let node =
        |index: usize| nodes.get(index).map_or_else(|| (index + 1).to_string(), |label| format!("'{label}'"));
    let (layer, message) = match cause {
        MetricError::Empty { layer } => (layer, "is empty".into()),
        MetricError::NotSquare { layer, rows, columns } => {
            (layer, format!("is {rows} x {columns}, but must be square"))
        }
        MetricError::OrderMismatch { layer, order, expected } => (
            layer,
            format!("has order {order}, but the first has order {expected}; all must have the same nodes"),
        ),
        MetricError::NotFinite { layer, row, column, value } => (
            layer,
            format!(
                "holds {value} in row {}, column {}; every entry must be finite",
                node(row),
                node(column)
            ),
        ),
        MetricError::Asymmetric { layer, row, column, value, mirror } => {
            let place = format!("row {}, column {}", node(row), node(column));
            (
                layer,
                format!(
                    "is not symmetric: {place} holds {value}, but its mirror image holds {mirror}. Average it with its transpose first"
                ),
            )
        }
        MetricError::Indefinite { layer, .. } if looks_like_distances(matrices[layer]) => {
            (layer, LOOKS_LIKE_DISTANCES.into())
        }
        MetricError::Indefinite { layer, smallest } => {
            let advice = "Rounding to the digits that it shows cannot explain that. Use `metric=frobenius`, which accepts it";
            (
                layer,
                format!(
                    "is indefinite: its smallest eigenvalue is {}. {advice}",
                    simavg_message::figure(smallest)
                ),
            )
        }
        MetricError::Singular { layer, rank, order } => {
            let pairs: Vec<_> =
                twins(matrices[layer]).take(3).map(|(a, b)| format!("{} and {}", node(a), node(b))).collect();
            let twins =
                if pairs.is_empty() { String::new() } else { format!(" Twin nodes: {}.", pairs.join("; ")) };
            let advice =
                "Use `ridge=auto` or a larger `ridge`, or `metric=wasserstein` or frobenius, which need none";
            (
                layer,
                format!(
                    "is singular (rank {rank} of {order}), and this metric needs definite layers.{twins} {advice}"
                ),
            )
        }
        other => return other.into(),
    };
    Error::Layer { layer: names[layer].clone(), message, cause }
}

/// Pairs of nodes with equal rows, which in a semidefinite matrix three entries decide.
fn twins(matrix: MatRef<'_, f64>) -> impl Iterator<Item = (usize, usize)> {
    (1..matrix.nrows()).filter_map(move |b| {
        let gap = |a: usize| matrix[(a, a)] + matrix[(b, b)] - 2.0 * matrix[(a, b)];
        (0..b).find(|&a| gap(a).abs() <= 1e-12 * matrix[(b, b)]).map(|a| (a, b))
    })
}
