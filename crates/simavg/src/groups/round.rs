//! One of the repetitions of a run on other data.

use simavg_graph::Multiplex;
use simavg_network::Partition;

use super::communities::Communities;
use crate::matrices::of_layers::Cache;
use crate::routes::Averaged;
use crate::{Error, Pipeline, Progress, Route};

/// Other data move the mean far more than an error of this size does.
const LOOSE_TOL: f64 = 1e-3;

/// Which round this is, and the setting that asked for it, which is also its stage of progress.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) setting: &'static str,
    pub(super) number: usize,
    pub(super) rounds: usize,
}

pub(super) fn run(
    given: &Pipeline,
    route: Route,
    multiplex: &Multiplex,
    seed: u64,
    Place { setting, number, rounds }: Place,
    progress: &dyn Progress,
) -> Result<(Averaged, Partition), Error> {
    let mut clustering = given.clustering.unwrap_or_default();
    clustering.seed = seed;
    // A rank-limited mean's residual is a square, so there the same number is much looser.
    let loose = if given.rank.is_some() { LOOSE_TOL * LOOSE_TOL } else { LOOSE_TOL };
    let pipeline =
        Pipeline { clustering: Some(clustering), tol: given.tol.max(loose), is_round: true, ..given.clone() };
    let within = |_: &str, _: f64| progress.update(setting, number as f64 / rounds as f64);
    let in_round = |cause| match cause {
        Error::Cancelled => cause,
        _ => Error::Conflict(format!("on the data of round {} of `{setting}`: {cause}", number + 1)),
    };
    let mut averaged =
        pipeline.averaged(multiplex, route, &mut Cache::default(), &within).map_err(in_round)?;
    let found = Communities::find(&pipeline, multiplex, &mut averaged, &within)?.partition;
    Ok((averaged, found))
}
