//! Everything that decides the result of a run.

mod by_name;
mod choices;
mod chosen;
mod columns;
mod given;
mod pipeline;
mod reading;
mod similarities;
mod threads;
mod weights;

use std::path::PathBuf;

pub use choices::{Communities, Decimal, Header, Names, Preset, RouteChoice, WeightChoice};
use serde::{Deserialize, Serialize};
use simavg::graph::{Direction, NodeSet, Projection};
use simavg::metric::Ridge;
use simavg::network::{Clustering, TopK};
use simavg::{Edges, Pipeline};
use simavg_io::{Cited, Field, Format, Selection, Unit, Years};

/// The settings of a run, as plain data. Start from `Settings::default()`.
///
/// Each field is a flag of the command, a keyword in Python and a key under `options` in
/// `summary.json`. `None` leaves the choice to the preset, to the files' contents or to the machine.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// What the settings are that are not set.
    pub preset: Preset,
    /// Similarities with commas between: `NAME` for the layers that it suits, or `LAYER=NAME` for one.
    /// Default `cosine`, which leaves `gaussian` to layers of features.
    pub similarity: String,
    /// Whether similarities count shared items (G, the default) or shared neighbours (F).
    pub projection: Projection,
    /// The name of the metric. Default `riemannian`.
    pub metric: String,
    /// The layers' weights, or the rule for them.
    pub weights: Option<WeightChoice>,
    /// The shift for singular layers. `None` is automatic for layers, and 0 for ready matrices.
    pub ridge: Option<Ridge>,
    /// The bound on the residual of the mean's defining equation. Default 1e-8.
    pub tol: f64,
    /// The largest number of steps. Default 500.
    pub max_iter: usize,
    /// Whether the mean of layers keeps its own diagonal instead of a unit one.
    pub no_normalize: bool,
    /// How many neighbours each node keeps.
    pub top_k: Option<TopK>,
    /// The search for communities.
    pub communities: Communities,
    /// Higher values give more and smaller communities. Default 1.
    pub resolution: f64,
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
    pub seed: u64,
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
    /// The format of every file.
    pub format: Option<Format>,
    /// The encoding of files without a byte-order mark, as in `windows-1250`.
    pub encoding: Option<String>,
    /// The column of nodes.
    pub node_column: Option<String>,
    /// The column of items.
    pub item_column: Option<String>,
    /// The column of weights.
    pub weight_column: Option<String>,
    /// In a long table, the column that names each row's layer.
    pub layer_column: Option<String>,
    /// In a wide table, the columns that are layers.
    pub layer_columns: Vec<String>,
    /// The characters that separate several items in one cell. A wide table defaults to `;|`.
    pub split: Option<String>,
    /// Whether links keep their weights.
    pub weighted: bool,
    /// Layers whose items are nodes.
    pub one_mode: Selection,
    /// Layers whose items are not nodes, whatever the file suggests.
    pub two_mode: Selection,
    /// Tables of measurements, whatever their values suggest. A layer goes by its source's name.
    pub features: Selection,
    /// Matrices of distances between nodes. A layer goes by its source's name.
    pub distances: Selection,
    /// What is done to layers of features, each written `NAME` or `LAYER=NAME`: `log`, `log-cpm`, `log-depth`, `rank` or `none`.
    pub transform: Vec<String>,
    /// Two-mode layers and tables of features whose rows and columns trade places.
    pub swap: Selection,
    /// The neighbours that count in a directed one-mode layer.
    pub direction: Direction,
    /// The size of the first mode, for Pajek files that do not state it.
    pub mode_size: Option<usize>,
    /// Whether labels that differ only in letter case are one label.
    pub ignore_case: bool,
    /// The layers to use, in this order. Empty takes all.
    pub only_layers: Vec<String>,
    /// The nodes of a bibliographic corpus.
    pub unit: Unit,
    /// Its citation layer. `None` takes journals for journals, and references otherwise.
    pub cited: Option<Cited>,
    /// Its layers. Empty takes those that suit the unit.
    pub fields: Vec<Field>,
    /// Only its papers of these years count.
    pub years: Option<Years>,
    /// Its nodes with fewer papers are left out. It is also read from `auto`, which is
    /// [`AUTO_MIN_PAPERS`](simavg_io::AUTO_MIN_PAPERS).
    #[serde(with = "choices::min_papers")]
    pub min_papers: Option<usize>,
    /// Merges that are not made in it: `records`, all of a field, or that of one name.
    pub keep_apart: Vec<String>,
    /// Whether authors with one surname and the same initials are one, even if their full names differ.
    pub match_initials: bool,
    /// Layers that become one, each written `NAME=FIRST+SECOND`.
    pub pool: Vec<String>,
    /// What the weights of the edges are.
    pub edges: Option<Edges>,
    /// The principal components that replace layers of measurements, each written `K` or `LAYER=K`. K may be `none`.
    pub reduce: Vec<String>,
    /// Layers of measurements whose columns are taken as they are. The lone name `none` stands for no layer.
    pub unscaled: Option<Selection>,
    /// The attribute that a node's colour follows in the figure and the report. `None` is its community.
    pub color_by: Option<String>,
}

impl Default for Settings {
    fn default() -> Self {
        let pipeline = Pipeline::default();
        let clustering = Clustering::default();
        Self {
            preset: Preset::default(),
            similarity: pipeline.similarity.name(),
            projection: pipeline.projection,
            metric: pipeline.metric.name(),
            weights: None,
            ridge: None,
            tol: pipeline.tol,
            max_iter: pipeline.max_iter,
            no_normalize: false,
            top_k: None,
            communities: Communities::default(),
            resolution: clustering.resolution,
            groups: None,
            bootstrap: 0,
            null: 0,
            refine: false,
            embedding: false,
            size_by: None,
            names: None,
            seed: clustering.seed,
            rank: None,
            route: RouteChoice::default(),
            subspace: None,
            max_memory: None,
            threads: None,
            delimiter: None,
            decimal: None,
            header: None,
            thesaurus: None,
            nodes: NodeSet::default(),
            node_list: None,
            attributes: None,
            min_node_links: 0,
            min_item_nodes: 0,
            format: None,
            encoding: None,
            node_column: None,
            item_column: None,
            weight_column: None,
            layer_column: None,
            layer_columns: Vec::new(),
            split: None,
            weighted: false,
            one_mode: Selection::None,
            two_mode: Selection::None,
            features: Selection::None,
            distances: Selection::None,
            transform: Vec::new(),
            swap: Selection::None,
            direction: Direction::default(),
            mode_size: None,
            ignore_case: false,
            only_layers: Vec::new(),
            unit: Unit::default(),
            cited: None,
            fields: Vec::new(),
            years: None,
            min_papers: None,
            keep_apart: Vec::new(),
            match_initials: false,
            pool: Vec::new(),
            edges: None,
            reduce: Vec::new(),
            unscaled: None,
            color_by: None,
        }
    }
}
