//! ForceAtlas2, from a start with one disc for each community, fitted to a square.

use fa2::{FA2Data, FA2Settings};

use crate::ties::coarsened;
use crate::{Network, Partition};

pub(super) const SIDE: f64 = 1000.0;
/// Only each node's strongest edges pull: with all of them, a dense network is one ball.
pub(super) const PULLING_EDGES: usize = 10;
/// Discs keep this many times their radii apart.
pub(super) const GAP: f64 = 1.15;
/// Edges between communities pull less, so that the colours do not mix.
const PULL_ACROSS: f64 = 0.35;
/// The turn between the seeds of a sunflower, which spreads points evenly over a disc.
const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;
/// Past this many nodes, distant ones repel as groups, by the method of Barnes and Hut.
const MOST_REPELLING_SINGLY: usize = 600;
const FEWEST_STEPS: usize = 10;
const MOST_STEPS: usize = 500;

pub(super) fn sunflower(index: usize, radius: f64) -> [f64; 2] {
    let (sin, cos) = (index as f64 * GOLDEN_ANGLE).sin_cos();
    [radius * cos, radius * sin]
}

/// A start with one disc for each community, which a large network has no time to find itself.
fn by_community(partition: &Partition) -> Vec<[f64; 2]> {
    const SPACING: f64 = 30.0;
    let mut inside = 0;
    let centre = |(community, &size): (usize, &usize)| {
        inside += size;
        sunflower(community, 1.8 * SPACING * (inside as f64 - size as f64 / 2.0).sqrt())
    };
    let centres: Vec<_> = partition.sizes().iter().enumerate().map(centre).collect();
    let mut placed = vec![0; partition.count()];
    let place = |&community: &usize| {
        placed[community] += 1;
        let [x, y] = sunflower(placed[community], SPACING * (placed[community] as f64).sqrt());
        [centres[community][0] + x, centres[community][1] + y]
    };
    partition.labels().iter().map(place).collect()
}

/// Where the forces take the nodes in about so many moves of one, fitted to the square.
pub(super) fn by_forces(
    pulling: &Network,
    partition: &Partition,
    strengths: &[f64],
    moves: usize,
) -> Vec<[f64; 2]> {
    let labels = partition.labels();
    let unit = pulling.mean_weight();
    let edges = pulling.edges().iter().map(|edge| {
        let inside = labels[edge.source()] == labels[edge.target()];
        // The forces blow the smallest difference up into another picture.
        (
            edge.source(),
            edge.target(),
            coarsened(edge.weight() / unit) * if inside { 1.0 } else { PULL_ACROSS },
        )
    });
    let mut positions = force_atlas(&by_community(partition), edges, moves);
    fit(&mut positions, strengths);
    positions
}

fn force_atlas(
    start: &[[f64; 2]],
    edges: impl Iterator<Item = (usize, usize, f64)>,
    moves: usize,
) -> Vec<[f64; 2]> {
    let n = start.len();
    if n < 2 {
        return vec![[0.0; 2]; n];
    }
    let mut data = FA2Data::<f64>::with_node_capacity(n);
    for &[x, y] in start {
        data.add_node_with_position(x, y);
    }
    for (source, target, weight) in edges {
        data.add_edge_with_weight(source, target, weight);
    }
    let mut settings =
        FA2Settings::from_graph_order(n).gravity(0.3).slow_down(2.0).parallel(n > MOST_REPELLING_SINGLY);
    if n > MOST_REPELLING_SINGLY {
        settings = settings.with_barnes_hut_theta(1.0);
    }
    let mut layout = settings.build(data);
    layout.run((moves / n).clamp(FEWEST_STEPS, MOST_STEPS));
    let positions: Vec<_> = layout.data().positions().map(|(x, y)| [x, y]).collect();
    if positions.as_flattened().iter().all(|x| x.is_finite()) { positions } else { start.to_vec() }
}

/// Centres the drawing, turns its long axis level, draws strays closer, and scales it to `SIDE`.
fn fit(positions: &mut [[f64; 2]], strengths: &[f64]) {
    let linked: Vec<usize> = (0..positions.len()).filter(|&node| strengths[node] > 0.0).collect();
    let mean = |f: &dyn Fn([f64; 2]) -> f64| {
        linked.iter().map(|&node| f(positions[node])).sum::<f64>() / linked.len().max(1) as f64
    };
    let cx = mean(&|p| p[0]);
    let cy = mean(&|p| p[1]);
    let [xx, yy, xy] = [
        mean(&|p| (p[0] - cx).powi(2)),
        mean(&|p| (p[1] - cy).powi(2)),
        mean(&|p| (p[0] - cx) * (p[1] - cy)),
    ];
    let (sin, cos) = ((2.0 * xy).atan2(xx - yy) / 2.0).sin_cos();
    let reach = 1.5 * (xx + yy).sqrt();
    for point in positions.iter_mut() {
        let x = point[0] - cx;
        let y = point[1] - cy;
        let distance = x.hypot(y);
        let pull = if distance > reach && reach > 0.0 {
            reach * (1.0 + 0.25 * (distance / reach).ln()) / distance
        } else {
            1.0
        };
        *point = [pull * (cos * x + sin * y), pull * (cos * y - sin * x)];
    }
    // Isolated nodes drift far out, and must not shrink the rest.
    let reached =
        |extent: f64, &node: &usize| extent.max(positions[node][0].abs()).max(positions[node][1].abs());
    let everything =
        || positions.as_flattened().iter().fold(f64::MIN_POSITIVE, |extent, x| x.abs().max(extent));
    let extent =
        if linked.is_empty() { everything() } else { linked.iter().fold(f64::MIN_POSITIVE, reached) };
    for x in positions.as_flattened_mut().iter_mut() {
        *x = (*x / extent * 0.47).clamp(-0.5, 0.5) * SIDE;
    }
}
