//! A layer without groups, in which nodes and items keep their counts.

use crate::{Incidence, Layer, LayerKind};

/// The trades that a node takes part in, on average. After that, next to nothing is left of the groups.
const TRADES_PER_NODE: usize = 20;

/// The curveball trades of Strona et al. (Nature Communications 5, 2014): two nodes deal out anew the items
/// that only one of them has. An item takes its weight along.
pub(crate) fn rewired(layer: &Layer, draw: &mut dyn FnMut(usize) -> usize) -> Layer {
    if !matches!(layer.kind, LayerKind::OneMode | LayerKind::TwoMode) {
        return layer.clone();
    }
    let mut rows: Vec<Vec<(usize, f64)>> =
        (0..layer.nodes.len()).map(|node| layer.incidence.row(node).collect()).collect();
    let present: Vec<usize> = (0..rows.len()).filter(|&node| !rows[node].is_empty()).collect();
    let mut holders = vec![0u8; layer.items.len()];
    let mut pool = Vec::new();
    for _ in 0..TRADES_PER_NODE * present.len() / 2 {
        let pair = [(); 2].map(|()| present[draw(present.len()) % present.len()]);
        let Ok(mut pair) = rows.get_disjoint_mut(pair) else { continue };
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
    for row in &mut rows {
        row.sort_unstable_by_key(|&(item, _)| item);
    }
    layer.with_incidence(Incidence::from_rows(layer.items.len(), rows))
}
