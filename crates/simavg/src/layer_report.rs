//! What a result says of one layer.

use simavg_graph::{Layer, LayerKind, Measure};

use crate::routes::Fit;
use crate::{Columns, Pipeline};

/// One layer, and how it relates to the mean before normalising.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct LayerReport {
    /// The layer's name.
    pub name: String,
    /// The number of its items.
    pub items: usize,
    /// The number of nodes that have no item in it.
    pub missing_nodes: usize,
    /// Its weight.
    pub weight: f64,
    /// The Pearson correlation with the mean, off the diagonal, unless either is constant there.
    pub correlation: Option<f64>,
    /// The distance to the mean under the metric, where the route gives it.
    pub distance: Option<f64>,
    /// The log-determinant after adding [`determinant_shift`](crate::Aggregate::determinant_shift), on the dense route.
    pub log_determinant: Option<f64>,
    /// What its items are. Only the summaries of the first release lack this.
    #[cfg_attr(feature = "serde", serde(default))]
    pub kind: Option<LayerKind>,
    /// How its entries were taken, if they are features.
    #[cfg_attr(feature = "serde", serde(default))]
    pub measure: Option<Measure>,
    /// The name of its similarity, unless it is a ready matrix.
    #[cfg_attr(feature = "serde", serde(default))]
    pub similarity: Option<String>,
    /// Whether it is a layer of links whose weights are not all 1.
    #[cfg_attr(feature = "serde", serde(default))]
    pub weighted: bool,
    /// The interval for its weight, after a [`Bootstrap`](crate::Bootstrap).
    #[cfg_attr(feature = "serde", serde(default))]
    pub weight_interval: Option<[f64; 2]>,
    /// Its partial distance correlation with the final mean, the other layers projected out: what it alone brings to
    /// the mean. Noise brings much that no other layer has, so this does not say which layer made the communities.
    /// The routes without matrices estimate it from a sample of nodes. Release 0.1 wrote none.
    #[cfg_attr(feature = "serde", serde(default))]
    pub contribution: Option<f64>,
    /// Its distance correlation with being in the same community, on the nodes that it has. That says which layer made
    /// the communities, if any were searched for. It is estimated as `contribution` is. Release 0.2 wrote none.
    #[cfg_attr(feature = "serde", serde(default))]
    pub support: Option<f64>,
    /// Whether it has an [`Origin`](simavg_graph::Origin). Such layers agree even if the papers' fields are random.
    #[cfg_attr(feature = "serde", serde(default))]
    pub from_papers: bool,
    /// The number of principal components that took the place of its features, if any did.
    #[cfg_attr(feature = "serde", serde(default))]
    pub components: Option<usize>,
    /// Whether its features, or those components, were taken as they are, and not in standard units.
    #[cfg_attr(feature = "serde", serde(default))]
    pub unscaled: bool,
}

impl LayerReport {
    pub(crate) fn new(pipeline: &Pipeline, layer: &Layer, weight: f64, fit: &Fit, contribution: f64) -> Self {
        let kind = layer.kind();
        let columns = pipeline.columns_of(layer);
        Self {
            name: layer.name().into(),
            items: layer.item_count(),
            missing_nodes: layer.missing_nodes(),
            weight,
            correlation: fit.correlation,
            distance: fit.distance,
            log_determinant: fit.log_determinant,
            kind: Some(kind),
            measure: if kind == LayerKind::Features { Some(layer.measure()) } else { None },
            similarity: if kind == LayerKind::Similarity {
                None
            } else {
                Some(pipeline.similarity_of(layer).name())
            },
            weighted: matches!(kind, LayerKind::OneMode | LayerKind::TwoMode)
                && !layer.incidence().is_binary(),
            weight_interval: None,
            contribution: Some(contribution),
            support: None,
            from_papers: layer.origin().is_some(),
            components: if let Columns::Components(count) = columns { Some(count) } else { None },
            unscaled: !columns.are_scaled(),
        }
    }
}
