#![doc = include_str!("../README.md")]

mod arrays;
mod context;
mod detect;
mod error;
mod exports;
mod for_layer;
mod layers;
mod networks;
mod nodes;
mod notes;
mod options;
mod panics;
mod source;
mod tables;
mod text;
mod wishes;
pub mod write;
mod xml;

pub use arrays::in_memory::{Column, Links};
pub use arrays::matrix::Matrix;
pub use arrays::ready::{Remarks, prepare_matrices, read_matrices, read_matrices_as_given};
pub use detect::format::Format;
pub use error::{ReadError, ReadErrorKind};
pub use for_layer::ForLayer;
pub use layers::contents::SourceContents;
pub use layers::merges::MergeDetail;
pub use layers::reading::{Reading, read_layers, read_layers_observed};
pub use nodes::attributes::{Attributes, read_attributes};
pub use nodes::lists::{read_classes, read_columns, read_node_list};
pub use nodes::thesaurus::{read_merge_table, read_thesaurus};
pub use notes::changes_values;
pub use options::{Cited, ReadOptions, Selection, Unit};
pub use simavg_corpus::{
    AUTO_MIN_PAPERS, Aliases, Census, Description, Field, Leader, MergeRow, Overview, Papers, Ranking,
    Totals, TypicalTerm, Years,
};
pub use simavg_graph::Direction;
pub use source::Source;
pub use tables::declared::ColumnType;
