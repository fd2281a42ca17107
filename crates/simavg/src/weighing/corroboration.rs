//! What to say of layers that agree with no other beyond chance.

use simavg_weights::Dcor;

use crate::notes::Note;

/// The notes on layers of these weights and names.
pub(crate) fn remarks<'a>(dcor: &Dcor, weights: &[f64], names: &[&'a str]) -> Vec<Note<'a>> {
    let (counted, left_out): (Vec<usize>, Vec<usize>) =
        dcor.uncorroborated().into_iter().partition(|&layer| weights[layer] > 0.0);
    let named = |layers: &[usize]| layers.iter().map(|&layer| names[layer]).collect();
    let mut notes = Vec::new();
    if !left_out.is_empty() {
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
    (!any_agree).then_some(counted)
}
