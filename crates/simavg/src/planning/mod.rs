//! Every choice that depends on size or memory, and what a run will cost.
//!
//! [`thresholds`] has the sizes, [`plan`] chooses the route, and [`choices`] all that follows from it. The rest of
//! the crate only obeys. [`decisions`] puts the choices into words.

pub(crate) mod choices;
pub(crate) mod decisions;
mod forecast;
pub(crate) mod free_memory;
#[cfg(test)]
mod large_paths;
mod need;
pub(crate) mod plan;
mod quick;
pub(crate) mod route;
pub(crate) mod thresholds;
