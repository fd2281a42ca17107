//! A run's settings, from its `summary.json` or from a file of settings alone.

use std::path::Path;

use serde_json::Value;

use crate::save::choices_behind;
use crate::summary::{FORMAT_VERSION, PROGRAM};
use crate::{Error, Export, Input, Settings, Summary};

/// What it takes to repeat a run.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Repeat {
    /// Its settings.
    pub settings: Settings,
    /// Its files, each as `PATH` or `NAME=PATH`, relative to the folder that it ran in.
    pub inputs: Vec<String>,
    /// The further files that it wrote.
    pub export: Vec<Export>,
    /// Whether it left out the matrix.
    pub no_matrix: bool,
    earlier: Option<Summary>,
}

impl Repeat {
    /// Reads a `summary.json` of this or any earlier release, the folder that holds one, or a JSON
    /// object of settings.
    ///
    /// # Errors
    /// [`Error::Setting`] if the file cannot be read, is none of these, or is from a later release.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let path = if path.is_dir() { path.join(crate::folder::SUMMARY) } else { path.into() };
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
            return Ok(Self { settings: settings_from(document)?, ..Self::default() });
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
        let summary: Summary = serde_json::from_value(document.into())
            .map_err(|cause| Error::Setting(format!("this summary is damaged: {cause}")))?;
        let (export, no_matrix) = choices_behind(&summary);
        let inputs = summary.heading.inputs.clone();
        Ok(Self { settings: settings_from(options)?, inputs, export, no_matrix, earlier: Some(summary) })
    }

    /// How the layers differ from those of the run that is repeated, if they do: the files may
    /// have changed, or some of the layers were objects in Python.
    pub fn difference(&self, input: &Input) -> Option<String> {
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
        (before != now).then(|| {
            let [before, now] = [before, now]
                .map(|(layers, nodes, items)| format!("{layers} layers, {nodes} nodes and {items} items"));
            format!("The earlier run had {before}, but this one has {now}.")
        })
    }
}

fn settings_from(options: serde_json::Map<String, Value>) -> Result<Settings, Error> {
    let mut settings = Settings::default();
    options.into_iter().try_for_each(|(name, value)| settings.set(&name, value))?;
    Ok(settings)
}
