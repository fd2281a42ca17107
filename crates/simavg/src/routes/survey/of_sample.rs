//! The survey of layers with a unit diagonal, from their entries among a sample of nodes.

use simavg_graph::Multiplex;
use simavg_metric::faer::Mat;
use simavg_similarity::{Kernel, Row};

use super::of_rows::sums_by_rows;
use super::presence::Presence;
use super::{Sums, Survey};
use crate::{Error, Pipeline, Progress};

impl Survey {
    pub(in crate::routes) fn of_sample(
        pipeline: &Pipeline,
        multiplex: &Multiplex,
        kernels: &[Box<dyn Kernel>],
        nodes: &[usize],
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        let fill = |layer: usize, place: usize, row: &mut Row| {
            row.add(
                kernels[layer]
                    .block(nodes, &nodes[place..=place])
                    .col_as_slice(0)
                    .iter()
                    .copied()
                    .enumerate(),
            );
        };
        let presence = Presence::among(multiplex, nodes.iter().copied());
        let sampled = sums_by_rows(nodes.len(), &fill, vec![None; kernels.len()], &presence, progress)?;
        let n = multiplex.nodes().len();
        let pairs = |nodes: usize| nodes as f64 * (nodes - 1) as f64;
        let scale = pairs(n) / pairs(nodes.len());
        let sums = Sums {
            diagonals: Mat::ones(kernels.len(), n),
            lower_products: sampled.lower_products * scale,
            totals: sampled.totals.iter().map(|total| total * scale).collect(),
            linked: multiplex.layers().iter().map(|layer| n - layer.missing_nodes()).collect(),
            dcor: sampled.dcor,
        };
        Self::new(pipeline, multiplex, sums)
    }
}
