//! Each node's nearest in all layers together, by products of blocks.
//!
//! One inner product ranks a pair: a node asks with `[x, 1]` for each layer that it has, and answers with
//! `[-2x, |x|^2]`. That is their squared distance, but for a term of the first alone.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use simavg_graph::Layer;
use simavg_metric::faer::linalg::matmul::matmul;
use simavg_metric::faer::{Accum, Mat, MatRef, Par};
use simavg_similarity::Kernel;

use super::factor::Factor;
use crate::explain::sample;
use crate::planning::choices::Cells;
use crate::progress::reach;
use crate::{Error, Progress};

/// A layer with more coordinates than this, or none, is searched along its factor.
const MOST_COORDINATES: usize = 256;
/// In a layer that lacks a node, that is at this squared distance from all: three times the median.
const FAR: f64 = 3.0;

/// The k-means takes so many rounds, on so many nodes for each cell.
const ROUNDS: usize = 6;
const SAMPLED_PER_CELL: usize = 40;
const NODES_AT_ONCE: usize = 512;

/// For each node the others that are nearest, the nearest first.
pub(super) struct Candidates {
    by_node: Vec<Box<[u32]>>,
}

impl Candidates {
    pub(super) fn of(&self, node: usize) -> impl Iterator<Item = usize> + '_ {
        self.by_node[node].iter().map(|&other| other as usize)
    }
}

/// One layer's share of the space.
struct Part {
    points: Mat<f64>,
    /// What each node adds to every distance from it.
    offsets: Vec<f64>,
    present: Vec<bool>,
    weight: f64,
}

#[derive(Default)]
pub(super) struct Space {
    parts: Vec<Part>,
}

impl Space {
    pub(super) fn add(&mut self, layer: &Layer, weight: f64, kernel: &dyn Kernel, factor: &Factor) {
        if weight == 0.0 {
            return;
        }
        let present: Vec<bool> = (0..layer.nodes().len()).map(|node| !layer.lacks(node)).collect();
        let own = kernel.coordinates().filter(|points| points.nrows() <= MOST_COORDINATES);
        let is_own = own.is_some();
        let points = own.unwrap_or_else(|| factor.columns.clone());
        // Along a factor, the inner product alone is the similarity.
        let offset = |node: usize| match present[node] {
            false if is_own => FAR,
            true if is_own => points.col(node).squared_norm_l2(),
            _ => 0.0,
        };
        self.parts.push(Part { offsets: (0..present.len()).map(offset).collect(), points, present, weight });
    }

    /// A column for each of the nodes: its points times `scale`, each followed by `last(part, node)`.
    fn columns(&self, nodes: &[usize], scale: f64, last: impl Fn(&Part, usize) -> f64) -> Mat<f64> {
        let mut columns =
            Mat::zeros(self.parts.iter().map(|part| part.points.nrows() + 1).sum(), nodes.len());
        for (place, &node) in nodes.iter().enumerate() {
            let mut slots = columns.col_as_slice_mut(place).iter_mut();
            for part in &self.parts {
                let own = part.points.col_as_slice(node).iter().map(|x| scale * x).chain([last(part, node)]);
                let root = part.weight.sqrt();
                for (value, slot) in own.zip(&mut slots) {
                    *slot = root * value;
                }
            }
        }
        columns
    }

    fn questions(&self, nodes: &[usize]) -> Mat<f64> {
        self.columns(nodes, 1.0, |part, node| f64::from(part.present[node]))
    }

    fn answers(&self, nodes: &[usize]) -> Mat<f64> {
        self.columns(nodes, -2.0, |part, node| part.offsets[node])
    }

    pub(super) fn nearest(
        self,
        count: usize,
        cells: Option<Cells>,
        progress: &dyn Progress,
    ) -> Result<Candidates, Error> {
        let n = self.parts.first().map_or(0, |part| part.present.len());
        let all: Vec<usize> = (0..n).collect();
        let (groups, searched) = match cells {
            Some(cells) => (self.cells(&all, cells.count), cells.searched_nodes),
            None => (vec![all], n),
        };
        let cells: Vec<&[usize]> = groups.iter().flat_map(|group| group.chunks(2 * NODES_AT_ONCE)).collect();
        let answers: Vec<Mat<f64>> = cells.par_iter().map(|cell| self.answers(cell)).collect();
        let mean = |columns: &Mat<f64>| {
            columns.row_iter().map(|row| row.sum() / row.ncols() as f64).collect::<Vec<_>>()
        };
        let mean_answers: Vec<_> = answers.iter().map(mean).collect();
        let done = AtomicUsize::new(0);
        let of_cell = |cell: &&[usize]| {
            reach(progress, "neighbours", done.fetch_add(cell.len(), Ordering::Relaxed) as f64 / n as f64)?;
            let questions = self.questions(cell);
            let typical = mean(&questions);
            let distance = |answer: &Vec<f64>| answer.iter().zip(&typical).map(|(a, b)| a * b).sum::<f64>();
            let mut order: Vec<(f64, usize)> = mean_answers.iter().map(distance).zip(0..).collect();
            order.sort_by(|(a, _), (b, _)| a.total_cmp(b));
            let mut best = vec![Best::new(count); cell.len()];
            let mut seen = 0;
            for (_, other) in order {
                let distances = products(answers[other].as_ref(), questions.as_ref());
                for (place, best) in best.iter_mut().enumerate() {
                    best.offer(cell[place], cells[other], distances.col_as_slice(place));
                }
                seen += cells[other].len();
                if seen >= searched {
                    break;
                }
            }
            Ok(best.into_iter().map(Best::finish).collect::<Vec<_>>())
        };
        let found: Vec<_> = cells.par_iter().map(of_cell).collect::<Result<_, Error>>()?;
        let mut by_node = vec![Box::default(); n];
        for (node, own) in cells.concat().into_iter().zip(found.into_iter().flatten()) {
            by_node[node] = own;
        }
        Ok(Candidates { by_node })
    }

    /// The cells of a k-means, some of which may be empty.
    fn cells(&self, all: &[usize], count: usize) -> Vec<Vec<usize>> {
        let sampled = sample(all.into(), count * SAMPLED_PER_CELL);
        let mut centres = self.questions(&sample(sampled.clone(), count));
        for _ in 0..ROUNDS {
            for (cell, members) in self.assigned(&sampled, &centres).iter().enumerate() {
                if members.is_empty() {
                    continue;
                }
                let points = self.questions(members);
                for (k, row) in points.row_iter().enumerate() {
                    centres[(k, cell)] = row.sum() / members.len() as f64;
                }
            }
        }
        self.assigned(all, &centres)
    }

    /// For each centre, the nodes to which it is the nearest.
    fn assigned(&self, nodes: &[usize], centres: &Mat<f64>) -> Vec<Vec<usize>> {
        let halves: Vec<f64> = centres.col_iter().map(|centre| centre.squared_norm_l2() / 2.0).collect();
        let of_chunk = |chunk: &[usize]| {
            let products = products(centres.as_ref(), self.questions(chunk).as_ref());
            let nearest = |place: usize| {
                let distances =
                    halves.iter().zip(products.col_as_slice(place)).map(|(half, product)| half - product);
                distances.enumerate().min_by(|(_, a), (_, b)| a.total_cmp(b)).map_or(0, |(centre, _)| centre)
            };
            (0..chunk.len()).map(nearest).collect::<Vec<_>>()
        };
        let homes: Vec<usize> = nodes.par_chunks(NODES_AT_ONCE).flat_map_iter(of_chunk).collect();
        let mut cells = vec![Vec::new(); halves.len()];
        for (&node, home) in nodes.iter().zip(homes) {
            cells[home].push(node);
        }
        cells
    }
}

/// `A'B`, on one thread.
fn products(a: MatRef<'_, f64>, b: MatRef<'_, f64>) -> Mat<f64> {
    let mut products = Mat::zeros(a.ncols(), b.ncols());
    matmul(products.as_mut(), Accum::Replace, a.transpose(), b, 1.0, Par::Seq);
    products
}

/// The nearest so far. It is cut back to its count whenever it has twice that.
#[derive(Clone)]
struct Best {
    count: usize,
    bar: f64,
    held: Vec<Near>,
}

#[derive(Clone)]
struct Near {
    distance: f64,
    node: u32,
}

impl Best {
    fn new(count: usize) -> Self {
        Self { count, bar: f64::INFINITY, held: Vec::new() }
    }

    fn offer(&mut self, node: usize, others: &[usize], distances: &[f64]) {
        /// Most runs of so many hold none that is near, and a test without branches shows that fast.
        const RUN: usize = 16;
        for (others, distances) in others.chunks(RUN).zip(distances.chunks(RUN)) {
            if distances.iter().fold(false, |is_any_near, &distance| is_any_near | (distance < self.bar)) {
                self.take_near(node, others, distances);
            }
        }
    }

    fn take_near(&mut self, node: usize, others: &[usize], distances: &[f64]) {
        for (&other, &distance) in others.iter().zip(distances) {
            if distance < self.bar && other != node {
                self.held.push(Near { distance, node: other as u32 });
                if self.held.len() > 2 * self.count {
                    let (_, first_out, _) = self
                        .held
                        .select_nth_unstable_by(self.count, |a, b| a.distance.total_cmp(&b.distance));
                    self.bar = first_out.distance;
                    self.held.truncate(self.count);
                }
            }
        }
    }

    fn finish(mut self) -> Box<[u32]> {
        self.held.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        self.held.iter().take(self.count).map(|near| near.node).collect()
    }
}
