//! What the communities of successive periods have in common.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use serde::{Deserialize, Serialize};
use simavg::graph::{LayerKind, Multiplex};
use simavg::message::quoted;
use simavg::network::Partition;
use simavg_io::{ReadOptions, Source, read_columns};

use crate::Error;

/// What links the communities of successive periods.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum LinkedBy {
    /// The nodes that both have.
    Nodes,
    /// The items that belong to both, where nodes do not recur.
    Items,
}

/// Nodes recur if each period has at least this share of the next one's, or of its own if it has fewer.
const RECURRING_SHARE: f64 = 0.02;
/// What one node alone holds belongs to no community.
const FEWEST_HOLDERS: usize = 2;

impl LinkedBy {
    pub(super) fn of(periods: &[Vec<&str>]) -> Self {
        let recur = |pair: &[Vec<&str>]| {
            let earlier: std::collections::HashSet<_> = pair[0].iter().collect();
            pair[1].iter().filter(|node| earlier.contains(node)).count() as f64
                >= RECURRING_SHARE * pair[0].len().min(pair[1].len()) as f64
        };
        if periods.windows(2).any(recur) { Self::Nodes } else { Self::Items }
    }

    pub(super) fn as_str(self) -> &'static str {
        if self == Self::Nodes { "nodes" } else { "items" }
    }
}

/// The community, from 0, of each node or of each item with its layer. Isolated nodes are in none.
#[derive(Default)]
pub(super) struct Belonging {
    /// By layer and label. A node has no layer.
    communities: HashMap<(String, String), usize>,
}

impl Belonging {
    pub(super) fn of_nodes<'a>(nodes: impl Iterator<Item = (&'a String, usize)>, sizes: &[usize]) -> Self {
        let linked = nodes.filter(|&(_, community)| sizes.get(community).is_some_and(|&size| size > 1));
        Self {
            communities: linked
                .map(|(label, community)| ((String::new(), label.clone()), community))
                .collect(),
        }
    }

    /// An item belongs to the community that has most of its holders, if that is half of them.
    pub(super) fn of_items(multiplex: &Multiplex, partition: &Partition) -> Self {
        let mut this = Self::default();
        for layer in multiplex
            .layers()
            .iter()
            .filter(|layer| matches!(layer.kind(), LayerKind::OneMode | LayerKind::TwoMode))
        {
            let by_item = layer.incidence().transposed();
            for (item, label) in layer.items().iter().enumerate() {
                let mut holders: Vec<usize> =
                    by_item.row(item).map(|(node, _)| partition.labels()[node]).collect();
                holders.sort_unstable();
                let most = holders.chunk_by(|a, b| a == b).max_by_key(|same| same.len()).unwrap_or_default();
                if most.len() >= FEWEST_HOLDERS && 2 * most.len() >= holders.len() {
                    this.communities.insert((layer.name().into(), label.clone()), most[0]);
                }
            }
        }
        this
    }

    /// A folder has only the typical items. One that several communities list goes to that with most holders.
    pub(super) fn of_typical_items(folder: &Path) -> Result<Self, Error> {
        let path = folder.join("typical-items.csv");
        let mut rows = Vec::new();
        for [community, layer, item, inside] in read_columns(
            &Source::file(&path),
            &ReadOptions::default(),
            ["community", "layer", "item", "inside"],
        )? {
            rows.push((from_one(&inside, &path)?, (layer, item), from_one(&community, &path)?));
        }
        rows.sort_unstable();
        Ok(Self { communities: rows.into_iter().map(|(_, item, community)| (item, community)).collect() })
    }

    /// How many nodes or items belong to each of so many communities.
    pub(super) fn counts(&self, communities: usize) -> Vec<usize> {
        let mut counts = vec![0; communities];
        for &community in self.communities.values().filter(|&&community| community < communities) {
            counts[community] += 1;
        }
        counts
    }

    /// An earlier and a later community, with how much they share. In order.
    pub(super) fn shared_with(&self, later: &Self) -> Vec<(usize, usize, usize)> {
        let mut counts = BTreeMap::new();
        for (key, &from) in &self.communities {
            if let Some(&to) = later.communities.get(key) {
                *counts.entry((from, to)).or_insert(0) += 1;
            }
        }
        counts.into_iter().map(|((from, to), shared)| (from, to, shared)).collect()
    }
}

/// Each node of a result folder, with its community from 0.
pub(super) fn read_nodes(folder: &Path) -> Result<Vec<(String, usize)>, Error> {
    let path = folder.join("nodes.csv");
    let rows = read_columns(&Source::file(&path), &ReadOptions::default(), ["Id", "community"])?;
    rows.into_iter().map(|[label, community]| Ok((label, from_one(&community, &path)?))).collect()
}

/// The place from 0 of a number from 1.
fn from_one(text: &str, file: &Path) -> Result<usize, Error> {
    let place = text.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
    place.ok_or_else(|| {
        Error::Setting(format!(
            "{}: {} is no number from 1; write this folder again with aggregate",
            file.display(),
            quoted(text)
        ))
    })
}
