use std::sync::Arc;

use crate::incidence::Products;
use crate::labels::places;
use crate::{Incidence, Measure, Origin};

/// What the items of a layer are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum LayerKind {
    /// Things of another kind than the nodes.
    TwoMode,
    /// A node's neighbours.
    OneMode,
    /// Nodes, and the entries are ready similarities.
    Similarity,
    /// Things that were measured, and the entries are real numbers. Its [`Measure`] says more.
    Features,
}

/// The node-by-node matrices of the paper.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Projection {
    /// `B'B`: the items that two nodes share.
    G,
    /// G without its diagonal.
    Z,
    /// 1 where Z is positive. For a one-mode layer, its own links.
    A,
    /// `A'A`: the neighbours that two nodes share.
    F,
}

/// Nodes and their items. Both are kept in natural order of their labels (`n2` before `n10`).
#[derive(Debug, Clone)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "crate::stored::Layer")
)]
pub struct Layer {
    pub(crate) name: String,
    pub(crate) kind: LayerKind,
    pub(crate) measure: Measure,
    pub(crate) nodes: Arc<[String]>,
    pub(crate) items: Arc<[String]>,
    pub(crate) incidence: Incidence,
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub(crate) origin: Option<Origin>,
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "std::ops::Not::not"))]
    pub(crate) is_unscaled: bool,
}

/// Layers with the same links are equal, whichever papers gave them.
impl PartialEq for Layer {
    fn eq(&self, other: &Self) -> bool {
        let Self { name, kind, measure, nodes, items, incidence, origin: _, is_unscaled } = self;
        (name, kind, measure, is_unscaled) == (&other.name, &other.kind, &other.measure, &other.is_unscaled)
            && (nodes, items, incidence) == (&other.nodes, &other.items, &other.incidence)
    }
}

impl Layer {
    /// The layer's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What its items are.
    pub fn kind(&self) -> LayerKind {
        self.kind
    }

    /// The labels of the rows of the incidence.
    pub fn nodes(&self) -> &[String] {
        &self.nodes
    }

    /// The labels of the columns of the incidence.
    pub fn items(&self) -> &[String] {
        &self.items
    }

    /// The links, with one row for each node.
    pub fn incidence(&self) -> &Incidence {
        &self.incidence
    }

    /// The number of items. In a one-mode layer, only nodes that are someone's neighbour count.
    pub fn item_count(&self) -> usize {
        match self.kind {
            LayerKind::TwoMode | LayerKind::Features => self.items.len(),
            _ => self.incidence.column_counts().iter().filter(|&&count| count > 0).count(),
        }
    }

    /// Whether the node has no item in this layer.
    pub fn lacks(&self, node: usize) -> bool {
        self.incidence.pattern(node).is_empty()
    }

    /// The number of nodes without an item.
    pub fn missing_nodes(&self) -> usize {
        (0..self.nodes.len()).filter(|&node| self.lacks(node)).count()
    }

    /// The groups of two or more nodes with the same items and weights.
    pub fn twins(&self) -> Vec<Vec<usize>> {
        let weights = |node| self.incidence.row(node).map(|(_, weight)| weight.to_bits());
        let compare = |&a: &usize, &b: &usize| {
            self.incidence.pattern(a).cmp(self.incidence.pattern(b)).then_with(|| weights(a).cmp(weights(b)))
        };
        let mut nodes: Vec<usize> = (0..self.nodes.len()).filter(|&node| !self.lacks(node)).collect();
        nodes.sort_by(compare);
        let groups = nodes.chunk_by(|a, b| compare(a, b).is_eq()).filter(|group| group.len() > 1);
        let mut groups: Vec<_> = groups.map(<[usize]>::to_vec).collect();
        groups.sort_unstable();
        groups
    }

    /// The links whose items are nodes too, as a node-by-node matrix.
    pub fn among_nodes(&self) -> Incidence {
        let places = places(&self.items, &self.nodes);
        let row = |node| self.incidence.row(node).filter_map(|(item, weight)| Some((places[item]?, weight)));
        Incidence::from_rows(self.nodes.len(), (0..self.nodes.len()).map(row))
    }

    /// A projection, as a sparse matrix. It has up to [`projection_size`](Self::projection_size)
    /// entries; F can have more.
    pub fn project(&self, projection: Projection) -> Incidence {
        let off_diagonal = |gram: Incidence| gram.map(|i, j, value| if i == j { 0.0 } else { value });
        match (projection, self.kind) {
            (Projection::G, _) => self.incidence.gram(Products::Values),
            (Projection::Z, _) => off_diagonal(self.incidence.gram(Products::Values)),
            (Projection::A, LayerKind::TwoMode) => off_diagonal(self.incidence.gram(Products::Pattern)),
            (Projection::A, _) => off_diagonal(self.among_nodes()),
            (Projection::F, _) => self.project(Projection::A).gram(Products::Values),
        }
    }

    /// A bound on the entries of G, found without computing it.
    pub fn projection_size(&self) -> usize {
        let counts = self.incidence.column_counts();
        let reach = |node| self.incidence.row(node).map(|(item, _)| counts[item]).sum::<usize>();
        (0..self.nodes.len()).map(|node| reach(node).min(self.nodes.len())).sum()
    }

    /// The one-mode layer in which a node's items are its neighbours in A. Its G is this layer's F.
    #[must_use]
    pub fn neighbourhoods(&self) -> Self {
        if self.kind != LayerKind::TwoMode {
            return self.clone();
        }
        Self {
            name: self.name.clone(),
            kind: LayerKind::OneMode,
            measure: Measure::default(),
            nodes: self.nodes.clone(),
            items: self.nodes.clone(),
            incidence: self.project(Projection::A),
            origin: None,
            is_unscaled: false,
        }
    }
}
