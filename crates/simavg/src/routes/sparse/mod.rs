//! Layers that are too large to hold as matrices.
//!
//! Blocks of vectors are stored with a column for each node, so that a link reads one
//! contiguous run of memory.

mod by_rows;
mod classes;
mod gram;
mod spares;
mod tally;

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

pub(crate) use by_rows::ByRows;
pub(crate) use classes::Classes;
pub(crate) use gram::{SparseGram, combine, gram_of_rows};
use rayon::prelude::*;
use simavg_graph::{Incidence, Layer, LayerKind, Multiplex};
use simavg_metric::Operator;
use simavg_metric::faer::Mat;
use simavg_similarity::{Row, Similarity};
pub(crate) use tally::Tally;

use super::tall::prefetch;
use crate::progress::reach;
use crate::{Error, Pipeline, Progress};

/// A layer's similarity matrix, known through its products, rows and entries.
pub(crate) trait SparseLayer: Operator + Send {
    /// The number of vectors that one product should take at a time.
    fn band(&self) -> usize;

    /// The layer by its sparse factor, if that is how it is held.
    fn as_gram(&self) -> Option<&SparseGram> {
        None
    }

    /// What every pair of nodes has beyond what [`add_row`](Self::add_row) gives.
    fn classes(&self) -> Option<&Classes> {
        None
    }

    /// The entries of the row of `node` in the columns `others`.
    fn entries(&self, node: usize, others: &[usize]) -> Vec<f64>;

    /// `V S V'` for sparse vectors `V`, one in each row.
    fn compressed(&self, vectors: &Incidence) -> Mat<f64>;

    /// Adds `weight` times the row of `node` to `sum`, as far as the effort allows. Returns the
    /// items that it passed over, with their weights, in increasing order. `spare` is empty, and
    /// is left so.
    fn add_row(&self, node: usize, weight: f64, effort: Effort, sum: &mut Tally, spare: &mut Row) -> Skipped;

    /// What the `skipped` items add to the entry in the column `other`.
    fn remainder(&self, _skipped: &Skipped, _other: usize) -> f64 {
        0.0
    }
}

pub(crate) type Skipped = Vec<(usize, f64)>;

/// How much of a row is worth building.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// The most holders to visit over all of a node's items.
    pub(crate) visits: usize,
    /// Items with more holders than this are passed over in any case.
    pub(crate) holders: usize,
    /// The number of columns that the row should offer, even if only common items lead to them.
    pub(crate) columns: usize,
}

impl Effort {
    /// For the whole row, and no more.
    pub(crate) const UNBOUNDED: Self = Self { visits: usize::MAX, holders: usize::MAX, columns: 0 };
}

/// Makes a column a candidate without changing its value.
const MARK: f64 = 1e-280;

/// An even spread of `count` places among `all`, which differs from node to node.
fn spread(node: usize, count: usize, all: usize) -> impl ExactSizeIterator<Item = usize> {
    let count = count.min(all);
    let mut random = fastrand::Rng::with_seed(node as u64);
    (0..count).map(move |at| random.usize(at * all / count..(at + 1) * all / count))
}

/// Asks for the start of each row before any is worked on. The processor then waits for all their
/// cache misses at once, instead of for each in turn.
#[inline]
pub(super) fn warm(matrix: &Incidence, rows: impl Iterator<Item = usize>) {
    /// Past so many entries, the processor sees by itself what comes next.
    const START: usize = 32;
    for (columns, values) in rows.map(|row| matrix.row_slices(row)) {
        prefetch(&columns[..columns.len().min(START)]);
        prefetch(&values[..values.len().min(START)]);
    }
}

/// Progress is reported, and buffers of the size of a row are made, this many times in a pass.
pub(super) const BLOCKS: usize = 200;

/// Calls `work` on consecutive blocks of nodes, in parallel, and returns the results in order.
pub(super) fn by_blocks<T: Send>(
    nodes: usize,
    stage: &str,
    progress: &dyn Progress,
    work: impl Fn(Range<usize>) -> T + Sync,
) -> Result<Vec<T>, Error> {
    in_blocks(BLOCKS, nodes, stage, progress, work)
}

/// The same in at most this many blocks.
pub(super) fn in_blocks<T: Send>(
    blocks: usize,
    nodes: usize,
    stage: &str,
    progress: &dyn Progress,
    work: impl Fn(Range<usize>) -> T + Sync,
) -> Result<Vec<T>, Error> {
    let block = nodes.div_ceil(blocks).max(1);
    let done = AtomicUsize::new(0);
    let of_block = |index: usize| {
        reach(progress, stage, done.fetch_add(block, Ordering::Relaxed) as f64 / nodes as f64)?;
        Ok(work(index * block..nodes.min((index + 1) * block)))
    };
    (0..nodes.div_ceil(block)).into_par_iter().map(of_block).collect()
}

/// What `of` gives for each layer as the similarity sees it, or `None` if it lacks that for one.
pub(crate) fn of_each_layer<T: Send>(
    pipeline: &Pipeline,
    multiplex: &Multiplex,
    of: impl Fn(&dyn Similarity, &Layer) -> Option<T> + Sync,
) -> Option<Vec<T>> {
    multiplex
        .layers()
        .par_iter()
        .map(|layer| of(&**pipeline.similarity_of(layer), &pipeline.prepared(layer)))
        .collect()
}

/// The layers by their sparse factors, if the similarity has them.
pub(super) fn grams(pipeline: &Pipeline, multiplex: &Multiplex) -> Option<Vec<SparseGram>> {
    of_each_layer(pipeline, multiplex, |similarity, layer| {
        similarity.factor(layer).as_ref().map(SparseGram::new)
    })
}

/// Why these layers cannot be had row by row, if they cannot.
pub(crate) fn obstacle(pipeline: &Pipeline, multiplex: &Multiplex) -> Option<String> {
    let layers = multiplex.layers();
    if let Some(ready) = layers.iter().find(|layer| layer.kind() == LayerKind::Similarity) {
        return Some(format!("'{}' is a ready similarity matrix, not a layer of items", ready.name()));
    }
    let lacks_rows = |layer: &&Layer| {
        let similarity = pipeline.similarity_of(layer);
        !similarity.has_rows().unwrap_or_else(|| similarity.rows(&pipeline.prepared(layer)).is_some())
    };
    layers.iter().find(lacks_rows).map(|layer| {
        format!(
            "the similarity {} is computed only as a whole matrix, unlike cosine",
            pipeline.similarity_of(layer).name()
        )
    })
}

/// Whether the similarity of every layer has a sparse factor.
pub(crate) fn has_factors(pipeline: &Pipeline, multiplex: &Multiplex) -> bool {
    multiplex.layers().iter().all(|layer| {
        let similarity = pipeline.similarity_of(layer);
        similarity.has_factor().unwrap_or_else(|| similarity.factor(&pipeline.prepared(layer)).is_some())
    })
}
