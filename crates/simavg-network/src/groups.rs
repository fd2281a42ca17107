//! A given number of communities, by a search over the resolution.

use std::ops::ControlFlow;

use rayon::prelude::*;

use crate::communities::HIGHEST_RESOLUTION;
use crate::joins::Joins;
use crate::ties::SAME_MODULARITY;
use crate::{Clustering, Network, NetworkError, Partition, Search, Thresholds, adjusted_mutual_information};

/// Communities, and how they were found.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Grouping {
    /// The communities.
    pub partition: Partition,
    /// The resolution at which they were found.
    pub resolution: f64,
    /// How many of them count towards [`Clustering::groups`]: those outside isolated nodes and tiny components.
    pub counted: usize,
    /// How often two of the communities at that resolution were joined to reach that number.
    pub merges: usize,
    /// What each of the runs at that resolution found.
    #[cfg_attr(feature = "serde", serde(skip))]
    runs: Vec<Partition>,
}

impl Grouping {
    fn of(
        runs: Vec<Partition>,
        resolution: f64,
        count: impl Fn(&Partition) -> usize,
    ) -> Result<Self, NetworkError> {
        let partition = runs.last().cloned().ok_or_else(|| NetworkError::Failed("no run ended".into()))?;
        Ok(Self { counted: count(&partition), partition, resolution, merges: 0, runs })
    }

    /// The mean adjusted mutual information among the runs that these communities are the best of. It says how
    /// much a mere change of seed moves them. A grouping that was stored has none.
    pub fn seed_agreement(&self) -> Option<f64> {
        let with_earlier = |(place, run): (usize, &Partition)| -> f64 {
            self.runs[..place]
                .iter()
                .filter_map(|earlier| adjusted_mutual_information(run, earlier).ok())
                .sum()
        };
        let sums: Vec<f64> = self.runs.par_iter().enumerate().map(with_earlier).collect();
        let pairs = sums.len() * sums.len().saturating_sub(1) / 2;
        if pairs > 0 { Some(sums.iter().sum::<f64>() / pairs as f64) } else { None }
    }
}

/// The most resolutions that are tried. Each takes a whole search for communities.
const MOST_TRIALS: usize = 16;
/// Resolutions closer than this factor differ less than two seeds do.
const FINEST_STEP: f64 = 1.03;
/// The least and the most that the resolution moves by until the count has been passed.
const SHORTEST_STRIDE: f64 = 1.5;
const LONGEST_STRIDE: f64 = 8.0;
/// Raising the resolution splits large groups before it frees small ones, which show at this multiple
/// of it. If it had to rise by more than that, the groups are too small for the given one to judge.
const FINER: f64 = 2.0;

impl Clustering {
    /// The partition of highest modularity among several runs: 16 on a small network, down to 2
    /// on a large one. An isolated node is a community of its own.
    ///
    /// # Errors
    /// If a setting is out of range.
    pub fn run(&self, network: &Network) -> Result<Partition, NetworkError> {
        self.search(network, &|_| ControlFlow::Continue(())).map(|found| found.partition)
    }

    /// As [`run`](Self::run), with the resolution that gave the communities. `observer` hears the
    /// share of the trials that are used up, and can cancel.
    ///
    /// If no resolution gives `groups` communities, the nearest larger number is merged down to it,
    /// at the least loss of modularity. If the resolution had to rise, by a factor of 2 at most, the
    /// communities at twice that are merged down too, and the higher modularity decides.
    /// Components are never joined, so the count can still differ.
    ///
    /// # Errors
    /// If a setting is out of range, or the observer asks to stop.
    pub fn search(
        &self,
        network: &Network,
        observer: &dyn Fn(f64) -> ControlFlow<()>,
    ) -> Result<Grouping, NetworkError> {
        self.search_as(
            Thresholds::default().search(network.nodes(), network.edges().len()),
            network,
            observer,
        )
    }

    /// As [`search`](Self::search), by this kind of search whatever the size of the network.
    ///
    /// # Errors
    /// As `search`.
    pub fn search_as(
        &self,
        search: Search,
        network: &Network,
        observer: &dyn Fn(f64) -> ControlFlow<()>,
    ) -> Result<Grouping, NetworkError> {
        self.check()?;
        let Some(wanted) = self.groups else {
            return Grouping::of(
                self.runs_at(self.resolution, search, network)?,
                self.resolution,
                Partition::count,
            );
        };
        let components = Components::of(network, wanted);
        let aim = wanted.clamp(components.counted, components.counted_nodes());
        let trials = Trials { clustering: self, search, network, components, aim };
        let found = trials.merged_down(trials.bisect(observer)?);
        let raised = found.resolution / self.resolution;
        if raised <= 1.0 || raised > FINER {
            return Ok(found);
        }
        let rival = trials.merged_down(trials.trial(FINER * found.resolution)?);
        let modularity = |of: &Grouping| network.modularity(&of.partition, self.resolution);
        let is_better = modularity(&rival)? > modularity(&found)? + SAME_MODULARITY;
        Ok(if rival.counted == aim && is_better { rival } else { found })
    }
}

/// Searches at one resolution after another, for `aim` communities.
struct Trials<'a> {
    clustering: &'a Clustering,
    search: Search,
    network: &'a Network,
    components: Components,
    aim: usize,
}

impl Trials<'_> {
    fn trial(&self, resolution: f64) -> Result<Grouping, NetworkError> {
        Grouping::of(self.clustering.runs_at(resolution, self.search, self.network)?, resolution, |found| {
            self.components.count(found)
        })
    }

    /// The first trial that meets the aim; else the nearest with more communities, if there is one.
    fn bisect(&self, observer: &dyn Fn(f64) -> ControlFlow<()>) -> Result<Grouping, NetworkError> {
        let mut fewer = None::<Grouping>;
        let mut more = None::<Grouping>;
        let mut resolution = self.clustering.resolution;
        for done in 0..MOST_TRIALS {
            observer(done as f64 / MOST_TRIALS as f64).continue_value().ok_or(NetworkError::Cancelled)?;
            let found = self.trial(resolution)?;
            if found.counted == self.aim {
                return Ok(found);
            }
            // The count grows about as the root of the resolution.
            let off = self.aim.max(found.counted) as f64 / self.aim.min(found.counted) as f64;
            let stride = (off * off).clamp(SHORTEST_STRIDE, LONGEST_STRIDE);
            let side = if found.counted < self.aim { &mut fewer } else { &mut more };
            *side = Some(found);
            resolution = match (&fewer, &more) {
                (Some(low), Some(high)) if high.resolution < FINEST_STEP * low.resolution => break,
                (Some(low), Some(high)) => (low.resolution * high.resolution).sqrt(),
                (Some(_), None) => (resolution * stride).min(HIGHEST_RESOLUTION),
                _ => resolution / stride,
            };
        }
        more.or(fewer).ok_or_else(|| NetworkError::Failed("no run ended".into()))
    }

    /// Joins linked communities until the aim is met, each time the two whose union has the highest modularity.
    fn merged_down(&self, mut found: Grouping) -> Grouping {
        let Self { network, components, aim, .. } = self;
        let resolution = found.resolution.min(self.clustering.resolution);
        let labels = found.partition.labels();
        let total: f64 = network.edges().iter().map(|edge| edge.weight()).sum();
        let mut joins = Joins::new(found.partition.count(), resolution);
        for edge in network.edges().iter().filter(|edge| components.holds[edge.source()]) {
            joins.add_edge(labels[edge.source()], labels[edge.target()], edge.weight() / total);
        }
        let merges: Vec<_> = joins.best_first().take(found.counted.saturating_sub(*aim)).collect();
        found.counted -= merges.len();
        found.merges += merges.len();
        let merged = Partition::connected(found.partition.count(), merges);
        found.partition = Partition::from_labels(labels.iter().map(|&community| merged.labels()[community]));
        found
    }
}

impl Network {
    /// The value of [`Clustering::groups`] that stands for as many communities as these: isolated nodes and tiny
    /// components do not count.
    pub fn groups_in(&self, partition: &Partition) -> usize {
        // What is tiny depends on that very number.
        let roughly = Components::of(self, partition.count().max(1)).count(partition);
        Components::of(self, roughly.max(1)).count(partition)
    }
}

/// A component is tiny if it has less than this share of an average group, and also fewer than
/// `NEVER_TINY` nodes or less than `NEVER_TINY_SHARE` of all.
const TINY_SHARE_OF_GROUP: f64 = 0.25;
const NEVER_TINY: f64 = 10.0;
const NEVER_TINY_SHARE: f64 = 0.01;

/// The components that are large enough to hold a group.
struct Components {
    holds: Vec<bool>,
    counted: usize,
}

impl Components {
    fn of(network: &Network, groups: usize) -> Self {
        let ends = network.edges().iter().map(|edge| (edge.source(), edge.target()));
        let all = Partition::connected(network.nodes(), ends);
        let linked = all.sizes().iter().filter(|&&size| size > 1).sum::<usize>() as f64;
        let least =
            f64::min(TINY_SHARE_OF_GROUP * linked / groups as f64, NEVER_TINY.max(NEVER_TINY_SHARE * linked));
        let counted = all.sizes().partition_point(|&size| size > 1 && size as f64 >= least);
        Self { holds: all.labels().iter().map(|&component| component < counted).collect(), counted }
    }

    fn counted_nodes(&self) -> usize {
        self.holds.iter().filter(|&&holds| holds).count()
    }

    fn count(&self, partition: &Partition) -> usize {
        let counted = partition.labels().iter().zip(&self.holds).filter(|&(_, &holds)| holds);
        Partition::from_labels(counted.map(|(community, _)| community)).count()
    }
}
