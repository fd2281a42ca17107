//! Types as serde reads them, and the checks that make them the real ones.

use std::sync::Arc;

use serde::Deserialize;

use crate::labels::natural_order;
use crate::{Alignment, Dropped, LayerKind, Measure, Origin};

#[derive(Deserialize)]
pub(crate) struct Incidence {
    offsets: Vec<usize>,
    indices: Vec<u32>,
    values: Vec<f64>,
    columns: usize,
}

impl TryFrom<Incidence> for crate::Incidence {
    type Error = &'static str;

    fn try_from(Incidence { offsets, indices, values, columns }: Incidence) -> Result<Self, Self::Error> {
        let is_row = |span: &[usize]| {
            indices.get(span[0]..span[1]).is_some_and(|row| {
                row.is_sorted_by(|a, b| a < b) && row.iter().all(|&column| (column as usize) < columns)
            })
        };
        let spans_all = (offsets.first(), offsets.last()) == (Some(&0), Some(&values.len()));
        if spans_all
            && indices.len() == values.len()
            && u32::try_from(columns).is_ok()
            && offsets.windows(2).all(is_row)
        {
            Ok(Self { offsets, indices, values, columns })
        } else {
            Err(
                "a sparse matrix needs offsets from 0 to its number of values, and increasing indices below its columns",
            )
        }
    }
}

#[derive(Deserialize)]
pub(crate) struct Layer {
    name: String,
    kind: LayerKind,
    #[serde(default)]
    measure: Measure,
    nodes: Arc<[String]>,
    items: Arc<[String]>,
    incidence: crate::Incidence,
    #[serde(default)]
    origin: Option<Origin>,
    #[serde(default)]
    is_unscaled: bool,
}

impl TryFrom<Layer> for crate::Layer {
    type Error = &'static str;

    fn try_from(
        Layer { name, kind, measure, nodes, items, incidence, origin, is_unscaled }: Layer,
    ) -> Result<Self, Self::Error> {
        let in_order = |labels: &[String]| labels.is_sorted_by(|a, b| natural_order(a, b).is_lt());
        if (incidence.rows(), incidence.columns()) == (nodes.len(), items.len())
            && in_order(&nodes)
            && in_order(&items)
        {
            Ok(Self { name, kind, measure, nodes, items, incidence, origin, is_unscaled })
        } else {
            Err("a layer needs a label for each row and column, in natural order")
        }
    }
}

#[derive(Deserialize)]
pub(crate) struct Multiplex {
    layers: Vec<crate::Layer>,
    alignment: Alignment,
    dropped: Dropped,
}

impl TryFrom<Multiplex> for crate::Multiplex {
    type Error = &'static str;

    fn try_from(Multiplex { layers, alignment, dropped }: Multiplex) -> Result<Self, Self::Error> {
        let nodes = layers.first().map(crate::Layer::nodes).filter(|nodes| !nodes.is_empty());
        if nodes.is_some_and(|nodes| layers.iter().all(|layer| layer.nodes() == nodes)) {
            Ok(Self { layers, alignment, dropped })
        } else {
            Err("a multiplex needs layers that have the same nodes")
        }
    }
}
