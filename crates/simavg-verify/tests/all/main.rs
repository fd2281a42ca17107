//! The tests of this crate, as one program. Each further one would take its own time to build.

mod certificates;
mod claims;
mod exact;
mod soundness;
