#![doc = include_str!("../README.md")]

mod aggregate;
mod approximation;
mod error;
mod explain;
mod groups;
mod matrices;
mod notes;
mod pipeline;
mod planning;
mod progress;
mod registry;
mod routes;
mod weighing;

pub use aggregate::{Aggregate, LayerReport};
pub use approximation::Approximation;
pub use error::Error;
pub use explain::neighbours::{Explanation, Neighbour};
pub use explain::shared_items::SharedItems;
pub use explain::typical::TypicalItem;
pub use groups::bootstrap::Bootstrap;
pub use groups::compare::{Agreement, Comparison, Variant};
pub use matrices::average::Average;
pub use pipeline::Pipeline;
pub use planning::free_memory::format_bytes;
pub use planning::plan::{Plan, Route};
pub use progress::{Progress, Silent};
pub use registry::{Registry, Table};
pub use simavg_graph as graph;
pub use simavg_message as message;
pub use simavg_metric as metric;
pub use simavg_metric::faer;
pub use simavg_network as network;
pub use simavg_similarity as similarity;
pub use simavg_weights as weights;
pub use weighing::weigh::Weighed;
