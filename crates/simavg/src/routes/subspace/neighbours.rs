//! Each node's strongest neighbours under the mean, from among those that share an item with it.

use std::sync::atomic::{AtomicUsize, Ordering};

use simavg_network::{Negatives, Neighbours, Network, Selector};
use simavg_similarity::Row;

use super::correction::Corrected;
use crate::routes::sparse::{Effort, by_blocks};
use crate::{Error, Pipeline, Progress};

/// A node has at least this many candidates for each neighbour that it keeps.
const CANDIDATES_PER_NEIGHBOUR: usize = 4;
/// Smaller networks get more, up to this many for all nodes together: a few seconds' work.
const ALL_CANDIDATES: usize = 10_000_000;
/// A node visits at least this many holders of its items, over all layers, to find candidates.
const VISITS_PER_NODE: usize = 20_000;
/// Smaller networks get more, up to this many for all nodes together.
const ALL_VISITS: usize = 6_000_000_000;
/// Up to this many holders, even an item that most nodes hold is worth its visits.
const FEW_HOLDERS: usize = 4096;
/// Entries below this share of the largest diagonal entry are rounding noise.
const NOISE: f64 = 1e-12;

/// The network, and notes on what was cut short.
pub(super) fn select(
    pipeline: &Pipeline,
    mean: &Corrected<'_>,
    progress: &dyn Progress,
) -> Result<(Network, Negatives, Vec<String>), Error> {
    let n = mean.basis.ncols();
    let top_k = pipeline.top_k.resolve(n);
    let search = Search::new(mean, top_k, pipeline.normalize);
    let largest = (0..n).map(|node| mean.linear_diagonal[node] * search.linear_scales[node].powi(2));
    let selector = Selector::new(top_k, NOISE * largest.fold(0.0, f64::max));
    let blocks = by_blocks(n, "network", progress, |nodes| {
        let mut buffers = Buffers {
            selector: selector.clone(),
            row: Row::new(n),
            spare: Row::new(n),
            candidates: Vec::new(),
        };
        nodes.map(|node| search.neighbours(node, &mut buffers)).collect::<Vec<_>>()
    })?;
    let (network, negatives) = Network::from_neighbours(blocks.into_iter().flatten().collect());
    Ok((network, negatives, search.notes()))
}

struct Search<'a> {
    mean: &'a Corrected<'a>,
    effort: Effort,
    /// What rows and columns are multiplied by, in the linear part and in the mean.
    linear_scales: Vec<f64>,
    scales: Vec<f64>,
    /// No normalised similarity exceeds 1, though its approximation may.
    ceiling: f64,
    /// The nodes that did not visit all their items, and those whose diagonal the correction ruined.
    hurried: AtomicUsize,
    overcorrected: usize,
}

struct Buffers {
    selector: Selector,
    row: Row,
    spare: Row,
    /// Other nodes, with their scaled entry in the linear part.
    candidates: Vec<(usize, f64)>,
}

impl<'a> Search<'a> {
    fn new(mean: &'a Corrected<'a>, top_k: Option<usize>, normalize: bool) -> Self {
        let (n, layers) = (mean.basis.ncols(), mean.weights.iter().filter(|&&weight| weight > 0.0).count());
        let effort = match top_k {
            None => Effort { visits: usize::MAX, holders: n, columns: n },
            Some(k) => Effort {
                visits: VISITS_PER_NODE.max(ALL_VISITS / n) / layers,
                holders: FEW_HOLDERS.max(n / 2),
                columns: k.saturating_mul(CANDIDATES_PER_NEIGHBOUR).max(ALL_CANDIDATES / n),
            },
        };
        let scale = |diagonal: f64| if normalize { diagonal.sqrt().recip() } else { 1.0 };
        let linear_scales: Vec<f64> = mean.linear_diagonal.iter().copied().map(scale).collect();
        let (mut scales, mut overcorrected) = (Vec::with_capacity(n), 0);
        for (node, &linear) in linear_scales.iter().enumerate() {
            let own = scale(mean.diagonal(node));
            overcorrected += usize::from(!own.is_finite());
            scales.push(if own.is_finite() { own } else { linear });
        }
        let ceiling = if normalize { 1.0 } else { f64::INFINITY };
        Self { mean, effort, linear_scales, scales, ceiling, hurried: AtomicUsize::new(0), overcorrected }
    }

    fn neighbours(&self, node: usize, buffers: &mut Buffers) -> Neighbours {
        let Buffers { selector, row, spare, candidates } = buffers;
        let mut unfinished = Vec::new();
        for (layer, &weight) in self.mean.layers.iter().zip(&self.mean.weights).filter(|layer| *layer.1 > 0.0)
        {
            let skipped = layer.add_row(node, weight, self.effort, row, spare);
            unfinished.extend((!skipped.is_empty()).then_some((layer, skipped)));
        }
        if !unfinished.is_empty() {
            self.hurried.fetch_add(1, Ordering::Relaxed);
        }
        let shared = row.entries().filter(|&(other, value)| value > 0.0 && other != node);
        candidates.extend(shared.map(|(other, value)| (other, value * self.linear_scales[other])));
        if candidates.len() > self.effort.columns {
            // Ties go by a key that differs from node to node, so that none is everyone's choice.
            let key = |other: usize| fastrand::Rng::with_seed((node as u64) << 32 | other as u64).u64(..);
            candidates.select_nth_unstable_by(self.effort.columns, |a, b| {
                b.1.total_cmp(&a.1).then_with(|| key(a.0).cmp(&key(b.0)))
            });
            candidates.truncate(self.effort.columns);
        }
        let score = |(other, _): (usize, f64)| {
            let remainder: f64 =
                unfinished.iter().map(|(layer, skipped)| layer.remainder(skipped, other)).sum();
            let entry = row.get(other) + remainder + self.mean.correction(node, other);
            (other, (entry * (self.scales[node] * self.scales[other])).min(self.ceiling))
        };
        selector.offer_all(node, candidates.drain(..).map(score));
        row.clear();
        selector.finish(node)
    }

    fn notes(self) -> Vec<String> {
        let (hurried, overcorrected) = (self.hurried.into_inner(), self.overcorrected);
        let hurried = (hurried > 0).then(|| {
            format!(
                "{hurried} nodes hold very common items. Their neighbours were sought through their rarer items, \
                 and then scored on all; `top_k=all` seeks through every item."
            )
        });
        let overcorrected = (overcorrected > 0).then(|| {
            format!(
                "The correction left {overcorrected} nodes no positive similarity to themselves, so they were \
                 normalised as in the linear mean; a larger `subspace` mends that."
            )
        });
        hurried.into_iter().chain(overcorrected).collect()
    }
}
