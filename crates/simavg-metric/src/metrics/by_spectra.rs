//! Many distances that each follow from the singular values of a product of two factors.

use faer::Mat;

use crate::error::Result;
use crate::linalg::many_spectra::each_spectrum;
use crate::linalg::{full, lower, lower_product, product};
use crate::{Barycenter, Pairs};

/// Squaring takes digits from the small singular values: past this condition of the square, too many.
const WORST_CONDITION: f64 = 1e6;

/// Takes a left and a right factor for each matrix, of which the second is lower triangular, and gives
/// `formula` the two places and the squared singular values. Where that has no answer, or the values are too
/// rough, the metric's own distance serves.
pub(super) fn distances(
    metric: &dyn Barycenter,
    pairs: &Pairs<'_>,
    factors: &[Option<[Mat<f64>; 2]>],
    formula: impl Fn(usize, usize, &[f64]) -> Option<f64> + Sync,
) -> Result<Mat<f64>> {
    let par = pairs.par();
    pairs.by_rows(|own, others| {
        let both = |other: usize| Some((other, &factors[own].as_ref()?[0], &factors[other].as_ref()?[1]));
        let square = |(_, left, right)| {
            let joined = product(full(left), lower(right), par);
            lower_product(full(&joined), full(&joined).t(), par)
        };
        let mut found = vec![None; others.len()];
        let mut places = others.clone().filter_map(both).map(|(place, _, _)| place);
        each_spectrum(others.clone().filter_map(both).map(square), par, |values| {
            let (Some(other), Some(values)) = (places.next(), values) else { return };
            let (least, most) =
                values.iter().fold((f64::INFINITY, 0.0), |(low, high), &it| (it.min(low), it.max(high)));
            if most < WORST_CONDITION * least {
                found[other - others.start] = formula(own, other, values);
            }
        });
        others
            .clone()
            .zip(found)
            .map(|(other, found)| found.map_or_else(|| pairs.distance(metric, own, other), Ok))
            .collect()
    })
}
