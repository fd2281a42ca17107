//! Each node's strongest neighbours under the mean, from among those that share an item with it.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use simavg_network::{Negatives, Neighbours, Network, Selector};
use simavg_similarity::Row;

use super::NearTies;
use super::candidates::{Candidate, Candidates};
use super::correction::Corrected;
use crate::notes::Note;
use crate::routes::sparse::{Classes, Effort, Tally, by_blocks};
use crate::routes::tall::{Real, two_products};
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

const ROOM_FOR_ROUNDING: f64 = 1.001;

/// The network, and notes on what was cut short.
pub(super) fn select<T: Real>(
    pipeline: &Pipeline,
    mean: &Corrected<'_, T>,
    near_ties: Option<&NearTies>,
    progress: &dyn Progress,
) -> Result<(Network, Negatives, Vec<Note<'static>>), Error> {
    let n = mean.basis.shape().1;
    let top_k = pipeline.top_k.resolve(n);
    let search = Search::new(mean, top_k, pipeline.normalize);
    let largest =
        if pipeline.normalize { 1.0 } else { mean.linear_diagonal.iter().copied().fold(0.0, f64::max) };
    let selector =
        Selector::new(top_k, NOISE * largest).with_near_ties(near_ties.map_or(0.0, |_| NearTies::SHARE));
    let blocks = by_blocks(n, "network", progress, |nodes| {
        let mut buffers = Buffers {
            selector: selector.clone(),
            row: Tally::new(n),
            spare: Row::new(n),
            candidates: Candidates::new(search.effort.columns),
        };
        nodes.map(|node| search.neighbours(node, near_ties, &mut buffers)).collect::<Vec<_>>()
    })?;
    let (network, negatives) = Network::from_neighbours(blocks.into_iter().flatten().collect());
    Ok((network, negatives, search.notes()))
}

struct Search<'a, T> {
    mean: &'a Corrected<'a, T>,
    effort: Effort,
    top_k: usize,
    /// The layers that have classes, with their weights.
    classes: Vec<(&'a Classes, f64)>,
    /// The lengths of each node's columns of `Q'` and `P'`, whose products bound the correction.
    lengths: Vec<[f32; 2]>,
    /// What rows and columns are multiplied by, in the linear part unless all are alike, and in the mean.
    uneven_scales: Option<Vec<f64>>,
    scales: Vec<f64>,
    /// No normalised similarity exceeds 1, though its approximation may.
    ceiling: f64,
    /// The nodes that did not visit all their items, and those whose diagonal the correction ruined.
    hurried: AtomicUsize,
    overcorrected: usize,
}

struct Buffers {
    selector: Selector,
    row: Tally,
    spare: Row,
    candidates: Candidates,
}

impl<'a, T: Real> Search<'a, T> {
    fn new(mean: &'a Corrected<'a, T>, top_k: Option<usize>, normalize: bool) -> Self {
        let (n, layers) = (mean.basis.shape().1, mean.weights.iter().filter(|&&weight| weight > 0.0).count());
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
        let is_uneven = linear_scales.iter().any(|scale| (scale / linear_scales[0] - 1.0).abs() > NOISE);
        let uneven_scales = is_uneven.then_some(linear_scales);
        let counted = mean.layers.iter().zip(&mean.weights).filter(|layer| *layer.1 > 0.0);
        let classes = counted.filter_map(|(layer, &weight)| Some((layer.classes()?, weight))).collect();
        let length = |column: &[T]| ((two_products([column; 4]) / 2.0).sqrt() * ROOM_FOR_ROUNDING) as f32;
        let of_node = |node: usize| [&mean.basis, &mean.change].map(|block| length(block.column(node)));
        let (top_k, lengths) = (top_k.unwrap_or(n).max(1), (0..n).into_par_iter().map(of_node).collect());
        Self {
            mean,
            effort,
            top_k,
            classes,
            lengths,
            uneven_scales,
            scales,
            ceiling,
            hurried: AtomicUsize::new(0),
            overcorrected,
        }
    }

    fn neighbours(&self, node: usize, near_ties: Option<&NearTies>, buffers: &mut Buffers) -> Neighbours {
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
        candidates.begin(node);
        match (&self.uneven_scales, &self.classes[..]) {
            (None, []) => row.drain(|other, linear| candidates.offer(other, linear, linear)),
            (scales, classes) => row.drain(|other, rest| {
                if rest > 0.0 {
                    let linear =
                        rest + classes.iter().map(|(of, weight)| weight * of.entry(node, other)).sum::<f64>();
                    candidates.offer(
                        other,
                        linear,
                        linear * scales.as_ref().map_or(1.0, |scales| scales[other]),
                    );
                }
            }),
        }
        let candidates = candidates.best_first(self.top_k);
        for Candidate { other, linear, .. } in candidates.iter_mut() {
            *linear +=
                unfinished.iter().map(|(layer, skipped)| layer.remainder(skipped, *other)).sum::<f64>();
        }
        let scaled =
            |other: usize, entry: f64| (entry * (self.scales[node] * self.scales[other])).min(self.ceiling);
        let exact = |it: &Candidate| scaled(it.other, it.linear + self.mean.correction(node, it.other));
        let (first, rest) = candidates.split_at(self.top_k.min(candidates.len()));
        let mut weakest = f64::INFINITY;
        selector.offer_all(
            node,
            first.iter().map(|it| (it.other, exact(it))).inspect(|it| weakest = weakest.min(it.1)),
        );
        // Reading a node's columns costs the most. That is spared where no correction could make an edge, or a negative entry.
        let bar = near_ties.map_or(0.0, |_| (1.0 - NearTies::SHARE) * weakest);
        let score = |it: &Candidate| {
            let ([q, p], [other_q, other_p]) = (self.lengths[node], self.lengths[it.other]);
            let bound = f64::from(p) * f64::from(other_q) + f64::from(q) * f64::from(other_p);
            let is_settled =
                (f64::MIN_POSITIVE..it.linear).contains(&bound) && scaled(it.other, it.linear + bound) < bar;
            (it.other, if is_settled { scaled(it.other, it.linear) } else { exact(it) })
        };
        selector.offer_all(node, rest.iter().map(score));
        let Some(near_ties) = near_ties else { return selector.finish(node) };
        selector.finish_by(node, |others| {
            candidates.sort_unstable_by_key(|candidate| candidate.other);
            let linear = |&other: &usize| {
                candidates[candidates.partition_point(|it| it.other < other)].linear * near_ties.scales[other]
            };
            others.iter().map(linear).collect()
        })
    }

    fn notes(self) -> Vec<Note<'static>> {
        let hurried = self.hurried.into_inner();
        let overcorrected =
            (self.overcorrected > 0).then_some(Note::Overcorrected { nodes: self.overcorrected });
        (hurried > 0)
            .then_some(Note::CommonItems { nodes: hurried })
            .into_iter()
            .chain(overcorrected)
            .collect()
    }
}
