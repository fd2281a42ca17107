//! Every format, in and out. The files in `cases` are invented, each of a kind that is easy to misread.

mod awkward;
mod cases;
mod corpus;
mod declarations;
mod exports;
mod matrices;
mod measurements;
mod memory;
mod parquet_files;
mod properties;
mod reading;
mod verdicts;

mod support;
mod writing;
