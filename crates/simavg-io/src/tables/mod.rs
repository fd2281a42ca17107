//! Tables: their rows, their header, and whether they list links, hold a matrix or hold measurements.

pub(crate) mod cells;
pub(crate) mod choice;
pub(crate) mod columns;
pub(crate) mod grid;
pub(crate) mod header;
pub(crate) mod indexed;
pub(crate) mod link_rows;
pub(crate) mod links;
pub(crate) mod long;
pub(crate) mod measurements;
pub(crate) mod mixed;
pub(crate) mod parquet;
pub(crate) mod preamble;
pub(crate) mod rows;
pub(crate) mod shape;
mod splitting;
pub(crate) mod typed;
pub(crate) mod workbook;
