//! Short digests of what a run read, by which a repetition sees that it has changed.

use std::collections::BTreeMap;
use std::hash::Hasher;

use serde::{Deserialize, Serialize};
use simavg::graph::{Attribute, Layer};
use twox_hash::XxHash64;

use crate::Input;

/// The digests of a run's input.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fingerprints {
    layers: BTreeMap<String, String>,
    attributes: BTreeMap<String, String>,
}

impl Fingerprints {
    pub(crate) fn of(input: &Input) -> Self {
        Self {
            layers: input.multiplex.layers().iter().map(|it| (it.name().into(), of_layer(it))).collect(),
            attributes: input.attributes.iter().map(|it| (it.name().into(), of_attribute(it))).collect(),
        }
    }

    /// The layers, and the attributes, of these that `now` lacks or has otherwise.
    pub(crate) fn changed_in(&self, now: &Self) -> [Vec<String>; 2] {
        [(&self.layers, &now.layers), (&self.attributes, &now.attributes)].map(|(before, now)| {
            before
                .iter()
                .filter(|&(name, digest)| now.get(name) != Some(digest))
                .map(|(name, _)| name.clone())
                .collect()
        })
    }
}

/// It must stay the same in every release and on every machine.
#[derive(Default)]
struct Digest {
    hasher: XxHash64,
}

impl Digest {
    fn add_number(&mut self, number: u64) {
        self.hasher.write(&number.to_le_bytes());
    }

    fn add_texts(&mut self, texts: &[impl AsRef<str>]) {
        self.add_number(texts.len() as u64);
        for text in texts {
            self.add_number(text.as_ref().len() as u64);
            self.hasher.write(text.as_ref().as_bytes());
        }
    }

    fn finish(self) -> String {
        format!("{:016x}", self.hasher.finish())
    }
}

fn of_layer(layer: &Layer) -> String {
    let mut digest = Digest::default();
    digest.add_texts(layer.nodes());
    digest.add_texts(layer.items());
    for node in 0..layer.nodes().len() {
        digest.add_number(layer.incidence().row(node).len() as u64);
        for (item, value) in layer.incidence().row(node) {
            digest.add_number(item as u64);
            digest.add_number(value.to_bits());
        }
    }
    digest.finish()
}

fn of_attribute(attribute: &Attribute) -> String {
    let mut digest = Digest::default();
    digest.add_texts(attribute.values());
    digest.finish()
}
