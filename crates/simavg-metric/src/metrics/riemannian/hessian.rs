//! The Newton equation `H(V) = G`, solved in single precision by conjugate gradients.
//!
//! In the eigenbasis of a whitened layer, its share of `H` multiplies entry `(i, j)` of `V` by
//! `h coth h`, where `h` is half the gap between log-eigenvalues `i` and `j`.

use faer::{Accum, Mat, Par};

use super::layer::{Basis, Layer};
use crate::error::Result;
use crate::linalg::lanes::Lanes;
use crate::linalg::{
    LOWER_HALF, Real, WHOLE, add_scaled, convert, dot, full, mirror, multiply_into, zip_entries,
};

/// The condition of `H` is at most about 20, so the cap is far above need.
const MAX_PRODUCTS: usize = 50;

/// Returns `V / |G|`, with `|H(V) - G| <= accuracy |G|`.
pub(super) fn solve(
    layers: &mut [Layer],
    lanes: Lanes,
    gradient: Mat<f64>,
    accuracy: f64,
) -> Result<Mat<f32>> {
    let n = gradient.nrows();
    let mut residual: Mat<f32> = convert(&gradient, 1.0 / gradient.norm_l2());
    drop(gradient);
    let mut buffers: Vec<Buffers> = (0..lanes.count).map(|_| Buffers::new(n)).collect();
    let (mut solution, mut direction) = (Mat::zeros(n, n), residual.clone());
    let mut squared = dot(&residual, &residual);
    for _ in 0..MAX_PRODUCTS {
        let image = apply(layers, lanes, &direction, &mut buffers)?;
        let length = squared / dot(&direction, image);
        add_scaled(&mut solution, length, &direction);
        add_scaled(&mut residual, -length, image);
        let next = dot(&residual, &residual);
        let turn = (next / squared) as f32;
        zip_entries(&mut direction, &residual, |d, r| *d = r + turn * *d);
        // The lengths barely change, so a last step with the old one gains as much as the one
        // before it did, and needs no product.
        if next.sqrt() * (1.5 * (next / squared).sqrt()).min(1.0) <= accuracy {
            if turn < 0.1 {
                add_scaled(&mut solution, length, &direction);
            }
            break;
        }
        squared = next;
    }
    Ok(solution)
}

/// `H(direction)`, left in the first lane's buffers.
fn apply<'a>(
    layers: &mut [Layer],
    lanes: Lanes,
    direction: &Mat<f32>,
    buffers: &'a mut [Buffers],
) -> Result<&'a Mat<f32>> {
    buffers.iter_mut().for_each(|lane| lane.sum.fill(0.0));
    lanes.run(layers, buffers, &|layer, lane, par| {
        lane.add(layer, direction, par);
        Ok(())
    })?;
    let (first, others) = buffers.split_at_mut(1);
    let total = &mut first[0].sum;
    others.iter().for_each(|lane| zip_entries(total, &lane.sum, |a, b| *a += b));
    mirror(total);
    Ok(total)
}

/// A lane's matrices, kept from one product to the next.
struct Buffers {
    sum: Mat<f32>,
    basis: Mat<f32>,
    half: Mat<f32>,
    core: Mat<f32>,
}

impl Buffers {
    fn new(n: usize) -> Self {
        let zeros = || Mat::zeros(n, n);
        Self { sum: zeros(), basis: zeros(), half: zeros(), core: zeros() }
    }

    fn add(&mut self, layer: &Layer, direction: &Mat<f32>, par: Par) {
        let (basis, values) = match &layer.basis {
            Some(Basis::Single(eigen)) => (&eigen.vectors, &eigen.values),
            Some(Basis::Double(eigen)) => {
                zip_entries(&mut self.basis, &eigen.vectors, |to, from| *to = f32::from_wide(from));
                (&self.basis, &eigen.values)
            }
            None => return,
        };
        multiply_into((&mut self.half, WHOLE, Accum::Replace), full(direction), full(basis), par);
        multiply_into((&mut self.core, LOWER_HALF, Accum::Replace), full(basis).t(), full(&self.half), par);
        stretch(&mut self.core, values, layer.weight as f32);
        mirror(&mut self.core);
        multiply_into((&mut self.half, WHOLE, Accum::Replace), full(basis), full(&self.core), par);
        multiply_into((&mut self.sum, LOWER_HALF, Accum::Add), full(&self.half), full(basis).t(), par);
    }
}

/// Multiplies the lower triangle by `weight * h coth h`.
fn stretch(core: &mut Mat<f32>, values: &[f64], weight: f32) {
    let values: Vec<f32> = values.iter().map(|&value| value as f32).collect();
    let half_logs: Vec<f32> = values.iter().map(|value| value.ln() / 2.0).collect();
    for (j, (&value_j, &half_log_j)) in values.iter().zip(&half_logs).enumerate() {
        let rows = values[j..].iter().zip(&half_logs[j..]);
        for (entry, (value_i, half_log_i)) in core.col_as_slice_mut(j)[j..].iter_mut().zip(rows) {
            let h = half_log_i - half_log_j;
            let series = 1.0 + h * h * (1.0 / 3.0 - h * h * (1.0 / 45.0 - h * h * (2.0 / 945.0)));
            let exact = h * (value_i + value_j) / (value_i - value_j);
            *entry *= weight * if h.abs() < 0.3 { series } else { exact };
        }
    }
}
