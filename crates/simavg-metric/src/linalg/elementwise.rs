//! Work that is linear in the number of entries.

use faer::{Mat, MatRef};

use crate::precision::Real;

/// `factor * matrix` in another precision.
pub(crate) fn convert<S: Real, T: Real>(matrix: &Mat<S>, factor: f64) -> Mat<T> {
    let mut converted = Mat::zeros(matrix.nrows(), matrix.ncols());
    zip_entries(&mut converted, matrix, |to, from| *to = T::narrow_or_zero(factor * from.wide()));
    converted
}

pub(crate) fn zip_entries<S: Real, T: Real>(to: &mut Mat<T>, from: &Mat<S>, update: impl Fn(&mut T, S)) {
    for j in 0..to.ncols() {
        for (a, &b) in to.col_as_slice_mut(j).iter_mut().zip(from.col_as_slice(j)) {
            update(a, b);
        }
    }
}

pub(crate) fn add_scaled<S: Real, T: Real>(sum: &mut Mat<T>, factor: f64, term: &Mat<S>) {
    zip_entries(sum, term, |to, from| *to = T::narrow_or_zero(to.wide() + factor * from.wide()));
}

pub(crate) fn scale<T: Real>(matrix: &mut Mat<T>, factor: f64) {
    scale_columns(matrix, |_| factor);
}

pub(crate) fn scale_columns<T: Real>(matrix: &mut Mat<T>, factor: impl Fn(usize) -> f64) {
    for j in 0..matrix.ncols() {
        let factor = T::narrow_or_zero(factor(j));
        for entry in matrix.col_as_slice_mut(j).iter_mut() {
            *entry *= factor;
        }
    }
}

pub(crate) fn scale_rows<T: Real>(matrix: &mut Mat<T>, factor: impl Fn(usize) -> f64) {
    let factors: Vec<T> = (0..matrix.nrows()).map(|i| T::narrow_or_zero(factor(i))).collect();
    for j in 0..matrix.ncols() {
        for (entry, &factor) in matrix.col_as_slice_mut(j).iter_mut().zip(&factors) {
            *entry *= factor;
        }
    }
}

pub(crate) fn shift_diagonal<T: Real>(matrix: &mut Mat<T>, shift: f64) {
    for i in 0..matrix.nrows().min(matrix.ncols()) {
        matrix[(i, i)] += T::narrow_or_zero(shift);
    }
}

/// The Frobenius inner product.
pub(crate) fn dot<T: Real>(a: &Mat<T>, b: &Mat<T>) -> f64 {
    let of_column = |j| {
        let a = a.col(j).transpose();
        let b = b.col(j);
        faer::linalg::matmul::dot::inner_prod(a, faer::Conj::No, b, faer::Conj::No).wide()
    };
    (0..a.ncols()).map(of_column).sum()
}

/// An even power of two that brings `size` near 1. It and its root multiply without rounding.
pub(crate) fn unit_scale(size: f64) -> f64 {
    if size > 0.0 && size.is_finite() {
        4f64.powi((-size.log2() / 2.0).round().clamp(-500.0, 500.0) as i32)
    } else {
        1.0
    }
}

/// Visits each `(i, j)` with `i >= j`, in tiles, so that mirrored access stays in cache.
pub(crate) fn lower_tiles(order: usize, mut visit: impl FnMut(usize, usize)) {
    const TILE: usize = 32;
    for left in (0..order).step_by(TILE) {
        for top in (left..order).step_by(TILE) {
            for j in left..order.min(left + TILE) {
                for i in top.max(j)..order.min(top + TILE) {
                    visit(i, j);
                }
            }
        }
    }
}

/// Copies the lower triangle over the upper.
pub(crate) fn mirror<T: Real>(matrix: &mut Mat<T>) {
    let mut matrix = matrix.as_mut();
    lower_tiles(matrix.nrows(), |i, j| matrix[(j, i)] = matrix[(i, j)]);
}

/// Replaces each entry and its mirror image by their average.
pub(crate) fn symmetrize(matrix: &mut Mat<f64>) {
    let mut matrix = matrix.as_mut();
    lower_tiles(matrix.nrows(), |i, j| {
        let average = matrix[(i, j)].midpoint(matrix[(j, i)]);
        (matrix[(i, j)], matrix[(j, i)]) = (average, average);
    });
}

/// A lower triangular matrix in half the memory.
pub(crate) struct Packed {
    order: usize,
    columns: Vec<f64>,
}

impl Packed {
    pub(crate) fn new(matrix: &Mat<f64>) -> Self {
        let order = matrix.nrows();
        let mut columns = Vec::with_capacity(order * (order + 1) / 2);
        for j in 0..order {
            columns.extend_from_slice(&matrix.col_as_slice(j)[j..]);
        }
        Self { order, columns }
    }

    pub(crate) fn unpacked(&self) -> Mat<f64> {
        let mut matrix = Mat::zeros(self.order, self.order);
        let mut rest = &self.columns[..];
        for j in 0..self.order {
            let column;
            (column, rest) = rest.split_at(self.order - j);
            matrix.col_as_slice_mut(j)[j..].copy_from_slice(column);
        }
        matrix
    }
}

pub(crate) fn diagonal<T: Real>(matrix: MatRef<'_, T>) -> Vec<f64> {
    matrix.diagonal().column_vector().iter().map(|entry| entry.wide()).collect()
}

/// A fixed pseudo-random number between -0.5 and 0.5.
pub(crate) fn scattered(row: usize, column: usize) -> f64 {
    let mut bits = ((column as u64) << 32 | row as u64).wrapping_add(1);
    for _ in 0..3 {
        bits = (bits ^ bits >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }
    bits as f64 / u64::MAX as f64 - 0.5
}
