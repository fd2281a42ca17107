//! Everything that decides the result of a run.

mod by_name;
mod choices;
mod resolve;
mod similarities;

use std::path::PathBuf;

pub use choices::{Communities, Decimal, Header, Names, Preset, RouteChoice, WeightChoice};
use serde::{Deserialize, Serialize};
use simavg::Pipeline;
use simavg::graph::{NodeSet, Projection};
use simavg::metric::Ridge;
use simavg::network::{Clustering, TopK};

simavg_io::with_read_options! {
    /// The settings of a run, as plain data. Start from `Settings::default()`.
    ///
    /// Each field is a flag of the command, a keyword in Python and a key under `options` in
    /// `summary.json`. `None` leaves the choice to the preset, to the files' contents or to the machine.
    #[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
    #[serde(default, deny_unknown_fields)]
    #[non_exhaustive]
    pub struct Settings {
        /// What `weights` and `top_k` are unless they are set.
        pub preset: Preset,
        /// Similarities with commas between: `NAME` for the layers that it suits, or `LAYER=NAME` for one.
        /// Default `cosine`, which leaves `gaussian` to layers of features.
        pub similarity: String = Pipeline::default().similarity.name(),
        /// Whether similarities count shared items (G, the default) or shared neighbours (F).
        pub projection: Projection = Pipeline::default().projection,
        /// The name of the metric. Default `riemannian`.
        pub metric: String = Pipeline::default().metric.name(),
        /// The layers' weights, or the rule for them.
        pub weights: Option<WeightChoice>,
        /// The shift for singular layers. `None` is automatic for layers, and 0 for ready matrices.
        pub ridge: Option<Ridge>,
        /// The bound on the residual of the mean's defining equation. Default 1e-8.
        pub tol: f64 = Pipeline::default().tol,
        /// The largest number of steps. Default 500.
        pub max_iter: usize = Pipeline::default().max_iter,
        /// Whether the mean of layers keeps its own diagonal instead of a unit one.
        pub no_normalize: bool,
        /// How many neighbours each node keeps.
        pub top_k: Option<TopK>,
        /// The search for communities.
        pub communities: Communities,
        /// Higher values give more and smaller communities. Default 1.
        pub resolution: f64 = Clustering::default().resolution,
        /// The number of communities to find, by a search that starts from that resolution.
        pub groups: Option<usize>,
        /// How often the run is repeated on resampled items, to see how sure it is. Default 0.
        pub bootstrap: usize,
        /// How often it is repeated on data without groups, to see whether the communities are more than chance. Default 0.
        pub null: usize,
        /// Whether the layers' items correct the communities, and give each node soft memberships.
        pub refine: bool,
        /// Whether the run finds the mean's principal coordinates. The command sets it for `--export embedding`.
        pub embedding: bool,
        /// The attribute that a node's size follows, or `strength`. `None` takes a corpus's papers or citations.
        pub size_by: Option<String>,
        /// The user's own names for communities.
        pub names: Option<Names>,
        /// The seed of the search for communities, and of the resampling.
        pub seed: u64 = Clustering::default().seed,
        /// A limit on the rank of a Wasserstein mean.
        pub rank: Option<usize>,
        /// How the mean is computed.
        pub route: RouteChoice,
        /// The directions that each layer gives to the subspace route.
        pub subspace: Option<usize>,
        /// The bytes that a run may use. It is also read from a size such as `4G`.
        #[serde(deserialize_with = "choices::bytes")]
        pub max_memory: Option<u64>,
        /// The number of threads.
        pub threads: Option<usize>,
        /// The ASCII character between cells. It is also read from `tab` and `space`.
        #[serde(deserialize_with = "choices::delimiter")]
        pub delimiter: Option<char>,
        /// The decimal mark.
        pub decimal: Option<Decimal>,
        /// Whether the first row of a table holds column names.
        pub header: Option<Header>,
        /// A table with the columns `label` and `replace by`, which merges or drops nodes and items.
        pub thesaurus: Option<PathBuf>,
        /// Whether the nodes are those of any layer, or those of every layer.
        pub nodes: NodeSet,
        /// A file that lists exactly the nodes to use.
        pub node_list: Option<PathBuf>,
        /// A table of attributes of the nodes, for the result files.
        pub attributes: Option<PathBuf>,
        /// Nodes with fewer links than this over all layers are dropped.
        pub min_node_links: usize,
        /// Items that fewer nodes than this hold are dropped.
        pub min_item_nodes: usize,
    }
}
