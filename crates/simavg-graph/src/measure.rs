//! What the numbers in a layer of features stand for.

use rayon::prelude::*;

use crate::{Incidence, Layer, LayerKind};

const MOST_IN_NARROW_LAYER: usize = 200;

/// How the entries of a layer of features are to be taken.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Measure {
    /// Each feature has a unit of its own, and an absent entry is a gap.
    #[default]
    Numbers,
    /// The same, but an absent entry is 0. A node without any entry is missing.
    Sparse,
    /// Coordinates that come from distances. They share one unit, and mean nothing one by one.
    Coordinates,
    /// Numbers beside categories. A category has a feature for each of its levels, which is 0 or 1 and
    /// has [`LEVEL_MARK`](Self::LEVEL_MARK) in its label: `stage = II`.
    Mixed,
}

impl Measure {
    /// What stands between a category and its level.
    pub const LEVEL_MARK: &str = " = ";
}

impl Layer {
    /// How its entries are taken, if it is a layer of features.
    pub fn measure(&self) -> Measure {
        self.measure
    }

    /// The same layer of features, with its entries taken otherwise. Another kind of layer stays as it is.
    #[must_use]
    pub fn measured_as(self, measure: Measure) -> Self {
        if self.kind == LayerKind::Features { Self { measure, ..self } } else { self }
    }

    /// Whether its items are data of their own, which can be shown or drawn anew. Those of ready
    /// similarities and of coordinates are not.
    pub fn has_own_items(&self) -> bool {
        self.kind != LayerKind::Similarity && self.measure != Measure::Coordinates
    }

    /// Whether it holds measured numbers: features that are neither categories nor made from distances.
    pub fn has_measurements(&self) -> bool {
        self.kind == LayerKind::Features && matches!(self.measure, Measure::Numbers | Measure::Sparse)
    }

    /// Whether it holds measurements of more than 200 features, and most values are 0. Most such features are rare, and
    /// standard units would blow up their noise.
    pub fn is_wide_and_sparse(&self) -> bool {
        if !self.has_measurements() || self.items.len() <= MOST_IN_NARROW_LAYER {
            return false;
        }
        let cells = match self.measure {
            Measure::Sparse => (self.nodes.len() - self.missing_nodes()) * self.items.len(),
            _ => self.incidence.entries(),
        };
        2 * self.incidence.values.iter().filter(|&&value| value != 0.0).count() < cells
    }

    /// The same measurements with every 0 stored, if the layer is sparse and has so few features that this costs little.
    pub fn filled_if_narrow(&self) -> Option<Self> {
        let features = self.items.len();
        if self.measure != Measure::Sparse || features > MOST_IN_NARROW_LAYER {
            return None;
        }
        let values = self.filled_with(features, |node, feature| self.incidence.get(node, feature));
        Some(Self { measure: Measure::Numbers, ..self.with_incidence(values) })
    }

    /// The same layer, whose features share one unit. Their [standard scores](Self::standard_scores) then keep the
    /// proportions of their deviations.
    #[must_use]
    pub fn unscaled(self) -> Self {
        Self { is_unscaled: true, ..self }
    }

    /// Whether it was made [`unscaled`](Self::unscaled).
    pub fn is_unscaled(&self) -> bool {
        self.is_unscaled
    }

    /// The nodes that this layer has, with the unscaled features `value(node, component)` in place of its items.
    #[must_use]
    pub fn with_components(&self, components: usize, value: impl Fn(usize, usize) -> f64) -> Self {
        Self {
            kind: LayerKind::Features,
            measure: Measure::Numbers,
            items: (1..=components).map(|number| format!("PC{number}")).collect(),
            is_unscaled: true,
            ..self.with_incidence(self.filled_with(components, value))
        }
    }

    /// So many values for each node that the layer has.
    fn filled_with(&self, columns: usize, value: impl Fn(usize, usize) -> f64) -> Incidence {
        let value = &value;
        let row = |node| {
            let own = if self.lacks(node) { 0 } else { columns };
            (0..own).map(move |column| (column, value(node, column)))
        };
        Incidence::with_zeros(columns, (0..self.nodes.len()).map(row))
    }

    /// The same layer of features with each stored value replaced by `value(node, feature, old)`.
    #[must_use]
    pub fn with_values(&self, value: impl Fn(usize, usize, f64) -> f64) -> Self {
        let value = &value;
        let row = |node| self.incidence.row(node).map(move |(item, old)| (item, value(node, item, old)));
        self.with_incidence(Incidence::with_zeros(self.items.len(), (0..self.nodes.len()).map(row)))
    }

    /// As [`with_values`](Self::with_values), in place and on all threads.
    pub fn change_values(&mut self, value: impl Fn(usize, usize, f64) -> f64 + Sync) {
        let Incidence { offsets, indices, values, .. } = &mut self.incidence;
        let mut rest = &mut values[..];
        let rows: Vec<_> =
            offsets.windows(2).filter_map(|span| rest.split_off_mut(..span[1] - span[0])).collect();
        rows.into_par_iter().enumerate().for_each(|(node, row)| {
            for (old, &feature) in row.iter_mut().zip(&indices[offsets[node]..]) {
                *old = value(node, feature as usize, *old);
            }
        });
    }

    pub(crate) fn with_incidence(&self, incidence: Incidence) -> Self {
        let name = self.name.clone();
        let nodes = self.nodes.clone();
        let items = self.items.clone();
        let Self { kind, measure, is_unscaled, .. } = *self;
        Self { name, kind, measure, nodes, items, incidence, origin: None, is_unscaled }
    }
}
