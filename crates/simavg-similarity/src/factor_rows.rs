use simavg_graph::Incidence;

use crate::{Row, Rows};

/// The rows of `C C'`.
pub(crate) struct FactorRows {
    by_node: Incidence,
    by_item: Incidence,
    has_negatives: bool,
}

impl FactorRows {
    pub(crate) fn new(by_node: Incidence) -> Self {
        let has_negatives =
            (0..by_node.rows()).flat_map(|node| by_node.row(node)).any(|(_, weight)| weight < 0.0);
        Self { by_item: by_node.transposed(), by_node, has_negatives }
    }
}

impl Rows for FactorRows {
    fn fill(&self, node: usize, row: &mut Row) {
        // A sparse row takes an entry that has come back to 0 for a new one.
        if self.has_negatives {
            row.as_dense();
        }
        for (item, own) in self.by_node.row(node) {
            row.add(self.by_item.row(item).map(|(other, theirs)| (other, own * theirs)));
        }
    }
}
