//! Room between the discs of a drawing.

use super::forces::{GAP, SIDE, sunflower};
use crate::largest_first;

const MOST_SEPARATING_SWEEPS: usize = 100;
/// Up to this many of the largest nodes are leaders, if they have this many times the radius of the smallest.
const MOST_LEADERS: usize = 60;
const LEADING_RADIUS: f64 = 1.5;
/// What a leader keeps free of others around it: about the height of its label.
const ROOM_FOR_LABEL: f64 = 0.019 * SIDE;

/// The forces pull the largest nodes into one pile. This gives each the room for its label, and says which they are.
pub(super) fn spread_leaders(positions: &mut [[f64; 2]], radii: &[f64]) -> Vec<bool> {
    let smallest = radii.iter().copied().fold(f64::MAX, f64::min);
    let mut leaders = largest_first(radii);
    leaders.truncate(MOST_LEADERS);
    leaders.retain(|&node| radii[node] >= LEADING_RADIUS * smallest);
    let mut places: Vec<[f64; 2]> = leaders.iter().map(|&node| positions[node]).collect();
    let rooms: Vec<f64> = leaders.iter().map(|&node| radii[node] + ROOM_FOR_LABEL).collect();
    separate(&mut places, &rooms, &vec![true; leaders.len()], usize::MAX);
    let mut is_leader = vec![false; radii.len()];
    for (&node, place) in leaders.iter().zip(places) {
        positions[node] = place;
        is_leader[node] = true;
    }
    is_leader
}

/// Pushes overlapping discs apart, sweeping from left to right. A leader gives way only to another.
pub(super) fn separate(positions: &mut [[f64; 2]], radii: &[f64], is_leader: &[bool], visits: usize) {
    let widest = 2.0 * GAP * radii.iter().copied().fold(0.0, f64::max);
    let mut order: Vec<usize> = (0..positions.len()).collect();
    for _ in 0..(visits / positions.len().max(1)).min(MOST_SEPARATING_SWEEPS) {
        order.sort_by(|&a, &b| positions[a][0].total_cmp(&positions[b][0]));
        let mut moved = false;
        for (rank, &a) in order.iter().enumerate() {
            for &b in &order[rank + 1..] {
                let dx = positions[b][0] - positions[a][0];
                let dy = positions[b][1] - positions[a][1];
                if dx > widest {
                    break;
                }
                let squared = dx * dx + dy * dy;
                let needed = GAP * (radii[a] + radii[b]);
                if squared < 0.98 * needed * needed {
                    let distance = squared.sqrt();
                    let away =
                        if distance > 1e-9 { [dx / distance, dy / distance] } else { sunflower(b, 1.0) };
                    let share_of_a = match (is_leader[a], is_leader[b]) {
                        (true, false) => 0.0,
                        (false, true) => 1.0,
                        _ => 0.5,
                    };
                    for (axis, away) in away.into_iter().enumerate() {
                        let push = away * (needed - distance);
                        positions[a][axis] =
                            (positions[a][axis] - push * share_of_a).clamp(-SIDE / 2.0, SIDE / 2.0);
                        positions[b][axis] =
                            (positions[b][axis] + push * (1.0 - share_of_a)).clamp(-SIDE / 2.0, SIDE / 2.0);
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
