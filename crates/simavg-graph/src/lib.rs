#![doc = include_str!("../README.md")]

mod attribute;
mod builder;
mod error;
mod incidence;
mod labels;
mod layer;
mod measure;
mod multiplex;
mod origin;
mod resample;
mod rewire;
mod standard;
#[cfg(feature = "serde")]
mod stored;

pub use attribute::Attribute;
pub use builder::{Direction, LayerBuilder, Shape};
pub use error::GraphError;
pub use incidence::Incidence;
pub use layer::{Layer, LayerKind, Projection};
pub use measure::Measure;
pub use multiplex::{Alignment, Dropped, Multiplex, NodeSet};
pub use origin::Origin;
pub use resample::Resampling;
pub use standard::Standardization;
