//! A layer without groups, in which nodes and items keep their counts.

use crate::{Incidence, Layer};

/// The trades that a row takes part in, on average. After that, next to nothing is left of the groups.
const TRADES_PER_ROW: usize = 20;
/// Nodes with counts trade only with those that are this near in the order of depth: a share of all, but at least a few.
const NEAR_SHARE: f64 = 0.02;
const FEWEST_NEAR: usize = 3;

/// Items with their values.
type Row = Vec<(usize, f64)>;

/// Gives a random number below its argument.
pub(crate) type Draw<'a> = &'a mut dyn FnMut(usize) -> usize;

/// The curveball trades of Strona et al. (Nature Communications 5, 2014): two rows deal out anew the items
/// that only one of them has. An item takes its value along.
struct Market {
    rows: Vec<Row>,
    /// The rows that have an item.
    traders: Vec<usize>,
    holders: Vec<u8>,
    pool: Row,
}

impl Market {
    fn of(links: &Incidence) -> Self {
        let rows: Vec<Row> = (0..links.rows()).map(|row| links.row(row).collect()).collect();
        let traders = (0..rows.len()).filter(|&row| !rows[row].is_empty()).collect();
        Self { rows, traders, holders: vec![0; links.columns()], pool: Vec::new() }
    }

    fn trades(&self) -> usize {
        TRADES_PER_ROW * self.traders.len() / 2
    }

    fn trade(&mut self, pair: [usize; 2], draw: Draw<'_>) {
        let Self { rows, holders, pool, .. } = self;
        let Ok(mut pair) = rows.get_disjoint_mut(pair) else { return };
        for &(item, _) in pair.iter().flat_map(|row| row.iter()) {
            holders[item] += 1;
        }
        let lengths = [pair[0].len(), pair[1].len()];
        for row in &mut pair {
            pool.extend(row.extract_if(.., |&mut (item, _)| holders[item] == 1));
        }
        for (row, length) in pair.into_iter().zip(lengths) {
            while row.len() < length {
                row.push(pool.swap_remove(draw(pool.len()) % pool.len()));
            }
            for &(item, _) in row.iter() {
                holders[item] = 0;
            }
        }
    }

    /// Each item that both rows have goes to the other with its value, or stays, by the toss of a coin.
    fn exchange_values(&mut self, pair: [usize; 2], places: &mut [Option<usize>], draw: Draw<'_>) {
        let Ok([first, second]) = self.rows.get_disjoint_mut(pair) else { return };
        for (place, &(item, _)) in first.iter().enumerate() {
            places[item] = Some(place);
        }
        for entry in second.iter_mut() {
            let (item, _) = *entry;
            if let Some(place) = places[item]
                && draw(2) % 2 == 1
            {
                std::mem::swap(&mut first[place], entry);
            }
        }
        for &(item, _) in first.iter() {
            places[item] = None;
        }
    }

    fn close(mut self) -> Incidence {
        for row in &mut self.rows {
            row.sort_unstable_by_key(|&(item, _)| item);
        }
        Incidence::with_zeros(self.holders.len(), self.rows)
    }
}

/// Any two rows trade.
pub(crate) fn rewired(links: &Incidence, draw: Draw<'_>) -> Incidence {
    let mut market = Market::of(links);
    let count = market.traders.len();
    for _ in 0..market.trades() {
        let pair = [(); 2].map(|()| market.traders[draw(count) % count]);
        market.trade(pair, draw);
    }
    market.close()
}

/// Sparse counts with each feature's values dealt out anew. A sample that was measured more deeply has more and other
/// values, which is no sign of groups. So a node trades only with those of about its own depth.
pub(crate) fn dealt_by_depth(layer: &Layer, draw: Draw<'_>) -> Incidence {
    let mut market = Market::of(&layer.incidence);
    // Raw counts show the depth by their sum. After a transform, only the number of entries does.
    let are_counts = market.rows.iter().flatten().all(|(_, value)| value.fract() == 0.0);
    let depth = |row: &Row| {
        let total: f64 = row.iter().map(|(_, value)| value).sum();
        if are_counts { total } else { row.len() as f64 }
    };
    let depths: Vec<f64> = market.rows.iter().map(depth).collect();
    // Nodes of one depth may trade freely, whatever the order of their labels.
    let lots: Vec<usize> = depths.iter().map(|_| draw(u32::MAX as usize)).collect();
    let mut by_depth = market.traders.clone();
    by_depth.sort_by(|&a, &b| depths[a].total_cmp(&depths[b]).then(lots[a].cmp(&lots[b])));
    let count = by_depth.len();
    let reach = FEWEST_NEAR.max((NEAR_SHARE * count as f64) as usize);
    let mut places = vec![None; layer.items.len()];
    for _ in 0..market.trades() {
        let own = draw(count) % count;
        let near = &by_depth[own.saturating_sub(reach)..count.min(own + reach + 1)];
        let pair = [by_depth[own], near[draw(near.len()) % near.len()]];
        market.trade(pair, draw);
        market.exchange_values(pair, &mut places, draw);
    }
    market.close()
}
