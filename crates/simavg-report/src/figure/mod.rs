//! The picture of a network. It is 1,000 units wide, so at 17 cm its smallest text has 7.2 points.

pub(crate) mod legend;
pub(crate) mod map;
mod placement;
mod short_labels;

use askama::Template;

use self::legend::Legend;
use self::map::{Map, Scene};
use crate::Report;

pub(crate) const WIDTH: f64 = 1000.0;
pub(crate) const FONT: f64 = 15.0;
pub(crate) const MOST_EDGES: usize = 1000;

#[derive(Template)]
#[template(path = "network.svg")]
pub(crate) struct Figure {
    map: Map,
    legend: Legend,
}

impl Figure {
    pub(crate) fn new(report: &Report<'_>) -> Self {
        let scene = Scene::new(report);
        let map = Map::new(&scene, report, WIDTH, MOST_EDGES);
        Self { legend: Legend::new(report, WIDTH, legend::remarks(report, &map)), map }
    }
}
