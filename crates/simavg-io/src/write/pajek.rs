//! Pajek's network, with a file beside it for each thing that is known about the nodes.

use std::io::{self, Write};

use simavg_graph::Attribute;

use super::{Drawing, exact};

/// How Pajek marks a missing value.
const MISSING: u32 = 999_999_998;

impl Drawing<'_> {
    /// Writes a Pajek network, in UTF-8 without a byte-order mark, which networkx cannot read.
    ///
    /// # Errors
    /// Those of the writer.
    pub fn pajek(&self, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "*Vertices {}\r\n", self.labels.len())?;
        for node in self.nodes() {
            let label = node
                .label
                .replace('"', "&#34;")
                .replace('\\', "&#92;")
                .replace('\n', "\\n")
                .replace(char::is_control, " ");
            let [x, y] = node.position;
            write!(out, "{} \"{label}\" {:.4} {:.4}\r\n", node.number, 0.5 + x / 1000.0, 0.5 - y / 1000.0)?;
        }
        write!(out, "*Edges\r\n")?;
        for edge in self.network.edges() {
            write!(out, "{} {} {}\r\n", edge.source() + 1, edge.target() + 1, exact(edge.weight()))?;
        }
        Ok(())
    }

    /// Writes the communities as a Pajek partition.
    ///
    /// # Errors
    /// Those of the writer.
    pub fn pajek_partition(&self, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "*Vertices {}\r\n", self.labels.len())?;
        for node in self.nodes() {
            write!(out, "{}\r\n", node.community)?;
        }
        Ok(())
    }

    /// Writes an attribute as a Pajek vector (`.vec`) if it has [numbers](Attribute::numbers), and else
    /// as a partition (`.clu`) whose classes are named in comments at the top.
    ///
    /// # Errors
    /// Those of the writer.
    pub fn pajek_attribute(&self, out: &mut dyn Write, attribute: &Attribute) -> io::Result<()> {
        let is_vector = attribute.numbers().is_some();
        let given = |text: &&String| !text.is_empty();
        let mut classes: Vec<&String> =
            if is_vector { Vec::new() } else { attribute.values().iter().filter(given).collect() };
        classes.sort_unstable();
        classes.dedup();
        for (number, class) in (1..).zip(&classes) {
            write!(out, "% {number} {}\r\n", class.replace(char::is_control, " "))?;
        }
        write!(out, "*Vertices {}\r\n", attribute.values().len())?;
        for text in attribute.values() {
            match classes.binary_search(&text) {
                Ok(place) => write!(out, "{}\r\n", place + 1)?,
                Err(_) if text.is_empty() => write!(out, "{MISSING}\r\n")?,
                Err(_) => write!(out, "{text}\r\n")?,
            }
        }
        Ok(())
    }
}
