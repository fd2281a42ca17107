//! Where each node is drawn, how large, and in which colour.

mod anchors;
mod forces;
mod spacing;

use self::anchors::Anchors;
use self::forces::{PULLING_EDGES, SIDE, by_forces};
use self::spacing::{separate, spread_leaders};
use crate::ties::coarsened;
use crate::{Network, NetworkError, Partition, Placement, Thresholds};

/// A ForceAtlas2 drawing that fits a square of side 1,000 around the origin.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(try_from = "StoredLayout"))]
pub struct Layout {
    positions: Vec<[f64; 2]>,
    radii: Vec<f64>,
}

/// The moves of single nodes that the forces get, over all steps.
const MOVES: usize = 2_000_000;
/// The visits of single nodes in which overlapping discs are pushed apart. A figure draws only the anchors of a
/// large network, so there the discs need less care.
const SEPARATING_VISITS: usize = 400_000;
const SEPARATING_VISITS_WITH_ANCHORS: usize = 100_000;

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
        Self::placed(Thresholds::default().placement(network.nodes()), network, partition, None)
    }

    /// As [`new`](Self::new), with the area of each node following a value that is not negative.
    ///
    /// # Errors
    /// If the partition or the values have another number of nodes.
    pub fn sized(network: &Network, partition: &Partition, values: &[f64]) -> Result<Self, NetworkError> {
        Self::placed(Thresholds::default().placement(network.nodes()), network, partition, Some(values))
    }

    /// As [`sized`](Self::sized), or without values as [`new`](Self::new), by this method whatever the size of the network.
    ///
    /// # Errors
    /// As `sized`.
    pub fn placed(
        placement: Placement,
        network: &Network,
        partition: &Partition,
        values: Option<&[f64]>,
    ) -> Result<Self, NetworkError> {
        let strengths = network.strengths();
        let radii = match values {
            Some(values) if values.len() != network.nodes() => {
                return Err(NetworkError::SizeMismatch { labels: values.len(), nodes: network.nodes() });
            }
            Some(values) => by_value(values),
            None => by_strength(&strengths),
        };
        partition.labels_for(network.nodes())?;
        let (mut positions, visits) = match placement {
            Placement::Forces => {
                let pulling = network.strongest(PULLING_EDGES);
                (by_forces(&pulling, partition, &strengths, MOVES), SEPARATING_VISITS)
            }
            Placement::Anchors(count) => {
                let anchors = Anchors::new(count.max(1), network, partition, &strengths, &radii);
                (anchors.positions(network, partition, &strengths, &radii), SEPARATING_VISITS_WITH_ANCHORS)
            }
        };
        let is_leader =
            if values.is_some() { spread_leaders(&mut positions, &radii) } else { vec![false; radii.len()] };
        separate(&mut positions, &radii, &is_leader, visits);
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

/// A layout as serde reads it, before it is checked.
#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
struct StoredLayout {
    positions: Vec<[f64; 2]>,
    radii: Vec<f64>,
}

#[cfg(feature = "serde")]
impl TryFrom<StoredLayout> for Layout {
    type Error = &'static str;

    fn try_from(StoredLayout { positions, radii }: StoredLayout) -> Result<Self, Self::Error> {
        if positions.len() != radii.len() {
            return Err("a layout needs a radius for each position");
        }
        Ok(Self { positions, radii })
    }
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
    strengths
        .iter()
        .map(|strength| largest * (0.08 + 0.92 * coarsened(strength / strongest)).sqrt())
        .collect()
}
