//! Why nodes are together, and what sets a community apart.

pub(crate) mod neighbours;
pub(crate) mod remarks;
pub(crate) mod shared_items;
pub(crate) mod typical;
