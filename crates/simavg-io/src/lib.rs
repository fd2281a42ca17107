#![doc = include_str!("../README.md")]

mod cell;
mod corpus;
mod decode;
mod draft;
mod error;
mod format;
mod formats;
mod lists;
mod matrix;
mod options;
mod overlap;
mod parser;
mod read;
mod source;
mod table;
pub mod write;

pub use error::ReadError;
pub use format::Format;
pub use lists::{read_classes, read_node_list};
pub use matrix::{Matrix, read_matrices};
pub use options::{Cited, ReadOptions, Selection, Unit};
pub use read::{Reading, read_layers};
pub use source::Source;
