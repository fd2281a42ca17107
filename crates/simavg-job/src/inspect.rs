//! What was read, and what a run on it would need.

use serde::{Deserialize, Serialize};
use simavg::Route;
use simavg::graph::{Layer, LayerKind, Multiplex};
use simavg::message::Decision;
use simavg_io::{Census, MergeDetail, SourceContents};

use crate::{Error, Heading, Input, Job, LayerCounts};

/// The groups of twins that are shown, and the members of each.
const EXAMPLES: usize = 3;

/// The document of `simavg inspect --json`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Inspection {
    /// The inputs, notes and warnings.
    #[serde(flatten)]
    pub heading: Heading,
    /// The layers.
    pub layers: Vec<InspectedLayer>,
    /// The route, and its need for memory.
    pub memory: MemoryNeed,
    /// What each layer was read as, and each choice of a run that depends on size or memory, with the reasons.
    #[serde(default)]
    pub plan: Vec<Decision>,
    /// Each name that was merged, with the one that it joined, which is empty if it was dropped. Those that
    /// moved the most links come first.
    pub merges: Vec<(String, String)>,
    /// For each of those merges, the field of a corpus that made it, or `thesaurus`.
    #[serde(default)]
    pub merge_kinds: Vec<String>,
    /// For each of those merges, its evidence.
    #[serde(default)]
    pub merge_details: Vec<MergeDetail>,
    /// What will be announced before the run, or why it will be refused.
    pub forecast: Vec<String>,
    /// What each source held, in their order.
    #[serde(default)]
    pub sources: Vec<SourceContents>,
    /// For a corpus: numbers of papers, each with how many nodes have that many before `min_papers` applies.
    #[serde(default)]
    pub nodes_by_papers: Vec<(usize, usize)>,
    /// The largest nodes, up to 1,000: with their papers before `min_papers` applies, or without a corpus with their links.
    #[serde(default)]
    pub largest_nodes: Vec<(String, usize)>,
}

/// One layer as it was read.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct InspectedLayer {
    /// Its name and size.
    #[serde(flatten)]
    pub counts: LayerCounts,
    /// What its items are.
    pub kind: LayerKind,
    /// The number of its links.
    pub links: usize,
    /// The nodes whose items are those of another node.
    pub twin_nodes: usize,
    /// The labels of a few such groups.
    pub twin_examples: Vec<Vec<String>>,
}

/// The memory that a run needs.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MemoryNeed {
    /// The route that it takes.
    pub route: Route,
    /// An estimate, in bytes.
    pub needed: u64,
    /// Whether that much is available.
    pub fits: bool,
}

impl Job<'_> {
    /// Describes the layers, and plans a run on them.
    ///
    /// # Errors
    /// If the settings ask for a route that these layers cannot take.
    pub fn inspect(&self, input: &Input) -> Result<Inspection, Error> {
        let plan = self.pipeline(input)?.plan(&input.multiplex)?;
        Ok(Inspection {
            heading: Heading::new(input),
            layers: input.multiplex.layers().iter().map(describe).collect(),
            memory: MemoryNeed {
                route: plan.route(),
                needed: plan.needed(),
                fits: plan.ensure_it_fits().is_ok(),
            },
            plan: self.spelled_plan(input, &plan.decisions()),
            merges: input.merges.clone(),
            merge_kinds: input.merge_kinds.clone(),
            merge_details: input.merge_details.clone(),
            sources: input.contents.clone(),
            nodes_by_papers: input.papers.census().nodes_by_papers.clone(),
            largest_nodes: match input.corpus {
                Some(_) => input.papers.census().largest.clone(),
                None => with_most_links(&input.multiplex),
            },
            forecast: self
                .forecast(input, None)
                .unwrap_or_else(|refusal| vec![self.spell(&refusal.to_string())]),
        })
    }
}

/// Measurements are no links, and count for nothing.
fn with_most_links(multiplex: &Multiplex) -> Vec<(String, usize)> {
    let of_links = || multiplex.layers().iter().filter(|layer| layer.kind() != LayerKind::Features);
    let links = |node: usize| of_links().map(|layer| layer.incidence().row(node).len()).sum();
    let counts: Vec<usize> = (0..multiplex.nodes().len()).map(links).collect();
    Census::largest_of(multiplex.nodes(), &counts)
}

fn describe(layer: &Layer) -> InspectedLayer {
    let twins = layer.twins();
    let labels =
        |group: &Vec<usize>| group.iter().take(EXAMPLES).map(|&node| layer.nodes()[node].clone()).collect();
    InspectedLayer {
        counts: LayerCounts::new(layer),
        kind: layer.kind(),
        links: layer.incidence().entries(),
        twin_nodes: twins.iter().map(Vec::len).sum(),
        twin_examples: twins.iter().take(EXAMPLES).map(labels).collect(),
    }
}
