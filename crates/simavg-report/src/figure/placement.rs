//! Chooses labels that do not collide, from the largest node down.

use std::collections::HashSet;

use super::{FONT, WIDTH};

#[derive(Clone)]
pub(crate) struct Dot {
    pub(super) centre: [f64; 2],
    pub(super) radius: f64,
    pub(super) short: String,
    pub(super) community: usize,
    /// Its place among the drawn nodes, from the largest down.
    pub(super) rank: usize,
    pub(super) label: Option<Label>,
    pub(super) title: String,
    pub(super) colour: String,
}

use crate::text::width;

/// The largest nodes get their label even if it must stand off, at the end of a line.
const ALWAYS_LABELLED: usize = 10;
const LARGEST_FONT: f64 = 21.0;
const LINE: f64 = 1.25;
/// Labels stop once they cover this share of the map, or a smaller one if the nodes are many or the map is small.
const COVERED_SHARE: f64 = 0.3;
const CROWD: usize = 500;
const COVERED_IN_CROWD: f64 = 0.17;
const DIRECTIONS: [[f64; 2]; 8] =
    [[0.0, -1.0], [0.0, 1.0], [1.0, 0.0], [-1.0, 0.0], [0.7, -0.7], [-0.7, -0.7], [0.7, 0.7], [-0.7, 0.7]];

#[derive(Clone)]
pub(crate) struct Label {
    pub(crate) area: Area,
    pub(crate) font: f64,
    /// Where the line from its node ends, if it stands off.
    pub(crate) pointer: Option<[f64; 2]>,
}

#[derive(Clone, Copy)]
pub(crate) struct Area {
    pub(crate) centre: [f64; 2],
    size: [f64; 2],
}

impl Area {
    fn meets(&self, centre: [f64; 2], size: [f64; 2]) -> bool {
        (0..2).all(|axis| 2.0 * (self.centre[axis] - centre[axis]).abs() < self.size[axis] + size[axis])
    }
}

pub(super) fn place(dots: &mut [Dot], frame: [f64; 2]) {
    let mut order: Vec<usize> = (0..dots.len()).collect();
    order.sort_by_key(|&place| dots[place].rank);
    let always = (ALWAYS_LABELLED as f64 * frame[0] / WIDTH) as usize;
    // After the largest, each community gets a turn. Labels that had to be cut come last.
    let mut seen = HashSet::new();
    let leads: HashSet<usize> = order
        .iter()
        .copied()
        .filter(|&place| seen.len() < 2 * always && seen.insert(dots[place].community))
        .collect();
    order.sort_by_key(|place| {
        (
            dots[*place].rank >= always,
            dots[*place].rank >= always && dots[*place].short.contains('…'),
            dots[*place].rank >= always && !leads.contains(place),
        )
    });

    let radii = || dots.iter().map(|dot| dot.radius);
    let smallest = radii().fold(f64::MAX, f64::min);
    let largest = radii().fold(0.0, f64::max);
    let growth = if largest > 2.0 * smallest && frame[0] >= WIDTH { LARGEST_FONT - FONT } else { 0.0 };
    let mut room = frame[0]
        * frame[1]
        * if dots.len() > CROWD || frame[0] < WIDTH { COVERED_IN_CROWD } else { COVERED_SHARE };
    let mut placed: Vec<(usize, Label)> = Vec::new();
    for place in order {
        let font = (FONT + growth * (dots[place].radius / largest).powi(2)).round();
        if let Some(label) = best_label(dots, place, font, frame, &placed, always) {
            room -= label.area.size[0] * label.area.size[1];
            placed.push((place, label));
        }
        if room < 0.0 && placed.len() >= always {
            break;
        }
    }
    for (place, label) in placed {
        dots[place].label = Some(label);
    }
}

/// Of the free places at a node, the one that hides least of the others. For the first `always` nodes by rank it
/// looks farther.
fn best_label(
    dots: &[Dot],
    place: usize,
    font: f64,
    frame: [f64; 2],
    placed: &[(usize, Label)],
    always: usize,
) -> Option<Label> {
    const FARTHEST: usize = 12;
    let dot = &dots[place];
    let insists = dot.rank < always;
    let size = [width(&dot.short) * font, LINE * font];
    let beside = |direction: &[f64; 2], gap: f64| {
        let tip = [0, 1].map(|axis| dot.centre[axis] + direction[axis] * (dot.radius + gap));
        let side = |axis: usize| {
            if direction[axis] == 0.0 { 0.0 } else { direction[axis].signum() * size[axis] / 2.0 }
        };
        let mut centre = [0, 1].map(|axis| tip[axis] + side(axis));
        if direction[0] == 0.0 {
            centre[0] = centre[0].min(frame[0] - size[0] / 2.0).max(size[0] / 2.0);
        }
        Label { area: Area { centre, size }, font, pointer: if gap > 0.0 { Some(tip) } else { None } }
    };
    let is_free = |label: &Label| {
        let is_inside = (0..2).all(|axis| {
            (label.area.centre[axis] - frame[axis] / 2.0).abs() <= (frame[axis] - size[axis]) / 2.0 + 0.01
        });
        is_inside
            && placed.iter().all(|(other, its)| {
                !label.area.meets(its.area.centre, its.area.size)
                    && !label.area.meets(dots[*other].centre, [dots[*other].radius; 2])
            })
    };
    let hidden = |label: &Label| {
        let covered = dots
            .iter()
            .filter(|other| other.rank != dot.rank && label.area.meets(other.centre, [other.radius; 2]));
        covered.map(|other| other.radius.powi(2)).sum::<f64>()
    };
    // A small node that lies under another's label cannot be told from it.
    if !insists && placed.iter().any(|(_, its)| its.area.meets(dot.centre, [0.0; 2])) {
        return None;
    }
    // A label on its node cannot be taken for a neighbour's.
    let centre = [dot.centre[0].min(frame[0] - size[0] / 2.0).max(size[0] / 2.0), dot.centre[1]];
    let on_top = Label { area: Area { centre, size }, font, pointer: None };
    if dot.radius > 0.8 * font && is_free(&on_top) {
        return Some(on_top);
    }
    (0..if insists { FARTHEST } else { 1 }).find_map(|ring| {
        let around = DIRECTIONS[..if insists { 8 } else { 4 }]
            .iter()
            .map(|direction| beside(direction, ring as f64 * font));
        let free = around.filter(is_free).zip(0..);
        let cost =
            |(label, order): &(Label, u8)| hidden(label) + f64::from(*order) * 0.15 * dot.radius.powi(2);
        free.min_by(|a, b| cost(a).total_cmp(&cost(b))).map(|(label, _)| label)
    })
}
