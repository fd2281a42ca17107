//! How the image of `Y` answers a small move of `Y`.
//!
//! The image is `T Y` with `T = sum w A s^-1 A'`, where `A` is a layer's rotated factor and `s`
//! holds the singular values of `A'Y`. A move `V` changes `X` by `V Y' + Y V'`, and in the basis
//! `A s^-1/2` each layer takes that, divided by `s_i + s_j`, off `T`.

use faer::Mat;

use super::layer::Layer;
use crate::error::Result;
use crate::linalg::lanes::{Lanes, all_threads};
use crate::linalg::newton::add_stretched;
use crate::linalg::{convert, full, lower_tiles, mirror, product, scale_columns};

pub(super) fn apply(
    layers: &mut [Layer],
    lanes: Lanes,
    y: &Mat<f32>,
    direction: &Mat<f32>,
) -> Result<Mat<f32>> {
    let n = y.nrows();
    let par = all_threads(y.nrows());
    let mut change = product(full(direction), full(y).t(), par);
    lower_tiles(n, |i, j| change[(i, j)] += change[(j, i)]);
    mirror(&mut change);
    let mut answer = lanes.sum(layers, (n, n), &|layer, sum, par| {
        let mut basis: Mat<f32> = convert(&layer.factor, 1.0);
        scale_columns(&mut basis, |j| layer.fit.roots[j].sqrt().recip());
        add_stretched(
            sum,
            (&basis, &change),
            &|core| stretch(core, &layer.fit.roots, layer.weight as f32),
            par,
        );
        Ok(())
    })?;
    mirror(&mut answer);
    Ok(product(full(&answer), full(y), par))
}

/// Multiplies the lower triangle by `weight / (s_i + s_j)`.
fn stretch(core: &mut Mat<f32>, roots: &[f64], weight: f32) {
    let roots: Vec<f32> = roots.iter().map(|&root| root as f32).collect();
    for (j, root_j) in roots.iter().enumerate() {
        let entries = core.col_as_slice_mut(j)[j..].iter_mut().zip(&roots[j..]);
        for (entry, root_i) in entries {
            *entry *= weight / (root_i + root_j);
        }
    }
}
