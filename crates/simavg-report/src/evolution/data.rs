//! Periods, and what their communities share.

/// What is shown of one period. Start from `Period::default()`.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Period {
    /// Its name.
    pub name: String,
    /// The address of its own report, relative to this one, if it has one.
    pub report: Option<String>,
    /// The sizes of its communities, the largest first.
    pub sizes: Vec<usize>,
    /// How many each has of what the flows count. It is empty if those count nodes.
    pub items: Vec<usize>,
    /// Their names.
    pub names: Vec<String>,
    /// Their places in the palette.
    pub colours: Vec<usize>,
    /// Its nodes without an edge.
    pub isolated: usize,
    /// The communities' modularity.
    pub modularity: f64,
    /// The agreement among the searches for them.
    pub seed_agreement: Option<f64>,
    /// Each layer with its weight.
    pub weights: Vec<(String, f64)>,
    /// The layers' distance correlations, by rows.
    pub dcor: Vec<Vec<f64>>,
}

/// What a community has in common with one of the next period.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Flow {
    /// The earlier period, from 0.
    pub period: usize,
    /// The community in that, from 0.
    pub from: usize,
    /// The community in the next.
    pub to: usize,
    /// The nodes or items that they share.
    pub shared: usize,
}

impl Flow {
    /// Takes the earlier period, and the two communities with what they share.
    pub fn new(period: usize, (from, to, shared): (usize, usize, usize)) -> Self {
        Self { period, from, to, shared }
    }
}
