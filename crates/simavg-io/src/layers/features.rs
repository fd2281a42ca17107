//! From a draft to its layer of features, and the faults of measurements that would decide the groups.

use simavg_graph::{Layer, Measure, Shape};
use simavg_message::{Decision, Message};

use super::draft::{Draft, Nodes};
use super::transform::{Transform, cells, sorted_positive, totals};
use super::transform_choice::Look;
use crate::error::{Result, quoted};
use crate::notes::LayerNote;
use crate::{ReadError, ReadOptions};

/// Takes the draft's values, and gives them as a layer.
fn as_given(draft: &mut Draft, notes: &mut Vec<Message>) -> Layer {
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
    layer
}

/// The layer under the transform that was asked for or, without one, under that which suits this look.
fn transformed(
    mut layer: Layer,
    draft: &Draft,
    look: Option<Look>,
    notes: &mut Vec<Message>,
    plan: &mut Vec<Decision>,
) -> Result<Layer> {
    let Some(transform) = draft.transform.or(look.map(Look::transform)) else { return Ok(layer) };
    let name = &draft.name;
    let formula = transform.apply(&mut layer).map_err(|error| error.in_file(&draft.file))?;
    let decision = |reason: String| Decision::new("transform", transform.name(), reason).for_layer(name);
    if let Some(look) = look {
        let way_out = if formula.is_some() { format!("transform={name}=none") } else { "transform".into() };
        plan.push(decision(format!("{} `{way_out}` overrules.", look.reason())).by_preset());
    }
    let Some(formula) = formula else { return Ok(layer) };
    notes.push(LayerNote::Transformed { formula }.about(name));
    if look.is_none() {
        plan.push(decision(format!("Each value x became {formula}.")));
    }
    Ok(layer)
}

/// Transforms the values of a draft that is to be pooled with others, which have another transform.
pub(crate) fn transform_now(
    draft: &mut Draft,
    notes: &mut Vec<Message>,
    plan: &mut Vec<Decision>,
) -> Result<()> {
    let layer = transformed(as_given(draft, notes), draft, None, notes, plan)?;
    for node in layer.nodes() {
        draft.links.add_node(node);
    }
    for feature in layer.items() {
        draft.links.add_item(feature);
    }
    for (node, feature, value) in cells(&layer) {
        draft.links.measure_numbered(node as u32, feature as u32, value);
    }
    draft.transform = Some(Transform::Keep);
    Ok(())
}

pub(crate) fn build(
    mut draft: Draft,
    options: &ReadOptions,
    notes: &mut Vec<Message>,
    plan: &mut Vec<Decision>,
) -> Result<Layer> {
    let layer = as_given(&mut draft, notes);
    let are_numbers = layer.has_measurements();
    let look = if are_numbers && draft.transform.is_none() { Some(Look::of(&layer)) } else { None };
    let (applied, advised) = if options.is_auto { (look, None) } else { (None, look) };
    let layer = transformed(layer, &draft, applied, notes, plan)?;
    let mut said = Vec::new();
    let nodes = layer.nodes().len() - layer.missing_nodes();
    let features = layer.items().len();
    let standard = layer.standardization();
    let constant = (0..features).filter(|&feature| standard.variance(feature) == 0.0).count();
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
        let squared_length = |node: usize| {
            layer.incidence().row(node).map(|(feature, value)| standard.score(feature, value).powi(2)).sum()
        };
        // The preset reduces such a layer, so that its rare features are never scaled up.
        let is_scaled = !(options.is_auto && layer.is_wide_and_sparse());
        if let Some(advice) = advised.and_then(|look| advice(&layer, look)) {
            said.push(advice);
        } else if is_scaled {
            said.extend(outliers(&layer, squared_length));
        }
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

/// Skewed values are worth a warning if the largest is this many times the median.
const FAR_ABOVE_MEDIAN: f64 = 100.0;

/// The warning for values that need a transform, and have none.
fn advice(layer: &Layer, look: Look) -> Option<LayerNote> {
    let name = layer.name().into();
    let range =
        |values: &[f64]| values.iter().fold([f64::MAX, 0.0], |[low, high], &x| [low.min(x), high.max(x)]);
    match look {
        Look::UnevenCounts | Look::LowCounts => {
            let [least, most] = range(&sorted_positive(&totals(layer)));
            Some(LayerNote::UnevenTotals { least, most, layer: name })
        }
        Look::Skewed => {
            let mut values: Vec<f64> =
                cells(layer).map(|(_, _, value)| value).filter(|&value| value > 0.0).collect();
            let [least, most] = range(&values);
            let middle = values.len() / 2;
            let (_, &mut median, _) = values.select_nth_unstable_by(middle, f64::total_cmp);
            if most > FAR_ABOVE_MEDIAN * median {
                Some(LayerNote::Skewed { least, most, layer: name })
            } else {
                None
            }
        }
        _ => None,
    }
}
