//! The tests of this crate, as one program. Each further one would take its own time to build.

mod plan;
mod runs;
mod settings;
