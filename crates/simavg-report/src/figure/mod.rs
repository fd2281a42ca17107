//! The picture of a network. It is 1,000 units wide, so at 17 cm its smallest text has 7.2 points.

pub(crate) mod legend;
pub(crate) mod map;
mod placement;
mod short_labels;
mod turns;

use askama::Template;

use self::legend::Legend;
use self::map::{Map, Scene};
use crate::Report;
use crate::overlay::Overlay;

pub(crate) const WIDTH: f64 = 1000.0;
pub(crate) const FONT: f64 = 15.0;
pub(crate) const MOST_EDGES: usize = 1000;

#[derive(Template)]
#[template(path = "network.svg")]
pub(crate) struct Figure {
    map: Map,
    legend: Legend,
    coloured_by: String,
}

impl Figure {
    pub(crate) fn new(report: &Report<'_>) -> Self {
        let scene = Scene::new(report);
        let overlay = Overlay::chosen(report, &scene.drawn);
        let mut map = Map::new(&scene, report, WIDTH, MOST_EDGES);
        let remarks = legend::remarks(report, &map);
        let Some(overlay) = overlay else {
            return Self {
                legend: Legend::new(report, WIDTH, remarks),
                map,
                coloured_by: "community".into(),
            };
        };
        map.recolour(overlay.colours());
        Self { legend: Legend::of_overlay(&overlay, WIDTH, remarks), map, coloured_by: overlay.name }
    }
}
