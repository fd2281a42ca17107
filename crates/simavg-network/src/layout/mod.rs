//! Where each node is drawn, how large, and in which colour.

mod anchors;

use fa2::{FA2Data, FA2Settings};

use self::anchors::Anchors;
use crate::{Network, NetworkError, Partition};

/// A ForceAtlas2 drawing that fits a square of side 1,000 around the origin.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "crate::stored::Layout")
)]
pub struct Layout {
    pub(crate) positions: Vec<[f64; 2]>,
    pub(crate) radii: Vec<f64>,
}

const SIDE: f64 = 1000.0;
/// Only each node's strongest edges pull: with all of them, a dense network is one ball.
const PULLING_EDGES: usize = 10;
/// In a larger network, the forces move only some [`Anchors`].
const MOST_BY_FORCES: usize = 10_000;
const STEPS_TIMES_NODES: usize = 2_000_000;
/// Discs keep this many times their radii apart.
const GAP: f64 = 1.15;
/// Edges between communities pull less, so that the colours do not mix.
const PULL_ACROSS: f64 = 0.35;
/// The turn between the seeds of a sunflower, which spreads points evenly over a disc.
const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;

/// Okabe and Ito's seven colours, and then each time the one farthest from all before it, for normal sight and for
/// each of the three kinds of colour blindness.
const PALETTE: [u32; 20] = [
    0x0072b2, 0xe69f00, 0x009e73, 0xd55e00, 0x56b4e9, 0xcc79a7, 0xf0e442, 0x662200, 0x553355, 0x332288,
    0x99dd77, 0xaa5533, 0x9988ff, 0x774444, 0x88aa66, 0x992288, 0x6655cc, 0x00dd99, 0xbb9944, 0xffbbee,
];

impl Layout {
    /// Lays out a network. The same network and partition give the same drawing.
    ///
    /// # Errors
    /// If the partition has another number of nodes.
    pub fn new(network: &Network, partition: &Partition) -> Result<Self, NetworkError> {
        Self::with_radii(network, partition, by_strength(&network.strengths()))
    }

    /// As [`new`](Self::new), with the area of each node following a value that is not negative.
    ///
    /// # Errors
    /// If the partition or the values have another number of nodes.
    pub fn sized(network: &Network, partition: &Partition, values: &[f64]) -> Result<Self, NetworkError> {
        if values.len() != network.nodes() {
            return Err(NetworkError::SizeMismatch { labels: values.len(), nodes: network.nodes() });
        }
        Self::with_radii(network, partition, by_value(values))
    }

    fn with_radii(network: &Network, partition: &Partition, radii: Vec<f64>) -> Result<Self, NetworkError> {
        partition.labels_for(network.nodes())?;
        let mut positions = if network.nodes() <= MOST_BY_FORCES {
            let pulling = network.strongest(PULLING_EDGES);
            by_forces(&pulling, partition, &network.strengths(), STEPS_TIMES_NODES)
        } else {
            Anchors::new(network, partition, &radii).positions(network, partition, &radii)
        };
        separate(&mut positions, &radii);
        Ok(Self { positions, radii })
    }

    /// The centre of each node.
    pub fn positions(&self) -> &[[f64; 2]] {
        &self.positions
    }

    /// The radius of each node. Its area grows with the weighted degree, or with the value that was given.
    pub fn radii(&self) -> &[f64] {
        &self.radii
    }

    /// The red, green and blue at this place of a palette for colour-blind readers, which has twenty.
    pub fn palette(place: usize) -> Option<[u8; 3]> {
        let [_, rgb @ ..] = PALETTE.get(place)?.to_be_bytes();
        Some(rgb)
    }

    /// The red, green and blue of a community. A node that is alone is grey.
    pub fn colour(partition: &Partition, community: usize) -> [u8; 3] {
        if partition.sizes().get(community).is_none_or(|&size| size == 1) {
            return [0xb0; 3];
        }
        let rgb = Self::palette(community % PALETTE.len()).unwrap_or_default();
        let shade = [1.0, 0.72, 0.86][community / PALETTE.len() % 3];
        rgb.map(|channel| (f64::from(channel) * shade) as u8)
    }
}

fn sunflower(index: usize, radius: f64) -> [f64; 2] {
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
fn by_forces(pulling: &Network, partition: &Partition, strengths: &[f64], moves: usize) -> Vec<[f64; 2]> {
    let (labels, unit) = (partition.labels(), pulling.mean_weight());
    let edges = pulling.edges().iter().map(|edge| {
        let inside = labels[edge.source()] == labels[edge.target()];
        (edge.source(), edge.target(), edge.weight() / unit * if inside { 1.0 } else { PULL_ACROSS })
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
    start.iter().for_each(|&[x, y]| _ = data.add_node_with_position(x, y));
    edges.for_each(|(source, target, weight)| data.add_edge_with_weight(source, target, weight));
    let mut settings = FA2Settings::from_graph_order(n).gravity(0.3).slow_down(2.0).parallel(n > 600);
    if n > 600 {
        settings = settings.with_barnes_hut_theta(1.0);
    }
    let mut layout = settings.build(data);
    layout.run((moves / n).clamp(10, 500));
    let positions: Vec<_> = layout.data().positions().map(|(x, y)| [x, y]).collect();
    if positions.as_flattened().iter().all(|x| x.is_finite()) { positions } else { start.to_vec() }
}

/// Centres the drawing, turns its long axis level, draws strays closer, and scales it to `SIDE`.
fn fit(positions: &mut [[f64; 2]], strengths: &[f64]) {
    let linked: Vec<usize> = (0..positions.len()).filter(|&node| strengths[node] > 0.0).collect();
    let mean = |f: &dyn Fn([f64; 2]) -> f64| {
        linked.iter().map(|&node| f(positions[node])).sum::<f64>() / linked.len().max(1) as f64
    };
    let (cx, cy) = (mean(&|p| p[0]), mean(&|p| p[1]));
    let [xx, yy, xy] = [
        mean(&|p| (p[0] - cx).powi(2)),
        mean(&|p| (p[1] - cy).powi(2)),
        mean(&|p| (p[0] - cx) * (p[1] - cy)),
    ];
    let (sin, cos) = ((2.0 * xy).atan2(xx - yy) / 2.0).sin_cos();
    let reach = 1.5 * (xx + yy).sqrt();
    for point in positions.iter_mut() {
        let (x, y) = (point[0] - cx, point[1] - cy);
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
    positions.as_flattened_mut().iter_mut().for_each(|x| *x = (*x / extent * 0.47).clamp(-0.5, 0.5) * SIDE);
}

/// Counts of papers or citations differ a hundredfold, so the few large nodes have room to be large.
fn by_value(values: &[f64]) -> Vec<f64> {
    const SMALLEST_AREA: f64 = 0.012;
    const COVERED_SHARE: f64 = 0.05;
    let highest = values.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let areas: Vec<f64> = values.iter().map(|value| (value / highest).max(SMALLEST_AREA)).collect();
    let largest = (COVERED_SHARE / areas.iter().sum::<f64>() / std::f64::consts::PI).sqrt().min(0.034) * SIDE;
    areas.iter().map(|area| largest * area.sqrt()).collect()
}

fn by_strength(strengths: &[f64]) -> Vec<f64> {
    let largest = (0.125 * SIDE / (strengths.len() as f64).powf(0.4)).min(0.022 * SIDE);
    let strongest = strengths.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    strengths.iter().map(|strength| largest * (0.08 + 0.92 * strength / strongest).sqrt()).collect()
}

/// Pushes overlapping discs apart, sweeping from left to right.
fn separate(positions: &mut [[f64; 2]], radii: &[f64]) {
    let widest = 2.0 * GAP * radii.iter().copied().fold(0.0, f64::max);
    let mut order: Vec<usize> = (0..positions.len()).collect();
    // A figure draws only the anchors of a large network, so there the discs need less care.
    let visits = if positions.len() <= MOST_BY_FORCES { 400_000 } else { 100_000 };
    for _ in 0..(visits / positions.len().max(1)).min(100) {
        order.sort_by(|&a, &b| positions[a][0].total_cmp(&positions[b][0]));
        let mut moved = false;
        for (rank, &a) in order.iter().enumerate() {
            for &b in &order[rank + 1..] {
                let (dx, dy) = (positions[b][0] - positions[a][0], positions[b][1] - positions[a][1]);
                if dx > widest {
                    break;
                }
                let (squared, needed) = (dx * dx + dy * dy, GAP * (radii[a] + radii[b]));
                if squared < 0.98 * needed * needed {
                    let distance = squared.sqrt();
                    let away =
                        if distance > 1e-9 { [dx / distance, dy / distance] } else { sunflower(b, 1.0) };
                    for (axis, away) in away.into_iter().enumerate() {
                        let push = away * (needed - distance) / 2.0;
                        positions[a][axis] = (positions[a][axis] - push).clamp(-SIDE / 2.0, SIDE / 2.0);
                        positions[b][axis] = (positions[b][axis] + push).clamp(-SIDE / 2.0, SIDE / 2.0);
                    }
                    moved = true;
                }
            }
        }
        if !moved {
            break;
        }
    }
}
