//! Every format, in and out. The files in `cases` are invented, each of a kind that is easy to misread.

mod awkward;
mod cases;
mod corpus;
mod exports;
mod matrices;
mod memory;
mod reading;
mod real;
mod support;
mod writing;
