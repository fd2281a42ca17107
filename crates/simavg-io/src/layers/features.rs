//! From a draft to its layer of features, and the faults of measurements that would decide the groups.

use simavg_graph::{Layer, Measure, Shape};
use simavg_message::{Decision, Message};

use super::draft::{Draft, Nodes};
use super::transform::{cells, totals};
use crate::ReadError;
use crate::error::{Result, quoted};
use crate::notes::LayerNote;

/// Takes the draft's values, and gives them as a layer, transformed if that was asked for.
fn transformed(draft: &mut Draft, notes: &mut Vec<Message>, plan: &mut Vec<Decision>) -> Result<Layer> {
    let mut values = std::mem::take(&mut draft.links);
    if draft.measure == Measure::Sparse {
        values.measure_a_zero_where_none(Shape::Features);
    }
    let given = values.link_count();
    let layer = values.build(&draft.name, Shape::Features).measured_as(draft.measure);
    if given > layer.incidence().entries() && !draft.has_noted_repeats {
        notes.push(
            LayerNote::RepeatedValues { values: given - layer.incidence().entries() }.about(&draft.name),
        );
    }
    let Some(transform) = draft.transform else { return Ok(layer) };
    let (layer, formula) = transform.applied_to(&layer).map_err(|error| error.in_file(&draft.file))?;
    notes.push(LayerNote::Transformed { formula }.about(&draft.name));
    let reason = format!("Each value x became {formula}.");
    plan.push(Decision::new("transform", transform.name(), reason).for_layer(&draft.name));
    Ok(layer)
}

/// Transforms the values of a draft that is to be pooled with others, which have another transform.
pub(crate) fn transform_now(
    draft: &mut Draft,
    notes: &mut Vec<Message>,
    plan: &mut Vec<Decision>,
) -> Result<()> {
    let layer = transformed(draft, notes, plan)?;
    for node in layer.nodes() {
        draft.links.add_node(node);
    }
    for feature in layer.items() {
        draft.links.add_item(feature);
    }
    for (node, feature, value) in cells(&layer) {
        draft.links.measure_numbered(node as u32, feature as u32, value);
    }
    draft.transform = None;
    Ok(())
}

pub(crate) fn build(mut draft: Draft, notes: &mut Vec<Message>, plan: &mut Vec<Decision>) -> Result<Layer> {
    let layer = transformed(&mut draft, notes, plan)?;
    let are_numbers = matches!(draft.measure, Measure::Numbers | Measure::Sparse);
    let mut said = Vec::new();
    let nodes = layer.nodes().len() - layer.missing_nodes();
    let features = layer.items().len();
    let scores = layer.standard_scores();
    let constant = scores.column_counts().into_iter().filter(|&count| count == 0).count();
    if constant == features {
        let cause = if nodes == 1 {
            "there is only one sample in"
        } else {
            "no feature differs between the nodes of"
        };
        let message = format!(
            "{cause} the layer {}; if the features are in rows, say `swap={}`",
            quoted(&draft.name),
            draft.name
        );
        return Err(ReadError::new(message).in_file(&draft.file));
    }
    if are_numbers {
        let gaps =
            if draft.measure == Measure::Sparse { 0 } else { nodes * features - layer.incidence().entries() };
        said.push(match draft.nodes {
            Nodes::AsAsked => LayerNote::ShapeOfFeatures { features, nodes, layer: draft.name.clone() },
            Nodes::InRows | Nodes::InColumns => LayerNote::SamplesByFormat { features, nodes },
        });
        if gaps > 0 {
            said.push(LayerNote::Gaps { cells: gaps });
        }
        if constant > 0 {
            said.push(LayerNote::ConstantFeatures { features: constant });
        }
        let uneven = if draft.transform.is_none() { uneven_totals(&layer) } else { None };
        said.extend(
            uneven
                .or_else(|| outliers(&layer, |node| scores.row(node).map(|(_, score)| score * score).sum())),
        );
    }
    notes.extend(said.into_iter().map(|note| note.about(&draft.name)));
    Ok(layer)
}

/// A node is an outlier if its squared distance from the centre is this many times the median's.
const OUTLYING: f64 = 20.0;
/// Among fewer nodes or features, one node is that far out by chance.
const FEWEST_NODES: usize = 6;
const FEWEST_FEATURES: usize = 3;

/// The outliers, if they carry most of the variance.
fn outliers(layer: &Layer, squared_length: impl Fn(usize) -> f64) -> Option<LayerNote> {
    let present = (0..layer.nodes().len()).filter(|&node| !layer.lacks(node));
    let mut lengths: Vec<(usize, f64)> = present.map(|node| (node, squared_length(node))).collect();
    if lengths.len() < FEWEST_NODES || layer.items().len() < FEWEST_FEATURES {
        return None;
    }
    lengths.sort_by(|(_, a), (_, b)| b.total_cmp(a));
    let (_, median) = lengths[lengths.len() / 2];
    let bar = OUTLYING * median;
    let far = &lengths[..lengths.partition_point(|&(_, length)| length > bar)];
    let sum = |nodes: &[(usize, f64)]| nodes.iter().map(|(_, length)| length).sum::<f64>();
    let share = sum(far) / sum(&lengths);
    if share > 0.5 && bar > 0.0 {
        let nodes = far.iter().map(|&(node, _)| layer.nodes()[node].clone()).collect();
        return Some(LayerNote::Outliers { nodes, share, layer: layer.name().into() });
    }
    None
}

/// Totals differ widely if the ninth decile is this many times the first.
const UNEVEN: f64 = 2.0;
/// Whole numbers up to this may be grades or calls, and a few features are no library of counts.
const HIGHEST_GRADE: f64 = 12.0;
const FEWEST_COUNTED: usize = 10;

fn uneven_totals(layer: &Layer) -> Option<LayerNote> {
    let are_counts = layer.items().len() >= FEWEST_COUNTED
        && cells(layer).all(|(_, _, value)| value >= 0.0 && value.fract() == 0.0)
        && cells(layer).any(|(_, _, value)| value > HIGHEST_GRADE);
    if !are_counts {
        return None;
    }
    let mut totals = totals(layer);
    totals.retain(|&total| total > 0.0);
    totals.sort_by(f64::total_cmp);
    let decile = totals.len() / 10;
    if totals[totals.len() - 1 - decile] > UNEVEN * totals[decile] {
        Some(LayerNote::UnevenTotals {
            least: totals[0],
            most: totals[totals.len() - 1],
            layer: layer.name().into(),
        })
    } else {
        None
    }
}
