//! The one thread that does the study's tasks, in their order.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Arc;

use simavg_job::io::AUTO_MIN_PAPERS;
use simavg_job::simavg::Progress;
use simavg_job::{ComparisonSettings, Error, Heading, Input, Job, Kept, Output};
use tempfile::TempDir;

use crate::entries::Role;
use crate::recipe::Recipe;
use crate::study::{Fault, Map, Reading, Saved, Shared, Study, Task, Work};

/// What a task found.
enum Done {
    Read(Arc<Reading>),
    Map(Arc<Map>),
    Saved(Arc<Saved>),
}

/// One task, with what it works from.
struct Turn<'a> {
    shared: &'a Shared,
    task: Task,
    recipe: &'a Recipe,
    /// It tells this turn from all others.
    run: u64,
}

impl Progress for Turn<'_> {
    fn update(&self, stage: &str, done: f64) -> ControlFlow<()> {
        match &mut self.shared.study().work {
            Some(work) if !work.is_cancelled => {
                stage.clone_into(&mut work.stage);
                work.done = done;
                ControlFlow::Continue(())
            }
            _ => ControlFlow::Break(()),
        }
    }
}

pub(crate) fn work(shared: &Shared) {
    let mut kept = Kept::default();
    loop {
        let mut study = shared.wait_until(|study| study.is_closed || !study.queue.is_empty());
        let Some(task) = study.queue.pop_front().filter(|_| !study.is_closed) else { return };
        study.work =
            Some(Work { task, stage: String::new(), done: 0.0, forecast: Vec::new(), is_cancelled: false });
        if study.map.is_none() && task == Task::Read {
            // A new study has no use for the mean of the last.
            kept = Kept::default();
        }
        let recipe = study.recipe_for(task);
        let turn = Turn { shared, task, recipe: &recipe, run: study.revision };
        drop(study);

        // A plug-in may panic, and the page must go on.
        let done = catch_unwind(AssertUnwindSafe(|| turn.perform(&mut kept))).unwrap_or_else(|_| {
            kept = Kept::default();
            Err(turn.fault("simavg failed in a way that it never should. Its terminal shows where.".into()))
        });
        shared.change(|study| {
            if study.work.take().is_some_and(|work| !work.is_cancelled) {
                turn.publish(study, done);
            }
        });
    }
}

impl Turn<'_> {
    fn fault(&self, text: String) -> Fault {
        Fault { task: self.task, text, file: None }
    }

    fn perform(&self, kept: &mut Kept) -> Result<Done, Fault> {
        let unkept = |cause| self.fault(crate::refusal::Refusal::from(cause).text);
        let folder = self.shared.store.new_folder().map_err(unkept)?;
        let out = self.shared.store.new_folder().map_err(unkept)?;
        self.recipe.lay_out(folder.path()).map_err(unkept)?;
        let job = self.recipe.job(&self.shared.registry).in_folder(folder.path());
        let job = job.with_progress(self);
        let done = match self.task {
            Task::Read => self.read(&job).map(Arc::new).map(Done::Read),
            Task::Map | Task::Redraw => self.map(&job, kept).map(Arc::new).map(Done::Map),
            Task::Periods => self.periods(&job, out).map(Arc::new).map(Done::Saved),
            Task::Comparison => self.comparison(&job, out).map(Arc::new).map(Done::Saved),
        };
        done.map_err(|cause| Fault {
            file: entry_to_blame(&cause, folder.path()),
            ..self.fault(job.spell(&cause.to_string()))
        })
    }

    /// The input of the last reading or of the map, if the files would give it again.
    fn known_input(&self, recipe: &Recipe) -> Option<Arc<Input>> {
        let (reading, map) = {
            let study = self.shared.study();
            (study.reading.clone(), study.map.clone())
        };
        let is_same = |other: &Recipe| other.reads_as(recipe) && other.repeats == recipe.repeats;
        match (reading, map) {
            (Some(reading), _) if is_same(&reading.recipe) => Some(reading.input.clone()),
            (_, Some(map)) if is_same(&map.recipe) => Some(Arc::new(map.outcome.input().clone())),
            _ => None,
        }
    }

    fn input(&self, job: &Job<'_>) -> Result<Arc<Input>, Error> {
        match self.known_input(self.recipe) {
            Some(input) => Ok(input),
            None => job.read(&self.recipe.sources()).map(Arc::new),
        }
    }

    /// A reading says what any threshold leaves, so a new one waits for the run.
    fn read(&self, job: &Job<'_>) -> Result<Reading, Error> {
        let mut recipe = self.recipe.clone();
        if let Some(last) = &self.shared.study().reading
            && last.inspection.heading.corpus.is_some()
            && recipe.settings.min_papers.is_some_and(|least| least != AUTO_MIN_PAPERS)
        {
            recipe.settings.min_papers = last.recipe.settings.min_papers;
        }
        let (recipe, input) = match self.known_input(&recipe) {
            Some(input) => (recipe, input),
            None => (self.recipe.clone(), self.input(job)?),
        };
        Ok(Reading { inspection: job.inspect(&input)?, recipe, input })
    }

    fn announce(&self, forecast: Vec<String>) {
        if let Some(work) = &mut self.shared.study().work {
            work.forecast = forecast;
        }
    }

    fn map(&self, job: &Job<'_>, kept: &mut Kept) -> Result<Map, Error> {
        let shown = self.shared.study().map.clone();
        let input = self.input(job)?;
        let of_mean = |recipe: &Recipe| {
            let mut plain = recipe.of_communities();
            plain.settings.groups = None;
            plain
        };
        let has_rounds =
            self.task == Task::Map && self.recipe.settings.null + self.recipe.settings.bootstrap > 0;
        if has_rounds || shown.as_ref().is_none_or(|map| of_mean(&map.recipe) != of_mean(self.recipe)) {
            self.announce(job.forecast(&input, None)?);
        }
        let outcome = job.aggregate_keeping(Arc::unwrap_or_clone(input), kept)?;
        let run = shown.filter(|_| self.task == Task::Redraw).map_or(self.run, |map| map.run);
        Ok(Map { recipe: self.recipe.clone(), groups: outcome.groups(), outcome, run })
    }

    fn saved(&self, folder: TempDir, heading: &Heading, files: Vec<String>, command: String) -> Saved {
        Saved { recipe: self.recipe.clone(), run: self.run, heading: heading.clone(), folder, files, command }
    }

    fn periods(&self, job: &Job<'_>, out: TempDir) -> Result<Saved, Error> {
        let periods = self.shared.study().periods_wanted.clone();
        let evolution = job.evolve(&self.recipe.sources(), Some(&periods.parse()?))?;
        let mut output = Output::new(out.path());
        output.no_matrix = true;
        let files = job.save_evolution(&evolution, &output)?;
        Ok(self.saved(
            out,
            &evolution.summary().heading,
            files,
            format!("evolve --periods {periods} --no-matrix"),
        ))
    }

    fn comparison(&self, job: &Job<'_>, out: TempDir) -> Result<Saved, Error> {
        let input = self.input(job)?;
        let what = ComparisonSettings::default();
        let output = Output::new(out.path());
        self.announce(job.forecast_comparison(&input, &what, &output)?);
        let compared = job.compare(Arc::unwrap_or_clone(input), &what)?;
        job.save_comparison(&compared, &output)?;
        let summary = compared.summary();
        Ok(self.saved(out, &summary.heading, summary.files.clone(), "compare".into()))
    }

    fn publish(&self, study: &mut Study, done: Result<Done, Fault>) {
        match done {
            Ok(Done::Read(reading)) => {
                for (entry, contents) in self.recipe.with_role(Role::Layers).zip(&reading.inspection.sources)
                {
                    study.contents.insert(entry.name.clone(), contents.clone());
                }
                if study.follow_suggestions(&reading.inspection) {
                    study.ask_for(Task::Read);
                } else {
                    study.reading = Some(reading);
                }
            }
            Ok(Done::Map(map)) => study.map = Some(map),
            Ok(Done::Saved(saved)) if self.task == Task::Periods => study.periods = Some(saved),
            Ok(Done::Saved(saved)) => study.comparison = Some(saved),
            Err(fault) if self.task == Task::Read && fault.file.is_none() && study.withdraw_suggestions() => {
                study.ask_for(Task::Read);
            }
            Err(fault) => {
                if self.task == Task::Read {
                    // They would fail in the same way.
                    study.queue.retain(|&task| task == Task::Redraw);
                }
                study.fault = Some(fault);
            }
        }
    }
}

fn entry_to_blame(cause: &Error, folder: &Path) -> Option<String> {
    let Error::Read(cause) = cause else { return None };
    let inner = Path::new(cause.file()?).strip_prefix(std::path::absolute(folder).ok()?).ok()?;
    Some(inner.iter().next()?.to_string_lossy().into_owned())
}
