//! The state that every format's reader shares, and the way from a source to its reader.

use std::path::PathBuf;

use crate::corpus::{self, Record};
use crate::decode::decode;
use crate::draft::{Draft, check_layer_count, make_distinct};
use crate::error::{Result, refuse};
use crate::formats::{edges, matrix_market, mpx, npy, pajek, ucinet, xlsx, xml};
use crate::{Format, ReadOptions, Source, format, table};

const MOST_DECLARED: usize = 5_000_000;

pub(crate) struct Parser<'a> {
    pub(crate) options: &'a ReadOptions,
    pub(crate) source: &'a Source,
    pub(crate) found: &'a mut Found,
}

/// What the files gave so far.
#[derive(Default)]
pub(crate) struct Found {
    pub(crate) drafts: Vec<Draft>,
    pub(crate) records: Vec<Record>,
    /// Nodes from tables of nodes, which belong to no layer.
    pub(crate) listed_nodes: Vec<String>,
    pub(crate) notes: Vec<String>,
    /// Files that a reader opened because another file named or implied them.
    pub(crate) companions: Vec<PathBuf>,
    declared: usize,
}

impl Parser<'_> {
    pub(crate) fn note(&mut self, note: impl std::fmt::Display) {
        self.found.notes.push(format!("{}: {note}.", self.source.shown()));
    }

    pub(crate) fn text(&mut self, bytes: Vec<u8>) -> Result<String> {
        let (text, guess) = decode(bytes, self.options.encoding.as_deref())?;
        if text.trim().is_empty() {
            refuse!("the file is empty");
        }
        guess.into_iter().for_each(|guess| self.note(guess));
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
            refuse!(
                "it declares {labels} nodes; the limit is {most}, and four times that over all layers. Check its header"
            );
        }
        check_layer_count(layers)
    }

    pub(crate) fn distinct(&mut self, labels: &mut [String], id: impl Fn(usize) -> String) {
        let renamed = make_distinct(labels, str::to_owned, id);
        if renamed > 0 {
            self.note(format!(
                "{renamed} nodes share their label with another, and are kept apart as 'label #id'"
            ));
        }
    }

    /// Reads the source, and adds its layers under their final names.
    pub(crate) fn read(&mut self) -> Result<()> {
        let mut drafts = self.drafts()?;
        let (stem, several) = (self.source.stem_and_extension().0, drafts.len() > 1);
        for draft in &mut drafts {
            draft.name = match &self.source.name {
                Some(given) if several && !draft.name.is_empty() => format!("{given}:{}", draft.name),
                Some(given) => given.clone(),
                None if draft.name.is_empty() => stem.clone(),
                None => std::mem::take(&mut draft.name),
            };
            draft.file = self.source.shown();
        }
        self.found.drafts.append(&mut drafts);
        check_layer_count(self.found.drafts.len())
    }

    fn drafts(&mut self) -> Result<Vec<Draft>> {
        let bytes = self.source.load()?;
        if bytes.starts_with(npy::MAGIC) {
            return npy::read(&bytes)?.into_iter().map(|matrix| matrix.into_draft(self)).collect();
        }
        if bytes.starts_with(xlsx::MAGIC) {
            return xlsx::read_layers(self, &bytes);
        }
        if bytes.starts_with(&[0xd0, 0xcf, 0x11, 0xe0]) {
            refuse!("this is an old or encrypted Excel file; save it as xlsx or CSV");
        }
        let text = self.text(bytes)?;
        match self
            .options
            .format
            .unwrap_or_else(|| format::detect(&text, &self.source.stem_and_extension().1))
        {
            Format::Wos if corpus::wos::is_native(&text) => {
                corpus::wos::read(&text).map(|records| self.add_records(records))
            }
            Format::Wos | Format::Table | Format::Incidence | Format::Similarity | Format::Scopus => {
                table::read(self, &text, self.options.delimiter)
            }
            Format::Mpx => mpx::read(self, &text),
            Format::Pajek => pajek::read(self, &text),
            Format::Edges | Format::LayerEdges | Format::Muxviz => edges::read(self, &text),
            Format::Ucinet => ucinet::read(self, &text),
            Format::Graphml | Format::Gexf => xml::read(self, &text),
            Format::MatrixMarket => matrix_market::read(self, &text),
        }
    }

    /// Records become layers only once all files are read.
    pub(crate) fn add_records(&mut self, records: Vec<Record>) -> Vec<Draft> {
        self.found.records.extend(records);
        Vec::new()
    }
}
