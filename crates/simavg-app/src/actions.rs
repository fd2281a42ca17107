//! What the page can ask for. Each request changes one thing, so two tabs do not undo each other.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Map, Value};
use simavg_job::Periods;
use simavg_job::io::Field;
use simavg_job::simavg::message::quoted;

use crate::corrections::Correction;
use crate::entries::Role;
use crate::refusal::Refusal;
use crate::study::{Shared, Study, Task};
use crate::suggestions::UnitChoice;
use crate::{controls, files};

const SAMPLE: &[u8] = include_bytes!("../page/sample.csv");
/// The rounds of the test against chance.
const ROUNDS: usize = 20;

#[derive(Debug, Deserialize)]
#[serde(tag = "do", rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Action {
    Add { uploads: Vec<u64> },
    Discard { uploads: Vec<u64> },
    Sample,
    Remove { file: String },
    Use { file: String, role: Role },
    StartOver,
    Set { settings: Map<String, Value> },
    Correct { correction: Correction },
    Uncorrect { kind: Option<Field>, label: String },
    Run,
    Cancel,
    Regroup { groups: Option<usize> },
    Test,
    Periods { periods: String },
    Compare,
    Rename { run: u64, community: usize, name: String },
    Restyle { color_by: Option<String>, size_by: Option<String> },
}

pub(crate) fn perform(shared: &Shared, action: Action) -> Result<(), Refusal> {
    let uploads = match action {
        Action::Add { uploads } => {
            let mut study = shared.study();
            let arrived: Vec<_> = uploads.iter().map(|number| study.staged.remove(number)).collect();
            let lost = || Refusal::new("A new study was begun while these files arrived. Add them again.");
            arrived.into_iter().collect::<Option<_>>().ok_or_else(lost)?
        }
        Action::Sample => vec![shared.store.copy("invented-sample.csv", 0, SAMPLE)?],
        other => return shared.change(|study| study.perform(other)),
    };
    files::add(shared, uploads)
}

impl Study {
    fn perform(&mut self, action: Action) -> Result<(), Refusal> {
        match action {
            Action::Add { .. } | Action::Sample => {}
            Action::Discard { uploads } => self.staged.retain(|number, _| !uploads.contains(number)),
            Action::Remove { file } => {
                self.remove(&file);
                self.after_change_of_files();
            }
            Action::Use { file, role } => {
                self.give_role(&file, role, "You chose this.")?;
                self.after_change_of_files();
            }
            Action::StartOver => self.start_over(),
            Action::Set { settings } => self.set(settings)?,
            Action::Correct { correction } => {
                self.uncorrect(correction.kind, &correction.label);
                Arc::make_mut(&mut self.recipe.corrections).push(correction);
            }
            Action::Uncorrect { kind, label } => self.uncorrect(kind, &label),
            Action::Run => self.run(Task::Map)?,
            Action::Cancel => self.stop(),
            Action::Regroup { groups } => {
                self.end_test();
                self.recipe.settings.groups = groups;
                self.is_regrouped = true;
                self.run(Task::Map)?;
            }
            Action::Test => {
                self.recipe.settings.null = ROUNDS;
                self.is_tested_once = true;
                self.run(Task::Map)?;
            }
            Action::Periods { periods } => {
                periods.parse::<Periods>()?;
                self.periods_wanted = periods.split_whitespace().collect::<String>().replace('\u{2013}', "-");
                self.run(Task::Periods)?;
            }
            Action::Compare => self.run(Task::Comparison)?,
            Action::Rename { run, community, name } => self.rename(run, community, name.trim())?,
            Action::Restyle { color_by, size_by } => {
                let settings = &mut self.recipe.settings;
                settings.color_by = color_by.or(settings.color_by.take()).filter(|name| name != "community");
                settings.size_by = size_by.or(settings.size_by.take());
                self.ask_for(Task::Redraw);
            }
        }
        Ok(())
    }

    pub(crate) fn after_change_of_files(&mut self) {
        if self.recipe.entries.is_empty() {
            return self.start_over();
        }
        if self.unit_choice == UnitChoice::Suggested {
            self.unit_choice = UnitChoice::Open;
        }
        self.end_regrouping();
        // They may name a column that has gone.
        self.recipe.settings.color_by = None;
        self.recipe.settings.size_by = None;
        self.after_change_of_layers();
    }

    fn after_change_of_layers(&mut self) {
        self.recipe.repeats = None;
        self.end_test();
        self.read_again();
    }

    fn end_test(&mut self) {
        if std::mem::take(&mut self.is_tested_once) {
            self.recipe.settings.null = 0;
        }
    }

    fn end_regrouping(&mut self) {
        if std::mem::take(&mut self.is_regrouped) {
            self.recipe.settings.groups = None;
        }
    }

    /// All of the settings change, or none does.
    fn set(&mut self, given: Map<String, Value>) -> Result<(), Refusal> {
        let mut settings = self.recipe.settings.clone();
        if self.is_tested_once {
            settings.null = 0;
        }
        let [names_unit, names_groups] = ["unit", "groups"].map(|name| given.contains_key(name));
        for (name, value) in given {
            if !controls::is_settable(&name) {
                return Err(Refusal::new(format!("The page has no setting {}.", quoted(&name))));
            }
            settings.set(&name, value)?;
        }
        self.keep_unit();
        if names_unit {
            self.unit_choice = UnitChoice::Kept;
        }
        self.is_tested_once = false;
        self.is_regrouped &= !names_groups;
        let before = std::mem::replace(&mut self.recipe.settings, settings);
        if !before.reads_as(&self.recipe.settings) {
            self.end_regrouping();
        }
        self.after_change_of_layers();
        Ok(())
    }

    fn uncorrect(&mut self, kind: Option<Field>, label: &str) {
        Arc::make_mut(&mut self.recipe.corrections).retain(|row| !row.is_about(kind, label));
        self.keep_unit();
        self.after_change_of_layers();
    }

    fn run(&mut self, task: Task) -> Result<(), Refusal> {
        if self.recipe.sources().is_empty() || self.awaited.is_some() {
            return Err(Refusal::new("Add the files first."));
        }
        self.ask_for(task);
        Ok(())
    }

    /// The map that is shown stays, and so its number of communities and its test come back.
    fn stop(&mut self) {
        self.cancel(|task| task != Task::Read && task != Task::Redraw);
        if let Some(map) = &self.map {
            let mut before = self.recipe.clone();
            before.settings.groups = map.recipe.settings.groups;
            before.settings.null = map.recipe.settings.null;
            if before.without_looks() == map.recipe.without_looks() {
                self.recipe = before;
            }
        }
    }

    fn rename(&mut self, run: u64, community: usize, name: &str) -> Result<(), Refusal> {
        let is_meant = |map: &Arc<crate::study::Map>| {
            map.run == run && (1..=map.outcome.partition().count()).contains(&community)
        };
        let map = self.map.clone().filter(is_meant);
        let map = map.ok_or_else(|| Refusal::new("The map has changed. Give the name again."))?;
        let names = self.names_for(&map.recipe);
        if name.is_empty() {
            names.remove(&community.to_string());
        } else {
            names.insert(community.to_string(), name.into());
        }
        self.ask_for(Task::Redraw);
        Ok(())
    }
}
