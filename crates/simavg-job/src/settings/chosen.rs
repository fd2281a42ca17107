//! What a run chose from the data, written into its settings.
//!
//! With every choice written out, the settings give the same run in a later release, whose preset may choose otherwise.

use serde_json::{Map, Value};
use simavg::graph::Layer;
use simavg::message::{Chosen, Decision};
use simavg::{Aggregate, Route};
use simavg_io::{Selection, Unit};

use super::columns::NONE;
use super::{Preset, RouteChoice, Settings};
use crate::Input;

impl Settings {
    /// These settings with the choices of a run, which had this plan.
    pub(crate) fn with_choices(mut self, input: &Input, result: &Aggregate, plan: &[Decision]) -> Self {
        for decision in plan.iter().filter(|decision| decision.is_by_preset()) {
            match (decision.setting(), decision.layer(), decision.value()) {
                ("min_papers", _, &Chosen::Count(least)) => self.min_papers = Some(least),
                ("fields", ..) => {
                    self.fields = input.corpus.iter().flat_map(|it| it.fields.clone()).collect();
                }
                ("unit", ..) => self.unit = Unit::AuthorKeywords,
                ("kind", Some(layer), _) => add(&mut self.features, layer),
                ("unscaled", Some(layer), _) => add(self.unscaled.get_or_insert_default(), layer),
                ("transform", ..) => self.transform.push(entry(decision)),
                ("reduce", ..) => self.reduce.push(entry(decision)),
                _ => {}
            }
        }
        if self.preset != Preset::Auto {
            return self;
        }
        self.edges = Some(result.edges());
        self.route = match result.route() {
            Route::Dense => RouteChoice::Dense,
            Route::Rows => RouteChoice::Rows,
            Route::Subspace => RouteChoice::Subspace,
            _ => self.route,
        };
        if input.multiplex.layers().iter().any(Layer::has_measurements) {
            if !self.reduces_others() {
                self.reduce.push(NONE.into());
            }
            self.unscaled.get_or_insert_default();
        }
        self
    }

    /// Each of these settings that has another value in the others, by name.
    pub(crate) fn differing_from(&self, others: &Self) -> Map<String, Value> {
        let others = others.to_map();
        self.to_map().into_iter().filter(|(name, value)| others.get(name) != Some(value)).collect()
    }
}

/// `LAYER=VALUE`.
fn entry(decision: &Decision) -> String {
    format!("{}={}", decision.layer().unwrap_or_default(), decision.value())
}

fn add(selection: &mut Selection, layer: &str) {
    if *selection != Selection::All {
        *selection = Selection::Named([selection.names(), &[layer.into()]].concat());
    }
}
