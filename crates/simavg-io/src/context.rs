//! What every format's reader works with, and what it must offer.

use std::path::PathBuf;

use simavg_corpus::Record;
use simavg_message::Message;

use crate::detect::encoding::decode;
use crate::error::{Result, refuse};
use crate::layers::draft::{Draft, check_layer_count, make_distinct};
use crate::layers::unused::Met;
use crate::notes::FileNote;
use crate::wishes::Wishes;
use crate::{Format, ReadOptions, Source};

/// A format of text.
pub(crate) struct TextFormat {
    /// The values of the option `format` that choose it.
    pub(crate) chosen_by: &'static [Format],
    /// Whether a text is certainly in this format.
    pub(crate) recognises: fn(text: &str) -> bool,
    /// Whether it takes a text that no format recognises, given the file's extension.
    pub(crate) claims: fn(extension: &str, text: &str) -> bool,
    pub(crate) read: fn(&mut Context<'_>, text: &str) -> Result<Vec<Draft>>,
}

const MOST_DECLARED: usize = 5_000_000;

pub(crate) struct Context<'a> {
    pub(crate) options: &'a ReadOptions,
    pub(crate) source: &'a Source,
    pub(crate) found: &'a mut Found,
    /// The sheet or array that is being read, if the source has several, and the names of all.
    pub(crate) part: String,
    pub(crate) parts: Vec<String>,
}

/// What the files gave so far.
#[derive(Default)]
pub(crate) struct Found {
    pub(crate) drafts: Vec<Draft>,
    pub(crate) records: Vec<Record>,
    /// Nodes from tables of nodes, which belong to no layer.
    pub(crate) listed_nodes: Vec<String>,
    pub(crate) messages: Vec<Message>,
    /// Files that a reader opened because another file named or implied them.
    pub(crate) companions: Vec<PathBuf>,
    pub(crate) met: Met,
    /// How many sources were read.
    pub(crate) sources: usize,
    /// Names that a source wants, and that the options show to be taken by a layer of the corpus.
    pub(crate) names_of_corpus: Vec<String>,
    /// Records depend on other parts of the file, so it cannot be read in pieces.
    pub(crate) needs_whole_file: bool,
    declared: usize,
}

impl<'a> Context<'a> {
    pub(crate) fn new(options: &'a ReadOptions, source: &'a Source, found: &'a mut Found) -> Self {
        Self { options, source, found, part: String::new(), parts: Vec::new() }
    }

    /// The options for the layer that is being read.
    pub(crate) fn wishes(&self) -> Wishes<'a> {
        self.wishes_of_part("", &[])
    }

    /// The options for one of a table's layers, by the name that it will have. A lone layer has no name of its own.
    pub(crate) fn wishes_of_part(&self, part: &str, parts: &[String]) -> Wishes<'a> {
        let part = if part.is_empty() { &self.part } else { part };
        let parts = if parts.len() > 1 { parts } else { &self.parts };
        let group = self.group(parts);
        let wanted = self.source.name_of(part, parts.len());
        let earlier = self.found.drafts.iter().filter(|draft| draft.name == wanted).count();
        let name = match earlier + usize::from(self.found.names_of_corpus.contains(&wanted)) {
            0 => wanted,
            earlier => format!("{wanted}-{}", earlier + 1),
        };
        Wishes::new(self.options, &name, group.as_deref())
    }

    /// The name that stands for all of the source's layers, if it has several and no layer has that name.
    pub(crate) fn group(&self, parts: &[String]) -> Option<String> {
        let name = self.source.name_of("", 1);
        let is_taken = parts.iter().any(|part| self.source.name_of(part, parts.len()) == name)
            || self.found.drafts.iter().any(|draft| draft.name == name);
        if parts.len() < 2 || is_taken { None } else { Some(name) }
    }

    pub(crate) fn note(&mut self, note: FileNote<'_>) {
        self.found.messages.push(note.about(&self.source.shown()));
    }

    pub(crate) fn text(&mut self, bytes: Vec<u8>) -> Result<String> {
        let (text, guess) = decode(bytes, self.options.encoding.as_deref())?;
        if text.trim().is_empty() {
            refuse!("the file is empty");
        }
        if let Some(guess) = guess {
            self.note(guess);
        }
        Ok(text)
    }

    /// Reads a file that belongs with this one.
    pub(crate) fn companion(&mut self, path: PathBuf) -> Result<String> {
        let source = Source::file(&path);
        self.found.companions.push(path);
        source.load().and_then(|bytes| self.text(bytes)).map_err(|error| error.in_file(&source.shown()))
    }

    pub(crate) fn most_declared(&self) -> usize {
        self.options.max_declared.unwrap_or(MOST_DECLARED)
    }

    /// Accounts for labels that exist by a header's word alone, before any is allocated.
    pub(crate) fn declare(&mut self, labels: usize, layers: usize) -> Result<()> {
        let most = self.most_declared();
        self.found.declared = self.found.declared.saturating_add(labels.saturating_mul(layers));
        if labels > most || self.found.declared > most.saturating_mul(4) {
            refuse!(TooLarge: "it declares {labels} nodes; the limit is {most}, and four times that over all layers. Check its header"
            );
        }
        check_layer_count(layers)
    }

    pub(crate) fn distinct(&mut self, labels: &mut [String], id: impl Fn(usize) -> String) {
        let renamed = make_distinct(labels, str::to_owned, id);
        if renamed > 0 {
            self.note(FileNote::SharedLabels { nodes: renamed });
        }
    }

    /// Records become layers only once all files are read.
    pub(crate) fn add_records(&mut self, records: Vec<Record>) -> Vec<Draft> {
        self.found.met.export = true;
        self.found.records.extend(records);
        Vec::new()
    }
}
