//! A column of communities for each period, with ribbons for what they pass on.

use askama::Template;

use super::data::{Flow, Period};
use crate::colours::{GREY, colour};
use crate::figure::{FONT, WIDTH};
use crate::names::PARTS_OF_NAME;
use crate::text::{label, shortened, width, wrapped};

const MOST_COMMUNITIES: usize = 14;
const BLOCK: f64 = 16.0;
const PADDING: f64 = 12.0;
const TOP: f64 = 44.0;
const GAP: f64 = 10.0;
const LINE: f64 = 1.2 * FONT;
/// The height of the blocks of the largest period, together.
const TALLEST: f64 = 520.0;
/// More periods than fit at this width make the figure wider.
const NARROWEST_COLUMN: f64 = 160.0;

struct Block {
    community: usize,
    corner: [f64; 2],
    height: f64,
    /// How many it has of what the flows count.
    whole: usize,
    colour: String,
    title: String,
    lines: Vec<String>,
}

struct Ribbon {
    path: String,
    colour: String,
    title: String,
}

#[derive(Template)]
#[template(path = "alluvial.svg")]
pub(super) struct Alluvial {
    size: [f64; 2],
    headings: Vec<(f64, String)>,
    columns: Vec<Vec<Block>>,
    ribbons: Vec<Ribbon>,
    /// Each line with its height.
    remarks: Vec<(f64, String)>,
}

impl Block {
    fn middle(&self) -> f64 {
        self.corner[1] + self.height / 2.0
    }

    fn baseline(&self, line: &usize) -> f64 {
        self.middle() + (*line as f64 - (self.lines.len() as f64 - 1.0) / 2.0) * LINE + 0.35 * FONT
    }
}

fn shown(period: &Period) -> usize {
    period.sizes.partition_point(|&size| size > 1).min(MOST_COMMUNITIES)
}

impl Alluvial {
    pub(super) fn new(periods: &[Period], flows: &[Flow], what: &str) -> Self {
        let step = ((WIDTH - PADDING) / periods.len().max(1) as f64).max(NARROWEST_COLUMN);
        let most = periods
            .iter()
            .map(|period| period.sizes[..shown(period)].iter().sum::<usize>())
            .max()
            .unwrap_or(0);
        let is_shown = |flow: &&Flow| {
            periods
                .get(flow.period..flow.period + 2)
                .is_some_and(|pair| flow.from < shown(&pair[0]) && flow.to < shown(&pair[1]))
        };
        let after = |period: usize| {
            flows.iter().filter(is_shown).filter(|flow| flow.period == period).copied().collect::<Vec<_>>()
        };
        let mut columns: Vec<Vec<Block>> = Vec::new();
        for (place, period) in periods.iter().enumerate() {
            let mut order: Vec<usize> = (0..shown(period)).collect();
            if let Some(earlier) = columns.last() {
                let arriving = after(place - 1);
                order.sort_by(|&a, &b| {
                    origin(a, earlier, &arriving).total_cmp(&origin(b, earlier, &arriving))
                });
            }
            columns.push(column(
                period,
                &order,
                PADDING + place as f64 * step,
                TALLEST / most.max(1) as f64,
                step,
            ));
        }
        let extent = |blocks: &[Block]| {
            blocks
                .last()
                .map_or(TOP, |last| last.middle() + last.height.max(last.lines.len() as f64 * LINE) / 2.0)
        };
        let bottom = columns.iter().map(|blocks| extent(blocks)).fold(TOP, f64::max);
        for blocks in &mut columns {
            let shift = (bottom - extent(blocks)) / 2.0;
            for block in blocks.iter_mut() {
                block.corner[1] += shift;
            }
        }
        let ribbons = columns
            .windows(2)
            .enumerate()
            .flat_map(|(period, pair)| ribbons(pair, &after(period), what))
            .collect();
        let total = PADDING + step * periods.len() as f64;
        let remarks = format!(
            "A block's height shows its number of nodes, given in brackets. A ribbon covers the share of its {what} that it has in \
             common with a community of the next or the previous period, and the rest of the block is left empty. Communities \
             past the {MOST_COMMUNITIES} largest are not drawn, nor are their ribbons."
        );
        let remarks: Vec<_> = (2..)
            .map(|row| bottom + f64::from(row) * LINE)
            .zip(wrapped(&remarks, (total - 2.0 * PADDING) / FONT))
            .collect();
        let heading = |(place, period): (usize, &Period)| {
            (PADDING + place as f64 * step, shortened(&period.name, (step / 12.0) as usize))
        };
        let height = remarks.last().map_or(bottom, |last| last.0) + PADDING;
        Self {
            size: [total, height],
            headings: periods.iter().enumerate().map(heading).collect(),
            columns,
            ribbons,
            remarks,
        }
    }
}

/// The height that a community mostly comes from. A new one goes to the bottom.
fn origin(community: usize, earlier: &[Block], flows: &[Flow]) -> f64 {
    let mut sum = 0.0;
    let mut total = 0.0;
    for flow in flows.iter().filter(|flow| flow.to == community) {
        let weight = (flow.shared as f64).powi(2);
        sum += weight * block(earlier, flow.from).map_or(0.0, Block::middle);
        total += weight;
    }
    if total > 0.0 { sum / total } else { f64::MAX }
}

fn block(column: &[Block], community: usize) -> Option<&Block> {
    column.iter().find(|block| block.community == community)
}

fn column(period: &Period, order: &[usize], left: f64, per_node: f64, step: f64) -> Vec<Block> {
    let ems = (step - BLOCK - 2.0 * PADDING) / FONT;
    let mut top = TOP;
    let block = |&community: &usize| {
        let nodes = period.sizes[community];
        let name = label(period.names.get(community).map_or("", String::as_str));
        let height = (nodes as f64 * per_node).max(2.0);
        let mut parts = name.split(PARTS_OF_NAME);
        let mut lines =
            wrapped(&format!("{}. {} ({nodes})", community + 1, parts.next().unwrap_or_default()), ems);
        let room = ((height + GAP) / LINE) as usize;
        lines.extend(
            parts.filter(|part| width(part) <= ems).take(room.saturating_sub(lines.len())).map(String::from),
        );
        let slot = height.max(lines.len() as f64 * LINE - GAP / 2.0);
        let corner = [left, top + (slot - height) / 2.0];
        top += slot + GAP;
        let colour = colour(&period.colours, community, nodes).unwrap_or(GREY.into());
        Block {
            community,
            corner,
            height,
            whole: period.items.get(community).copied().unwrap_or(nodes),
            colour,
            title: format!("{}. {name}: {nodes} nodes", community + 1),
            lines,
        }
    };
    order.iter().map(block).collect()
}

fn ribbons(pair: &[Vec<Block>], flows: &[Flow], what: &str) -> Vec<Ribbon> {
    let ends: Vec<(&Flow, [&Block; 2])> = flows
        .iter()
        .filter_map(|flow| Some((flow, [block(&pair[0], flow.from)?, block(&pair[1], flow.to)?])))
        .collect();
    // At each end, ribbons lie in the order of their other ends, around the middle of the block.
    let top_and_bottom = |side: usize, (flow, blocks): &(&Flow, [&Block; 2])| {
        let own = blocks[side];
        let mut total = 0;
        let mut above = 0;
        for (sibling, others) in ends.iter().filter(|(_, others)| others[side].community == own.community) {
            total += sibling.shared;
            if others[1 - side].middle() < blocks[1 - side].middle() {
                above += sibling.shared;
            }
        }
        let unit = own.height / own.whole.max(total).max(1) as f64;
        let top = own.middle() + unit * (above as f64 - total as f64 / 2.0);
        (top, top + unit * flow.shared as f64)
    };
    let ribbon = |end: &(&Flow, [&Block; 2])| {
        let (flow, [from, to]) = end;
        let (start, low_start) = top_and_bottom(0, end);
        let (finish, low_finish) = top_and_bottom(1, end);
        let left = from.corner[0] + BLOCK;
        let right = to.corner[0];
        let half = (left + right) / 2.0;
        Ribbon {
            path: format!(
                "M{left:.1} {start:.2}C{half:.1} {start:.2} {half:.1} {finish:.2} {right:.1} {finish:.2}V{low_finish:.2}\
                 C{half:.1} {low_finish:.2} {half:.1} {low_start:.2} {left:.1} {low_start:.2}Z"
            ),
            colour: from.colour.clone(),
            title: format!("{} to {}: {} {what}", flow.from + 1, flow.to + 1, flow.shared),
        }
    };
    ends.iter().map(ribbon).collect()
}
