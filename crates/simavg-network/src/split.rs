//! Parts communities that a search has lumped together.
//!
//! Leiden moves nodes and small clusters, so it cannot part two large groups that it joined early. In a sparse network
//! of a million nodes it joins many. A search within one community finds them again.

use rayon::prelude::*;

use crate::{Edge, Network, NetworkError, Partition};

/// A split stands if the weight between its parts is below this share of what chance gives. At 1, modularity is the same.
const CLEAR_GAIN: f64 = 0.9;

/// A community with this share of its nodes in another is a part of that.
const NEARLY_WITHIN: f64 = 0.9;

/// Edges between nodes that are numbered within their community.
pub(crate) type Edges = Vec<(usize, usize, f64)>;

/// `search` finds, for a run, the communities of so many nodes with these edges.
///
/// Groups are lumped by accident, and so differently in each run. Where the communities on which the runs differ
/// hold no lump, those on which they agree are not searched.
pub(crate) fn lumps_in_runs(
    network: &Network,
    runs: &mut [Partition],
    resolution: f64,
    search: impl Fn(usize, usize, &Edges) -> Result<Partition, NetworkError> + Sync,
) -> Result<(), NetworkError> {
    let split = |run: usize, partition: &Partition, is_settled: &[bool]| {
        lumps(network, partition, is_settled, resolution, |nodes, edges| search(run, nodes, edges))
    };
    let mut has_lumps = false;
    for run in 0..runs.len() {
        let others: Vec<Partition> = [&runs[..run], &runs[run + 1..]].concat();
        let parted = split(run, &runs[run], &matched(&runs[run], &others, Match::Same))?;
        has_lumps |= parted.count() > runs[run].count();
        runs[run] = parted;
    }
    if has_lumps {
        for run in 0..runs.len() {
            runs[run] = split(run, &runs[run], &matched(&runs[run], &runs[..run], Match::Within))?;
        }
    }
    Ok(())
}

/// How a community stands to one of another run.
#[derive(Clone, Copy)]
enum Match {
    /// It is a part of that.
    Within,
    /// Each is a part of the other.
    Same,
}

/// For each community, whether one of the other runs has such a match for it.
fn matched(partition: &Partition, others: &[Partition], wanted: Match) -> Vec<bool> {
    let mut found = vec![false; partition.count()];
    for other in others {
        for (own, theirs, shared) in partition.overlaps(other) {
            let size = match wanted {
                Match::Within => partition.sizes()[own],
                Match::Same => partition.sizes()[own].max(other.sizes()[theirs]),
            };
            found[own] |= shared as f64 >= NEARLY_WITHIN * size as f64;
        }
    }
    found
}

fn lumps(
    network: &Network,
    partition: &Partition,
    is_settled: &[bool],
    resolution: f64,
    search: impl Fn(usize, &Edges) -> Result<Partition, NetworkError> + Sync,
) -> Result<Partition, NetworkError> {
    let labels = partition.labels();
    let strengths = network.strengths();
    let total: f64 = strengths.iter().sum();
    let mut members = vec![Vec::new(); partition.count()];
    let mut places = Vec::with_capacity(labels.len());
    for (node, &community) in labels.iter().enumerate() {
        places.push(members[community].len());
        members[community].push(node);
    }

    let is_searched =
        |edge: &&Edge| labels[edge.source()] == labels[edge.target()] && !is_settled[labels[edge.source()]];
    let mut inside = vec![Edges::new(); partition.count()];
    for edge in network.edges().iter().filter(is_searched) {
        inside[labels[edge.source()]].push((places[edge.source()], places[edge.target()], edge.weight()));
    }
    let split = |(members, edges): (&Vec<usize>, Edges)| {
        if edges.is_empty() {
            return Ok(None);
        }
        let parts = search(members.len(), &edges)?;
        let mut sums = vec![0.0; parts.count()];
        for (&node, &part) in members.iter().zip(parts.labels()) {
            sums[part] += strengths[node];
        }
        let by_chance = resolution
            * (sums.iter().sum::<f64>().powi(2) - sums.iter().map(|sum| sum * sum).sum::<f64>())
            / (2.0 * total);
        let between: f64 = edges
            .iter()
            .filter(|&&(a, b, _)| parts.labels()[a] != parts.labels()[b])
            .map(|(_, _, weight)| weight)
            .sum();
        Ok(if between < CLEAR_GAIN * by_chance { Some(parts) } else { None })
    };
    let splits: Vec<Option<Partition>> =
        members.par_iter().zip(inside).map(split).collect::<Result<_, NetworkError>>()?;
    let part = |(&community, place): (&usize, usize)| {
        (community, splits[community].as_ref().map(|parts| parts.labels()[place]))
    };
    Ok(Partition::from_labels(labels.iter().zip(places).map(part)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Clustering;

    #[test]
    fn lumped_groups_are_parted_and_single_ones_stay() {
        let pairs = (0..200).flat_map(|b| (0..b).map(move |a| (a, b)));
        let linked = pairs.filter(|(a, b)| if a % 4 == b % 4 { (a + b) % 3 > 0 } else { a * b % 41 == 1 });
        let network = Network::from_edges(200, linked.map(|(a, b)| (a, b, 1.0))).unwrap();
        let search =
            |_, nodes, edges: &Edges| Clustering::default().run(&Network::from_edges(nodes, edges.clone())?);
        // Both runs have the lump of groups 0 and 1, and only the first that of 2 and 3.
        let mut runs = [[0, 0, 2, 2], [0, 0, 2, 3]]
            .map(|lumps| Partition::from_labels((0..200).map(|node| lumps[node % 4])));
        lumps_in_runs(&network, &mut runs, 1.0, search).unwrap();
        assert!(runs.iter().all(|run| *run == Partition::from_labels((0..200).map(|node| node % 4))));
    }
}
