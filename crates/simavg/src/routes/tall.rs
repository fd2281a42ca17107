//! Blocks of vectors with a column for each of very many nodes, in single or double precision.
//!
//! Work on them waits for memory, so single precision doubles its speed. Sums over nodes are kept in double
//! precision, and are added in an order that no number of threads changes.

use std::alloc::{Layout, handle_alloc_error};
use std::marker::PhantomData;
use std::ops::Range;

use memmap2::MmapMut;
use rayon::prelude::*;
use simavg_metric::faer::linalg::matmul::matmul;
use simavg_metric::faer::linalg::matmul::triangular::{self, BlockStructure};

use simavg_metric::faer::{Accum, ColMut, Mat, MatMut, MatRef, Par};
use simavg_metric::precision::{Real, converted, vectorized};

/// The nodes that one product takes, whose columns then stay in a core's cache.
pub(crate) const NODES_AT_ONCE: usize = 512;
/// A sum over nodes is taken in at most this many parts, each of at least so many nodes for each vector.
const MOST_PARTS: usize = 32;
const NODES_PER_VECTOR: usize = 16;

/// A block in memory of its own. That comes in large pages where the system has them, which spares most of the
/// address translations when links lead all over it.
pub(crate) struct Tall<T> {
    memory: MmapMut,
    vectors: usize,
    nodes: usize,
    entries: PhantomData<T>,
}

impl<T: Real> Tall<T> {
    pub(crate) fn zeros(vectors: usize, nodes: usize) -> Self {
        const LARGE_PAGE: usize = 2 << 20;
        let bytes = (vectors * nodes).max(1) * size_of::<T>();
        // The system aligns a whole number of large pages to their size.
        let bytes = if bytes > LARGE_PAGE { bytes.next_multiple_of(LARGE_PAGE) } else { bytes };
        let memory = MmapMut::map_anon(bytes)
            .unwrap_or_else(|_| handle_alloc_error(Layout::array::<u8>(bytes).unwrap_or(Layout::new::<T>())));
        #[cfg(target_os = "linux")]
        {
            _ = memory.advise(memmap2::Advice::HugePage);
        }
        Self { memory, vectors, nodes, entries: PhantomData }
    }

    /// Calls `entry` in order of nodes.
    pub(crate) fn from_fn(vectors: usize, nodes: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Self {
        let mut this = Self::zeros(vectors, nodes);
        for (node, own) in this.view_mut().col_iter_mut().enumerate() {
            for (k, value) in column_mut(own).iter_mut().enumerate() {
                *value = T::narrow(entry(k, node));
            }
        }
        this
    }

    pub(crate) fn vectors(&self) -> usize {
        self.vectors
    }

    pub(crate) fn nodes(&self) -> usize {
        self.nodes
    }

    #[inline]
    pub(crate) fn view(&self) -> MatRef<'_, T> {
        let Self { vectors, nodes, .. } = *self;
        MatRef::from_column_major_slice(
            &bytemuck::cast_slice(&self.memory)[..vectors * nodes],
            vectors,
            nodes,
        )
    }

    pub(crate) fn view_mut(&mut self) -> MatMut<'_, T> {
        let Self { vectors, nodes, .. } = *self;
        let entries = &mut bytemuck::cast_slice_mut(&mut self.memory)[..vectors * nodes];
        MatMut::from_column_major_slice_mut(entries, vectors, nodes)
    }

    #[inline(always)]
    pub(crate) fn column(&self, node: usize) -> &[T] {
        &bytemuck::cast_slice(&self.memory)[node * self.vectors..][..self.vectors]
    }
}

/// The entries of a column whose storage is contiguous, as that of every `Mat` is.
#[inline(always)]
pub(crate) fn column<T>(block: MatRef<'_, T>, node: usize) -> &[T] {
    block.col(node).try_as_col_major().map_or(&[], |column| column.as_slice())
}

#[inline(always)]
pub(crate) fn column_mut<T>(column: ColMut<'_, T>) -> &mut [T] {
    column.try_as_col_major_mut().map_or(&mut [], |column| column.as_slice_mut())
}

#[inline(always)]
pub(crate) fn add_scaled<T: Real>(sum: &mut [T], weight: T, term: &[T]) {
    for (sum, &x) in sum.iter_mut().zip(term) {
        *sum += weight * x;
    }
}

/// A product on the calling thread.
pub(crate) fn multiply_into<T: Real>(sum: MatMut<'_, T>, accum: Accum, a: MatRef<'_, T>, b: MatRef<'_, T>) {
    matmul(sum, accum, a, b, T::narrow(1.0), Par::Seq);
}

/// The combinations of a block's vectors that the rows of `mix` give.
pub(crate) fn mixed<T: Real>(mix: MatRef<'_, f64>, block: MatRef<'_, T>) -> Tall<T> {
    let (mix, mut result) = (converted::<f64, T>(mix), Tall::zeros(mix.nrows(), block.ncols()));
    let parts = result.view_mut().par_col_chunks_mut(NODES_AT_ONCE).zip(block.par_col_chunks(NODES_AT_ONCE));
    parts.for_each(|(result, part)| multiply_into(result, Accum::Replace, mix.as_ref(), part));
    result
}

/// The total of what `add` adds to a matrix for each run of nodes.
fn sum_over(
    nodes: usize,
    (rows, columns): (usize, usize),
    add: impl Fn(Range<usize>, &mut Mat<f64>, Par) + Sync,
) -> Mat<f64> {
    let parts = (nodes / (NODES_PER_VECTOR * rows.max(columns).max(1))).clamp(1, MOST_PARTS);
    let par = if parts == 1 { Par::rayon(0) } else { Par::Seq };
    let of_part = |part: usize| {
        let mut sum = Mat::zeros(rows, columns);
        let end = (part + 1) * nodes / parts;
        for first in (part * nodes / parts..end).step_by(NODES_AT_ONCE) {
            add(first..end.min(first + NODES_AT_ONCE), &mut sum, par);
        }
        sum
    };
    let sums: Vec<Mat<f64>> = (0..parts).into_par_iter().map(of_part).collect();
    sums.into_iter().reduce(|total, sum| total + sum).unwrap_or_else(Mat::new)
}

/// The inner products of the vectors of one block with those of another.
pub(crate) fn crossed<T: Real>(a: MatRef<'_, T>, b: MatRef<'_, T>) -> Mat<f64> {
    sum_over(a.ncols(), (a.nrows(), b.nrows()), |nodes, sum, par| {
        let [a, b] = [a, b].map(|block| block.subcols(nodes.start, nodes.len()));
        let mut term = Mat::zeros(a.nrows(), b.nrows());
        matmul(term.as_mut(), Accum::Replace, a, b.transpose(), T::narrow(1.0), par);
        T::in_double(term.as_ref(), |term| *sum += term);
    })
}

/// The inner products of a block's vectors over so many of its columns, each with a factor: `chosen(i)`. They are
/// taken in double precision throughout, so that the result is semidefinite.
pub(crate) fn gram<T: Real>(
    block: MatRef<'_, T>,
    count: usize,
    chosen: impl Fn(usize) -> (usize, f64) + Sync,
) -> Mat<f64> {
    let order = block.nrows();
    let lower = sum_over(count, (order, order), |places, sum, par| {
        let mut entries = Vec::with_capacity(order * places.len());
        for (node, factor) in places.clone().map(&chosen) {
            entries.extend(column(block, node).iter().map(|value| factor * value.wide()));
        }
        let part = MatRef::from_column_major_slice(&entries, order, places.len());
        let half = BlockStructure::TriangularLower;
        let whole = BlockStructure::Rectangular;
        triangular::matmul(sum.as_mut(), half, Accum::Add, part, whole, part.transpose(), whole, 1.0, par);
    });
    Mat::from_fn(order, order, |i, j| lower[(i.max(j), i.min(j))])
}

/// Asks for a column from memory, without waiting for it.
#[inline(always)]
pub(crate) fn prefetch<T>(column: &[T]) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse) = pulp::core_arch::x86::Sse::try_new() {
        const CACHE_LINE: usize = 64;
        let start = column.as_ptr().cast::<i8>();
        let bytes = size_of_val(column);
        let before = start.addr() % CACHE_LINE;
        for offset in (0..before + bytes).step_by(CACHE_LINE) {
            sse._mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(
                start.wrapping_sub(before).wrapping_add(offset),
            );
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = column;
}

/// So many sums run side by side in the processor's vector registers.
const LANES: usize = 64;

/// Column `i` of `sums` gets the columns of `block` that `links(i)` names, each times its weight.
pub(crate) fn combine_into<T: Real, L: Iterator<Item = (usize, f64)>>(
    sums: MatMut<'_, T>,
    accum: Accum,
    links: impl Fn(usize) -> L + Sync,
    block: MatRef<'_, T>,
) {
    const COLUMNS_IN_TASK: usize = 32;
    /// Memory answers in the time that so many terms take.
    const AHEAD: usize = 12;
    sums.par_col_chunks_mut(COLUMNS_IN_TASK).enumerate().for_each(|(task, sums)| {
        let (mut terms, mut ends): (Vec<(T, &[T])>, Vec<usize>) = Default::default();
        for i in (task * COLUMNS_IN_TASK..).take(sums.ncols()) {
            terms.extend(links(i).map(|(source, weight)| (T::narrow(weight), column(block, source))));
            ends.push(terms.len());
        }
        vectorized(
            #[inline(always)]
            || {
                let mut start = 0;
                for (sum, &end) in sums.col_iter_mut().zip(&ends) {
                    let sum = column_mut(sum);
                    if accum == Accum::Replace {
                        sum.fill(T::narrow(0.0));
                    }
                    add_terms(sum, &terms[start..end], terms.get(start + AHEAD..).unwrap_or_default());
                    start = end;
                }
            },
        );
    });
}

/// While it adds each term, this asks for one of those to come.
#[inline(always)]
fn add_terms<T: Real>(sum: &mut [T], terms: &[(T, &[T])], to_come: &[(T, &[T])]) {
    let (runs, rest) = sum.as_chunks_mut::<LANES>();
    for (place, run) in runs.iter_mut().enumerate() {
        let mut lanes = *run;
        for (at, &(weight, term)) in terms.iter().enumerate() {
            if let Some((_, later)) = to_come.get(at) {
                let (chunks, _) = later.as_chunks::<LANES>();
                prefetch(&chunks[place]);
            }
            let (chunks, _) = term.as_chunks::<LANES>();
            let term = &chunks[place];
            for lane in 0..LANES {
                lanes[lane] += weight * term[lane];
            }
        }
        *run = lanes;
    }
    if !rest.is_empty() {
        for &(weight, term) in terms {
            add_scaled(rest, weight, &term[term.len() - rest.len()..]);
        }
    }
}

/// `a . b + c . d`, which is the same with the two pairs exchanged.
#[inline]
pub(crate) fn two_products<T: Real>([a, b, c, d]: [&[T]; 4]) -> f64 {
    const RUN: usize = 16;
    vectorized(
        #[inline(always)]
        || {
            let whole = a.len() - a.len() % RUN;
            let (a_runs, _) = a.as_chunks::<RUN>();
            let (b_runs, _) = b.as_chunks::<RUN>();
            let (c_runs, _) = c.as_chunks::<RUN>();
            let (d_runs, _) = d.as_chunks::<RUN>();
            let mut lanes = [T::narrow(0.0); RUN];
            for run in 0..a_runs.len() {
                let a = &a_runs[run];
                let b = &b_runs[run];
                let c = &c_runs[run];
                let d = &d_runs[run];
                for lane in 0..RUN {
                    lanes[lane] += a[lane] * b[lane] + c[lane] * d[lane];
                }
            }
            // Without this, the compiler narrows the loop to suit the sums below.
            let lanes = std::hint::black_box(lanes);
            let rest: f64 = (whole..a.len()).map(|k| (a[k] * b[k] + c[k] * d[k]).wide()).sum();
            let quarter =
                |lane: usize| (lanes[lane] + lanes[lane + 8]) + (lanes[lane + 4] + lanes[lane + 12]);
            rest + (quarter(0) + quarter(2)).wide() + (quarter(1) + quarter(3)).wide()
        },
    )
}

/// The sum of the products of two blocks' entries.
pub(crate) fn inner<T: Real>(a: MatRef<'_, T>, b: MatRef<'_, T>) -> f64 {
    let parts = a.par_col_chunks(NODES_AT_ONCE).zip(b.par_col_chunks(NODES_AT_ONCE));
    let of_part = |(a, b): (MatRef<'_, T>, MatRef<'_, T>)| {
        (0..a.ncols()).map(|node| (a.col(node).transpose() * b.col(node)).wide()).sum::<f64>()
    };
    parts.map(of_part).collect::<Vec<_>>().iter().sum()
}
