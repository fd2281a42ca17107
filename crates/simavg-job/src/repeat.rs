//! A run's settings, from its `summary.json` or from a file of settings alone.

use std::path::Path;

use serde::de::DeserializeOwned;
use serde_json::Value;
use simavg::Route;
use simavg::message::Message;
use simavg_io::write::Folder;

use crate::folder::SUMMARY;
use crate::notes::Note;
use crate::save::choices_behind;
use crate::summary::{FORMAT_VERSION, PROGRAM};
use crate::{Error, Export, Fingerprints, Input, RouteChoice, Settings, Summary};

/// What it takes to repeat a run.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Repeat {
    /// Its settings. Where it was left to choose its route and took one without matrices, they name that.
    pub settings: Settings,
    /// Its files, each as `PATH` or `NAME=PATH`, relative to the folder that it ran in.
    pub inputs: Vec<String>,
    /// The further files that it wrote.
    pub export: Vec<Export>,
    /// Whether it left out the matrix.
    pub no_matrix: bool,
    /// Its summary, with the options as they were written.
    pub(crate) earlier: Option<Summary>,
    /// Those options without what the run chose from its data.
    given: Option<Settings>,
}

impl Repeat {
    /// Reads a `summary.json` of this or any earlier release, the folder that holds one, or a JSON
    /// object of settings, which may also have `inputs`, `export` and `no_matrix`.
    ///
    /// # Errors
    /// [`Error::Setting`] if the file cannot be read, is none of these, or is from a later release.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let summary_in = |folder: &Path| Folder::new(folder, &[], false).summary();
        let path = match path.parent() {
            _ if path.is_dir() => summary_in(path),
            Some(folder) if path.ends_with(SUMMARY) && !folder.as_os_str().is_empty() => summary_in(folder),
            _ => path.into(),
        };
        let refusal = |cause: &dyn std::fmt::Display| Error::Setting(format!("{}: {cause}", path.display()));
        let text =
            std::fs::read_to_string(&path).map_err(|cause| refusal(&format!("cannot be read: {cause}")))?;
        let document = serde_json::from_str(text.trim_start_matches('\u{feff}')).map_err(|cause| {
            refusal(&format!("this is no JSON object ({cause}); give the summary.json of a run"))
        })?;
        Self::from_document(document).map_err(|cause| refusal(&cause))
    }

    fn from_document(mut document: serde_json::Map<String, Value>) -> Result<Self, Error> {
        if document.get("program").is_none_or(|program| program != PROGRAM) {
            return Self::from_settings(document);
        }
        if document.get("format_version").and_then(Value::as_u64) > Some(FORMAT_VERSION.into()) {
            return Err(Error::Setting(
                "a later release of simavg wrote this; repeat it with that one".into(),
            ));
        }
        let Some(Value::Object(options)) = document.insert("options".into(), serde_json::Map::new().into())
        else {
            return Err(Error::Setting(
                "this has no options; give the summary.json that aggregate wrote".into(),
            ));
        };
        let mut summary: Summary = serde_json::from_value(document.into())
            .map_err(|cause| Error::Setting(format!("this summary is damaged: {cause}")))?;
        let (export, no_matrix) = choices_behind(&summary);
        let inputs = summary.heading.inputs.clone();
        summary.options = settings_from(options)?;
        let mut given = summary.options.clone();
        for (name, value) in &summary.options_as_given {
            given.set(name, value.clone())?;
        }
        let mut settings = summary.options.clone();
        settings.route = match summary.route {
            Route::Rows => RouteChoice::Rows,
            Route::Subspace => RouteChoice::Subspace,
            _ => settings.route,
        };
        Ok(Self { settings, inputs, export, no_matrix, earlier: Some(summary), given: Some(given) })
    }

    fn from_settings(mut document: serde_json::Map<String, Value>) -> Result<Self, Error> {
        let inputs = taken(&mut document, "inputs", "a list of texts, each PATH or NAME=PATH")?;
        let export = taken(&mut document, "export", "a list of kinds of files")?;
        let no_matrix = taken(&mut document, "no_matrix", "true or false")?;
        Ok(Self { settings: settings_from(document)?, inputs, export, no_matrix, ..Self::default() })
    }

    /// The settings as they were given, which may leave the route and the choices of a preset open. Start from these to
    /// change the metric, the similarity or the layers, which those choices may not suit.
    pub fn given_settings(&self) -> &Settings {
        self.given.as_ref().unwrap_or(&self.settings)
    }

    /// The summary that was read, unless the file held settings alone.
    pub fn summary(&self) -> Option<&Summary> {
        self.earlier.as_ref()
    }

    /// How the input differs from that of the run that is repeated, if it does: the files may
    /// have changed, or some of the layers were objects in Python.
    pub fn difference(&self, input: &Input) -> Option<String> {
        self.change_in(input).map(|note| Message::from(note).text().into())
    }

    pub(crate) fn change_in(&self, input: &Input) -> Option<Note<'static>> {
        self.difference_in_size(input).or_else(|| self.difference_in_content(input))
    }

    fn difference_in_content(&self, input: &Input) -> Option<Note<'static>> {
        let [layers, attributes] =
            self.earlier.as_ref()?.fingerprints.as_ref()?.changed_in(&Fingerprints::of(input));
        let (what, names) = if layers.is_empty() { ("attributes", attributes) } else { ("layers", layers) };
        if names.is_empty() { None } else { Some(Note::ContentChanged { what, names }) }
    }

    /// Why a run on the same input and settings is not the earlier one, if it is not.
    pub(crate) fn difference_in_result(&self, now: &Summary) -> Option<Note<'_>> {
        let earlier = self.earlier.as_ref()?;
        let [before, after] = [earlier, now].map(|summary| Settings {
            route: RouteChoice::Auto,
            threads: None,
            max_memory: None,
            ..summary.options.clone()
        });
        if before != after || ![self.settings.route, earlier.options.route].contains(&now.options.route) {
            return None;
        }
        if earlier.route != now.route {
            return Some(Note::RouteChanged { before: earlier.route, now: now.route });
        }
        let is_same = (earlier.edges, &earlier.community_sizes) == (now.edges, &now.community_sizes);
        if is_same {
            None
        } else {
            Some(Note::ResultChanged {
                version: &earlier.heading.version,
                edges: earlier.edges,
                communities: earlier.communities,
            })
        }
    }

    fn difference_in_size(&self, input: &Input) -> Option<Note<'static>> {
        let earlier = self.earlier.as_ref()?;
        let before = (
            earlier.layers.len(),
            earlier.heading.nodes,
            earlier.layers.iter().map(|layer| layer.items).sum::<usize>(),
        );
        let layers = input.multiplex.layers();
        let now = (
            layers.len(),
            input.multiplex.nodes().len(),
            layers.iter().map(|layer| layer.item_count()).sum(),
        );
        if before != now { Some(Note::SizeChanged { before, now }) } else { None }
    }
}

/// Takes a key that is no setting out of a document of settings.
fn taken<T: DeserializeOwned + Default>(
    document: &mut serde_json::Map<String, Value>,
    key: &str,
    expected: &str,
) -> Result<T, Error> {
    let Some(value) = document.shift_remove(key) else { return Ok(T::default()) };
    serde_json::from_value(value).map_err(|cause| {
        // Backticks are for settings.
        Error::Setting(format!("`{key}` must be {expected}: {}", cause.to_string().replace('`', "'")))
    })
}

fn settings_from(options: serde_json::Map<String, Value>) -> Result<Settings, Error> {
    let mut settings = Settings::default();
    for (name, value) in options {
        settings.set(&name, value)?;
    }
    Ok(settings)
}
