//! Matrices, from files and from memory, and the layers that they stand for.

pub(crate) mod among_nodes;
pub(crate) mod cells_folder;
pub(crate) mod dense;
pub(crate) mod distances;

pub(crate) mod given;
pub(crate) mod in_memory;
pub(crate) mod matrix;
pub(crate) mod matrix_market;
pub(crate) mod numpy;
pub(crate) mod ready;
pub(crate) mod scipy;
mod sparse;
