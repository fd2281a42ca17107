//! What the user asks to have merged: layers by `pool`, and labels by a thesaurus.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};

use simavg_graph::LayerKind;
use simavg_message::Message;

use super::draft::Draft;
use crate::error::{Result, quoted, quoted_list, refuse};
use crate::notes::Note;

/// Makes one layer of those that each `NAME=FIRST+SECOND` names. It takes the place of the first.
pub(crate) fn pool(drafts: &mut Vec<Draft>, pools: &[String], notes: &mut Vec<Message>) -> Result<()> {
    for written in pools {
        let Some((name, members)) = written.split_once('=').filter(|&(name, _)| !name.is_empty()) else {
            refuse!(
                "`pool` needs a name and its layers, as in editors=board1+board2, but is {}",
                quoted(written)
            );
        };
        let members: Vec<&str> = members.split('+').collect();
        let names = || drafts.iter().map(|draft| draft.name.as_str());
        if let Some(unknown) = members.iter().find(|&&member| names().all(|name| name != member)) {
            refuse!(
                "`pool` names the layer {}, but the layers are {}",
                quoted(unknown),
                quoted_list(names(), 40)
            );
        }
        let place = names().position(|name| members.contains(&name)).unwrap_or_default();
        let others: Vec<Draft> =
            drafts.extract_if(place + 1.., |draft| members.contains(&draft.name.as_str())).collect();
        let pooled = &mut drafts[place];
        for other in others {
            if other.kind != pooled.kind || other.kind == LayerKind::Similarity {
                refuse!(
                    "`pool` needs layers of links or of features, of one kind, and {} and {} are not",
                    quoted(&pooled.name),
                    quoted(&other.name)
                );
            }
            pooled.is_of_corpus &= other.is_of_corpus;
            pooled.negative_links += other.negative_links;
            pooled.has_values |= other.has_values;
            pooled.has_fractions |= other.has_fractions;
            pooled.links.append(other.links);
        }
        notes.push(Note::Pooled { members: &members, name }.into());
        pooled.name = name.into();
    }
    Ok(())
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
        return Vec::new();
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
