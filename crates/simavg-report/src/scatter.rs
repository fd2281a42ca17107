//! The nodes on the first two axes of the embedding.

use crate::Report;
use crate::colours::GREY;
use crate::text::label;

/// The box of the plot.
const WIDTH: f64 = 720.0;
const HEIGHT: f64 = 440.0;
/// More nodes than this are thinned evenly, since they would only cover each other.
const MOST_DOTS: usize = 5000;

pub(crate) struct Dot {
    pub(crate) x: f64,
    pub(crate) y: f64,
    pub(crate) colour: String,
    pub(crate) name: String,
}

pub(crate) struct Scatter {
    pub(crate) dots: Vec<Dot>,
    pub(crate) radius: f64,
    /// Where the axes cross, and their percentages of the variance.
    pub(crate) origin: [f64; 2],
    pub(crate) percents: [f64; 2],
}

impl Scatter {
    pub(crate) fn of(report: &Report<'_>) -> Option<Self> {
        let result = report.result;
        let names = report.node_names();
        let embedding = result.embedding()?;
        let n = result.nodes().len();
        let flat = vec![0.0; n];
        let axes = [embedding.axes.first()?, embedding.axes.get(1).unwrap_or(&flat)];
        let [across, up] =
            axes.map(|axis| [f64::min, f64::max].map(|pick| axis.iter().copied().fold(0.0, pick)));
        // One scale for both axes keeps the distances true.
        let scale = (WIDTH / (across[1] - across[0])).min(HEIGHT / (up[1] - up[0]));
        let origin = [
            WIDTH / 2.0 - scale * across[0].midpoint(across[1]),
            HEIGHT / 2.0 + scale * up[0].midpoint(up[1]),
        ];
        let dot = |node: usize| Dot {
            x: origin[0] + scale * axes[0][node],
            y: origin[1] - scale * axes[1][node],
            colour: report.colour(result.partition().labels()[node]).unwrap_or(GREY.into()),
            name: label(&names.of(node)),
        };
        // A fixed stride could fall in step with the order of the groups, and the golden ratio cannot.
        let is_shown =
            |&node: &usize| (node as f64 * 0.618_033_988_749_895).fract() * n as f64 <= MOST_DOTS as f64;
        Some(Self {
            dots: (0..n).filter(is_shown).map(dot).collect(),
            radius: (60.0 / (n as f64).sqrt()).clamp(1.6, 5.0),
            origin,
            percents: [0, 1].map(|axis| 100.0 * embedding.shares.get(axis).unwrap_or(&0.0)),
        })
    }
}
