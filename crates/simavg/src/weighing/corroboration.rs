//! What to say of layers that agree with no other beyond chance.

use simavg_weights::Dcor;

use crate::notes::listed;

/// The notes and the warnings on layers of these weights and names.
pub(crate) fn remarks(dcor: &Dcor, weights: &[f64], names: &[String]) -> (Vec<String>, Vec<String>) {
    let (counted, left_out): (Vec<usize>, Vec<usize>) =
        dcor.uncorroborated().into_iter().partition(|&layer| weights[layer] > 0.0);
    let named =
        |layers: &[usize]| listed(layers.iter().map(|&layer| format!("'{}'", names[layer])).collect());
    let (mut notes, mut warnings) = (Vec::new(), Vec::new());
    if !left_out.is_empty() {
        notes.push(format!(
            "Left out with the weight 0, for agreeing with no other layer beyond chance: {}. `weights=coverage` \
             keeps such layers.",
            named(&left_out)
        ));
    }
    if !counted.is_empty() {
        warnings.push(format!(
            "No other layer agrees beyond chance with {}, which may be noise and still has {:.0}% of the \
             weight. `weights=corroborated` leaves such layers out.",
            named(&counted),
            100.0 * counted.iter().map(|&layer| weights[layer]).sum::<f64>()
        ));
    } else if let Some(layers) = all_disagree(dcor, weights) {
        warnings.push(format!(
            "The layers {} do not agree beyond chance, so one may be noise that hides the groups of another. \
             Run each alone with `only_layers`; `weights=corroborated` can choose only once two layers agree.",
            named(&layers)
        ));
    }
    (notes, warnings)
}

/// The layers that count, if some two of them can be compared and no two agree.
fn all_disagree(dcor: &Dcor, weights: &[f64]) -> Option<Vec<usize>> {
    let counted: Vec<usize> = (0..weights.len()).filter(|&layer| weights[layer] > 0.0).collect();
    let pairs = counted.iter().enumerate().flat_map(|(at, &a)| counted[..at].iter().map(move |&b| (a, b)));
    let any_agree = pairs.filter_map(|(a, b)| dcor.agree(a, b)).reduce(|any, agree| any || agree)?;
    (!any_agree).then_some(counted)
}
