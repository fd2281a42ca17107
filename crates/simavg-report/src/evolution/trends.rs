//! The layers' weights and correlations over time, as a chart with its table.

use askama::Template;

use super::data::Period;
use crate::colours::{GREY, colour};
use crate::text::{Table, label, optional, shortened};

const MOST_SERIES: usize = 15;
/// The size of the box that the lines lie in.
const BOX: [f64; 2] = [300.0, 120.0];

struct Series {
    name: String,
    colour: String,
    points: Vec<[f64; 2]>,
}

#[derive(Template)]
#[template(path = "trend.html")]
pub(super) struct Trend {
    series: Vec<Series>,
    /// Marks on the two axes, each with its place.
    periods: Vec<(f64, String)>,
    levels: Vec<(f64, String)>,
    table: Table,
}

impl Trend {
    pub(super) fn of_weights(periods: &[Period]) -> Self {
        Self::new(periods, |period| period.weights.iter().take(MOST_SERIES).cloned().collect())
    }

    pub(super) fn of_correlations(periods: &[Period]) -> Self {
        Self::new(periods, |period| {
            let pairs = (0..period.weights.len()).flat_map(|b| (0..b).map(move |a| (a, b))).take(MOST_SERIES);
            let named = |(a, b): (usize, usize)| {
                let mut names = [&period.weights[a].0, &period.weights[b].0];
                names.sort();
                Some((format!("{} and {}", names[0], names[1]), *period.dcor.get(a)?.get(b)?))
            };
            pairs.filter_map(named).collect()
        })
    }

    fn new(periods: &[Period], values_of: impl Fn(&Period) -> Vec<(String, f64)>) -> Self {
        let mut rows: Vec<(String, Vec<Option<f64>>)> = Vec::new();
        for (place, period) in periods.iter().enumerate() {
            for (name, value) in values_of(period) {
                let row = rows.iter().position(|row| row.0 == name).unwrap_or(rows.len());
                if row == rows.len() {
                    rows.push((name, vec![None; periods.len()]));
                }
                rows[row].1[place] = Some(value);
            }
        }
        let values = || rows.iter().flat_map(|row| row.1.iter().flatten().copied());
        let low = (10.0 * values().fold(0.0, f64::min)).floor() / 10.0;
        let high = (10.0 * values().fold(0.1, f64::max)).ceil() / 10.0;
        let x = |place: usize| BOX[0] * (place as f64 + 0.5) / periods.len() as f64;
        let y = |value: f64| BOX[1] * (high - value) / (high - low);
        let series = |(number, (name, values)): (usize, &(String, Vec<Option<f64>>))| Series {
            name: label(name),
            colour: colour(&[], number, usize::MAX).unwrap_or(GREY.into()),
            points: values
                .iter()
                .enumerate()
                .filter_map(|(place, value)| Some([x(place), y((*value)?)]))
                .collect(),
        };
        let cells = |row: &(String, Vec<Option<f64>>)| {
            std::iter::once(label(&row.0)).chain(row.1.iter().copied().map(optional)).collect()
        };
        let marks = periods.iter().enumerate().step_by(periods.len().div_ceil(6).max(1));
        Self {
            series: rows.iter().enumerate().map(series).collect(),
            periods: marks.map(|(place, period)| (x(place), shortened(&period.name, 10))).collect(),
            levels: [low, (low + high) / 2.0, high].map(|level| (y(level), format!("{level:.2}"))).into(),
            table: Table::new(
                std::iter::once(String::new()).chain(periods.iter().map(|period| label(&period.name))),
                rows.iter().map(cells),
            ),
        }
    }
}
