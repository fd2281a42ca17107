//! Each node's strongest neighbours under the mean, from among those that share an item with it.

use std::cmp::Reverse;
use std::hash::BuildHasher;
use std::sync::atomic::{AtomicUsize, Ordering};

use foldhash::fast::FixedState;
use simavg_network::{Negatives, Neighbours, Network, Selector};
use simavg_similarity::Row;

use super::NearTies;
use super::correction::Corrected;
use crate::notes::Note;
use crate::routes::sparse::{Effort, Tally, by_blocks};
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
    near_ties: Option<&NearTies>,
    progress: &dyn Progress,
) -> Result<(Network, Negatives, Vec<Note<'static>>), Error> {
    let n = mean.basis.ncols();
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
            candidates: Vec::new(),
        };
        nodes.map(|node| search.neighbours(node, near_ties, &mut buffers)).collect::<Vec<_>>()
    })?;
    let (network, negatives) = Network::from_neighbours(blocks.into_iter().flatten().collect());
    Ok((network, negatives, search.notes()))
}

struct Search<'a> {
    mean: &'a Corrected<'a>,
    effort: Effort,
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
    candidates: Vec<Candidate>,
}

struct Candidate {
    rank: u64,
    other: usize,
    /// Its entry in the linear part, as far as that was summed.
    linear: f64,
}

/// Orders positive values by their first eight digits, and ties by bits that differ from node to
/// node, so that no candidate is everyone's choice.
#[inline]
fn rank(value: f64, node: usize, other: usize) -> u64 {
    const TIE_BITS: u32 = 24;
    value.to_bits() >> TIE_BITS << TIE_BITS | FixedState::default().hash_one((node, other)) >> (64 - TIE_BITS)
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
        let is_uneven = linear_scales.iter().any(|scale| (scale / linear_scales[0] - 1.0).abs() > NOISE);
        let uneven_scales = is_uneven.then_some(linear_scales);
        Self { mean, effort, uneven_scales, scales, ceiling, hurried: AtomicUsize::new(0), overcorrected }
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
        row.drain(|other, linear| {
            if linear > 0.0 && other != node {
                let scale = self.uneven_scales.as_ref().map_or(1.0, |scales| scales[other]);
                candidates.push(Candidate { rank: rank(linear * scale, node, other), other, linear });
            }
        });
        if candidates.len() > self.effort.columns {
            candidates.select_nth_unstable_by_key(self.effort.columns, |candidate| Reverse(candidate.rank));
            candidates.truncate(self.effort.columns);
        }
        let score = |Candidate { other, linear, .. }: &mut Candidate| {
            *linear +=
                unfinished.iter().map(|(layer, skipped)| layer.remainder(skipped, *other)).sum::<f64>();
            let entry = *linear + self.mean.correction(node, *other);
            (*other, (entry * (self.scales[node] * self.scales[*other])).min(self.ceiling))
        };
        selector.offer_all(node, candidates.iter_mut().map(score));
        let neighbours = match near_ties {
            None => selector.finish(node),
            Some(near_ties) => selector.finish_by(node, |others| {
                candidates.sort_unstable_by_key(|candidate| candidate.other);
                let linear = |&other: &usize| {
                    candidates[candidates.partition_point(|it| it.other < other)].linear
                        * near_ties.scales[other]
                };
                others.iter().map(linear).collect()
            }),
        };
        candidates.clear();
        neighbours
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
