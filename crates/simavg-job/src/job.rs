use std::ops::ControlFlow;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::sync::Arc;

use simavg::message::{Decision, Message};
use simavg::{Pipeline, Progress, Registry, Silent};

use crate::{Error, Executor, Input, Repeat, Settings, Spelling, respell};

/// Settings, with what a front end adds to them. Its methods are the steps of each command.
#[derive(Debug, Clone)]
pub struct Job<'a> {
    pub(crate) settings: Settings,
    pub(crate) registry: Arc<Registry>,
    pub(crate) progress: &'a dyn Progress,
    pub(crate) spelling: Option<Spelling>,
    pub(crate) repeats: Option<Arc<Repeat>>,
    pub(crate) executor: Option<Arc<dyn Executor>>,
    /// Where relative paths start. It is empty for the folder of the process.
    pub(crate) folder: PathBuf,
}

impl Job<'static> {
    /// A job with the shipped similarities, metrics and weightings, which reports no progress.
    pub fn new(settings: Settings) -> Self {
        Self {
            settings,
            registry: Pipeline::default().registry,
            progress: &Silent,
            spelling: None,
            repeats: None,
            executor: None,
            folder: PathBuf::new(),
        }
    }
}

impl Job<'_> {
    /// Looks up the settings' names in this registry.
    #[must_use]
    pub fn with_registry(self, registry: Registry) -> Self {
        Self { registry: Arc::new(registry), ..self }
    }

    /// Spells the settings that notes and warnings name, in summaries and reports.
    #[must_use]
    pub fn with_spelling(self, spelling: Spelling) -> Self {
        Self { spelling: Some(spelling), ..self }
    }

    /// Looks for the files that sources and settings name from this folder. Summaries, notes and warnings name them as
    /// if the process ran there.
    #[must_use]
    pub fn in_folder(self, folder: &Path) -> Self {
        Self { folder: std::path::absolute(folder).unwrap_or_else(|_| folder.into()), ..self }
    }

    /// Makes this the repetition of an earlier run: it warns, and records, where its input or its
    /// result is not that run's.
    #[must_use]
    pub fn repeating(self, earlier: Repeat) -> Self {
        Self { repeats: Some(Arc::new(earlier)), ..self }
    }

    /// The same job, reporting to `progress`, which can cancel it.
    pub fn with_progress<'a>(&self, progress: &'a dyn Progress) -> Job<'a> {
        Job {
            settings: self.settings.clone(),
            registry: self.registry.clone(),
            progress,
            spelling: self.spelling,
            repeats: self.repeats.clone(),
            executor: self.executor.clone(),
            folder: self.folder.clone(),
        }
    }

    /// The settings.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub(crate) fn pipeline(&self, input: &Input) -> Result<Pipeline, Error> {
        let mut pipeline = self.settings.pipeline_for(&self.registry, input.multiplex.layers())?;
        pipeline.sizes = self.sizes(input)?.map(|sizes| sizes.values.into());
        self.colour_name(input)?;
        input.with_own_similarities(pipeline)
    }

    pub(crate) fn located(&self, path: &Path) -> PathBuf {
        self.folder.join(path)
    }

    /// A text, such as that of an error, in the words of this job's messages: with their spelling of settings, and with
    /// paths that start from [its folder](Self::in_folder).
    pub fn spell(&self, text: &str) -> String {
        let spelled = self.spelling.map_or_else(|| text.into(), |spelling| respell(text, spelling));
        if self.folder.as_os_str().is_empty() {
            return spelled;
        }
        spelled.replace(&format!("{}{MAIN_SEPARATOR}", self.folder.display()), "")
    }

    pub(crate) fn spell_all<'a>(&self, texts: impl IntoIterator<Item = &'a String>) -> Vec<String> {
        texts.into_iter().map(|text| self.spell(text)).collect()
    }

    pub(crate) fn spelled(&self, messages: impl IntoIterator<Item = impl Into<Message>>) -> Vec<Message> {
        messages.into_iter().map(|message| message.into().reworded(|text| self.spell(text))).collect()
    }

    /// The plan of a run, and then how its layers were read and prepared.
    pub(crate) fn spelled_plan(&self, input: &Input, plan: &[Decision]) -> Vec<Decision> {
        let of_layers = self.plan_of_layers(input);
        plan.iter().chain(&of_layers).map(|decision| decision.reworded(|reason| self.spell(reason))).collect()
    }

    pub(crate) fn plan_of_layers(&self, input: &Input) -> Vec<Decision> {
        // Settings that do not suit the layers were refused before there was a plan.
        let of_columns = self.settings.columns(input.multiplex.layers()).unwrap_or_default().decisions;
        [input.plan.clone(), of_columns].concat()
    }

    pub(crate) fn reach(&self, stage: &str, done: f64) -> Result<(), Error> {
        match self.progress.update(stage, done) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(simavg::Error::Cancelled.into()),
        }
    }
}
