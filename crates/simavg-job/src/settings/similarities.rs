//! The setting `similarity`: names for all the layers that they suit, and `LAYER=NAME` for single ones.

use simavg::Pipeline;
use simavg::graph::{Layer, LayerKind};
use simavg_io::ForLayer;

use crate::Error;

/// Gives the pipeline the similarities that are written, from its registry.
pub(super) fn choose(written: &str, pipeline: &mut Pipeline) -> Result<(), Error> {
    let table = pipeline.registry.similarities.clone();
    let mut for_links = Vec::new();
    let mut for_features = Vec::new();
    for entry in ForLayer::list(written, |name| table.get(name).is_ok()) {
        let similarity = table.get(entry.value())?;
        if let Some(layer) = entry.layer() {
            pipeline.layer_similarities.insert(layer.into(), similarity);
        } else if similarity.suits(LayerKind::TwoMode) {
            for_links.push(similarity);
        } else {
            for_features.push(similarity);
        }
    }
    for (chosen, place) in
        [(for_links, &mut pipeline.similarity), (for_features, &mut pipeline.feature_similarity)]
    {
        match &chosen[..] {
            [] => {}
            [only] => *place = only.clone(),
            [first, second, ..] => {
                return Err(Error::Setting(format!(
                    "`similarity` names {first:?} and {second:?} for the same layers; write LAYER=NAME for single ones"
                )));
            }
        }
    }
    Ok(())
}

/// Fails if a similarity was chosen for layers that are not there.
pub(super) fn check(written: &str, pipeline: &Pipeline, layers: &[Layer]) -> Result<(), Error> {
    let names: Vec<&str> = layers.iter().map(Layer::name).collect();
    if let Some(unknown) = pipeline.layer_similarities.keys().find(|&name| !names.contains(&name.as_str())) {
        return Err(Error::Setting(format!(
            "`similarity` names the layer '{unknown}', but the layers are '{}'",
            names.join("', '")
        )));
    }
    let is_for_features =
        pipeline.registry.similarities.get(written).is_ok_and(|it| !it.suits(LayerKind::TwoMode));
    if is_for_features && layers.iter().all(|layer| layer.kind() != LayerKind::Features) {
        return Err(Error::Setting(format!(
            "`similarity={written}` is for layers of features, and there is none; read a table as one with `features`"
        )));
    }
    Ok(())
}
