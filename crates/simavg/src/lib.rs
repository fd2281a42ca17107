#![doc = include_str!("../README.md")]

mod aggregate;
mod approximation;
mod average;
mod bootstrap;
mod communities;
mod compare;
mod corroboration;
mod error;
mod explain;
mod matrices;
mod memory;
mod notes;
mod pipeline;
mod plan;
mod progress;
mod ready;
mod registry;
mod repair;
mod routes;
mod shared_items;
mod typical;
mod weigh;

pub use simavg_graph as graph;
pub use simavg_metric as metric;
pub use simavg_metric::faer;
pub use simavg_network as network;
pub use simavg_similarity as similarity;
pub use simavg_weights as weights;

pub use aggregate::{Aggregate, LayerReport};
pub use approximation::Approximation;
pub use average::Average;
pub use bootstrap::Bootstrap;
pub use compare::{Agreement, Comparison, Variant};
pub use error::Error;
pub use explain::{Explanation, Neighbour};
pub use memory::format_bytes;
pub use pipeline::Pipeline;
pub use plan::{Plan, Route};
pub use progress::{Progress, Silent};
pub use registry::{Registry, Table};
pub use shared_items::SharedItems;
pub use typical::TypicalItem;
pub use weigh::Weighed;
