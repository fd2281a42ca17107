//! The order in which nodes get their labels, so that each community has its share of them.

use std::collections::{BTreeMap, VecDeque};

use super::placement::Dot;

/// A community with this share is sizeable, and gets a label even if that must stand off.
const SIZEABLE: f64 = 0.03;

#[derive(Default)]
struct Community {
    /// The mean of its shares of the nodes and of their area.
    share: f64,
    labels: usize,
    /// The places of its nodes that have not been tried, the largest first. Labels that had to be cut come last.
    waiting: VecDeque<usize>,
}

pub(super) struct Turns {
    largest: VecDeque<usize>,
    communities: BTreeMap<usize, Community>,
}

impl Turns {
    /// So many of the largest nodes come before all others.
    pub(super) fn new(dots: &[Dot], largest: usize) -> Self {
        let mut order: Vec<usize> = (0..dots.len()).collect();
        order.sort_by_key(|&place| {
            (dots[place].rank >= largest && dots[place].short.contains('…'), dots[place].rank)
        });
        let area: f64 = dots.iter().map(|dot| dot.radius.powi(2)).sum();
        let mut this = Self { largest: VecDeque::new(), communities: BTreeMap::new() };
        for place in order {
            let dot = &dots[place];
            let community = this.communities.entry(dot.community).or_default();
            community.share += (dot.radius.powi(2) / area).midpoint(1.0 / dots.len() as f64);
            let queue = if dot.rank < largest { &mut this.largest } else { &mut community.waiting };
            queue.push_back(place);
        }
        this
    }

    /// The turn is that of the community that is furthest behind its share, as in Sainte-Laguë's method for seats.
    pub(super) fn next_node(&mut self) -> Option<usize> {
        // In single precision, which leaves no difference that is only rounding.
        let load = |community: &Community| ((community.labels as f64 + 0.5) / community.share) as f32;
        self.largest.pop_front().or_else(|| {
            let open = self.communities.values_mut().filter(|community| !community.waiting.is_empty());
            open.min_by(|a, b| load(a).total_cmp(&load(b)))?.waiting.pop_front()
        })
    }

    pub(super) fn is_first_of_sizeable(&self, dot: &Dot) -> bool {
        let community = &self.communities[&dot.community];
        community.labels == 0 && community.share >= SIZEABLE
    }

    pub(super) fn count_label(&mut self, dot: &Dot) {
        self.communities.entry(dot.community).or_default().labels += 1;
    }
}
