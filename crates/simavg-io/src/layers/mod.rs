//! From what the files gave to layers: named, picked, merged and shaped.

pub(crate) mod corpus;
pub(crate) mod draft;
pub(crate) mod features;
pub(crate) mod overlap;
pub(crate) mod reading;
pub(crate) mod regroup;
pub(crate) mod shaping;
pub(crate) mod transform;
pub(crate) mod unused;
