//! The tests of this crate, as one program. Each further one would take its own time to build.

mod auto;
mod chance;
mod claims;
mod common;
mod kept;
mod methods;
mod plan;
mod runs;
mod settings;
mod study;
