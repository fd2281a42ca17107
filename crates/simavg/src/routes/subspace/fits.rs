//! How each layer correlates with `X = F + P Q' + Q P'`, from products with `Q` alone.

use simavg_metric::faer::Mat;
use simavg_metric::precision::Real;

use super::correction::{Corrected, images};
use super::error::Sample;
use crate::progress::reach;
use crate::routes::Fit;
use crate::routes::moments::Moments;
use crate::routes::survey::{Survey, weighted};
use crate::routes::tall::{crossed, inner};
use crate::{Error, Progress};

type Images = Vec<Mat<f64>>;

/// Each layer's fit and, from the same pass, for each sample and layer `Q'S` times the sample's vectors.
pub(super) fn measure<T: Real>(
    mean: &Corrected<'_, T>,
    survey: &Survey,
    samples: &[Sample],
    progress: &dyn Progress,
) -> Result<(Vec<Fit>, Vec<Images>), Error> {
    let q = mean.basis.view();
    let p = mean.change.view();
    let weights = &mean.weights[..];
    let m = weights.len();
    let (dimension, n) = q.shape();
    let own: Vec<f64> = (0..n).map(|node| mean.correction(node, node)).collect();

    // The inner product of each layer with the correction, off the diagonal.
    let on_diagonal =
        |layer: usize| (0..n).map(|node| survey.diagonals[(layer, node)] * own[node]).sum::<f64>();
    let mut with_correction: Vec<f64> = (0..m).map(|layer| -on_diagonal(layer)).collect();
    let mut sampled: Vec<Images> =
        samples.iter().map(|it| vec![Mat::zeros(dimension, it.vectors.rows()); m]).collect();
    for layer in 0..m {
        reach(progress, "diagnostics", layer as f64 / m as f64)?;
        for (first, image) in images(&*mean.layers[layer], q) {
            let (image, count) = (image.view(), image.vectors());
            with_correction[layer] += 2.0 * inner(image, p.subrows(first, count));
            for (sample, images) in samples.iter().zip(&mut sampled) {
                images[layer].subrows_mut(first, count).copy_from(sample.times(image));
            }
        }
    }

    let ones = Mat::<T>::ones(1, n);
    let totals = [q, p].map(|block| crossed(block, ones.as_ref()));
    let crossed = crossed(q, p);
    let correction = Moments {
        sum: 2.0 * inner(totals[0].as_ref(), totals[1].as_ref()) - own.iter().sum::<f64>(),
        squares: 2.0 * (inner(p, p) + inner(crossed.as_ref(), crossed.transpose()))
            - own.iter().map(|entry| entry * entry).sum::<f64>(),
    };
    let with_mean =
        |layer: usize| weighted(weights, |k| survey.products[(layer, k)]) + with_correction[layer];
    let whole = Moments {
        sum: weighted(weights, |k| survey.sums[k]) + correction.sum,
        squares: weighted(weights, |k| with_mean(k) + with_correction[k]) + correction.squares,
    };
    let fit = |layer| Fit {
        correlation: survey.moments(layer).correlation(whole, with_mean(layer), n),
        ..Fit::default()
    };
    Ok(((0..m).map(fit).collect(), sampled))
}
