#![doc = include_str!("../README.md")]

mod attributes;
mod cell;
mod context;
mod corpus;
mod decode;
mod dispatch;
mod draft;
mod error;
mod finish;
mod foreign;
mod format;
mod formats;
mod graph;
mod lists;
mod marks;
mod matrices;
mod matrix;
mod memory;
mod options;
mod overlap;
mod pieces;
mod read;
mod regroup;
mod source;
mod table;
pub mod write;

pub use attributes::{Attributes, read_attributes};
pub use error::ReadError;
pub use format::Format;
pub use lists::{read_classes, read_node_list, read_thesaurus};
pub use matrices::{Remarks, prepare_matrices, read_matrices};
pub use matrix::Matrix;
pub use memory::{Column, Links};
pub use options::{Cited, ReadOptions, Selection, Unit};
pub use read::{Reading, read_layers, read_layers_observed};
pub use source::Source;
