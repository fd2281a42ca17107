//! The one study that all tabs share, and the work that it waits for.

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::io;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use serde::Serialize;
use simavg_job::io::SourceContents;
use simavg_job::simavg::Registry;
use simavg_job::{Heading, Input, Inspection, Names, Outcome};
use tempfile::TempDir;

use crate::entries::Role;
use crate::guard::new_secret;
use crate::recipe::Recipe;
use crate::restore::Awaited;
use crate::suggestions::UnitChoice;
use crate::uploads::{Store, Upload};

pub(crate) struct Shared {
    pub(crate) secret: String,
    pub(crate) registry: Registry,
    pub(crate) store: Store,
    study: Mutex<Study>,
    changed: Condvar,
}

impl Shared {
    pub(crate) fn new(registry: Registry) -> io::Result<Self> {
        let (secret, store) = (new_secret()?, Store::new()?);
        Ok(Self { secret, registry, store, study: Mutex::default(), changed: Condvar::new() })
    }

    pub(crate) fn study(&self) -> MutexGuard<'_, Study> {
        self.study.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Changes the study, so that the tabs and the worker notice.
    pub(crate) fn change<T>(&self, change: impl FnOnce(&mut Study) -> T) -> T {
        let mut study = self.study();
        study.revision += 1;
        self.changed.notify_all();
        change(&mut study)
    }

    pub(crate) fn wait_until(&self, is_ready: impl Fn(&Study) -> bool) -> MutexGuard<'_, Study> {
        self.changed
            .wait_while(self.study(), |study| !is_ready(study))
            .unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Task {
    Read,
    Map,
    /// The map that is shown, with other names, colours or sizes.
    Redraw,
    Periods,
    Comparison,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Work {
    pub(crate) task: Task,
    pub(crate) stage: String,
    pub(crate) done: f64,
    pub(crate) forecast: Vec<String>,
    #[serde(skip)]
    pub(crate) is_cancelled: bool,
}

/// Why a task gave no result.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Fault {
    pub(crate) task: Task,
    pub(crate) text: String,
    /// The entry that is to blame.
    pub(crate) file: Option<String>,
}

pub(crate) struct Reading {
    pub(crate) recipe: Recipe,
    pub(crate) input: Arc<Input>,
    pub(crate) inspection: Inspection,
}

pub(crate) struct Map {
    pub(crate) recipe: Recipe,
    pub(crate) outcome: Outcome,
    /// It changes with each run, but not with a redrawing.
    pub(crate) run: u64,
    pub(crate) groups: usize,
}

/// Periods or a comparison, as their folder.
pub(crate) struct Saved {
    pub(crate) recipe: Recipe,
    pub(crate) run: u64,
    pub(crate) heading: Heading,
    pub(crate) folder: TempDir,
    pub(crate) files: Vec<String>,
    /// The command's name, and the flags that the settings do not hold.
    pub(crate) command: String,
}

#[derive(Default)]
pub(crate) struct Study {
    pub(crate) revision: u64,
    pub(crate) recipe: Recipe,
    /// Uploads that wait for the rest of their drop, by their numbers.
    pub(crate) staged: HashMap<u64, Upload>,
    /// A summary whose files have not all arrived.
    pub(crate) awaited: Option<Awaited>,
    pub(crate) unit_choice: UnitChoice,
    /// Whether `null` was set for the communities that are shown, and for no others.
    pub(crate) is_tested_once: bool,
    /// Whether `groups` was set by looking at a map, and so for its nodes alone.
    pub(crate) is_regrouped: bool,
    /// The user's names, with the recipes of the communities that they were given to.
    names: Vec<(Recipe, BTreeMap<String, String>)>,
    /// As written on the page.
    pub(crate) periods_wanted: String,

    /// The last one that succeeded.
    pub(crate) reading: Option<Arc<Reading>>,
    /// What the entries held when they were last read, by their names.
    pub(crate) contents: HashMap<String, SourceContents>,
    pub(crate) map: Option<Arc<Map>>,
    pub(crate) periods: Option<Arc<Saved>>,
    pub(crate) comparison: Option<Arc<Saved>>,

    pub(crate) queue: VecDeque<Task>,
    pub(crate) work: Option<Work>,
    pub(crate) fault: Option<Fault>,
    pub(crate) is_closed: bool,
}

impl Study {
    /// A task that has begun may rest on an older recipe, so it is done again.
    pub(crate) fn ask_for(&mut self, task: Task) {
        self.fault.take_if(|fault| task != Task::Redraw || fault.task == Task::Redraw);
        if let Some(work) = &mut self.work
            && work.task == task
        {
            work.is_cancelled = true;
        }
        self.queue.retain(|&waiting| waiting != task);
        // A reading may change the recipe that the other tasks work from.
        let place = if task == Task::Read { 0 } else { self.queue.len() };
        self.queue.insert(place, task);
    }

    /// To be called after each change of the recipe that a reading may see.
    pub(crate) fn read_again(&mut self) {
        if self.recipe.with_role(Role::Layers).next().is_some() && self.awaited.is_none() {
            self.ask_for(Task::Read);
        } else {
            self.cancel(|_| true);
            self.reading = None;
            self.fault = None;
        }
    }

    pub(crate) fn cancel(&mut self, is_meant: impl Fn(Task) -> bool) {
        self.queue.retain(|&task| !is_meant(task));
        if let Some(work) = &mut self.work {
            work.is_cancelled |= is_meant(work.task);
        }
    }

    /// The tasks that are wanted and not finished, the running one first.
    pub(crate) fn pending(&self) -> impl Iterator<Item = Task> {
        let running = self.work.iter().filter(|work| !work.is_cancelled).map(|work| work.task);
        running.chain(self.queue.iter().copied())
    }

    pub(crate) fn close(&mut self) {
        self.cancel(|_| true);
        self.is_closed = true;
    }

    pub(crate) fn start_over(&mut self) {
        self.cancel(|_| true);
        *self = Self {
            revision: self.revision,
            work: self.work.take(),
            is_closed: self.is_closed,
            ..Self::default()
        };
    }

    /// Communities are numbered anew in each run, so names belong to one recipe, and come back with it.
    pub(crate) fn names_for(&mut self, recipe: &Recipe) -> &mut BTreeMap<String, String> {
        let key = recipe.of_communities();
        self.names.retain(|(known, names)| !names.is_empty() || *known == key);
        let place = self.names.iter().position(|(known, _)| *known == key).unwrap_or_else(|| {
            self.names.push((key, BTreeMap::new()));
            self.names.len() - 1
        });
        let (_, names) = &mut self.names[place];
        names
    }

    /// Whether the user has named other communities than those that are shown, and none of these.
    pub(crate) fn has_names_set_aside(&self) -> bool {
        let is_unnamed = self.map.as_ref().is_some_and(|map| map.recipe.settings.names.is_none());
        is_unnamed
            && !self.pending().any(|task| task == Task::Redraw)
            && self.names.iter().any(|(_, names)| !names.is_empty())
    }

    /// The recipe that a task would work from now.
    pub(crate) fn recipe_for(&mut self, task: Task) -> Recipe {
        let mut recipe = self.recipe.clone();
        match (task, &self.map) {
            (Task::Redraw, Some(map)) => {
                let looks = std::mem::replace(&mut recipe, map.recipe.clone()).settings;
                recipe.settings.color_by = looks.color_by;
                recipe.settings.size_by = looks.size_by;
            }
            (Task::Periods | Task::Comparison, _) => return self.recipe_beside_the_map(task),
            _ => {}
        }
        if task != Task::Read {
            let names = self.names_for(&recipe).clone();
            recipe.settings.names = if names.is_empty() { None } else { Some(Names::Given(names)) };
        }
        recipe
    }

    /// Each period has communities of its own, so the number that was chosen for the map is not theirs.
    pub(crate) fn recipe_beside_the_map(&self, task: Task) -> Recipe {
        let mut recipe = self.recipe.of_communities();
        if task == Task::Periods {
            recipe.settings.groups = None;
        }
        recipe
    }

    /// The periods or the comparison, if they belong to the map that is shown.
    pub(crate) fn saved(&self, task: Task) -> Option<&Arc<Saved>> {
        let saved = if task == Task::Periods { &self.periods } else { &self.comparison };
        saved
            .as_ref()
            .filter(|saved| self.is_map_current() && saved.recipe == self.recipe_beside_the_map(task))
    }

    pub(crate) fn is_map_current(&self) -> bool {
        self.map.as_ref().is_some_and(|map| map.recipe.without_looks() == self.recipe.without_looks())
    }
}
