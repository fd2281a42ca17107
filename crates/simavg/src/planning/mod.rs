//! Which route a run takes, and what it will cost.

mod forecast;
pub(crate) mod free_memory;
mod need;
pub(crate) mod plan;
