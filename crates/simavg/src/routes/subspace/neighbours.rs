//! Each node's strongest neighbours under the mean, from among those that share an item with it.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use simavg_metric::precision::Real;
use simavg_network::{Negatives, Neighbours, Network, Selector};
use simavg_similarity::Row;

use super::NearTies;
use super::candidates::{Candidate, Candidates, best_first};
use super::correction::Corrected;
use crate::notes::Note;
use crate::planning::choices::Choices;
use crate::routes::sparse::{Classes, Effort, Tally, by_blocks};
use crate::routes::tall::{prefetch, two_products};
use crate::{Error, Progress};

/// Entries below this share of the largest diagonal entry are rounding noise.
const NOISE: f64 = 1e-12;

const ROOM_FOR_ROUNDING: f64 = 1.001;

/// The network, and notes on what was cut short.
pub(super) fn select<T: Real>(
    choices: &Choices,
    mean: &Corrected<'_, T>,
    near_ties: Option<&NearTies>,
    progress: &dyn Progress,
) -> Result<(Network, Negatives, Vec<Note<'static>>), Error> {
    let n = mean.basis.nodes();
    let search = Search::new(mean, choices);
    let largest =
        if mean.is_normalized { 1.0 } else { mean.linear_diagonal.iter().copied().fold(0.0, f64::max) };
    let selector = Selector::new(choices.top_k, NOISE * largest)
        .with_near_ties(near_ties.map_or(0.0, |_| NearTies::SHARE));
    let blocks = by_blocks(n, "network", progress, |nodes| {
        let mut buffers = Buffers {
            selector: selector.clone(),
            row: Tally::new(n),
            spare: Row::new(n),
            candidates: Candidates::new(search.effort.columns),
            scores: Scores::default(),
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
    /// So many candidates are scored in any case. After those, each stage doubles their number, until one finds
    /// no neighbour.
    sure: usize,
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
    scores: Scores,
}

#[derive(Default)]
struct Scores {
    /// Columns with their entries in the mean, and those that have only their linear ones so far.
    of_stage: Vec<(usize, f64)>,
    unsettled: Vec<(usize, f64)>,
    /// The largest entries of the earlier stages.
    strongest: Vec<f64>,
}

impl Scores {
    /// The `k`-th largest entry of all stages, or 0 while there are fewer.
    fn weakest_kept(&mut self, k: usize) -> f64 {
        self.strongest.extend(self.of_stage.iter().map(|&(_, score)| score));
        if self.strongest.len() < k {
            return 0.0;
        }
        self.strongest.select_nth_unstable_by(k - 1, |a, b| b.total_cmp(a));
        self.strongest.truncate(k);
        self.strongest[k - 1]
    }
}

impl<'a, T: Real> Search<'a, T> {
    fn new(mean: &'a Corrected<'a, T>, choices: &Choices) -> Self {
        let n = mean.basis.nodes();
        let counted = || mean.layers.iter().zip(&mean.weights).filter(|&(_, &weight)| weight > 0.0);
        let budget = choices.budget;
        let linear_scales = mean.linear_scales();
        let is_uneven = linear_scales.iter().any(|scale| (scale / linear_scales[0] - 1.0).abs() > NOISE);
        let length = |column: &[T]| ((two_products([column; 4]) / 2.0).sqrt() * ROOM_FOR_ROUNDING) as f32;
        let of_node = |node: usize| [&mean.basis, &mean.change].map(|block| length(block.column(node)));
        Self {
            mean,
            effort: Effort {
                visits: budget.visits / counted().count(),
                holders: budget.holders,
                columns: budget.candidates,
            },
            top_k: choices.top_k.unwrap_or(n).max(1),
            sure: budget.sure_candidates,
            classes: counted().filter_map(|(layer, &weight)| Some((layer.classes()?, weight))).collect(),
            lengths: (0..n).into_par_iter().map(of_node).collect(),
            uneven_scales: if is_uneven { Some(linear_scales) } else { None },
            scales: mean.scales(),
            ceiling: if mean.is_normalized { 1.0 } else { f64::INFINITY },
            hurried: AtomicUsize::new(0),
            overcorrected: (0..n).filter(|&node| !mean.scale_for(mean.diagonal(node)).is_finite()).count(),
        }
    }

    fn neighbours(&self, node: usize, near_ties: Option<&NearTies>, buffers: &mut Buffers) -> Neighbours {
        let Buffers { selector, row, spare, candidates, scores } = buffers;
        let mut unfinished = Vec::new();
        for (layer, &weight) in
            self.mean.layers.iter().zip(&self.mean.weights).filter(|&(_, weight)| *weight > 0.0)
        {
            let skipped = layer.add_row(node, weight, self.effort, row, spare);
            if !skipped.is_empty() {
                unfinished.push((layer, skipped));
            }
        }
        if !unfinished.is_empty() {
            self.hurried.fetch_add(1, Ordering::Relaxed);
        }
        // With uneven scales, the largest entries are not the strongest candidates.
        let bar = if self.uneven_scales.is_none() {
            row.bar_of_largest(self.effort.columns.saturating_add(1))
        } else {
            None
        };
        candidates.begin(node, bar);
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
        let candidates = candidates.best();
        let mut scored = 0;
        let mut bar = 0.0;
        scores.strongest.clear();
        while scored < candidates.len() {
            let end = if scored == 0 { self.top_k } else { self.sure.max(2 * scored) }.min(candidates.len());
            let stage = best_first(&mut candidates[scored..], end - scored);
            for Candidate { other, linear, .. } in stage.iter_mut() {
                *linear +=
                    unfinished.iter().map(|(layer, skipped)| layer.remainder(skipped, *other)).sum::<f64>();
            }
            self.score(node, stage, bar, scores);
            selector.offer_all(node, scores.of_stage.iter().copied());
            let is_barren = scores.of_stage.iter().all(|&(_, score)| score < bar);
            if is_barren && scored >= self.sure && near_ties.is_some() {
                break;
            }
            // An exact mean has every candidate scored.
            bar = near_ties.map_or(0.0, |_| (1.0 - NearTies::SHARE) * scores.weakest_kept(self.top_k));
            scored = end;
        }
        let Some(near_ties) = near_ties else { return selector.finish(node) };
        selector.finish_by(node, |others| {
            let mut places: Vec<(usize, usize)> = others.iter().copied().zip(0..).collect();
            places.sort_unstable();
            let mut linear = vec![0.0; others.len()];
            for it in &candidates[..scored] {
                if let Ok(at) = places.binary_search_by_key(&it.other, |&(other, _)| other) {
                    let (_, place) = places[at];
                    linear[place] = it.linear * near_ties.scales[it.other];
                }
            }
            linear
        })
    }

    /// Scores some candidates under the mean. Reading a node's columns costs the most, so that is spared where no
    /// correction could take an entry up to `bar`, or below 0.
    fn score(&self, node: usize, candidates: &[Candidate], bar: f64, scores: &mut Scores) {
        /// Memory answers in the time that so many candidates take.
        const AHEAD: usize = 2;
        let Scores { of_stage, unsettled, .. } = scores;
        let scaled =
            |other: usize, entry: f64| (entry * (self.scales[node] * self.scales[other])).min(self.ceiling);
        let [q, p] = self.lengths[node].map(f64::from);
        let columns = [&self.mean.basis, &self.mean.change];
        of_stage.clear();
        unsettled.clear();
        for &Candidate { other, linear, .. } in candidates {
            let [other_q, other_p] = self.lengths[other].map(f64::from);
            let bound = p * other_q + q * other_p;
            if (f64::MIN_POSITIVE..linear).contains(&bound) && scaled(other, linear + bound) < bar {
                of_stage.push((other, scaled(other, linear)));
            } else {
                unsettled.push((other, linear));
            }
        }
        for (at, &(other, linear)) in unsettled.iter().enumerate() {
            if let Some(&(later, _)) = unsettled.get(at + AHEAD) {
                for block in &columns {
                    prefetch(block.column(later));
                }
            }
            of_stage.push((other, scaled(other, linear + self.mean.correction(node, other))));
        }
    }

    fn notes(self) -> Vec<Note<'static>> {
        let hurried = self.hurried.into_inner();
        let mut notes = Vec::new();
        if hurried > 0 {
            notes.push(Note::CommonItems { nodes: hurried });
        }
        if self.overcorrected > 0 {
            notes.push(Note::Overcorrected { nodes: self.overcorrected });
        }
        notes
    }
}
