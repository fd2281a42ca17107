//! Flags for reading files and aligning layers.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use simavg::graph::{Direction, NodeSet};
use simavg_job::io::{Cited, Field, Format, Unit, Years};
use simavg_job::{Decimal, Header};

use super::flags::{Switch, as_setting, flags, selection, word};

flags! {
    #[command(next_help_heading = "Text")]
    struct TextArgs {
        /// The encoding, as in windows-1250 [default: by content]
        #[arg(long, value_name = "NAME")]
        encoding: String,
        /// The character between cells, or tab or space [default: by content]
        #[arg(long, value_name = "CHAR", value_parser = as_setting("delimiter", |it| it.delimiter))]
        delimiter: char,
        /// The decimal mark [default: by content]
        #[arg(long, value_parser = word::<Decimal>(["point", "comma"]))]
        decimal: Decimal,
        /// Whether a table's first row holds column names [default: by content]
        #[arg(long, value_parser = word::<Header>(["yes", "no"]))]
        header: Header,
    }
}

flags! {
    #[command(next_help_heading = "Reading")]
    struct ReadArgs {
        /// The format of the files [default: by content and extension]
        #[arg(long, value_parser = word::<Format>(PossibleValuesParser::new(Format::NAMES.iter().map(|(name, _)| *name))))]
        format: Format,
        /// The column of nodes, by name or by number from 1 [default: the first]
        #[arg(long, value_name = "COLUMN")]
        node_column: String,
        /// The column of items [default: the second]
        #[arg(long, value_name = "COLUMN")]
        item_column: String,
        /// The column of weights, for --weighted [default: weight, count or value]
        #[arg(long, value_name = "COLUMN")]
        weight_column: String,
        /// In a long table, the column that names each row's layer [default: layer]
        #[arg(long, value_name = "COLUMN")]
        layer_column: String,
        /// In a wide table, the columns that are layers
        #[arg(long, value_name = "COLUMN,...", value_delimiter = ',')]
        layer_columns: Vec<String>,
        /// Characters that separate several items in a cell [default: ;| in a wide table]
        #[arg(long, value_name = "CHARS")]
        split: String,
        /// Keep the weights of links; those of repeated rows are added
        #[arg(long, switch())]
        weighted: bool,
        /// Read all layers, or those named, as links between nodes
        #[arg(long, of_layers())]
        one_mode: Vec<String> => selection,
        /// Read all layers, or those named, as links from nodes to items
        #[arg(long, of_layers())]
        two_mode: Vec<String> => selection,
        /// Read all tables, or those named, as a row of measurements for each node [default: by content]
        #[arg(long, of_layers())]
        features: Vec<String> => selection,
        /// Read all matrices, or those named, as distances between the nodes
        #[arg(long, of_layers())]
        distances: Vec<String> => selection,
        /// Transform all layers of features, or one: log, log-cpm, log-depth, rank or none
        #[arg(long, value_name = "[LAYER=]NAME", value_delimiter = ',')]
        transform: Vec<String>,
        /// Swap nodes with items or features in all layers that have them, or in those named
        #[arg(long, of_layers())]
        swap: Vec<String> => selection,
        /// The neighbours that count in a directed one-mode layer [default: both]
        #[arg(long, value_parser = word::<Direction>(["both", "out", "in"]))]
        direction: Direction,
        /// The size of the first mode, for a Pajek file that does not state it
        #[arg(long, value_name = "N")]
        mode_size: usize,
        /// Merge labels that differ only in letter case
        #[arg(long, switch())]
        ignore_case: bool,
        /// Merge or drop nodes and items by a table with the columns label and replace by, as in VOSviewer, or by an edited merges.csv
        #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
        thesaurus: PathBuf,
        /// Make one layer of several, whether they come from files or from columns; it may be repeated
        #[arg(long, value_name = "NAME=LAYER+LAYER")]
        pool: Vec<String>,
        /// Use only these layers, in this order
        #[arg(long, value_name = "LAYER,...", value_delimiter = ',')]
        only_layers: Vec<String>,
        /// Keep the nodes of any layer, or only those with items in every layer [default: union]
        #[arg(long, value_parser = word::<NodeSet>(["union", "intersection"]))]
        nodes: NodeSet,
        /// Use exactly the nodes that this file lists
        #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
        node_list: PathBuf,
        /// A table with a row for each node, whose columns go into the result files and the report
        #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
        attributes: PathBuf,
        /// Drop nodes with fewer links than this over all layers
        #[arg(long, value_name = "N")]
        min_node_links: usize,
        /// Drop items that fewer nodes than this hold
        #[arg(long, value_name = "N")]
        min_item_nodes: usize,
    }
}

flags! {
    #[command(next_help_heading = "Bibliographic exports")]
    struct CorpusArgs {
        /// The nodes [default: journals]
        #[arg(long, value_parser = word::<Unit>(field_names()))]
        unit: Unit,
        /// The layers [default: three that suit the unit]
        #[arg(long, value_name = "FIELD,...", value_delimiter = ',', value_parser = word::<Field>(field_names()))]
        fields: Vec<Field>,
        /// Keep only the papers of these years, as in 2001-2010, 2001- or -2010
        #[arg(long, value_name = "A-B", allow_hyphen_values = true)]
        years: Years,
        /// Keep only the nodes with at least this many papers; auto leaves a few hundred
        #[arg(long, value_name = "N|auto", value_parser = as_setting("min_papers", |it| it.min_papers))]
        min_papers: usize,
        /// The items of the default layer of citations [default: journals for journals, else references]
        #[arg(long, value_parser = word::<Cited>(["journals", "references"]))]
        cited: Cited,
        /// Take authors with one surname and the same initials as one, even if their full names differ
        #[arg(long, switch())]
        match_initials: bool,
        /// Make no merges of this kind (records, or a field), or none of this name; it may be repeated
        #[arg(long, value_name = "KIND|NAME")]
        keep_apart: Vec<String>,
    }
}

fn field_names() -> PossibleValuesParser {
    PossibleValuesParser::new(Field::ALL.iter().map(|field| field.as_str()))
}
