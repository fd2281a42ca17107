//! What the page fills in after a first look at the files, unless the user has chosen.

use simavg_job::io::Unit;
use simavg_job::simavg::graph::LayerKind;
use simavg_job::{InspectedLayer, Inspection};

use crate::entries::Role;
use crate::recipe::Recipe;
use crate::study::Study;

const AS_CLASSES: &str =
    "It gives each node one value, as known classes do. As a layer, it would put those into the result.";

const NAMES_OF_CLASSES: [&str; 4] = ["classes", "labels", "attributes", "metadata"];

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum UnitChoice {
    /// The files have changed, and the next reading decides.
    #[default]
    Open,
    Suggested,
    /// The user has chosen it, or has worked with it.
    Kept,
}

impl Study {
    /// Takes the reading of the study's present recipe, and returns whether that has changed.
    pub(crate) fn follow_suggestions(&mut self, inspection: &Inspection) -> bool {
        if let Some(file) = file_of_classes(&self.recipe, inspection) {
            return self.give_role(&file, Role::Attributes, AS_CLASSES).is_ok();
        }
        if self.unit_choice != UnitChoice::Open && inspection.heading.corpus.is_some() {
            return false;
        }
        let unit = first_unit(inspection);
        let has_changed = std::mem::replace(&mut self.recipe.settings.unit, unit) != unit;
        if !has_changed {
            self.unit_choice = UnitChoice::Suggested;
        }
        has_changed
    }

    /// After a reading has failed. Returns whether a suggestion may have been the cause.
    pub(crate) fn withdraw_suggestions(&mut self) -> bool {
        if self.unit_choice != UnitChoice::Open || self.recipe.settings.unit == Unit::default() {
            return false;
        }
        self.recipe.settings.unit = Unit::default();
        self.unit_choice = UnitChoice::Suggested;
        true
    }

    /// A threshold or a correction was meant for the nodes that were shown.
    pub(crate) fn keep_unit(&mut self) {
        if self.reading.as_ref().is_some_and(|reading| reading.inspection.heading.corpus.is_some()) {
            self.unit_choice = UnitChoice::Kept;
        }
    }
}

/// Most people want a map of keywords first. A table beside the exports is likely about journals, as that of their editors is.
fn first_unit(inspection: &Inspection) -> Unit {
    let Some(corpus) = &inspection.heading.corpus else { return Unit::default() };
    let with_keywords = corpus.papers_with.get("keywords").copied().unwrap_or_default();
    let has_other_layers = inspection.sources.iter().any(|source| !source.layers.is_empty());
    if 2 * with_keywords > corpus.papers && !has_other_layers { Unit::Keywords } else { Unit::default() }
}

/// A table that has one item for each of its nodes. Beside links that may well be a layer, unless its name says otherwise.
fn file_of_classes(recipe: &Recipe, inspection: &Inspection) -> Option<String> {
    let has_measurements = inspection.layers.iter().any(|layer| layer.kind == LayerKind::Features);
    if inspection.layers.len() < 2 || recipe.with_role(Role::Attributes).next().is_some() {
        return None;
    }
    let holds_classes = |layer: &InspectedLayer| {
        layer.kind == LayerKind::TwoMode
            && layer.links + layer.counts.missing_nodes == inspection.heading.nodes
    };
    for (entry, contents) in recipe.with_role(Role::Layers).zip(&inspection.sources) {
        if let [name] = &contents.layers[..]
            && entry.reason.is_none()
            && (has_measurements || NAMES_OF_CLASSES.contains(&name.to_lowercase().as_str()))
            && inspection.layers.iter().any(|layer| layer.counts.name == *name && holds_classes(layer))
        {
            return Some(entry.name.clone());
        }
    }
    None
}
