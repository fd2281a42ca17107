//! Layers that agree with no other beyond chance: the robust preset's weights, and what to say of such layers.

use simavg_weights::{Corroborated, Coverage, Dcor, Evidence, Weighting, Weights, WeightsError};

use crate::notes::Note;

/// The robust preset's weighting, which is [`Corroborated`]. Where that leaves no layer out, its weights are those of
/// [`Coverage`], and programs know the preset's results by that name.
pub(crate) struct Robust;

impl Weighting for Robust {
    fn name(&self) -> String {
        Corroborated.name()
    }

    fn name_in_result(&self, evidence: &Evidence<'_>) -> String {
        let keeps_all = evidence.dcor().is_some_and(|dcor| dcor.uncorroborated().is_empty());
        if keeps_all { Coverage.name() } else { Corroborated.name() }
    }

    fn weights(&self, evidence: &Evidence<'_>) -> Result<Weights, WeightsError> {
        Corroborated.weights(evidence)
    }
}

/// The notes on layers of these weights and names, under the weighting of this name.
pub(crate) fn remarks<'a>(dcor: &Dcor, weighting: &str, weights: &[f64], names: &[&'a str]) -> Vec<Note<'a>> {
    let (counted, left_out): (Vec<usize>, Vec<usize>) =
        dcor.uncorroborated().into_iter().partition(|&layer| weights[layer] > 0.0);
    let named = |layers: &[usize]| layers.iter().map(|&layer| names[layer]).collect();
    let mut notes = Vec::new();
    if !left_out.is_empty() && weighting == Corroborated.name() {
        notes.push(Note::LayersLeftOut { layers: named(&left_out) });
    }
    if !counted.is_empty() {
        let weight = counted.iter().map(|&layer| weights[layer]).sum();
        notes.push(Note::Uncorroborated { layers: named(&counted), weight });
    } else if let Some(layers) = all_disagree(dcor, weights) {
        notes.push(Note::LayersDisagree { layers: named(&layers) });
    }
    notes
}

/// The layers that count, if some two of them can be compared and no two agree.
fn all_disagree(dcor: &Dcor, weights: &[f64]) -> Option<Vec<usize>> {
    let counted: Vec<usize> = (0..weights.len()).filter(|&layer| weights[layer] > 0.0).collect();
    let pairs = counted.iter().enumerate().flat_map(|(at, &a)| counted[..at].iter().map(move |&b| (a, b)));
    let any_agree = pairs.filter_map(|(a, b)| dcor.agree(a, b)).reduce(|any, agree| any || agree)?;
    if any_agree { None } else { Some(counted) }
}
