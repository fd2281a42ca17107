//! Chooses labels that do not collide, and that each plainly belong to one node.

use super::turns::Turns;
use super::{FONT, WIDTH};
use crate::text::width;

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

/// The largest nodes get their label even if it must stand off, at the end of a line.
const ALWAYS_LABELLED: usize = 10;
const FARTHEST_RING: usize = 11;
const LARGEST_FONT: f64 = 21.0;
const LINE: f64 = 1.25;
/// In ems.
const GAP_TO_NODE: f64 = 0.2;
/// Labels stop once they cover this share of the map, or a smaller one if the nodes are many or the map is small.
const COVERED_SHARE: f64 = 0.3;
const CROWD: usize = 500;
const COVERED_IN_CROWD: f64 = 0.17;
/// A label keeps this many ems from each rival of its node: one that is labelled too, or is large and has this share of
/// its radius. A large node has this many times the radius of the smallest.
const CLEARANCE: f64 = 0.4;
const RIVAL_SHARE: f64 = 0.6;
const LARGE: f64 = 1.8;
const DIRECTIONS: [[f64; 2]; 8] =
    [[0.0, -1.0], [0.0, 1.0], [1.0, 0.0], [-1.0, 0.0], [0.7, -0.7], [-0.7, -0.7], [0.7, 0.7], [-0.7, 0.7]];

#[derive(Clone)]
pub(crate) struct Label {
    pub(crate) area: Area,
    pub(crate) font: f64,
    /// The line from the rim of its node, if it stands off.
    pub(crate) pointer: Option<[[f64; 2]; 2]>,
    /// -1 to the left of its node, 1 to the right, and else 0.
    side: f64,
}

impl Label {
    /// The width of a text is only estimated, so it is held by the end that faces its node.
    pub(crate) fn anchor(&self) -> &'static str {
        if self.side == 0.0 {
            "middle"
        } else if self.side > 0.0 {
            "start"
        } else {
            "end"
        }
    }

    pub(crate) fn x(&self) -> f64 {
        self.area.centre[0] - self.side * (self.area.size[0] / 2.0 - GAP_TO_NODE * self.font)
    }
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

    fn is_near(&self, dot: &Dot, clearance: f64) -> bool {
        let [x, y] = [0, 1]
            .map(|axis| ((dot.centre[axis] - self.centre[axis]).abs() - self.size[axis] / 2.0).max(0.0));
        x.hypot(y) < dot.radius + clearance
    }
}

/// The labels so far.
struct Page<'a> {
    dots: &'a [Dot],
    frame: [f64; 2],
    smallest: f64,
    placed: Vec<(usize, Label)>,
}

/// The largest nodes come first, and then the communities take turns.
pub(super) fn place(dots: &mut [Dot], frame: [f64; 2]) {
    let always = (ALWAYS_LABELLED as f64 * frame[0] / WIDTH) as usize;
    let radii = || dots.iter().map(|dot| dot.radius);
    let smallest = radii().fold(f64::MAX, f64::min);
    let largest = radii().fold(0.0, f64::max);
    let growth = if largest > 2.0 * smallest && frame[0] >= WIDTH { LARGEST_FONT - FONT } else { 0.0 };
    let mut room = frame[0]
        * frame[1]
        * if dots.len() > CROWD || frame[0] < WIDTH { COVERED_IN_CROWD } else { COVERED_SHARE };
    let mut page = Page { dots, frame, smallest, placed: Vec::new() };
    let mut turns = Turns::new(dots, always);
    while let Some(place) = turns.next_node() {
        let font = (FONT + growth * (dots[place].radius / largest).powi(2)).round();
        let insists = dots[place].rank < always || turns.is_first_of_sizeable(&dots[place]);
        if let Some(label) = page.best_label(place, font, if insists { FARTHEST_RING } else { 0 }) {
            room -= label.area.size[0] * label.area.size[1];
            page.placed.push((place, label));
            turns.count_label(&dots[place]);
        }
        if room < 0.0 && page.placed.len() >= always {
            break;
        }
    }
    for (place, label) in page.placed {
        dots[place].label = Some(label);
    }
}

impl Page<'_> {
    /// Of the free places at a node, the one that hides least of the others. It may stand off by up to `rings` ems.
    fn best_label(&self, place: usize, font: f64, rings: usize) -> Option<Label> {
        let Self { dots, frame, .. } = *self;
        let dot = &dots[place];
        // A node at another's label could be taken for its owner.
        let is_at_other_label = self.placed.iter().any(|(_, its)| its.area.is_near(dot, CLEARANCE * FONT));
        if is_at_other_label && rings == 0 {
            return None;
        }
        let size = [width(&dot.short) * font, LINE * font];
        let beside = |direction: &[f64; 2], gap: f64| {
            let at = |gap: f64| [0, 1].map(|axis| dot.centre[axis] + direction[axis] * (dot.radius + gap));
            let sides = direction.map(|part| if part == 0.0 { 0.0 } else { part.signum() });
            let mut centre = [0, 1].map(|axis| at(gap)[axis] + sides[axis] * size[axis] / 2.0);
            if direction[0] == 0.0 {
                centre[0] = centre[0].min(frame[0] - size[0] / 2.0).max(size[0] / 2.0);
            }
            let pointer = if gap > 0.0 { Some([at(0.0), at(gap)]) } else { None };
            Label { area: Area { centre, size }, font, pointer, side: sides[0] }
        };
        let hidden = |label: &Label| {
            let covered = dots
                .iter()
                .filter(|other| other.rank != dot.rank && label.area.meets(other.centre, [other.radius; 2]));
            covered.map(|other| other.radius.powi(2)).sum::<f64>()
        };
        // A label on its node cannot be taken for a neighbour's.
        let centre = [dot.centre[0].min(frame[0] - size[0] / 2.0).max(size[0] / 2.0), dot.centre[1]];
        let on_top = Label { area: Area { centre, size }, font, pointer: None, side: 0.0 };
        if dot.radius > 0.8 * font && self.is_free(&on_top, dot) {
            return Some(on_top);
        }
        (0..=rings).find_map(|ring| {
            let around = DIRECTIONS[..if ring > 0 { 8 } else { 4 }]
                .iter()
                .map(|direction| beside(direction, ring as f64 * font));
            let free = around.filter(|label| self.is_free(label, dot)).zip(0..);
            let cost =
                |(label, order): &(Label, u8)| hidden(label) + f64::from(*order) * 0.15 * dot.radius.powi(2);
            free.min_by(|a, b| cost(a).total_cmp(&cost(b))).map(|(label, _)| label)
        })
    }

    fn is_free(&self, label: &Label, owner: &Dot) -> bool {
        let area = &label.area;
        let is_inside = (0..2).all(|axis| {
            (area.centre[axis] - self.frame[axis] / 2.0).abs()
                <= (self.frame[axis] - area.size[axis]) / 2.0 + 0.01
        });
        let is_near = |other: &Dot| other.rank != owner.rank && area.is_near(other, CLEARANCE * FONT);
        let least_rival = (RIVAL_SHARE * owner.radius).max(LARGE * self.smallest);
        let is_rival = |other: &&Dot| other.radius >= least_rival;
        is_inside
            && self.placed.iter().all(|(other, its)| {
                !area.meets(its.area.centre, its.area.size) && !is_near(&self.dots[*other])
            })
            && !self.dots.iter().filter(is_rival).any(is_near)
    }
}
