//! Layers whose rows have no labels, and so are matched with the others by position.

use simavg_graph::LayerKind;
use simavg_message::Message;

use super::draft::{Draft, Labels};
use crate::notes::Note;

/// Numbers such rows as the other layers count, and warns unless position is all that a program could have meant.
pub(crate) fn align(drafts: &mut [Draft], notes: &mut Vec<Message>) {
    let used = || drafts.iter().filter(|draft| draft.optional.is_none());
    let Some(first) = used().next() else { return };
    if used().all(|draft| draft.source == first.source) || used().all(|draft| draft.labels == Labels::Given) {
        return;
    }
    let has_node = |draft: &Draft, label: &str| {
        let is_among_nodes = draft.kind == LayerKind::OneMode;
        draft.links.nodes().any(|node| node == label)
            || (is_among_nodes && draft.links.items().any(|it| it == label))
    };
    let count = |draft: &Draft| draft.links.nodes().len();
    let numbered = || used().filter(|draft| draft.labels == Labels::None);
    let labelled = || used().filter(|draft| draft.labels != Labels::None);
    let last = numbered().map(count).max().unwrap_or(0).to_string();
    let has_index_from_zero = labelled().any(|it| it.labels == Labels::RowNumbers && has_node(it, "0"));
    let counts_from_zero = numbered().any(|draft| has_node(draft, "0"))
        || has_index_from_zero
        || (labelled().any(|draft| has_node(draft, "0")) && !labelled().any(|draft| has_node(draft, &last)));
    let has_labels = used().any(|draft| draft.labels == Labels::Given);
    let is_doubtful = |draft: &&Draft| match draft.labels {
        Labels::Given => false,
        Labels::RowNumbers => !draft.is_in_memory,
        Labels::None => !draft.is_in_memory || has_labels || used().any(|other| count(other) != count(draft)),
    };
    let layers: Vec<&String> = used().filter(is_doubtful).map(|draft| &draft.name).collect();
    if !layers.is_empty() {
        let are_arrays = used().filter(is_doubtful).all(|draft| draft.is_in_memory);
        let first = if counts_from_zero { 0 } else { 1 };
        notes.push(Note::MatchedByPosition { layers, first, are_arrays }.into());
    } else if numbered().next().is_some() {
        notes.push(Note::NumberedRows { layers: numbered().map(|draft| &draft.name).collect() }.into());
    }
    if !counts_from_zero {
        return;
    }
    let one_less =
        |label: &str| label.parse::<usize>().map_or(label.into(), |it| it.saturating_sub(1).to_string());
    for draft in drafts.iter_mut().filter(|draft| draft.labels == Labels::None && !has_node(draft, "0")) {
        if draft.item_labels == Labels::None {
            draft.links.relabel(one_less);
        } else {
            draft.links.relabel_nodes(one_less);
        }
    }
}
