//! A study from its `summary.json` and its files.
//!
//! The paths in a summary are never opened. Their last parts only say which of the entries are meant.

use std::path::Path;
use std::sync::Arc;

use simavg_job::simavg::Pipeline;
use simavg_job::simavg::metric::Ridge;
use simavg_job::{Names, Preset, Repeat, Settings, WeightChoice};

use crate::entries::{Entry, Role, name_apart};
use crate::recipe::{RESULT, THESAURUS};
use crate::refusal::Refusal;
use crate::study::{Study, Task};
use crate::suggestions::UnitChoice;
use crate::uploads::{Stored, Upload, plain_name};

/// A larger file is an export, and is not opened twice.
const LARGEST_SUMMARY: u64 = 64 << 20;

#[derive(serde::Deserialize)]
struct Signed {
    program: String,
}

pub(crate) struct Awaited {
    repeat: Repeat,
    stored: Arc<Stored>,
}

/// A file that a summary names.
struct Needed {
    role: Role,
    /// As the summary has it, which for a layer may be `NAME=PATH`.
    written: String,
}

/// Finds a summary, and takes the other files of its result folder out of the uploads.
pub(crate) fn summary_among(uploads: &mut Vec<Upload>) -> Result<Option<Awaited>, Refusal> {
    let outermost = uploads
        .iter()
        .filter(|upload| is_summary(upload))
        .min_by_key(|upload| (upload.path.len(), !upload.folder().ends_with(&[RESULT.into()])));
    let Some(upload) = outermost else { return Ok(None) };
    let repeat = Repeat::read(upload.stored.path()).map_err(|cause| {
        let stored = upload.stored.path().display().to_string();
        Refusal::new(Refusal::from(cause).text.replace(&stored, upload.name()))
    })?;
    let (folder, stored) = (upload.folder().to_vec(), upload.stored.clone());
    let written = repeat.summary().map(|summary| summary.files.clone()).unwrap_or_default();
    let awaited = Awaited { repeat, stored };
    let needed = awaited.needed();
    uploads.retain(|other| {
        let Some(inner) = other.path.strip_prefix(&folder[..]) else { return true };
        let inner = inner.join("/");
        if other.stored == awaited.stored {
            true
        } else if folder.last().is_some_and(|name| name == RESULT) {
            format!("{RESULT}/{inner}") == THESAURUS && needed.iter().any(|file| file.role == Role::Thesaurus)
        } else {
            !written.contains(&inner) || needed.iter().any(|file| file.is_met_by(other.name()))
        }
    });
    Ok(Some(awaited))
}

fn is_summary(upload: &Upload) -> bool {
    let stored = &upload.stored;
    if !upload.name().to_lowercase().ends_with(".json") || stored.bytes() > LARGEST_SUMMARY {
        return false;
    }
    let text = std::fs::read_to_string(stored.path()).unwrap_or_default();
    serde_json::from_str(text.trim_start_matches('\u{feff}')).is_ok_and(|it: Signed| it.program == "simavg")
}

impl Needed {
    /// The name of the file, and the name that was given to its layer.
    fn readings(&self) -> Vec<(String, Option<&str>)> {
        let last = |path: &str| {
            plain_name(path.split(['/', '\\']).rfind(|part| !part.is_empty()).unwrap_or_default())
        };
        let mut readings = Vec::new();
        if let Some((name, path)) = self.written.split_once('=')
            && self.role == Role::Layers
            && !name.contains(['/', '\\'])
        {
            readings.push((last(path), Some(name)));
        }
        readings.push((last(&self.written), None));
        readings
    }

    fn is_met_by(&self, name: &str) -> bool {
        self.readings().iter().any(|(file, _)| file == name)
    }
}

impl Awaited {
    pub(crate) fn is_in(&self, entry: &Entry) -> bool {
        entry.lone_file() == Some(&self.stored)
    }

    fn needed(&self) -> Vec<Needed> {
        let settings = &self.repeat.settings;
        let layers =
            self.repeat.inputs.iter().map(|input| Needed { role: Role::Layers, written: input.clone() });
        let others = [
            (Role::Attributes, settings.attributes.as_deref()),
            (Role::NodeList, settings.node_list.as_deref()),
            (Role::Thesaurus, settings.thesaurus.as_deref()),
        ];
        let other =
            |(role, path): (Role, Option<&Path>)| Some(Needed { role, written: path?.display().to_string() });
        layers.chain(others.into_iter().filter_map(other)).collect()
    }

    /// The entries that the summary names, in its order and with their roles, and the names of the files that are missing.
    pub(crate) fn matched(&self, entries: &[Entry]) -> (Vec<Entry>, Vec<String>) {
        let mut found: Vec<Entry> = Vec::new();
        let mut missing = Vec::new();
        for needed in self.needed() {
            let readings = needed.readings();
            let entry_of = |(file, layer_name): &(String, Option<&str>)| {
                // Files of one name from several folders have got numbers.
                let numbered = name_apart(file, |name| found.iter().any(|taken| taken.name == name));
                let mut entry = entries.iter().find(|known| known.name == numbered)?.clone();
                entry.layer_name = layer_name.map(String::from);
                entry.role = needed.role;
                Some(entry)
            };
            match readings.iter().rev().find_map(entry_of) {
                Some(entry) => found.push(entry),
                None => missing.extend(readings.into_iter().next().map(|(file, _)| file)),
            }
        }
        (found, missing)
    }
}

/// A summary writes out what was in force, and the page would list that as the user's own choices.
fn left_open(mut settings: Settings) -> Settings {
    if settings.preset != Preset::Default {
        let of_preset = Pipeline::robust();
        let weights = of_preset.weighting.map(|rule| WeightChoice::Rule(rule.name()));
        settings.weights.take_if(|given| Some(&*given) == weights.as_ref());
        settings.top_k.take_if(|given| *given == of_preset.top_k);
    }
    settings.ridge.take_if(|given| *given == Ridge::Auto);
    settings.threads = None;
    settings
}

/// Restores the study and runs it, if a summary has all its files.
pub(crate) fn resume(study: &mut Study) -> Result<(), Refusal> {
    let Some(awaited) = study.awaited.take() else { return Ok(()) };
    let (mut ordered, missing) = awaited.matched(&study.recipe.entries);
    if !missing.is_empty() {
        study.awaited = Some(awaited);
        return Ok(());
    }
    for mut entry in study.recipe.entries.clone() {
        if ordered.iter().all(|named| named.name != entry.name) {
            entry.role = if entry.role == Role::Summary { Role::Summary } else { Role::Unused };
            ordered.push(entry);
        }
    }
    study.recipe.corrections = Arc::default();
    study.recipe.entries = ordered.clone();
    for entry in ordered.iter().filter(|entry| entry.role != Role::Summary) {
        let reason =
            if entry.role == Role::Unused { "The summary does not name it." } else { "The summary says so." };
        study.give_role(&entry.name, entry.role, reason)?;
    }

    let Awaited { repeat, .. } = awaited;
    // This release makes the same choices again, so they can stay open to change. A later one might choose otherwise.
    let is_own = repeat.summary().is_some_and(|summary| summary.heading.version == env!("CARGO_PKG_VERSION"));
    let mut settings =
        if is_own { left_open(repeat.given_settings().clone()) } else { repeat.settings.clone() };
    settings.attributes = None;
    settings.node_list = None;
    settings.thesaurus = None;
    let names = match (settings.names.take(), repeat.summary()) {
        (Some(Names::Given(names)), _) => names,
        (Some(_), Some(summary)) => {
            (1..).map(|number: usize| number.to_string()).zip(summary.community_names.clone()).collect()
        }
        _ => Default::default(),
    };
    study.unit_choice = UnitChoice::Kept;
    study.is_regrouped = true;
    study.is_tested_once = settings.null > 0;
    study.recipe.settings = settings;
    study.recipe.repeats = Some(Arc::new(repeat));
    *study.names_for(&study.recipe.clone()) = names;
    study.read_again();
    study.ask_for(Task::Map);
    Ok(())
}
