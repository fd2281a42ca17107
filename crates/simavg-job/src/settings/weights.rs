//! The setting `weights`: a rule, or a number for each layer.

use std::collections::BTreeMap;
use std::sync::Arc;

use simavg::Pipeline;
use simavg::weights::{Given, Weighting};
use simavg_io::ForLayer;

use super::WeightChoice;
use crate::Error;

/// The weighting for layers of these names. With no names yet, weights by layer are checked and left out.
pub(super) fn choose(
    choice: Option<&WeightChoice>,
    preset: &Pipeline,
    layers: &[&str],
) -> Result<Arc<dyn Weighting>, Error> {
    match choice {
        None => of_preset(preset),
        Some(WeightChoice::InOrder(weights)) => given(weights.clone()),
        Some(WeightChoice::ByLayer(weights)) => by_layer(weights, preset, layers),
        Some(WeightChoice::Rule(written)) => match rule(written, preset) {
            Err(_) if written.contains('=') => by_layer(&parse(written)?, preset, layers),
            found => found,
        },
    }
}

fn of_preset(preset: &Pipeline) -> Result<Arc<dyn Weighting>, Error> {
    match &preset.weighting {
        Some(own) => Ok(own.clone()),
        None => rule("auto", preset),
    }
}

fn rule(written: &str, preset: &Pipeline) -> Result<Arc<dyn Weighting>, Error> {
    match &preset.weighting {
        // A summary's options name the preset's weighting, and a repetition must get that very one.
        Some(own) if own.name() == written => Ok(own.clone()),
        _ => Ok(preset.registry.weighting(written, &*preset.metric)?),
    }
}

fn given(weights: Vec<f64>) -> Result<Arc<dyn Weighting>, Error> {
    Ok(Arc::new(Given::new(weights).map_err(simavg::Error::from)?))
}

/// From `LAYER=W,LAYER=W`.
fn parse(written: &str) -> Result<BTreeMap<String, f64>, Error> {
    let refusal =
        || Error::Setting(format!("`weights` cannot be '{written}': write LAYER=W once for each layer"));
    let mut weights = BTreeMap::new();
    for entry in ForLayer::list(written, |_| false) {
        let (Some(layer), Ok(weight)) = (entry.layer(), entry.value().parse()) else {
            return Err(refusal());
        };
        if weights.insert(layer.into(), weight).is_some() {
            return Err(refusal());
        }
    }
    Ok(weights)
}

/// The layers go by their names, or else by their places from 0.
fn by_layer(
    weights: &BTreeMap<String, f64>,
    preset: &Pipeline,
    layers: &[&str],
) -> Result<Arc<dyn Weighting>, Error> {
    if layers.is_empty() {
        return of_preset(preset);
    }
    let by_name: Option<Vec<f64>> = layers.iter().map(|&name| weights.get(name).copied()).collect();
    let by_place = || (0..layers.len()).map(|place| weights.get(&place.to_string()).copied()).collect();
    if let Some(in_order) = by_name.or_else(by_place)
        && in_order.len() == weights.len()
    {
        return given(in_order);
    }
    let named: Vec<&str> = weights.keys().map(String::as_str).collect();
    Err(Error::Setting(format!(
        "`weights` names '{}', but the layers are '{}'; give one weight for each",
        named.join("', '"),
        layers.join("', '")
    )))
}
