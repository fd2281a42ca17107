//! Why nodes are together, and what sets a community apart.

mod centred;
pub(crate) mod cohesion;
pub(crate) mod contribution;
pub(crate) mod hubs;
pub(crate) mod neighbours;
pub(crate) mod remarks;
pub(crate) mod shared_items;
pub(crate) mod support;
pub(crate) mod typical;

/// At most so many of the nodes, in order, and the same ones every time.
pub(crate) fn sample(mut nodes: Vec<usize>, most: usize) -> Vec<usize> {
    if nodes.len() > most {
        fastrand::Rng::with_seed(0).shuffle(&mut nodes);
        nodes.truncate(most);
        nodes.sort_unstable();
    }
    nodes
}
