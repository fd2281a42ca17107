#![doc = include_str!("../README.md")]

mod adaptive;
mod agreement;
mod coarse;
mod communities;
mod error;
mod groups;
mod joins;
mod layout;
mod local;
mod network;
mod partition;
mod selector;
mod split;
mod thresholds;
mod ties;
mod top_k;

pub use agreement::{adjusted_mutual_information, adjusted_rand_index};
pub use communities::{Clustering, Method};
pub use error::NetworkError;
pub use groups::Grouping;
pub use layout::Layout;
pub use network::{Edge, Network};
pub use partition::Partition;
pub use selector::{Negatives, Neighbours, Selector};
pub use thresholds::{Placement, Search, Thresholds};
pub use ties::largest_first;
pub use top_k::TopK;
