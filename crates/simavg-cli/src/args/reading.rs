//! Options for reading files and aligning layers.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use serde_json::{Value, json};
use simavg::graph::{Alignment, Direction, NodeSet};
use simavg_io::{Cited, Format, ReadOptions, Selection, Source, Unit, read_node_list};

use super::{choice, word_for};

const HEADER: &[(&str, bool)] = &[("yes", true), ("no", false)];
const DECIMAL: &[(&str, bool)] = &[("point", false), ("comma", true)];
const DIRECTION: &[(&str, Direction)] =
    &[("both", Direction::Both), ("out", Direction::Out), ("in", Direction::In)];
const UNIT: &[(&str, Unit)] =
    &[("journals", Unit::Journals), ("papers", Unit::Papers), ("authors", Unit::Authors)];
const CITED: &[(&str, Cited)] = &[("journals", Cited::Journals), ("references", Cited::References)];
const NODES: &[(&str, NodeSet)] = &[("union", NodeSet::Union), ("intersection", NodeSet::Intersection)];

#[derive(Args, Clone)]
#[command(next_help_heading = "Text")]
pub(crate) struct TextArgs {
    /// The encoding, as in windows-1250 [default: by content]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// The character between cells, or tab or space [default: by content]
    #[arg(long, value_name = "CHAR", value_parser = delimiter)]
    delimiter: Option<u8>,
    /// The decimal mark [default: by content]
    #[arg(long, value_name = "MARK", value_parser = choice(DECIMAL))]
    decimal: Option<bool>,
    /// Whether a table's first row holds column names [default: by content]
    #[arg(long, value_parser = choice(HEADER))]
    header: Option<bool>,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Reading")]
pub(crate) struct ReadArgs {
    /// The format of the files [default: by content and extension]
    #[arg(long, value_parser = choice(Format::NAMES))]
    format: Option<Format>,
    /// The column of nodes, by name or by number from 1 [default: the first]
    #[arg(long, value_name = "COLUMN")]
    node_column: Option<String>,
    /// The column of items [default: the second]
    #[arg(long, value_name = "COLUMN", conflicts_with = "layer_columns")]
    item_column: Option<String>,
    /// The column of weights, for --weighted [default: weight, count or value]
    #[arg(long, value_name = "COLUMN")]
    weight_column: Option<String>,
    /// In a long table, the column that names each row's layer [default: layer]
    #[arg(long, value_name = "COLUMN", conflicts_with = "layer_columns")]
    layer_column: Option<String>,
    /// In a wide table, the columns that are layers
    #[arg(long, value_name = "COLUMN,...", value_delimiter = ',')]
    layer_columns: Vec<String>,
    /// Characters that separate several items in a cell [default: ;| in a wide table]
    #[arg(long, value_name = "CHARS")]
    split: Option<String>,
    /// Keep the weights of links; those of repeated rows are added
    #[arg(long)]
    weighted: bool,
    /// Read all layers, or those named, as links between nodes
    #[arg(long, value_name = "LAYER,...", num_args = 0..=1, require_equals = true, value_delimiter = ',')]
    one_mode: Option<Vec<String>>,
    /// Read all layers, or those named, as links from nodes to items
    #[arg(long, value_name = "LAYER,...", num_args = 0..=1, require_equals = true, value_delimiter = ',')]
    two_mode: Option<Vec<String>>,
    /// Swap nodes and items in all two-mode layers, or in those named
    #[arg(long, value_name = "LAYER,...", num_args = 0..=1, require_equals = true, value_delimiter = ',')]
    swap: Option<Vec<String>>,
    /// The neighbours that count in a directed one-mode layer
    #[arg(long, value_parser = choice(DIRECTION), default_value = "both")]
    direction: Direction,
    /// The size of the first mode, for a Pajek file that does not state it
    #[arg(long, value_name = "N")]
    mode_size: Option<usize>,
    /// Merge labels that differ only in letter case
    #[arg(long)]
    ignore_case: bool,
    /// The nodes of a Web of Science or Scopus corpus
    #[arg(long, value_parser = choice(UNIT), default_value = "journals")]
    unit: Unit,
    /// The items of its citation layer [default: journals for journals, else references]
    #[arg(long, value_parser = choice(CITED))]
    cited: Option<Cited>,
    /// Use only these layers, in this order
    #[arg(long, value_name = "LAYER,...", value_delimiter = ',')]
    only_layers: Vec<String>,
    /// Keep the nodes of any layer, or only those with items in every layer
    #[arg(long, value_parser = choice(NODES), default_value = "union")]
    nodes: NodeSet,
    /// Use exactly the nodes that this file lists
    #[arg(long, value_name = "FILE")]
    pub(crate) node_list: Option<PathBuf>,
    /// Drop nodes with fewer links than this over all layers
    #[arg(long, value_name = "N", default_value_t = 0)]
    min_node_links: usize,
    /// Drop items that fewer nodes than this hold
    #[arg(long, value_name = "N", default_value_t = 0)]
    min_item_nodes: usize,
    #[command(flatten)]
    text: TextArgs,
}

fn delimiter(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        b"space" => Ok(b' '),
        &[byte] if !b"\"\n\r".contains(&byte) => Ok(byte),
        _ => Err("give one ASCII character, or tab or space"),
    }
}

fn selection(names: &Option<Vec<String>>) -> Selection {
    match names {
        None => Selection::None,
        Some(names) if names.is_empty() => Selection::All,
        Some(names) => Selection::Named(names.clone()),
    }
}

impl TextArgs {
    pub(crate) fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.encoding.clone_from(&self.encoding);
        (options.delimiter, options.decimal_comma, options.header) =
            (self.delimiter, self.decimal, self.header);
        options
    }
}

impl ReadArgs {
    pub(crate) fn options(&self) -> ReadOptions {
        let (mut options, own) = (self.text.options(), self.clone());
        options.format = own.format;
        options.node_column = own.node_column;
        options.item_column = own.item_column;
        options.weight_column = own.weight_column;
        options.layer_column = own.layer_column;
        options.layer_columns = own.layer_columns;
        options.split = own.split;
        options.weighted = own.weighted;
        [options.one_mode, options.two_mode, options.swap] =
            [&own.one_mode, &own.two_mode, &own.swap].map(selection);
        options.direction = own.direction;
        options.mode_size = own.mode_size;
        options.ignore_case = own.ignore_case;
        options.only_layers = own.only_layers;
        (options.unit, options.cited) = (own.unit, own.cited);
        options
    }

    pub(crate) fn alignment(&self) -> Result<Alignment> {
        let mut alignment = Alignment::default();
        alignment.node_list = self
            .node_list
            .as_ref()
            .map(|path| read_node_list(&Source::file(path), &self.options()))
            .transpose()?;
        (alignment.nodes, alignment.min_node_links, alignment.min_item_nodes) =
            (self.nodes, self.min_node_links, self.min_item_nodes);
        Ok(alignment)
    }

    /// Each option under its flag's name.
    pub(crate) fn json(&self) -> Value {
        let chosen = |names: &Option<Vec<String>>| {
            names
                .as_ref()
                .map_or(json!(false), |names| if names.is_empty() { json!(true) } else { json!(names) })
        };
        json!({
            "format": word_for(Format::NAMES, self.format),
            "encoding": self.text.encoding,
            "delimiter": self.text.delimiter.map(char::from),
            "decimal": word_for(DECIMAL, self.text.decimal),
            "header": word_for(HEADER, self.text.header),
            "node_column": self.node_column,
            "item_column": self.item_column,
            "weight_column": self.weight_column,
            "layer_column": self.layer_column,
            "layer_columns": self.layer_columns,
            "split": self.split,
            "weighted": self.weighted,
            "one_mode": chosen(&self.one_mode),
            "two_mode": chosen(&self.two_mode),
            "swap": chosen(&self.swap),
            "direction": word_for(DIRECTION, Some(self.direction)),
            "mode_size": self.mode_size,
            "ignore_case": self.ignore_case,
            "unit": word_for(UNIT, Some(self.unit)),
            "cited": word_for(CITED, self.cited),
            "only_layers": self.only_layers,
            "nodes": word_for(NODES, Some(self.nodes)),
            "node_list": self.node_list.as_ref().map(|path| path.to_string_lossy()),
            "min_node_links": self.min_node_links,
            "min_item_nodes": self.min_item_nodes,
        })
    }
}
