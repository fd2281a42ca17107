//! Communities through several periods.

mod alluvial;
mod data;
mod trends;

use askama::Template;
use serde_json::json;

use self::alluvial::{Alluvial, MOST_COMMUNITIES};
pub use self::data::{Flow, Period};
use self::trends::Trend;
use crate::text::{Table, communities_in_words, for_script, label, number, optional, render, shortened};

/// Periods and the flows between them, as a figure and as a page.
#[derive(Debug, Clone, Copy)]
pub struct Timeline<'a> {
    periods: &'a [Period],
    flows: &'a [Flow],
    what: &'a str,
}

#[derive(Template)]
#[template(path = "evolution.html")]
struct Page<'a> {
    notes: Vec<String>,
    alluvial: Alluvial,
    periods: &'a [Period],
    table: Table,
    data: String,
    trends: [(&'static str, Trend); 2],
}

impl<'a> Timeline<'a> {
    /// `what` says in the plural what the flows count, such as `nodes`.
    pub fn new(periods: &'a [Period], flows: &'a [Flow], what: &'a str) -> Self {
        Self { periods, flows, what }
    }

    /// The alluvial diagram.
    pub fn svg(&self) -> String {
        render(&Alluvial::new(self.periods, self.flows, self.what))
    }

    /// The diagram and the layers over time, as one page that needs no network.
    pub fn html(&self, notes: &[String]) -> String {
        let row = |period: &Period| {
            vec![
                label(&period.name),
                period.sizes.iter().sum::<usize>().to_string(),
                communities_in_words(&period.sizes, period.isolated),
                number(period.modularity),
                optional(period.seed_agreement),
            ]
        };
        let names = |period: &Period| {
            let own: Vec<String> =
                period.names.iter().take(MOST_COMMUNITIES).map(|name| shortened(name, usize::MAX)).collect();
            json!({"period": period.name, "names": own, "sizes": &period.sizes[..own.len().min(period.sizes.len())]})
        };
        render(&Page {
            notes: notes.iter().take(400).map(|note| shortened(note, 1000)).collect(),
            alluvial: Alluvial::new(self.periods, self.flows, self.what),
            data: for_script(&json!({"periods": self.periods.iter().map(names).collect::<Vec<_>>()})),
            periods: self.periods,
            table: Table::new(
                ["Period", "Nodes", "Found", "Modularity", "Seed agreement"],
                self.periods.iter().map(row),
            ),
            trends: [
                ("Weights of the layers", Trend::of_weights(self.periods)),
                ("Distance correlations of the layers", Trend::of_correlations(self.periods)),
            ],
        })
    }
}
