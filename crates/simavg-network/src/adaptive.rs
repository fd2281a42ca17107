//! A number of neighbours that suits the size of the communities.

use std::ops::ControlFlow;

use crate::top_k::ADAPTIVE;
use crate::{Clustering, Network, NetworkError, Thresholds, TopK};

/// With one neighbour each, nodes form pairs and trees, not groups.
const FEWEST_NEIGHBOURS: usize = 2;

impl Clustering {
    /// Half the size of a typical node's community, kept between 6 and 60; with `groups`, at most
    /// the size of an average one.
    ///
    /// More neighbours than that must come from other communities, and far fewer let a large
    /// community fall apart. The sizes are those of a first search under [`TopK::Auto`], and
    /// `network` is the one that [`TopK::Adaptive`] selects.
    ///
    /// # Errors
    /// As [`run`](Self::run).
    pub fn fitting_top_k(&self, network: &Network) -> Result<usize, NetworkError> {
        self.fitting_top_k_by(network.nodes(), |k| network.strongest(k))
    }

    /// The same for a network of so many nodes that `strongest` thins to a given number of neighbours.
    ///
    /// # Errors
    /// As [`run`](Self::run).
    pub fn fitting_top_k_by(
        &self,
        nodes: usize,
        strongest: impl FnOnce(usize) -> Network,
    ) -> Result<usize, NetworkError> {
        self.fitting_top_k_under(&Thresholds::default(), nodes, strongest)
    }

    /// The same, with the kind of the first search chosen by these thresholds.
    ///
    /// # Errors
    /// As [`run`](Self::run).
    pub fn fitting_top_k_under(
        &self,
        thresholds: &Thresholds,
        nodes: usize,
        strongest: impl FnOnce(usize) -> Network,
    ) -> Result<usize, NetworkError> {
        self.check()?;
        let thinned = strongest(TopK::Auto.resolve(nodes).unwrap_or(usize::MAX));
        let search = thresholds.search(thinned.nodes(), thinned.edges().len());
        let any_number = Self { groups: None, ..*self };
        let first = any_number.search_as(search, &thinned, &|_| ControlFlow::Continue(()))?.partition;
        let sizes = || first.sizes().iter().filter(|&&size| size > 1);
        let typical = sizes().map(|size| size * size).sum::<usize>() / sizes().sum::<usize>().max(1);
        let average_group = match self.groups {
            Some(groups) => (first.labels().len() / groups.max(1)).max(FEWEST_NEIGHBOURS),
            None => usize::MAX,
        };
        Ok((typical / 2).clamp(*ADAPTIVE.start(), *ADAPTIVE.end()).min(average_group))
    }
}
