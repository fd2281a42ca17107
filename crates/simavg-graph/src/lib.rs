#![doc = include_str!("../README.md")]

mod builder;
mod error;
mod incidence;
mod labels;
mod layer;
mod multiplex;
#[cfg(feature = "serde")]
mod stored;

pub use builder::{Direction, LayerBuilder, Shape};
pub use error::GraphError;
pub use incidence::Incidence;
pub use layer::{Layer, LayerKind, Projection};
pub use multiplex::{Alignment, Dropped, Multiplex, NodeSet};
