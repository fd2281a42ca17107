//! The settings `reduce` and `unscaled`, and what the preset `auto` chooses for them.

use std::collections::BTreeMap;

use simavg::Columns;
use simavg::graph::Layer;
use simavg::message::{Decision, quoted, quoted_list};
use simavg_io::{ForLayer, Selection};

use super::{Preset, Settings};
use crate::Error;
use crate::ready_components::are_components;

/// The word that turns either setting off.
pub(super) const NONE: &str = "none";
/// The usual number in work on single cells. It is more than the groups that one map shows, and few enough for
/// distances to mean something.
const COMPONENTS: usize = 30;

/// How the columns of the layers are taken, and why.
#[derive(Default)]
pub(crate) struct ChosenColumns {
    pub(crate) by_layer: BTreeMap<String, Columns>,
    pub(crate) decisions: Vec<Decision>,
}

/// What `reduce` says for each layer that it names, and for all others under `None`. No components means no reduction.
type Reductions = BTreeMap<Option<String>, Option<usize>>;

fn reductions(written: &[String]) -> Result<Reductions, Error> {
    let mut reductions = Reductions::new();
    if written.is_empty() {
        return Ok(reductions);
    }
    for entry in ForLayer::list(&written.join(","), |text| text == NONE || text.parse::<usize>().is_ok()) {
        let components = match entry.value().parse() {
            Ok(count @ 1..) => Some(count),
            _ if entry.value() == NONE => None,
            _ => {
                return Err(Error::Setting(format!(
                    "`reduce` cannot be {}; give a number of components from 1, as in `reduce=30`, or none",
                    quoted(entry.value())
                )));
            }
        };
        if reductions.insert(entry.layer().map(String::from), components).is_some() {
            return Err(Error::Setting(
                "`reduce` names two numbers for the same layers; write LAYER=K once for each".into(),
            ));
        }
    }
    Ok(reductions)
}

/// Fails if `reduce` cannot be read, whatever the layers are.
pub(super) fn check(settings: &Settings) -> Result<(), Error> {
    reductions(&settings.reduce).map(|_| ())
}

impl Settings {
    /// How the columns of these layers are taken.
    pub(crate) fn columns(&self, layers: &[Layer]) -> Result<ChosenColumns, Error> {
        let reductions = reductions(&self.reduce)?;
        let unscaled = self.unscaled.as_ref().filter(|it| it.names() != [NONE]).unwrap_or(&Selection::None);
        check_layers(&reductions, unscaled, layers)?;
        let mut chosen = ChosenColumns::default();
        for layer in layers {
            let name = layer.name();
            let has_measurements = layer.has_measurements();
            let for_all = reductions.get(&None).filter(|_| has_measurements);
            let asked = reductions.get(&Some(name.into())).or(for_all);
            let is_unscaled = unscaled.contains(name) && (has_measurements || *unscaled != Selection::All);
            let is_auto = self.preset == Preset::Auto && has_measurements;

            let (columns, decision) = if let Some(&Some(count)) = asked {
                (
                    Columns::Components(count),
                    Decision::new("reduce", count, "`reduce` asks for up to this many components."),
                )
            } else if is_auto && asked.is_none() && layer.is_wide_and_sparse() {
                let reason =
                    format!("It has many features, and most values are 0. `reduce={name}=none` overrules.");
                (Columns::Components(COMPONENTS), Decision::new("reduce", COMPONENTS, reason).by_preset())
            } else if is_unscaled {
                (Columns::Unscaled, Decision::new("unscaled", "yes", "`unscaled` asks for it."))
            } else if is_auto && self.unscaled.is_none() && are_components(layer) {
                let reason = "Its columns are components, whose sizes matter. `unscaled=none` overrules.";
                (Columns::Unscaled, Decision::new("unscaled", "yes", reason).by_preset())
            } else {
                continue;
            };
            chosen.by_layer.insert(name.into(), columns);
            chosen.decisions.push(decision.for_layer(name));
        }
        Ok(chosen)
    }

    /// Whether `reduce` has an entry for the layers that it does not name.
    pub(super) fn reduces_others(&self) -> bool {
        reductions(&self.reduce).is_ok_and(|reductions| reductions.contains_key(&None))
    }
}

/// Fails if either setting names a layer that is not there, or has none to act on.
fn check_layers(reductions: &Reductions, unscaled: &Selection, layers: &[Layer]) -> Result<(), Error> {
    let names = || layers.iter().map(Layer::name);
    let reduced = reductions.keys().flatten().map(|name| ("reduce", name));
    let named = unscaled.names().iter().map(|name| ("unscaled", name));
    for (setting, given) in reduced.chain(named) {
        // The command parts a list of layers at every comma, also within a name.
        let is_meant = |name: &str| {
            name == given || (unscaled.contains(name) && name.split(',').any(|part| part == given))
        };
        if !names().any(is_meant) {
            return Err(Error::Setting(format!(
                "`{setting}` names the layer {}, but the layers are {}",
                quoted(given),
                quoted_list(names(), 40)
            )));
        }
    }
    let reduces_all = reductions.get(&None).is_some_and(Option::is_some);
    for (setting, is_for_all) in [("reduce", reduces_all), ("unscaled", *unscaled == Selection::All)] {
        if is_for_all && !layers.iter().any(Layer::has_measurements) {
            return Err(Error::Setting(format!(
                "`{setting}` is for layers of measurements, and there is none; read a table or a matrix as one with `features`"
            )));
        }
    }
    Ok(())
}
