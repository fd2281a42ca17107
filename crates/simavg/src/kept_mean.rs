//! A run in its two halves: up to the mean, and from there on.

use simavg_graph::Multiplex;

use crate::groups::communities::Communities;
use crate::matrices::of_layers::Cache;
use crate::progress::reach;
use crate::routes::Averaged;
use crate::{Aggregate, Error, Pipeline, Plan, Progress};

/// The mean of some layers, from which [`Pipeline::run_from`] finds communities as often as one likes. It holds the
/// layers' similarities too.
#[derive(Clone)]
pub struct KeptMean {
    plan: Plan,
    averaged: Averaged,
}

impl std::fmt::Debug for KeptMean {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("KeptMean").field("plan", &self.plan).finish_non_exhaustive()
    }
}

impl Pipeline {
    /// The first half of [`run`](Self::run), which is the slow one.
    ///
    /// # Errors
    /// As `run`.
    pub fn kept_mean(&self, multiplex: &Multiplex, progress: &dyn Progress) -> Result<KeptMean, Error> {
        self.mean_cached(multiplex, &mut Cache::default(), progress)
    }

    /// The second half. It gives what [`run`](Self::run) would, if the mean is of these layers and its pipeline differed
    /// from this one in no more than the sizes, the rounds, and the resolution or the number of the communities.
    ///
    /// # Errors
    /// As `run`, and if the mean has other numbers of nodes or layers.
    pub fn run_from(
        &self,
        mean: &KeptMean,
        multiplex: &Multiplex,
        progress: &dyn Progress,
    ) -> Result<Aggregate, Error> {
        self.check()?;
        self.check_layers(multiplex)?;
        let Averaged { network, similarities, .. } = &mean.averaged;
        if network.nodes() != multiplex.nodes().len() || similarities.layers() != multiplex.layers().len() {
            return Err(Error::Conflict("this mean is that of other layers".into()));
        }
        let (result, plan) = self.finish(mean.clone(), multiplex, progress)?;
        result.after_own_rounds(multiplex, plan.rounds_at_once(), progress)
    }

    pub(crate) fn mean_cached(
        &self,
        multiplex: &Multiplex,
        cache: &mut Cache,
        progress: &dyn Progress,
    ) -> Result<KeptMean, Error> {
        self.check()?;
        let mut plan = self.plan(multiplex)?;
        plan.ensure_it_fits()?;
        let averaged = self.averaged(multiplex, &mut plan.choices, cache, progress)?;
        Ok(KeptMean { plan, averaged })
    }

    /// Returns the plan as the run has settled it.
    pub(crate) fn finish(
        &self,
        KeptMean { mut plan, mut averaged }: KeptMean,
        multiplex: &Multiplex,
        progress: &dyn Progress,
    ) -> Result<(Aggregate, Plan), Error> {
        let communities = Communities::find(self, multiplex, &mut plan.choices, &mut averaged, progress)?;
        reach(progress, "layout", 0.0)?;
        Ok((Aggregate::new(self, multiplex, &plan, averaged, communities)?, plan))
    }
}
