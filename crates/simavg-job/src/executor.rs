//! Rounds and periods as tasks that other processes or machines can do.

use std::borrow::Cow;
use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use simavg::{Aggregate, Progress, Round, RoundCache, Route};

use crate::{Error, Input, Job, Settings};

const RELEASE: &str = env!("CARGO_PKG_VERSION");

/// Gets tasks done, each by a [`Worker`] wherever that is.
pub trait Executor: Send + Sync {
    /// What [`Worker::perform`] returns for each task, in their order.
    ///
    /// # Errors
    /// If a task fails, or the work is cancelled.
    fn run(&self, batch: Batch) -> Result<Vec<String>, Error>;
}

impl std::fmt::Debug for dyn Executor {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("Executor")
    }
}

/// Tasks that are independent of each other. Only the release that wrote these texts reads them.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Batch {
    /// What all tasks need, for [`Job::worker`]. For rounds, it holds the layers.
    pub shared: String,
    /// Each task, after its stage of progress.
    pub tasks: Vec<(&'static str, String)>,
}

#[derive(Serialize, Deserialize)]
struct Shared<'a> {
    release: String,
    settings: Cow<'a, Settings>,
    input: Option<Cow<'a, Input>>,
}

#[derive(Serialize, Deserialize)]
#[allow(clippy::large_enum_variant, reason = "a task is held only while it is written or read")]
enum Task<'a> {
    Round(Round),
    /// The route is chosen beforehand, so that a worker's memory decides nothing.
    Period(Cow<'a, Input>, Route),
}

fn written(value: &impl Serialize) -> Result<String, Error> {
    serde_json::to_string(value)
        .map_err(|cause| Error::Setting(format!("`executor` cannot be given this run: {cause}")))
}

fn read<T: DeserializeOwned>(text: &str) -> Result<T, Error> {
    serde_json::from_str(text).map_err(|_| other_release())
}

fn other_release() -> Error {
    Error::Setting(
        "the workers of `executor` have another release of simavg; install the same one everywhere".into(),
    )
}

impl Job<'_> {
    /// Hands the rounds of `bootstrap` and `null`, and the periods of [`evolve`](Self::evolve), to an executor. With
    /// the same number of threads, the result is the one that this process would give.
    #[must_use]
    pub fn with_executor(self, executor: Arc<dyn Executor>) -> Self {
        Self { executor: Some(executor), ..self }
    }

    /// A worker for the tasks of one batch. It has this job's plug-ins, and the batch's settings.
    ///
    /// # Errors
    /// If another release wrote the batch.
    pub fn worker(&self, shared: &str) -> Result<Worker, Error> {
        let Shared { release, settings, input } = read(shared)?;
        if release != RELEASE {
            return Err(other_release());
        }
        let mut job = Job::new(settings.into_owned());
        job.registry = self.registry.clone();
        let input = input.map(Cow::into_owned);
        let pipeline = input.as_ref().map(|input| job.pipeline(input)).transpose()?;
        Ok(Worker { job, layers: input.zip(pipeline), cache: RoundCache::default() })
    }

    fn hand_out<T: DeserializeOwned>(
        &self,
        executor: &dyn Executor,
        input: Option<&Input>,
        tasks: Vec<(&'static str, Task<'_>)>,
    ) -> Result<Vec<T>, Error> {
        let shared = Shared {
            release: RELEASE.into(),
            settings: Cow::Borrowed(&self.settings),
            input: input.map(Cow::Borrowed),
        };
        let count = tasks.len();
        let tasks = tasks
            .into_iter()
            .map(|(stage, task)| Ok((stage, written(&task)?)))
            .collect::<Result<_, Error>>()?;
        let results = executor.run(Batch { shared: written(&shared)?, tasks })?;
        if results.len() != count {
            return Err(Error::Setting(format!(
                "`executor` gave {} results for {count} tasks",
                results.len()
            )));
        }
        results.into_iter().map(|result| read(&result)).collect()
    }

    /// The run with its rounds.
    pub(crate) fn run(&self, input: &Input) -> Result<Aggregate, Error> {
        let pipeline = self.pipeline(input)?;
        let layers = &input.multiplex;
        let Some(executor) = &self.executor else {
            return self.settings.on_threads(|| Ok(pipeline.run(layers, self.progress)?));
        };
        let result = self.settings.on_threads(|| Ok(pipeline.run_without_rounds(layers, self.progress)?))?;
        self.with_rounds(&**executor, input, result)
    }

    fn with_rounds(
        &self,
        executor: &dyn Executor,
        input: &Input,
        result: Aggregate,
    ) -> Result<Aggregate, Error> {
        let tasks: Vec<_> = result
            .rounds(&input.multiplex)
            .into_iter()
            .map(|round| (round.stage(), Task::Round(round)))
            .collect();
        if tasks.is_empty() {
            return Ok(result);
        }
        Ok(result.with_rounds(&input.multiplex, &self.hand_out(executor, Some(input), tasks)?)?)
    }

    /// The run of each period, if there is an executor for them.
    pub(crate) fn run_elsewhere(&self, inputs: &[Input]) -> Result<Option<Vec<Aggregate>>, Error> {
        let Some(executor) = self.executor.as_deref() else { return Ok(None) };
        let pipelines: Vec<_> = inputs.iter().map(|input| self.pipeline(input)).collect::<Result<_, _>>()?;
        let mut tasks = Vec::new();
        for (input, pipeline) in inputs.iter().zip(&pipelines) {
            tasks.push((
                "periods",
                Task::Period(Cow::Borrowed(input), pipeline.plan(&input.multiplex)?.route()),
            ));
        }
        let results: Vec<Aggregate> = self.hand_out(executor, None, tasks)?;
        let mut whole = Vec::new();
        for ((result, pipeline), input) in results.into_iter().zip(pipelines).zip(inputs) {
            whole.push(self.with_rounds(executor, input, result.with_pipeline(pipeline))?);
        }
        Ok(Some(whole))
    }
}

/// Does the tasks of one [`Batch`], from [`Job::worker`].
#[derive(Debug)]
pub struct Worker {
    job: Job<'static>,
    layers: Option<(Input, simavg::Pipeline)>,
    cache: RoundCache,
}

impl Worker {
    /// Does one task, and returns its result.
    ///
    /// # Errors
    /// As [`Job::aggregate`], and if the task is of another batch or release.
    pub fn perform(&self, task: &str, progress: &dyn Progress) -> Result<String, Error> {
        self.job.settings.on_threads(|| match (read(task)?, &self.layers) {
            (Task::Round(round), Some((input, pipeline))) => {
                written(&round.run(pipeline, &input.multiplex, &self.cache, progress)?)
            }
            (Task::Round(_), None) => Err(Error::Setting("this task belongs to another batch".into())),
            (Task::Period(input, route), _) => {
                let mut pipeline = self.job.pipeline(&input)?;
                if pipeline.plan(&input.multiplex)?.route() != route {
                    pipeline.route = Some(route);
                }
                written(&pipeline.run_without_rounds(&input.multiplex, progress)?)
            }
        })
    }
}
