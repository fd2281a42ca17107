//! Collects the links of one layer, in any order.

use std::borrow::Cow;

use crate::incidence::Entry;
use crate::labels::{Interner, natural_order};
use crate::{GraphError, Incidence, Layer, LayerKind, Measure};

/// Which neighbours of a node count as its items in a one-mode layer.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Direction {
    /// All of them. A pair linked both ways has the larger of the two weights.
    #[default]
    Both,
    /// Those that it points to.
    Out,
    /// Those that point to it.
    In,
}

/// How the links of a [`LayerBuilder`] are read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Shape {
    /// From nodes to items.
    TwoMode,
    /// From items to nodes.
    Swapped,
    /// Between nodes. Loops are dropped.
    OneMode(Direction),
    /// Between nodes, with a ready similarity as the weight.
    Similarity,
    /// From nodes to features, with a measurement as the weight. Repeated ones are averaged.
    Features,
    /// The same from features to nodes.
    SwappedFeatures,
}

impl Shape {
    /// Whether the weights are the data, which may be any finite numbers.
    fn holds_values(self) -> bool {
        matches!(self, Self::Similarity | Self::Features | Self::SwappedFeatures)
    }
}

type Entries = Vec<Entry>;

/// Collects labelled links and builds a [`Layer`].
#[derive(Debug, Clone, Default)]
pub struct LayerBuilder {
    nodes: Interner,
    items: Interner,
    arcs: Entries,
    edges: Entries,
}

impl LayerBuilder {
    /// An empty builder.
    pub fn new() -> Self {
        Self::default()
    }

    /// Declares a node, which need have no link.
    pub fn add_node(&mut self, node: &str) {
        self.nodes.number(node);
    }

    /// Declares an item, which need have no link.
    pub fn add_item(&mut self, item: &str) {
        self.items.number(item);
    }

    /// Declares a node, and returns its [number](Self::numbers).
    pub fn node_number(&mut self, node: &str) -> u32 {
        self.nodes.number(node)
    }

    /// Declares an item that the builder does not have yet, and returns its [number](Self::numbers). That
    /// saves looking for it. If it was there after all, the two become one when the layer is built.
    pub fn new_item_number(&mut self, item: &str) -> u32 {
        self.items.push(item)
    }

    /// Links a node to an item, or a source to a target. A weight of 0 only declares the two.
    pub fn link(&mut self, node: &str, item: &str, weight: f64) {
        let entry = self.entry(node, item, weight);
        self.arcs.extend(entry);
    }

    /// As [`link`](Self::link), but a one-mode layer or a ready similarity counts it in both directions.
    pub fn link_undirected(&mut self, node: &str, other: &str, weight: f64) {
        let entry = self.entry(node, other, weight);
        self.edges.extend(entry);
    }

    /// Records a node's value of a feature, for [`Shape::Features`]. Here 0 is a value, and NaN a gap.
    pub fn measure(&mut self, node: &str, feature: &str, value: f64) {
        let (node, feature) = self.numbers(node, feature);
        if !value.is_nan() {
            self.arcs.push((node, feature, value));
        }
    }

    /// As [`measure`](Self::measure), for a node and a feature by their [`numbers`](Self::numbers).
    ///
    /// # Panics
    /// If no node or no feature has that number.
    #[inline]
    pub fn measure_numbered(&mut self, node: u32, feature: u32, value: f64) {
        assert!(
            (node as usize) < self.nodes().len() && (feature as usize) < self.items().len(),
            "no such number"
        );
        if !value.is_nan() {
            self.arcs.push((node, feature, value));
        }
    }

    /// Gives each node without a value a 0 for one feature. In a sparse layer it would else count as missing.
    pub fn measure_a_zero_where_none(&mut self, shape: Shape) {
        let is_swapped = shape == Shape::SwappedFeatures;
        let (nodes, features) =
            if is_swapped { (&self.items, &self.nodes) } else { (&self.nodes, &self.items) };
        let first = features.iter().zip(0..).min_by(|(a, _), (b, _)| natural_order(a, b));
        let Some((_, feature)) = first else { return };
        let mut has_value = vec![false; nodes.iter().len()];
        for &(first, second, _) in self.arcs.iter().chain(&self.edges) {
            let node = if is_swapped { second } else { first };
            has_value[node as usize] = true;
        }
        let without = (0..).zip(has_value).filter(|&(_, has_value)| !has_value);
        self.arcs.extend(
            without.map(|(node, _)| if is_swapped { (feature, node, 0.0) } else { (node, feature, 0.0) }),
        );
    }

    /// Declares a node and an item, and returns their numbers, which serve until [`relabel`](Self::relabel).
    pub fn numbers(&mut self, node: &str, item: &str) -> (u32, u32) {
        (self.nodes.number(node), self.items.number(item))
    }

    /// As [`link`](Self::link), for a node and an item by their [`numbers`](Self::numbers), which
    /// saves looking up their labels.
    ///
    /// # Panics
    /// If no node or no item has that number.
    #[inline]
    pub fn link_numbered(&mut self, node: u32, item: u32, weight: f64) {
        assert!(
            (node as usize) < self.nodes().len() && (item as usize) < self.items().len(),
            "no such number"
        );
        if weight != 0.0 {
            self.arcs.push((node, item, weight));
        }
    }

    fn entry(&mut self, node: &str, item: &str, weight: f64) -> Option<(u32, u32, f64)> {
        let (node, item) = self.numbers(node, item);
        if weight != 0.0 { Some((node, item, weight)) } else { None }
    }

    /// The labels seen on the node side of links.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = &str> {
        self.nodes.iter()
    }

    /// The labels seen on the item side of links.
    pub fn items(&self) -> impl ExactSizeIterator<Item = &str> {
        self.items.iter()
    }

    /// The links so far, repeats included.
    pub fn link_count(&self) -> usize {
        self.arcs.len() + self.edges.len()
    }

    /// The links so far whose two ends have one label.
    pub fn loop_count(&self) -> usize {
        let nodes: Vec<_> = self.nodes().collect();
        let items: Vec<_> = self.items().collect();
        let links = self.arcs.iter().chain(&self.edges);
        links.filter(|&&(node, item, _)| nodes[node as usize] == items[item as usize]).count()
    }

    /// Renames nodes and items. Labels that become equal are merged.
    pub fn relabel(&mut self, rename: impl Fn(&str) -> String) {
        self.relabel_or_drop(|label| Some(rename(label)));
    }

    /// As [`relabel`](Self::relabel), but a label for which `rename` has none goes, with its links.
    pub fn relabel_or_drop(&mut self, rename: impl Fn(&str) -> Option<String>) {
        let old = std::mem::take(self);
        self.append_renamed(old, |label| rename(label).map(Cow::Owned));
    }

    /// As [`relabel`](Self::relabel), but the items keep their labels.
    pub fn relabel_nodes(&mut self, rename: impl Fn(&str) -> String) {
        let old = std::mem::take(&mut self.nodes);
        let nodes: Vec<u32> = old.iter().map(|label| self.nodes.number(&rename(label))).collect();
        for (node, _, _) in self.arcs.iter_mut().chain(&mut self.edges) {
            *node = nodes[*node as usize];
        }
    }

    /// Makes the nodes the items, and the items the nodes.
    pub fn swap_sides(&mut self) {
        std::mem::swap(&mut self.nodes, &mut self.items);
        for (node, item, _) in self.arcs.iter_mut().chain(&mut self.edges) {
            std::mem::swap(node, item);
        }
    }

    /// Adds the nodes, items and links of another builder.
    pub fn append(&mut self, other: Self) {
        self.append_renamed(other, |label| Some(label.into()));
    }

    fn append_renamed(&mut self, other: Self, rename: impl Fn(&str) -> Option<Cow<'_, str>>) {
        let numbers = |from: &Interner, to: &mut Interner| -> Vec<Option<u32>> {
            from.iter().map(|label| Some(to.number(&rename(label)?))).collect()
        };
        let nodes = numbers(&other.nodes, &mut self.nodes);
        let items = numbers(&other.items, &mut self.items);
        let moved = |(node, item, weight): (u32, u32, f64)| {
            Some((nodes[node as usize]?, items[item as usize]?, weight))
        };
        self.arcs.reserve(other.arcs.len());
        self.arcs.extend(other.arcs.into_iter().filter_map(moved));
        self.edges.extend(other.edges.into_iter().filter_map(moved));
    }

    fn renumber(&mut self, nodes: &[u32], items: &[u32]) {
        for (node, item, _) in self.arcs.iter_mut().chain(&mut self.edges) {
            (*node, *item) = (nodes[*node as usize], items[*item as usize]);
        }
    }

    /// Makes every weight positive, for a signed network whose hostile ties count as ties.
    pub fn ignore_signs(&mut self) {
        for (_, _, weight) in self.arcs.iter_mut().chain(&mut self.edges) {
            *weight = weight.abs();
        }
    }

    /// Builds a binary layer: a link whose weight is positive and finite has weight 1, and any
    /// other is no link. [`try_build`](Self::try_build) refuses those instead. Ready similarities
    /// and features keep their values.
    pub fn build(mut self, name: &str, shape: Shape) -> Layer {
        let counts: fn(f64) -> bool = match shape {
            Shape::Similarity => |_| true,
            Shape::Features | Shape::SwappedFeatures => f64::is_finite,
            _ => is_link,
        };
        for links in [&mut self.arcs, &mut self.edges] {
            links.retain(|&(_, _, weight)| counts(weight));
        }
        let values = if shape.holds_values() { Values::Added } else { Values::Dropped };
        self.assemble(name, shape, values)
    }

    /// As [`build`](Self::build), but leaves nothing out.
    ///
    /// # Errors
    /// [`GraphError::BadWeight`] for a weight that is not finite or, in a layer of links, negative.
    pub fn try_build(self, name: &str, shape: Shape) -> Result<Layer, GraphError> {
        self.check_weights(name, shape, is_link)?;
        Ok(self.build(name, shape))
    }

    /// Builds a layer with weights. Those of repeated links are added.
    ///
    /// # Errors
    /// [`GraphError::BadWeight`] for a weight outside 1e-60 to 1e60; for a ready similarity or a feature,
    /// for one that is not finite.
    pub fn build_weighted(self, name: &str, shape: Shape) -> Result<Layer, GraphError> {
        self.check_weights(name, shape, |weight| (1e-60..=1e60).contains(&weight))?;
        Ok(self.assemble(name, shape, Values::Added))
    }

    fn check_weights(&self, name: &str, shape: Shape, valid: fn(f64) -> bool) -> Result<(), GraphError> {
        let allowed = |weight: f64| if shape.holds_values() { weight.is_finite() } else { valid(weight) };
        if let Some(&(node, item, weight)) =
            self.arcs.iter().chain(&self.edges).find(|&&(_, _, weight)| !allowed(weight))
        {
            let label = |labels: &Interner, number: u32| {
                labels.iter().nth(number as usize).unwrap_or_default().to_owned()
            };
            let node = label(&self.nodes, node);
            let item = label(&self.items, item);
            return Err(GraphError::BadWeight { layer: name.into(), node, item, weight });
        }
        Ok(())
    }

    fn assemble(mut self, name: &str, shape: Shape, values: Values) -> Layer {
        let (nodes, items) = self.sort_labels(shape);
        let size = (nodes.len(), items.len());
        let merge: fn(f64, f64) -> f64 = if values == Values::Added { |a, b| a + b } else { f64::max };
        if values == Values::Dropped {
            for (_, _, weight) in self.arcs.iter_mut().chain(&mut self.edges) {
                *weight = 1.0;
            }
        }
        let (kind, incidence) = if let Shape::OneMode(direction) = shape {
            let [arcs, edges] =
                [self.arcs, self.edges].map(|links| Incidence::from_entries(size, links, merge));
            let entries = oriented(&arcs, direction).chain(oriented(&edges, Direction::Both));
            (LayerKind::OneMode, Incidence::from_entries(size, entries.collect(), f64::max))
        } else if matches!(shape, Shape::Features | Shape::SwappedFeatures) {
            self.arcs.append(&mut self.edges);
            (LayerKind::Features, Incidence::from_measurements(size, self.arcs))
        } else {
            if shape == Shape::Similarity {
                self.arcs.extend(
                    self.edges
                        .iter()
                        .filter(|(node, item, _)| node != item)
                        .map(|&(node, item, weight)| (item, node, weight)),
                );
            }
            self.arcs.append(&mut self.edges);
            let kind = if shape == Shape::Similarity { LayerKind::Similarity } else { LayerKind::TwoMode };
            (kind, Incidence::from_entries(size, self.arcs, merge))
        };
        Layer {
            name: name.into(),
            kind,
            measure: Measure::default(),
            nodes: nodes.into(),
            items: items.into(),
            incidence,
            origin: None,
            is_unscaled: false,
        }
    }

    /// Returns the nodes and items in natural order, and renumbers the links to match.
    fn sort_labels(&mut self, shape: Shape) -> (Vec<String>, Vec<String>) {
        if matches!(shape, Shape::Swapped | Shape::SwappedFeatures) {
            self.swap_sides();
        }
        let mut nodes = std::mem::take(&mut self.nodes);
        let items = std::mem::take(&mut self.items);
        if matches!(shape, Shape::OneMode(_) | Shape::Similarity) {
            let as_nodes: Vec<u32> = items.iter().map(|item| nodes.number(item)).collect();
            let (labels, places) = nodes.into_sorted();
            self.renumber(&places, &as_nodes.iter().map(|&node| places[node as usize]).collect::<Vec<_>>());
            return (labels.clone(), labels);
        }

        let (nodes, node_places) = nodes.into_sorted();
        let (items, item_places) = items.into_sorted();
        self.renumber(&node_places, &item_places);
        (nodes, items)
    }
}

/// What becomes of the values of links.
#[derive(Clone, Copy, PartialEq)]
enum Values {
    /// Those of a repeated link are summed.
    Added,
    /// Every link counts as 1.
    Dropped,
}

fn is_link(weight: f64) -> bool {
    weight > 0.0 && weight.is_finite()
}

/// The links without loops, turned to point from a node to the neighbours that count.
fn oriented(links: &Incidence, direction: Direction) -> impl Iterator<Item = (u32, u32, f64)> {
    let all =
        (0..links.rows()).flat_map(|i| links.row(i).map(move |(j, weight)| (i as u32, j as u32, weight)));
    all.filter(|(source, target, _)| source != target).flat_map(move |(source, target, weight)| {
        let forward = if direction == Direction::In { None } else { Some((source, target, weight)) };
        let backward = if direction == Direction::Out { None } else { Some((target, source, weight)) };
        forward.into_iter().chain(backward)
    })
}
