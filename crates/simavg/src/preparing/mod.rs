//! The layers as the similarities see them. Names and explanations come from the layers as they are given.

mod centred;
mod components;

use std::borrow::Cow;

use simavg_graph::{Layer, LayerKind, Projection};

use crate::{Error, Pipeline};

/// How the columns of a layer of measurements are taken.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Columns {
    /// Each in its own standard deviations, so that units do not matter.
    #[default]
    Scaled,
    /// As they are, for columns that share one unit.
    Unscaled,
    /// Replaced by up to this many leading principal components. Neither the columns nor the components are scaled.
    Components(usize),
}

impl Columns {
    pub(crate) fn are_scaled(self) -> bool {
        self == Self::Scaled
    }
}

impl Pipeline {
    /// How a layer's columns are taken. It has no more components than its nodes and its features allow.
    pub fn columns_of(&self, layer: &Layer) -> Columns {
        match self.columns.get(layer.name()) {
            Some(&Columns::Components(count)) if layer.has_measurements() => {
                let present = layer.nodes().len() - layer.missing_nodes();
                Columns::Components(count.min(layer.items().len()).min(present.saturating_sub(1)).max(1))
            }
            Some(&columns) if layer.has_measurements() => columns,
            _ => Columns::Scaled,
        }
    }

    /// The layer that the similarity sees: the given one, its neighbourhoods for F, or its columns as
    /// [`columns_of`](Self::columns_of) says.
    pub fn prepared<'a>(&self, layer: &'a Layer) -> Cow<'a, Layer> {
        match self.columns_of(layer) {
            Columns::Components(count) => Cow::Owned(components::leading(layer, count, &self.thresholds)),
            Columns::Unscaled => Cow::Owned(layer.clone().unscaled()),
            _ if self.projection == Projection::F && layer.kind() == LayerKind::TwoMode => {
                Cow::Owned(layer.neighbourhoods())
            }
            // Beside components, a few antibodies would be the slow layer. Without any, the released numbers stay.
            _ if self.columns.values().any(|columns| matches!(columns, Columns::Components(_))) => {
                layer.filled_if_narrow().map_or(Cow::Borrowed(layer), Cow::Owned)
            }
            _ => Cow::Borrowed(layer),
        }
    }

    /// The number of components of a layer that is reduced, and whether they are exact.
    pub(crate) fn reduction_of(&self, layer: &Layer) -> Option<Reduction> {
        let Columns::Components(components) = self.columns_of(layer) else { return None };
        let is_exact = components::are_exact(layer, components, &self.thresholds);
        Some(Reduction { components, is_exact })
    }

    /// Fails unless a layer's columns can be taken as the settings say.
    pub(crate) fn check_columns(&self, layer: &Layer) -> Result<(), Error> {
        let name = layer.name();
        let setting = match self.columns.get(name) {
            None | Some(Columns::Scaled) => return Ok(()),
            Some(Columns::Components(0)) => {
                return Err(Error::Conflict(
                    "`reduce` needs at least 1 component; `reduce=none` takes none".into(),
                ));
            }
            Some(Columns::Components(_)) => "reduce",
            Some(_) => "unscaled",
        };
        let similarity = self.similarity_of(layer);
        let cause = if layer.kind() == LayerKind::TwoMode {
            format!("holds links; read it as measurements with `features={name}`")
        } else if !layer.has_measurements() {
            "holds no measurements; leave it out".into()
        } else if similarity.takes_categories() {
            format!("has the similarity {similarity:?}, which scales each column; say `{setting}=none`")
        } else {
            return Ok(());
        };
        Err(Error::Conflict(format!("`{setting}` cannot be used on layer '{name}', which {cause}")))
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Reduction {
    pub(crate) components: usize,
    pub(crate) is_exact: bool,
}
