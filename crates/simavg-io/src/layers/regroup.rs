//! What the user asks to have merged: layers by `pool`, and labels by a thesaurus.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap, HashSet};

use simavg_graph::{LayerKind, Measure};
use simavg_message::{Decision, Message};

use super::draft::Draft;
use super::features;
use crate::error::{Result, quoted, quoted_list, refuse};
use crate::notes::Note;

/// Layers that are to become one.
pub(crate) struct Pool<'a> {
    pub(crate) name: &'a str,
    pub(crate) members: Vec<&'a str>,
}

impl<'a> Pool<'a> {
    /// Each is written `NAME=FIRST+SECOND`.
    pub(crate) fn parse(written: &'a [String]) -> Result<Vec<Self>> {
        let parse = |pool: &'a String| match pool.split_once('=') {
            Some((name, members)) if !name.is_empty() => {
                Ok(Self { name, members: members.split('+').collect() })
            }
            _ => refuse!(
                "`pool` needs a name and its layers, as in editors=board1+board2, but is {}",
                quoted(pool)
            ),
        };
        written.iter().map(parse).collect()
    }

    /// Joins drafts that have their nodes in their rows. The pool takes the place of the first.
    pub(crate) fn join(
        &self,
        drafts: &mut Vec<Draft>,
        notes: &mut Vec<Message>,
        plan: &mut Vec<Decision>,
    ) -> Result<()> {
        let Self { name, members } = self;
        let names = || drafts.iter().map(|draft| draft.name.as_str());
        if let Some(unknown) = members.iter().find(|&&member| names().all(|name| name != member)) {
            refuse!(
                "`pool` names the layer {}, but the layers are {}",
                quoted(unknown),
                quoted_list(names(), 40)
            );
        }
        if !members.contains(name) && names().any(|other| other == *name) {
            refuse!("`pool` would make a second layer {}; give the pool another name", quoted(name));
        }
        let place = names().position(|name| members.contains(&name)).unwrap_or_default();
        let mut others: Vec<Draft> =
            drafts.extract_if(place + 1.., |draft| members.contains(&draft.name.as_str())).collect();
        let pooled = &mut drafts[place];
        for other in &others {
            if let Some(obstacle) = obstacle(pooled, other) {
                refuse!(
                    "`pool` cannot join {} and {}, since {obstacle}",
                    quoted(&pooled.name),
                    quoted(&other.name)
                );
            }
        }
        if others.iter().any(|other| other.transform != pooled.transform) {
            for draft in others.iter_mut().chain([&mut *pooled]) {
                features::transform_now(draft, notes, plan)?;
            }
        }
        for other in others {
            pooled.is_of_corpus &= other.is_of_corpus;
            pooled.is_told &= other.is_told;
            pooled.may_be_features &= other.may_be_features;
            pooled.may_be_weighted &= other.may_be_weighted;
            pooled.append(other);
        }
        notes.push(Note::Pooled { members, name }.into());
        pooled.name = (*name).into();
        pooled.node_column = None;
        pooled.optional = None;
        pooled.has_noted_repeats = false;
        Ok(())
    }
}

/// Why two layers cannot be one, with the way out.
fn obstacle(first: &Draft, second: &Draft) -> Option<&'static str> {
    let same_nodes = || first.links.nodes().collect::<HashSet<_>>() == second.links.nodes().collect();
    let same_items = || first.links.items().collect::<HashSet<_>>() == second.links.items().collect();
    match (first.kind, first.measure) {
        _ if first.kind != second.kind => Some(
            "they are of different kinds; give both one kind with `one_mode`, `two_mode` or `features`, or keep them as two layers",
        ),
        (LayerKind::Similarity, _) => Some("they are ready similarities; keep them as two layers"),
        _ if [first.measure, second.measure].contains(&Measure::Coordinates) => {
            Some("a matrix of distances says nothing of the nodes of another; keep them as two layers")
        }
        _ if first.measure != second.measure => Some(
            "they hold different kinds of measurements, among dense, sparse and clinical ones; keep them as two layers",
        ),
        (_, Measure::Sparse) if !same_nodes() && !same_items() => Some(
            "they differ in both nodes and features, and what was not measured would count as 0; keep them as two layers",
        ),
        (_, Measure::Mixed) if !same_nodes() && !same_items() => {
            Some("their columns or categories differ; join the two tables in one file")
        }
        _ => None,
    }
}

/// Replaces or drops labels in the layers of other files than exports. Returns each that occurred with its
/// replacement, together with those of the corpus.
pub(crate) fn apply_thesaurus(
    drafts: &mut [Draft],
    entries: &[(String, String)],
    of_corpus: Vec<(String, String)>,
    notes: &mut Vec<Message>,
) -> Vec<(String, String)> {
    if entries.is_empty() {
        return of_corpus;
    }
    let mut replacements: HashMap<String, &String> =
        entries.iter().map(|(label, by)| (label.to_lowercase(), by)).collect();
    replacements.remove("");
    let used = RefCell::new(BTreeMap::from_iter(of_corpus));
    for draft in drafts.iter_mut().filter(|draft| !draft.is_of_corpus) {
        draft.links.relabel_or_drop(|label| {
            let Some(&by) = replacements.get(&label.to_lowercase()) else { return Some(label.into()) };
            used.borrow_mut().insert(label.to_owned(), by.clone());
            if by.is_empty() { None } else { Some(by.clone()) }
        });
    }
    let used = used.into_inner();
    let dropped = used.values().filter(|by| by.is_empty()).count();
    notes.push(Note::Thesaurus { entries: entries.len(), replaced: used.len() - dropped, dropped }.into());
    used.into_iter().collect()
}
