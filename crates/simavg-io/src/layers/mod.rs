//! From what the files gave to layers: named, picked, merged and shaped.

pub(crate) mod contents;
pub(crate) mod corpus;
mod decisions;
pub(crate) mod draft;
pub(crate) mod features;
pub(crate) mod merges;
pub(crate) mod overlap;
mod positions;
pub(crate) mod reading;
pub(crate) mod regroup;
pub(crate) mod shaping;
pub(crate) mod transform;
mod transform_choice;
pub(crate) mod unused;
