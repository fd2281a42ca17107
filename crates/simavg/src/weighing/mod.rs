//! The layers' weights, and reasons to doubt them.

pub(crate) mod corroboration;
pub(crate) mod weigh;
