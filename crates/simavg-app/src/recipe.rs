//! All that decides a result: the files, the corrections and the settings.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::{Map, Value};
use simavg_job::simavg::Registry;
use simavg_job::{Job, Preset, Repeat, Settings, Source};

use crate::controls::as_control;
use crate::corrections::{self, Correction};
use crate::entries::{Entry, Role};

/// The folder of the results in a download, which stands beside the user's files.
pub(crate) const RESULT: &str = "simavg-result";
pub(crate) const THESAURUS: &str = "simavg-result/thesaurus.csv";

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Recipe {
    pub(crate) entries: Vec<Entry>,
    pub(crate) corrections: Arc<Vec<Correction>>,
    /// They name no file; the entries' roles say which are which.
    pub(crate) settings: Settings,
    /// The run that was restored, until its reading is changed.
    pub(crate) repeats: Option<Arc<Repeat>>,
}

impl Default for Recipe {
    fn default() -> Self {
        let mut settings = Settings::default();
        settings.preset = Preset::Auto;
        Self { entries: Vec::new(), corrections: Arc::default(), settings, repeats: None }
    }
}

impl Recipe {
    pub(crate) fn with_role(&self, role: Role) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(move |entry| entry.role == role)
    }

    pub(crate) fn sources(&self) -> Vec<Source> {
        self.with_role(Role::Layers).map(Entry::source).collect()
    }

    /// The entries that a run may open. One that is not used as a layer may still name the nodes of another.
    pub(crate) fn inputs(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(|entry| ![Role::Thesaurus, Role::Summary].contains(&entry.role))
    }

    /// The settings with their files, by paths that start in the folder of [`lay_out`](Self::lay_out) or of a download.
    fn settings_with_files(&self) -> Settings {
        let file = |role| self.with_role(role).next().map(|entry| PathBuf::from(&entry.name));
        let mut settings = self.settings.clone();
        settings.attributes = file(Role::Attributes);
        settings.node_list = file(Role::NodeList);
        settings.thesaurus = if self.corrections.is_empty() { None } else { Some(THESAURUS.into()) };
        settings
    }

    pub(crate) fn job(&self, registry: &Registry) -> Job<'static> {
        let job =
            Job::new(self.settings_with_files()).with_registry(registry.clone()).with_spelling(as_control);
        match &self.repeats {
            Some(earlier) => job.repeating(Repeat::clone(earlier)),
            None => job,
        }
    }

    /// Puts the files into an empty folder, under their own names.
    pub(crate) fn lay_out(&self, folder: &Path) -> io::Result<()> {
        for (name, stored) in self.inputs().flat_map(Entry::files) {
            stored.link(&folder.join(name))?;
        }
        std::fs::create_dir(folder.join(RESULT))?;
        let mut thesaurus = BufWriter::new(File::create(folder.join(THESAURUS))?);
        corrections::write(&self.corrections, &mut thesaurus)?;
        thesaurus.flush()
    }

    /// What `--settings` takes to make the same run.
    pub(crate) fn document(&self) -> Value {
        let mut document = Map::new();
        document.insert("inputs".into(), self.sources().iter().filter_map(Source::to_argument).collect());
        document.extend(self.settings_with_files().changed());
        document.into()
    }

    /// Whether the other gives the same layers. A similarity for categories changes how a table is read.
    pub(crate) fn reads_as(&self, other: &Self) -> bool {
        self.entries == other.entries
            && self.corrections == other.corrections
            && self.settings.similarity == other.settings.similarity
            && self.settings.reads_as(&other.settings)
    }

    /// Without what the reader of a map changes in it.
    pub(crate) fn without_looks(&self) -> Self {
        let mut plain = Self { repeats: None, ..self.clone() };
        plain.settings.names = None;
        plain.settings.color_by = None;
        plain.settings.size_by = None;
        plain
    }

    /// Without all that leaves the communities as they are.
    pub(crate) fn of_communities(&self) -> Self {
        let mut plain = self.without_looks();
        plain.settings.null = 0;
        plain.settings.bootstrap = 0;
        plain.settings.embedding = false;
        plain
    }
}
