//! Chooses labels that do not collide.

/// The zooms at which more labels appear. Text keeps its size on the screen, so it shrinks in
/// the drawing, and a label that fits at one zoom fits at every higher one.
const ZOOMS: [f64; 6] = [1.0, 1.6, 2.6, 4.0, 8.0, 16.0];

pub(crate) struct Label<'a> {
    pub(crate) text: &'a str,
    /// The middle of its baseline.
    pub(crate) anchor: [f64; 2],
    pub(crate) priority: f64,
}

/// A generous width of the text, in ems.
pub(crate) fn width(text: &str) -> f64 {
    let of_char = |c: char| match c {
        'm' | 'w' | 'M' | 'W' | '@' | '%' | '\u{1100}'.. => 1.0,
        'i' | 'j' | 'l' | 'I' | '.' | ',' | ' ' | '\'' => 0.32,
        c if c.is_uppercase() => 0.76,
        _ => 0.6,
    };
    text.chars().map(of_char).sum::<f64>() + 0.5
}

/// For each label, the lowest zoom at which it has room. At most `at_first` show unzoomed.
pub(crate) fn lowest_zooms(labels: &[Label<'_>], font: f64, at_first: usize) -> Vec<Option<f64>> {
    let widths: Vec<f64> = labels.iter().map(|label| width(label.text) * font).collect();
    let mut order: Vec<usize> = (0..labels.len()).collect();
    order.sort_by(|&a, &b| labels[b].priority.total_cmp(&labels[a].priority));
    let (mut zooms, mut placed) = (vec![None; labels.len()], Vec::<usize>::new());
    for zoom in ZOOMS {
        for &next in &order {
            let collides = |&other: &usize| {
                let gap = |axis: usize| zoom * (labels[next].anchor[axis] - labels[other].anchor[axis]).abs();
                gap(1) < 1.3 * font && gap(0) < (widths[next] + widths[other]) / 2.0
            };
            if zooms[next].is_none()
                && (placed.len() as f64) < at_first as f64 * zoom * zoom
                && !placed.iter().any(collides)
            {
                zooms[next] = Some(zoom);
                placed.push(next);
            }
        }
    }
    zooms
}
