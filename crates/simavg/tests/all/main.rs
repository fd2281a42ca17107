//! The tests of this crate, as one program. Each further one would take its own time to build.

mod chance;
mod common;
mod communities;
mod embedding;
mod noise;
mod pipeline;
mod plug_ins;
mod ready_matrices;
mod subspace;
