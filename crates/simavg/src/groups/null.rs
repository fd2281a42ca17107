//! The modularity that data without groups would have had.

use simavg_graph::{LayerKind, Multiplex, Origin};

use crate::Error;

/// A result's modularity beside that of repeated runs on data without groups.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Null {
    /// The number of rounds.
    pub rounds: usize,
    /// The modularity in each.
    pub modularities: Vec<f64>,
    /// Their mean.
    pub mean: f64,
    /// Their standard deviation.
    pub sd: f64,
    /// The standard deviations by which the real modularity is above that mean, unless all rounds gave the same.
    pub z: Option<f64>,
    /// Whether the real modularity is clearly above theirs.
    pub is_exceeded: bool,
    /// The layers that each round built anew from rewired papers. Release 0.2 wrote none.
    #[cfg_attr(feature = "serde", serde(default))]
    pub rebuilt_layers: Vec<String>,
}

/// Real sets of features were at least 2.7 deviations above their rounds, and a mere gradient 2.2.
const CLEARLY_ABOVE: f64 = 2.5;
/// Fewer rounds than this say less about the deviation, so the real modularity must be further above them.
const ENOUGH_ROUNDS: f64 = 16.0;
const SAME_MODULARITY: f64 = 1e-9;

impl Null {
    pub(super) fn of(real: f64, modularities: Vec<f64>, multiplex: &Multiplex) -> Self {
        let rounds = modularities.len() as f64;
        let mean = modularities.iter().sum::<f64>() / rounds;
        let sd =
            (modularities.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (rounds - 1.0)).sqrt();
        let z = if sd > SAME_MODULARITY { Some((real - mean) / sd) } else { None };
        let needed = CLEARLY_ABOVE * (ENOUGH_ROUNDS / rounds).sqrt().max(1.0);
        let is_exceeded = real > mean + SAME_MODULARITY && z.is_none_or(|z| z >= needed);
        let rebuilt =
            multiplex.layers().iter().filter(|layer| layer.origin().is_some_and(Origin::is_complete));
        let rebuilt_layers = rebuilt.map(|layer| layer.name().into()).collect();
        Self { rounds: modularities.len(), modularities, mean, sd, z, is_exceeded, rebuilt_layers }
    }

    /// Fails if a layer cannot be freed of its groups.
    pub(crate) fn check(multiplex: &Multiplex) -> Result<(), Error> {
        match multiplex.layers().iter().find(|layer| layer.kind() == LayerKind::Similarity) {
            None => Ok(()),
            Some(ready) => Err(Error::Conflict(format!(
                "`null` rewires links and draws features anew, and layer '{}' is a ready similarity matrix; give the data that it was made from",
                ready.name()
            ))),
        }
    }
}
