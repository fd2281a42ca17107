//! From sources to a multiplex.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use simavg::Pipeline;
use simavg::graph::{Attribute, Layer, Multiplex};
use simavg::message::{Decision, Message, Messages};
use simavg_io::{
    Aliases, Description, Field, MergeDetail, MergeRow, Papers, ReadErrorKind, Source, SourceContents,
    read_attributes, read_layers_observed,
};

use crate::notes::Note;
use crate::{Error, Job};

/// Aligned layers, with what was noticed while reading them.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Input {
    pub(crate) multiplex: Multiplex,
    #[serde(flatten)]
    pub(crate) messages: Messages,
    /// What each layer was read as.
    #[serde(default)]
    pub(crate) plan: Vec<Decision>,
    #[serde(default)]
    pub(crate) merges: Vec<(String, String)>,
    #[serde(default)]
    pub(crate) merge_kinds: Vec<String>,
    #[serde(default)]
    pub(crate) merge_details: Vec<MergeDetail>,
    /// The user's table of merges.
    #[serde(default)]
    pub(crate) merge_table: Vec<MergeRow>,
    #[serde(default)]
    pub(crate) aliases: Aliases,
    #[serde(default)]
    pub(crate) papers: Papers,
    /// The user's names for communities, by their numbers from 1.
    #[serde(default)]
    pub(crate) names: Vec<(usize, String)>,
    #[serde(default)]
    pub(crate) corpus: Option<Description>,
    #[serde(default)]
    pub(crate) attributes: Vec<Attribute>,
    #[serde(default)]
    pub(crate) contents: Vec<SourceContents>,
    /// The files, which no output may replace.
    pub(crate) files: Vec<PathBuf>,
    /// The arguments that name them.
    pub(crate) arguments: Vec<String>,
}

impl Input {
    /// The layers.
    pub fn multiplex(&self) -> &Multiplex {
        &self.multiplex
    }

    /// What was guessed, skipped or merged.
    pub fn notes(&self) -> &[String] {
        self.messages.notes()
    }

    /// Signs that the layers are not what was meant.
    pub fn warnings(&self) -> &[String] {
        self.messages.warnings()
    }

    /// The notes and the warnings, as data.
    pub fn messages(&self) -> &[Message] {
        self.messages.all()
    }

    /// What is known about the nodes, from a corpus and from tables of attributes.
    pub fn attributes(&self) -> &[Attribute] {
        &self.attributes
    }

    /// The same table of classes, with a corpus's nodes under their labels.
    pub(crate) fn by_labels(&self, classes: HashMap<String, String>) -> HashMap<String, String> {
        if self.corpus.is_none() {
            return classes;
        }
        let label = label_of(self.multiplex.nodes().iter(), &self.aliases);
        let mut rows: Vec<_> =
            classes.into_iter().map(|(name, class)| (label(&name) == name, label(&name), class)).collect();
        // The last of a node's rows counts, which is the one under its own label.
        rows.sort_unstable();
        rows.into_iter().map(|(_, label, class)| (label, class)).collect()
    }

    /// Common words say little, so a corpus's layer of words is weighted, unless another similarity was chosen for it.
    pub(crate) fn with_own_similarities(&self, mut pipeline: Pipeline) -> Result<Pipeline, Error> {
        let words = Field::Words.as_str();
        let has_words = self.corpus.as_ref().is_some_and(|corpus| corpus.fields.contains(&Field::Words));
        if has_words
            && self.layer_names().contains(&words)
            && pipeline.similarity.name() == Pipeline::default().similarity.name()
        {
            let weighted = pipeline.registry.similarities.get("cosine-idf")?;
            pipeline.layer_similarities.entry(words.into()).or_insert(weighted);
        }
        Ok(pipeline)
    }

    pub(crate) fn layer_names(&self) -> Vec<&str> {
        self.multiplex.layers().iter().map(Layer::name).collect()
    }

    pub(crate) fn remarks(&self) -> Vec<String> {
        [self.warnings(), self.notes()].concat()
    }
}

/// The layers that are to get a similarity for categories.
fn with_categories(pipeline: &Pipeline) -> simavg_io::Selection {
    if pipeline.feature_similarity.takes_categories() {
        return simavg_io::Selection::All;
    }
    let layers = pipeline.layer_similarities.iter().filter(|(_, similarity)| similarity.takes_categories());
    simavg_io::Selection::Named(layers.map(|(layer, _)| layer.clone()).collect())
}

/// What becomes of the order in which the sources give their nodes.
#[derive(Clone, Copy, PartialEq)]
enum SourceOrder {
    Kept,
    Forgotten,
}

impl Job<'_> {
    /// Reads and aligns the layers of the sources.
    ///
    /// # Errors
    /// If a setting is refused, which is found out first; if a source cannot be read; or if no
    /// node is left.
    pub fn read(&self, sources: &[Source]) -> Result<Input, Error> {
        let (input, _) = self.read_sources(sources, SourceOrder::Forgotten)?;
        Ok(input)
    }

    /// As [`read`](Self::read), with the nodes in the order in which the sources first give them. That lists those
    /// which the settings drop too.
    ///
    /// # Errors
    /// As `read`.
    pub fn read_with_order(&self, sources: &[Source]) -> Result<(Input, Vec<String>), Error> {
        self.read_sources(sources, SourceOrder::Kept)
    }

    fn read_sources(&self, sources: &[Source], order: SourceOrder) -> Result<(Input, Vec<String>), Error> {
        let mut settings = self.settings.clone();
        for path in [&mut settings.thesaurus, &mut settings.node_list, &mut settings.attributes] {
            *path = path.as_deref().map(|path| self.located(path));
        }
        let located: Cow<'_, [Source]> = if self.folder.as_os_str().is_empty() {
            sources.into()
        } else {
            sources.iter().map(|source| source.clone().in_folder(&self.folder)).collect()
        };
        let pipeline = settings.pipeline(&self.registry, &[])?;
        settings.on_threads(|| {
            let observer = |done: f64| self.progress.update("reading", done);
            let mut options = settings.read_options()?;
            options.categories = with_categories(&pipeline);
            options.keeps_source_order = order == SourceOrder::Kept;
            let reading = read_layers_observed(&located, &options, &observer).map_err(|cause| {
                if cause.kind() == ReadErrorKind::Cancelled {
                    simavg::Error::Cancelled.into()
                } else {
                    Error::from(cause)
                }
            })?;
            let mut alignment = settings.alignment(&options)?;
            if reading.corpus.is_some()
                && let Some(listed) = &mut alignment.node_list
            {
                as_labels(listed, &reading.layers, &reading.aliases);
            }
            let multiplex = Multiplex::align(reading.layers, &alignment)
                .map_err(|cause| Error::Alignment { cause, warnings: reading.warnings.clone() })?;
            let strangers = unknown_listed_nodes(&multiplex).map(Message::from);
            // Paths are absolute, since a program may change its folder before it saves.
            let files = reading
                .files
                .iter()
                .chain(&settings.node_list)
                .chain(&settings.thesaurus)
                .filter_map(|path| path.canonicalize().ok());
            let mut input = Input {
                attributes: Vec::new(),
                multiplex,
                messages: self.spelled(reading.messages.into_iter().chain(strangers)).into_iter().collect(),
                files: files.collect(),
                plan: reading.plan,
                merges: reading.merges,
                merge_kinds: reading.merge_kinds,
                merge_details: reading.merge_details,
                merge_table: options.merge_table,
                aliases: reading.aliases,
                corpus: reading.corpus,
                papers: reading.papers,
                contents: reading.contents,
                names: Vec::new(),
                arguments: sources.iter().filter_map(Source::to_argument).collect(),
            };
            self.read_names(&mut input)?;
            reading.attributes.join(input.multiplex.nodes(), &mut input.attributes)?;
            if let Some(path) = &settings.attributes {
                self.join_attributes(&mut input, &Source::file(path))?;
            }
            let changes = self.spelled(self.repeats.as_ref().and_then(|earlier| earlier.change_in(&input)));
            input.messages.extend(changes);
            Ok((input, reading.source_order))
        })
    }

    /// Adds a table of attributes to those of the nodes, as the setting `attributes` does with a file.
    ///
    /// # Errors
    /// If it is no table, names no node, or has two different rows for one.
    pub fn join_attributes(&self, input: &mut Input, table: &Source) -> Result<(), Error> {
        let options = self.settings.text_options();
        let notes = read_attributes(table, &options)?
            .with_aliases(&input.aliases)
            .attach(input.multiplex.nodes(), &mut input.attributes)?;
        input.messages.extend(self.spelled(notes));
        input.files.extend(table.path().and_then(|path| path.canonicalize().ok()));
        Ok(())
    }
}

/// Turns names of a corpus's nodes, in any letter case, into the labels that they have.
fn label_of<'a>(nodes: impl Iterator<Item = &'a String>, aliases: &'a Aliases) -> impl Fn(&str) -> String {
    let labels: HashMap<String, &String> = nodes.map(|label| (label.to_lowercase(), label)).collect();
    move |name| {
        let label =
            labels.get(&name.to_lowercase()).or_else(|| labels.get(&aliases.label(name).to_lowercase()));
        label.map_or(name, |label| label.as_str()).into()
    }
}

fn as_labels(listed: &mut Vec<String>, layers: &[Layer], aliases: &Aliases) {
    let label = label_of(layers.iter().flat_map(Layer::nodes), aliases);
    let mut seen = HashSet::new();
    *listed = listed.iter().map(|name| label(name)).filter(|label| seen.insert(label.clone())).collect();
}

/// A node list of which the layers lack most is for other labels, or was misread.
fn unknown_listed_nodes(multiplex: &Multiplex) -> Option<Note<'_>> {
    multiplex.alignment().node_list.as_ref()?;
    let nodes = multiplex.nodes();
    let unknown: Vec<usize> =
        (0..nodes.len()).filter(|&node| multiplex.layers().iter().all(|layer| layer.lacks(node))).collect();
    if 2 * unknown.len() > nodes.len() {
        Some(Note::UnknownListedNodes {
            unknown: unknown.len(),
            listed: nodes.len(),
            example: &nodes[unknown[0]],
        })
    } else {
        None
    }
}
