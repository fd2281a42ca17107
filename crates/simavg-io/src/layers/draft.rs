//! A layer as its file gave it, before the options shape it.

use std::collections::{HashMap, HashSet};

use simavg_corpus::Field;
use simavg_graph::{LayerBuilder, LayerKind, Measure};

use super::transform::Transform;
use crate::error::{Result, refuse};
use crate::tables::rules::Rule;

const MOST_LAYERS: usize = 5000;

pub(crate) struct Draft {
    /// Empty where the file has no name for the layer.
    pub(crate) name: String,
    pub(crate) kind: LayerKind,
    pub(crate) links: LayerBuilder,
    pub(crate) measure: Measure,
    /// The rule by which its table was read, and the name of the column of its nodes.
    pub(crate) rule: Option<Rule>,
    pub(crate) node_column: Option<String>,
    pub(crate) nodes: Nodes,
    pub(crate) labels: Labels,
    pub(crate) item_labels: Labels,
    /// Why the layer is used only when asked for by name.
    pub(crate) optional: Option<Optional>,
    /// Whether an option says that it holds links of this kind.
    pub(crate) is_told: bool,
    pub(crate) transform: Option<Transform>,
    /// Whether `features` would take its values, and whether `weighted` would.
    pub(crate) may_be_features: bool,
    pub(crate) may_be_weighted: bool,
    /// Whether a note says already that some of its values stand twice.
    pub(crate) has_noted_repeats: bool,
    /// A first row that was taken as a header for want of evidence: its node and item.
    pub(crate) doubtful_header: Option<(String, String)>,
    pub(crate) negative_links: usize,
    /// Whether some weight is other than 0 and 1, and whether some is no whole number.
    pub(crate) has_values: bool,
    pub(crate) has_fractions: bool,
    /// Nothing in the file says that its two columns are of different kinds.
    pub(crate) may_be_one_mode: bool,
    /// The same cells as measurements, if they could be that too.
    pub(crate) as_features: Option<LayerBuilder>,
    /// Its labels have been matched already, also with the thesaurus.
    pub(crate) is_of_corpus: bool,
    /// The fields of a corpus whose links it has, and whether it has them the other way round.
    pub(crate) fields: Vec<Field>,
    pub(crate) is_swapped: bool,
    pub(crate) file: String,
    /// The place of its source, and that source's name if it holds several layers.
    pub(crate) source: usize,
    pub(crate) group: Option<String>,
    pub(crate) is_in_memory: bool,
}

/// Which side of a matrix holds the nodes.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Nodes {
    /// The rows, unless `swap` says otherwise.
    #[default]
    AsAsked,
    InRows,
    InColumns,
}

/// What names one side of a matrix.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Labels {
    #[default]
    Given,
    /// An index that only counts, in order.
    RowNumbers,
    /// Nothing, so it was numbered.
    None,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Optional {
    /// It stands beside one-mode networks in a Pajek project.
    TwoMode,
    Hashtags,
    /// `only_layers` names others.
    Unpicked,
}

/// Whether a link points from its first end to its second.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum Orientation {
    Directed,
    #[default]
    Undirected,
}

impl Draft {
    pub(crate) fn new(name: &str, kind: LayerKind) -> Self {
        let links = LayerBuilder::new();
        Self {
            name: name.into(),
            kind,
            links,
            measure: Measure::default(),
            rule: None,
            node_column: None,
            nodes: Nodes::AsAsked,
            labels: Labels::Given,
            item_labels: Labels::Given,
            optional: None,
            is_told: false,
            transform: None,
            may_be_features: false,
            may_be_weighted: true,
            has_noted_repeats: false,
            doubtful_header: None,
            negative_links: 0,
            has_values: false,
            has_fractions: false,
            may_be_one_mode: false,
            as_features: None,
            is_of_corpus: false,
            fields: Vec::new(),
            is_swapped: false,
            file: String::new(),
            source: 0,
            group: None,
            is_in_memory: false,
        }
    }

    /// Adds the links of another draft of the same kind.
    pub(crate) fn append(&mut self, other: Self) {
        self.negative_links += other.negative_links;
        self.has_values |= other.has_values;
        self.has_fractions |= other.has_fractions;
        self.fields.extend(other.fields);
        self.is_swapped |= other.is_swapped;
        self.links.append(other.links);
    }

    /// Notes what a link's weight says of the layer.
    #[inline]
    pub(crate) fn observe(&mut self, weight: f64) {
        self.negative_links += usize::from(weight < 0.0 && self.kind != LayerKind::Similarity);
        if weight == 1.0 {
            return;
        }
        self.has_values |= weight != 0.0;
        self.has_fractions = self.has_fractions || weight.fract() != 0.0;
    }

    pub(crate) fn link(&mut self, node: &str, item: &str, weight: f64, orientation: Orientation) {
        self.observe(weight);
        match orientation {
            Orientation::Directed => self.links.link(node, item, weight),
            Orientation::Undirected => self.links.link_undirected(node, item, weight),
        }
    }
}

/// The layers of one file, found by a key, in order of first mention.
#[derive(Default)]
pub(crate) struct Drafts {
    places: HashMap<String, usize, foldhash::fast::RandomState>,
    pub(crate) layers: Vec<Draft>,
    /// The place of the layer without a name. Most files have only that, and ask for it in every row.
    unnamed: Option<usize>,
}

impl Drafts {
    pub(crate) fn has(&self, key: &str) -> bool {
        self.places.contains_key(key)
    }

    /// The layer with this key, which is also its name if it is new.
    pub(crate) fn get(&mut self, key: &str, kind: LayerKind) -> Result<&mut Draft> {
        let known = if key.is_empty() { self.unnamed } else { self.places.get(key).copied() };
        if let Some(place) = known {
            return Ok(&mut self.layers[place]);
        }
        check_layer_count(self.layers.len() + 1)?;
        self.places.insert(key.into(), self.layers.len());
        if key.is_empty() {
            self.unnamed = Some(self.layers.len());
        }
        Ok(self.layers.push_mut(Draft::new(key, kind)))
    }

    /// Adds the links that a later part of the same table gave.
    pub(crate) fn append(&mut self, later: Self) -> Result<()> {
        for draft in later.layers {
            let is_new = !self.has(&draft.name);
            let own = self.get(&draft.name, draft.kind)?;
            if is_new {
                *own = draft;
            } else {
                own.append(draft);
            }
        }
        Ok(())
    }
}

/// Declares the nodes and the items of a matrix, and returns their numbers, unless one side is empty.
pub(crate) fn declare_sides(
    builder: &mut LayerBuilder,
    nodes: &[String],
    items: &[String],
) -> (Vec<u32>, Vec<u32>) {
    let mut of_nodes = Vec::new();
    let mut of_items = Vec::new();
    for node in nodes {
        builder.add_node(node);
        if let Some(item) = items.first() {
            let (number, _) = builder.numbers(node, item);
            of_nodes.push(number);
        }
    }
    if let Some(node) = nodes.first() {
        for item in items {
            let (_, number) = builder.numbers(node, item);
            of_items.push(number);
        }
    }
    (of_nodes, of_items)
}

pub(crate) fn check_layer_count(count: usize) -> Result<()> {
    if count > MOST_LAYERS {
        refuse!(TooLarge: "there are more than {MOST_LAYERS} layers, which is the limit; check which column names the layer"
        );
    }
    Ok(())
}

/// Keeps apart nodes whose labels have one key, by adding each one's id. Returns how many were renamed.
pub(crate) fn make_distinct(
    labels: &mut [String],
    key: fn(&str) -> String,
    id: impl Fn(usize) -> String,
) -> usize {
    let mut seen = HashSet::new();
    let shared: HashSet<String> = labels.iter().filter_map(|label| seen.replace(key(label))).collect();
    let mut renamed = 0;
    for (index, label) in labels.iter_mut().enumerate() {
        if shared.contains(&key(label)) {
            *label = format!("{label} #{}", id(index));
            renamed += 1;
        }
    }
    renamed
}
