//! Every format, in and out. The files in `cases` are invented, each of a kind that is easy to misread.

mod awkward;
mod cases;
mod corpus;
mod exports;
mod matrices;
mod measurements;
mod memory;
mod parquet_files;
mod reading;

mod support;
mod writing;
