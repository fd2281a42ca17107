//! The tests of this crate, as one program. Each further one would take its own time to build.

mod many_small;
mod means;
mod medians;
mod structure;
mod units;
