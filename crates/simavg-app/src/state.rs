//! The study as the page sees it. `page/types.js` describes the same.

use serde_json::{Value, json};
use simavg_job::simavg::Registry;
use simavg_job::simavg::message::Level;
use simavg_job::{Heading, Settings};

use crate::archive;
use crate::entries::Role;
use crate::study::{Map, Reading, Study, Task};
use crate::uploads::{LARGEST_FILE, MOST_FILES};

/// What never changes.
pub(crate) fn constants(registry: &Registry) -> Value {
    json!({
        "largest_file": LARGEST_FILE,
        "most_files": MOST_FILES,
        "defaults": Settings::default(),
        "registered": {
            "metric": registry.metrics.entries().collect::<Vec<_>>(),
            "similarity": registry.similarities.entries().collect::<Vec<_>>(),
            "weights": registry.weightings.entries().collect::<Vec<_>>(),
        },
    })
}

/// A tab that knows the present revision gets the progress alone.
pub(crate) fn since(study: &Study, known: Option<u64>) -> Value {
    let mut state = json!({
        "revision": study.revision,
        "work": study.work.as_ref().filter(|work| !work.is_cancelled),
        "pending": study.pending().collect::<Vec<_>>(),
    });
    if known != Some(study.revision) {
        state["study"] = whole(study);
    }
    state
}

fn whole(study: &Study) -> Value {
    let recipe = &study.recipe;
    let mut files = Vec::new();
    for entry in &recipe.entries {
        files.push(json!({
            "name": entry.name,
            "bytes": entry.files().map(|(_, stored)| stored.bytes()).sum::<u64>(),
            "role": entry.role,
            "reason": entry.reason,
            "contents": study.contents.get(&entry.name).filter(|_| entry.role == Role::Layers),
        }));
    }
    let missing =
        study.awaited.as_ref().map(|awaited| awaited.matched(&recipe.entries)).map(|(_, missing)| missing);
    let dropped = recipe.corrections.iter().filter(|row| row.is_made && row.by.is_empty() && row.size > 0);
    let saved = |task| {
        let saved = study.saved(task)?;
        Some(
            json!({ "run": saved.run, "warnings": warnings(&saved.heading), "command": archive::command_of(task, saved) }),
        )
    };
    json!({
        "files": files,
        "missing": missing,
        "settings": Value::from_iter(recipe.settings.changed()),
        "dropped": dropped.collect::<Vec<_>>(),
        "corrections": recipe.corrections.len(),
        "reading": study.reading.as_deref().map(reading),
        "fault": study.fault,
        "map": study.map.as_deref().map(|shown| map(shown, study)),
        "periods_wanted": study.periods_wanted,
        "periods": saved(Task::Periods),
        "comparison": saved(Task::Comparison),
    })
}

fn warnings(heading: &Heading) -> Value {
    json!(heading.messages.iter().filter(|message| message.level() == Level::Warning).collect::<Vec<_>>())
}

fn reading(Reading { inspection, .. }: &Reading) -> Value {
    json!({
        "nodes": inspection.heading.nodes,
        "corpus": inspection.heading.corpus,
        "messages": inspection.heading.messages,
        "layers": inspection.layers,
        "plan": inspection.plan,
        "forecast": inspection.forecast,
        "merges": inspection.merges.len(),
        "nodes_by_papers": inspection.nodes_by_papers,
        "largest_nodes": inspection.largest_nodes,
    })
}

fn map(map: &Map, study: &Study) -> Value {
    let summary = map.outcome.summary();
    json!({
        "run": map.run,
        "is_current": study.is_map_current(),
        "is_of_corpus": summary.heading.corpus.is_some(),
        "has_names_set_aside": study.has_names_set_aside(),
        "groups": map.groups,
        "communities": summary.communities_in_words(),
        "modularity": summary.modularity,
        "null": summary.null,
        "warnings": warnings(&summary.heading),
        "command": archive::COMMAND_OF_MAP,
    })
}
