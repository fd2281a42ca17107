//! Writers of matrices and networks, and folders whose files appear whole or not at all.

mod delimited;
mod destination;
mod networks;
mod pajek;
mod sheet;
mod swap;
mod turn;
mod workbook;

use std::io::{self, Write};

pub use delimited::{matrix_csv, matrix_npy, table_csv};
pub use destination::{Folder, WriteError, check_file, write_file};
use rayon::prelude::*;
pub use sheet::Sheet;
use simavg_graph::Attribute;
use simavg_network::{Edge, Layout, Network, Partition};
pub use workbook::workbook;

/// A network with all that its files show. Its parts must describe the same nodes.
#[derive(Debug, Clone, Copy)]
pub struct Drawing<'a> {
    labels: &'a [String],
    network: &'a Network,
    partition: &'a Partition,
    layout: &'a Layout,
    attributes: &'a [Attribute],
    colours: &'a [usize],
}

impl<'a> Drawing<'a> {
    /// Joins the parts, or returns `None` if their numbers of nodes differ.
    pub fn new(
        labels: &'a [String],
        network: &'a Network,
        partition: &'a Partition,
        layout: &'a Layout,
    ) -> Option<Self> {
        let counts = [network.nodes(), partition.labels().len(), layout.positions().len()];
        if counts == [labels.len(); 3] {
            Some(Self { labels, network, partition, layout, attributes: &[], colours: &[] })
        } else {
            None
        }
    }

    /// Adds attributes to every file, or returns `None` unless each has a value for every node.
    pub fn with_attributes(self, attributes: &'a [Attribute]) -> Option<Self> {
        let fit = attributes.iter().all(|attribute| attribute.values().len() == self.labels.len());
        if fit { Some(Self { attributes, ..self }) } else { None }
    }

    /// Gives each community this place in the [palette](Layout::palette), and not that of its own number.
    #[must_use]
    pub fn with_colours(self, colours: &'a [usize]) -> Self {
        Self { colours, ..self }
    }

    fn colour(&self, community: usize) -> [u8; 3] {
        let given = self.colours.get(community).and_then(|&place| Layout::palette(place));
        given.unwrap_or_else(|| Layout::colour(self.partition, community))
    }

    /// Writes what `line` adds to a text for each edge, given its number and its exact weight. Other threads
    /// put the next lines together meanwhile.
    fn write_edges(
        &self,
        out: &mut dyn Write,
        line: impl Fn(&mut String, usize, &Edge, &str) + Sync,
    ) -> io::Result<()> {
        const PIECE: usize = 2048;
        const BATCH: usize = 32 * PIECE;
        let edges = self.network.edges();
        let piece = |first: usize| {
            let mut text = String::new();
            let mut digits = zmij::Buffer::new();
            for (number, edge) in (first..).zip(edges[first..].iter().take(PIECE)) {
                line(&mut text, number, edge, digits.format(edge.weight()));
            }
            text
        };
        let mut ready: Vec<String> = Vec::new();
        for first in (0..edges.len() + BATCH).step_by(BATCH) {
            let starts = first..edges.len().clamp(first, first + BATCH);
            let mut next = Vec::new();
            rayon::in_place_scope(|scope| -> io::Result<()> {
                scope.spawn(|_| next = starts.into_par_iter().step_by(PIECE).map(piece).collect());
                for text in &ready {
                    out.write_all(text.as_bytes())?;
                }
                Ok(())
            })?;
            ready = next;
        }
        Ok(())
    }

    /// The attributes that a node has a value of, each with its place.
    fn values_of(&self, node: &Node<'_>) -> impl Iterator<Item = (usize, &'a str)> + use<'a> {
        let at = node.number - 1;
        let values = self.attributes.iter().map(move |attribute| attribute.values()[at].as_str());
        values.enumerate().filter(|&(_, value)| !value.is_empty())
    }

    fn nodes(&self) -> impl Iterator<Item = Node<'a>> + '_ {
        self.network.strengths().into_iter().enumerate().map(|(at, strength)| Node {
            number: at + 1,
            label: &self.labels[at],
            community: self.partition.labels()[at] + 1,
            strength,
            position: self.layout.positions()[at],
            radius: self.layout.radii()[at],
            colour: self.colour(self.partition.labels()[at]),
        })
    }
}

/// One node as files show it. Nodes and communities are numbered from 1.
struct Node<'a> {
    number: usize,
    label: &'a str,
    community: usize,
    strength: f64,
    position: [f64; 2],
    radius: f64,
    colour: [u8; 3],
}

/// The shortest text that reads back as the same number. It has a point or an exponent.
fn exact(value: f64) -> String {
    zmij::Buffer::new().format(value).to_owned()
}
