//! Runs that start from what the last one found.

use simavg::{Aggregate, KeptMean};

use crate::{Error, Fingerprints, Input, Job, Outcome, Settings};

/// What [`Job::aggregate_keeping`] keeps of a run. Start from `Kept::default()`, and use it with one registry.
#[derive(Debug, Default)]
pub struct Kept {
    input: Option<Fingerprints>,
    /// Each with the settings that it depends on.
    mean: Option<(Settings, KeptMean)>,
    result: Option<(Settings, Aggregate)>,
}

impl Settings {
    /// Without those that change no more than the report and the figure.
    fn before_the_report(&self) -> Self {
        Self { names: None, color_by: None, ..self.clone() }
    }

    /// Without those that act after the mean.
    fn before_the_communities(&self) -> Self {
        let Self { resolution, groups, bootstrap, null, size_by, .. } = Self::default();
        Self { resolution, groups, bootstrap, null, size_by, ..self.before_the_report() }
    }
}

impl Job<'_> {
    /// Gives what [`aggregate`](Self::aggregate) does, and is quick if little has changed since the last call. The mean
    /// is used again for another `resolution`, `groups`, `size_by`, `bootstrap` or `null`, and the communities too for
    /// other `names` or `color_by`. All work is done in this process.
    ///
    /// # Errors
    /// As `aggregate`.
    pub fn aggregate_keeping(&self, mut input: Input, kept: &mut Kept) -> Result<Outcome, Error> {
        self.read_names(&mut input)?;
        let pipeline = self.pipeline(&input)?;
        let layers = &input.multiplex;
        let fingerprints = Some(Fingerprints::of(&input));
        let of_mean = self.settings.before_the_communities();
        let of_result = self.settings.before_the_report();
        if kept.input != fingerprints || kept.mean.as_ref().is_none_or(|(settings, _)| *settings != of_mean) {
            // The new mean may need the memory of the old.
            *kept = Kept { input: fingerprints, ..Kept::default() };
        }
        let (_, mean) = match &mut kept.mean {
            Some(mean) => mean,
            none => {
                let mean = self.settings.on_threads(|| Ok(pipeline.kept_mean(layers, self.progress)?))?;
                none.insert((of_mean, mean))
            }
        };
        kept.result.take_if(|(settings, _)| *settings != of_result);
        let (_, result) = match &mut kept.result {
            Some(result) => result,
            none => {
                let result =
                    self.settings.on_threads(|| Ok(pipeline.run_from(mean, layers, self.progress)?))?;
                none.insert((of_result, result))
            }
        };
        self.outcome(input, result.clone(), &mut |_, _| Vec::new())
    }
}
