//! Spreads layers over threads.
//!
//! Threads gain far more on separate decompositions than inside one. So each lane takes its own
//! layers, and only layers left over are split between threads. The plan depends on the sizes
//! and the thread count alone, so sums are added in the same order in every run.

use faer::{Mat, Par};
use rayon::prelude::*;

use super::{Real, add_scaled};
use crate::error::Result;

/// Below this order, threads inside a product cost more than they gain.
const THREADS_PAY: usize = 192;
/// With fewer rows than this in all layers, waking a thread takes longer than the work.
const LANES_PAY: usize = 32;
/// A lane needs as much memory as this many layers.
const LAYERS_PER_LANE: usize = 3;
/// From this order on, the lanes together may take no more memory than the layers.
const MEMORY_MATTERS: usize = 1000;
/// From this order on, threads gain nearly as much inside one decomposition, so layers take turns.
const ONE_LANE: usize = 2560;

fn share(threads: usize, order: usize) -> Par {
    if threads > 1 && order >= THREADS_PAY { Par::rayon(threads) } else { Par::Seq }
}

/// The parallelism for work on one matrix of this order.
pub(crate) fn all_threads(order: usize) -> Par {
    share(rayon::current_num_threads(), order)
}

#[derive(Clone, Copy)]
pub(crate) struct Lanes {
    layers: usize,
    order: usize,
    pub(crate) count: usize,
}

type Task<'a, L, S> = &'a (dyn Fn(&mut L, &mut S, Par) -> Result<()> + Sync);

impl Lanes {
    pub(crate) fn new(layers: usize, order: usize) -> Self {
        let most = match order {
            _ if order >= ONE_LANE || layers * order < LANES_PAY => 1,
            _ if order >= MEMORY_MATTERS => layers / LAYERS_PER_LANE,
            _ => layers,
        };
        Self { layers, order, count: rayon::current_num_threads().min(most).max(1) }
    }

    /// Calls `task` on each layer, with the state of the lane that it falls to.
    pub(crate) fn run<L: Send, S: Send>(
        self,
        layers: &mut [L],
        states: &mut [S],
        task: Task<'_, L, S>,
    ) -> Result<()> {
        let left_over = if self.order < THREADS_PAY { 0 } else { layers.len() % self.count };
        let (bulk, rest) = layers.split_at_mut(layers.len() - left_over);
        for wave in [bulk, rest].into_iter().filter(|wave| !wave.is_empty()) {
            let lanes = self.count.min(wave.len());
            let par = share(rayon::current_num_threads() / lanes, self.order);
            let results: Vec<Result<()>> = (wave.par_chunks_mut(wave.len().div_ceil(lanes)))
                .zip(&mut *states)
                .map(|(chunk, state)| {
                    for layer in chunk {
                        task(layer, state, par)?;
                    }
                    Ok(())
                })
                .collect();
            results.into_iter().collect::<Result<()>>()?;
        }
        Ok(())
    }

    /// The total of what `task` adds, for each layer, to a matrix of the given shape.
    pub(crate) fn sum<L: Send, T: Real>(
        self,
        layers: &mut [L],
        (rows, columns): (usize, usize),
        task: Task<'_, L, Mat<T>>,
    ) -> Result<Mat<T>> {
        let mut sums: Vec<Mat<T>> = (0..self.count).map(|_| Mat::zeros(rows, columns)).collect();
        self.run(layers, &mut sums, task)?;
        let mut total = sums.remove(0);
        for sum in &sums {
            add_scaled(&mut total, 1.0, sum);
        }
        Ok(total)
    }

    /// The result of `task` for each layer number.
    pub(crate) fn map<R: Send>(self, task: &(dyn Fn(usize, Par) -> Result<R> + Sync)) -> Result<Vec<R>> {
        let mut slots: Vec<(usize, Option<R>)> = (0..self.layers).map(|k| (k, None)).collect();
        self.run(&mut slots, &mut vec![(); self.count], &|(k, slot), (), par| {
            *slot = Some(task(*k, par)?);
            Ok(())
        })?;
        Ok(slots.into_iter().filter_map(|(_, result)| result).collect())
    }
}
