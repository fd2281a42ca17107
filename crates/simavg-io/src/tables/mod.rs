//! Tables, in three steps: a profile of all rows, a verdict on it, and the reading that the verdict asks for.

pub(crate) mod cells;
mod clinical;
pub(crate) mod columns;
pub(crate) mod declared;
pub(crate) mod facts;
mod first_look;
pub(crate) mod grid;
pub(crate) mod header;
pub(crate) mod layout;
mod link_columns;
mod link_rows;
mod links;
mod long;
pub(crate) mod parquet;
pub(crate) mod preamble;
pub(crate) mod profile;
mod profiler;
pub(crate) mod read;
pub(crate) mod rows;
pub(crate) mod rules;
mod shape;
mod splitting;
pub(crate) mod typed;
pub(crate) mod verdict;
pub(crate) mod words;
pub(crate) mod workbook;
