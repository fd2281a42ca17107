//! Reading in one line, and asking what was read.

use std::path::{Path, PathBuf};

use simavg::graph::{Alignment, Layer, Multiplex};
use simavg::{Pipeline, Silent};
use simavg_io::{ReadError, ReadOptions, Reading, Source, Unit, read_layers};

pub type Change = fn(&mut ReadOptions);
pub const AS_IS: Change = |_| ();
pub const PAPERS: Change = |options| options.unit = Unit::Papers;
pub const AUTHORS: Change = |options| options.unit = Unit::Authors;
pub const WEIGHTED: Change = |options| options.weighted = true;

pub fn case(name: &str) -> PathBuf {
    let folders = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").read_dir().unwrap();
    folders.map(|folder| folder.unwrap().path().join(name)).find(|path| path.exists()).unwrap()
}

pub fn try_read(sources: &[Source], change: impl FnOnce(&mut ReadOptions)) -> Result<Reading, ReadError> {
    let mut options = ReadOptions::default();
    change(&mut options);
    read_layers(sources, &options)
}

/// The cases of these names, with blanks between.
pub fn read(names: &str, change: impl FnOnce(&mut ReadOptions)) -> Reading {
    let sources: Vec<Source> = names.split(' ').map(|name| Source::file(case(name))).collect();
    try_read(&sources, change).unwrap()
}

pub fn text(name: &str, text: &str) -> Source {
    Source::bytes(name, text.into())
}

pub fn read_text(name: &str, content: &str, change: impl FnOnce(&mut ReadOptions)) -> Reading {
    try_read(&[text(name, content)], change).unwrap()
}

pub trait Questions {
    fn layer(&self, name: &str) -> &Layer;
    fn aligned(&self) -> Multiplex;
    fn says(&self, code: &str) -> bool;

    fn nodes(&self) -> Vec<String> {
        self.aligned().nodes().into()
    }

    /// The items and the links of a layer.
    fn size(&self, name: &str) -> (usize, usize) {
        (self.layer(name).item_count(), self.layer(name).incidence().entries())
    }

    /// The entry of the Frobenius mean.
    fn similarity(&self, a: &str, b: &str) -> f64 {
        let mut pipeline = Pipeline::default();
        pipeline.metric = pipeline.registry.metrics.get("frobenius").unwrap();
        let result = pipeline.run(&self.aligned(), &Silent).unwrap();
        let [a, b] = [a, b].map(|label| result.nodes().iter().position(|node| node == label).unwrap());
        result.matrix().unwrap()[(a, b)]
    }
}

impl Questions for Reading {
    fn layer(&self, name: &str) -> &Layer {
        self.layers.iter().find(|layer| layer.name() == name).unwrap()
    }

    fn aligned(&self) -> Multiplex {
        Multiplex::align(self.layers.clone(), &Alignment::default()).unwrap()
    }

    fn says(&self, code: &str) -> bool {
        self.messages.iter().any(|message| message.code() == code)
    }
}
