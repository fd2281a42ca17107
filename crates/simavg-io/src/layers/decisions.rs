//! How each layer was read, as decisions of the plan.

use simavg_graph::{LayerKind, Measure};
use simavg_message::Decision;

use super::draft::Draft;
use crate::tables::rules;

/// Takes the draft in its final shape.
pub(crate) fn of(draft: &Draft) -> Vec<Decision> {
    let layer = &draft.name;
    let as_links = format!(" `two_mode={layer}` reads links to items.");
    let (kind, way_out) = match (draft.kind, draft.measure) {
        (LayerKind::Features, Measure::Coordinates) => ("distances", String::new()),
        (LayerKind::Features, Measure::Mixed) => ("categories", " `item_column` reads links.".into()),
        (LayerKind::Features, _) => ("features", as_links),
        (LayerKind::Similarity, _) => ("similarity", as_links),
        (LayerKind::OneMode, _) => ("one-mode", as_links),
        _ if draft.may_be_features => ("two-mode", format!(" `features={layer}` reads measurements.")),
        _ => ("two-mode", format!(" `one_mode={layer}` reads links between nodes.")),
    };
    let reason = draft.rule.map_or("Its format says so.", |rule| rule.reason);
    let way_out = if draft.is_told || draft.rule == Some(rules::ASKED_FEATURES) { "" } else { &way_out };
    let of_kind = Decision::new("kind", kind, format!("{reason}{way_out}")).for_layer(layer);
    let mut decisions =
        vec![if draft.rule == Some(rules::BESIDE_MEASUREMENTS) { of_kind.by_preset() } else { of_kind }];
    if let Some(column) = draft.node_column.as_deref().filter(|name| !name.is_empty()) {
        decisions.push(Decision::new("node_column", column, "That column names the nodes.").for_layer(layer));
    }
    decisions
}
