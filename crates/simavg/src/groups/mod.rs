//! Communities: finding them, how sure they are, and how runs agree on them.

pub(crate) mod bootstrap;
pub(crate) mod communities;
pub(crate) mod compare;
pub(crate) mod edges;
pub(crate) mod null;
pub(crate) mod refine;
pub(crate) mod round;
mod spread;
