//! The formats, and how they are told apart.

use crate::cell::{content_lines, starts_with_ignoring_case};
use crate::corpus::wos;
use crate::formats::{edges, ucinet};

/// A format of text input. Gzip, xlsx and `.npy` are always recognised by their first bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A table with a row for each link or record.
    Table,
    /// A matrix with a row for each node and a column for each item.
    Incidence,
    /// A ready similarity matrix.
    Similarity,
    /// multinet's `.mpx`.
    Mpx,
    /// Pajek's `.net` and `.paj`.
    Pajek,
    /// An edge list between blanks, whose columns are worked out.
    Edges,
    /// `layer node node weight`.
    LayerEdges,
    /// muxViz: `node layer node layer [weight]`, or a configuration file.
    Muxviz,
    /// UCINET's DL.
    Ucinet,
    /// GraphML.
    Graphml,
    /// GEXF.
    Gexf,
    /// Matrix Market.
    MatrixMarket,
    /// Web of Science, as plain text or tab-delimited.
    Wos,
    /// Scopus CSV.
    Scopus,
}

impl Format {
    /// Every format with the name that options use.
    pub const NAMES: &'static [(&'static str, Self)] = &[
        ("table", Self::Table),
        ("incidence", Self::Incidence),
        ("similarity", Self::Similarity),
        ("mpx", Self::Mpx),
        ("pajek", Self::Pajek),
        ("edges", Self::Edges),
        ("layer-edges", Self::LayerEdges),
        ("muxviz", Self::Muxviz),
        ("ucinet", Self::Ucinet),
        ("graphml", Self::Graphml),
        ("gexf", Self::Gexf),
        ("matrix-market", Self::MatrixMarket),
        ("wos", Self::Wos),
        ("scopus", Self::Scopus),
    ];
}

/// The format by content, else by extension.
pub(crate) fn detect(text: &str, extension: &str) -> Format {
    let first = |comments| content_lines(text, comments).next().map_or("", |line| line.1);
    let begins = |comments, prefixes: &[&str]| {
        prefixes.iter().any(|prefix| starts_with_ignoring_case(first(comments), prefix))
    };
    if begins(&[], &["%%matrixmarket"]) {
        Format::MatrixMarket
    } else if begins(&[], &["<?xml", "<graphml", "<gexf", "<!--", "<!doctype"]) {
        Format::Graphml
    } else if begins(&["%"], &["*vertices", "*network"]) {
        Format::Pajek
    } else if ucinet::is_header(first(&[])) {
        Format::Ucinet
    } else if wos::is_native(text) {
        Format::Wos
    } else if begins(
        &["--"],
        &["#version", "#type", "#layers", "#actor", "#vertices", "#vertex attr", "#edge attr", "#node attr"],
    ) || first(&["--"]).eq_ignore_ascii_case("#edges")
    {
        Format::Mpx
    } else if edges::is_configuration(first(&[])) || edges::is_name_file(text) {
        Format::Edges
    } else {
        match extension {
            "mpx" => Format::Mpx,
            "net" | "paj" => Format::Pajek,
            "edges" | "edgelist" if !first(&["#", "%"]).contains([',', ';']) => Format::Edges,
            "graphml" | "gexf" | "xml" => Format::Graphml,
            "mtx" => Format::MatrixMarket,
            _ => Format::Table,
        }
    }
}
