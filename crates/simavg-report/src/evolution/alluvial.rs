//! A column of communities for each period, with ribbons for what they pass on.
//!
//! Ribbons run only between the columns. A name stands in its block, or above one that is too low for it.

use askama::Template;

use super::data::{Flow, Period};
use crate::colours::{GREY, colour, is_dark};
use crate::figure::{FONT, WIDTH};
use crate::names::PARTS_OF_NAME;
use crate::text::{label, shortened, width, wrapped};

pub(super) const MOST_COMMUNITIES: usize = 14;
const PADDING: f64 = 12.0;
const TOP: f64 = 44.0;
const GAP: f64 = 10.0;
const LINE: f64 = 1.2 * FONT;
/// The height of the blocks of the largest period, together.
const TALLEST: f64 = 520.0;
/// The blocks take this share of the way from one column to the next, within these widths.
const BLOCK_SHARE: f64 = 0.68;
const BLOCK_WIDTHS: [f64; 2] = [180.0, 280.0];
/// More periods than fit with ribbons of this length make the figure wider.
const SHORTEST_RIBBON: f64 = 60.0;
/// Between a name and the side of its block.
const INSET: f64 = 6.0;
/// Each name has room for this many lines, so that the report can put a longer one there.
const FEWEST_LINES: usize = 2;
const DARK: &str = "#1c2127";

struct Block {
    community: usize,
    corner: [f64; 2],
    width: f64,
    height: f64,
    /// How many it has of what the flows count.
    whole: usize,
    colour: String,
    title: String,
    lines: Vec<String>,
    has_name_inside: bool,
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

    /// The height that its name may take.
    fn room(&self) -> f64 {
        if self.has_name_inside { self.height } else { self.lines.len().max(FEWEST_LINES) as f64 * LINE }
    }

    fn baseline(&self, line: &usize) -> f64 {
        let text = self.lines.len() as f64 * LINE;
        let top = if self.has_name_inside { self.middle() - text / 2.0 } else { self.corner[1] - text };
        top + (*line as f64 + 0.5) * LINE + 0.35 * FONT
    }

    fn text_colour(&self) -> &'static str {
        if self.has_name_inside && is_dark(&self.colour) { "#fff" } else { DARK }
    }
}

fn shown(period: &Period) -> usize {
    period.sizes.partition_point(|&size| size > 1).min(MOST_COMMUNITIES)
}

impl Alluvial {
    pub(super) fn new(periods: &[Period], flows: &[Flow], what: &str) -> Self {
        let gaps = periods.len().saturating_sub(1) as f64;
        let room = WIDTH - 2.0 * PADDING;
        let block_width = (BLOCK_SHARE * room / (gaps + BLOCK_SHARE)).clamp(BLOCK_WIDTHS[0], BLOCK_WIDTHS[1]);
        let step = ((room - block_width) / gaps.max(1.0)).max(block_width + SHORTEST_RIBBON);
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
                block_width,
            ));
        }
        let extent = |blocks: &[Block]| blocks.last().map_or(TOP, |last| last.corner[1] + last.height);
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
        let total = WIDTH.max(2.0 * PADDING + step * gaps + block_width);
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

fn column(period: &Period, order: &[usize], left: f64, per_node: f64, block_width: f64) -> Vec<Block> {
    let ems = (block_width - 2.0 * INSET) / FONT;
    let mut top = TOP;
    let mut blocks = Vec::new();
    for &community in order {
        let nodes = period.sizes[community];
        let name = label(period.names.get(community).map_or("", String::as_str));
        let height = (nodes as f64 * per_node).max(2.0);
        let mut parts = name.split(PARTS_OF_NAME);
        let mut lines =
            wrapped(&format!("{}. {} ({nodes})", community + 1, parts.next().unwrap_or_default()), ems);
        let lines_inside = (height / LINE) as usize;
        let has_name_inside = lines_inside >= lines.len().max(FEWEST_LINES);
        let spare_lines = lines_inside.max(FEWEST_LINES).saturating_sub(lines.len());
        lines.extend(parts.filter(|part| width(part) <= ems).take(spare_lines).map(String::from));
        let mut block = Block {
            community,
            corner: [left, top],
            width: block_width,
            height,
            whole: period.items.get(community).copied().unwrap_or(nodes),
            colour: colour(&period.colours, community, nodes).unwrap_or(GREY.into()),
            title: format!("{}. {name}: {nodes} nodes", community + 1),
            lines,
            has_name_inside,
        };
        if !has_name_inside {
            block.corner[1] += block.room();
        }
        top = block.corner[1] + height + GAP;
        blocks.push(block);
    }
    blocks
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
        let left = from.corner[0] + from.width;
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
