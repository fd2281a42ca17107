//! Every format, in and out. The files in `cases` are invented, each of a kind that is easy to misread.

mod awkward;
mod cases;
mod corpus;
mod declarations;
mod evidence;
mod exports;
mod matrices;
mod measurements;
mod memory;
mod merge_table;
mod parquet_files;
mod properties;
mod reading;
mod verdicts;

mod support;
mod writing;
