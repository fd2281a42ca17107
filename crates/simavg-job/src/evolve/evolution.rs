//! Communities followed through periods, and the folder that they become.

use std::io::{self, Write};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use simavg_io::write::{Folder, Sheet};
use simavg_report::{Flow, Period, Timeline};

use super::linking::{Belonging, LinkedBy};
use crate::folder::SUMMARY;
use crate::save::Files;
use crate::{Error, Heading, Job, Outcome, Output, Summary};

const FILES: [&str; 3] = ["flows.csv", "alluvial.svg", "report.html"];

/// The `summary.json` of an evolution.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EvolutionSummary {
    /// The inputs, and the notes and warnings of all periods.
    #[serde(flatten)]
    pub heading: Heading,
    /// What the flows count.
    pub linked_by: LinkedBy,
    /// The periods, in order.
    pub periods: Vec<PeriodSummary>,
    /// The files of the folder. It is empty until the evolution is saved.
    #[serde(default)]
    pub files: Vec<String>,
}

/// One period.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PeriodSummary {
    /// Its years, or the name of its folder.
    pub period: String,
    /// Each community's place in the palette, which stays while the community goes on.
    pub colours: Vec<usize>,
    /// How many items belong to each community, if the flows count items. Release 0.2 wrote none.
    #[serde(default)]
    pub community_items: Option<Vec<usize>>,
    /// What its run did and found.
    #[serde(flatten)]
    pub summary: Summary,
}

/// A finished evolution.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Evolution {
    pub(super) summary: EvolutionSummary,
    pub(super) flows: Vec<Flow>,
    pub(super) outcomes: Vec<Outcome>,
    /// The files that no output may replace.
    pub(super) inputs: Vec<PathBuf>,
}

impl Evolution {
    /// What was found.
    pub fn summary(&self) -> &EvolutionSummary {
        &self.summary
    }

    /// What the communities of successive periods share.
    pub fn flows(&self) -> &[Flow] {
        &self.flows
    }

    /// The result of each period, unless they were read from folders.
    pub fn outcomes(&self) -> &[Outcome] {
        &self.outcomes
    }

    /// The contents of `alluvial.svg`.
    pub fn svg(&self) -> String {
        Timeline::new(&self.shown(), &self.flows, self.summary.linked_by.as_str()).svg()
    }

    fn shown(&self) -> Vec<Period> {
        let period =
            |(place, PeriodSummary { period: name, colours, summary, .. }): (usize, &PeriodSummary)| {
                let mut period = Period::default();
                period.name.clone_from(name);
                if !self.outcomes.is_empty() {
                    period.report = Some(format!("{name}/report.html"));
                }
                period.sizes.clone_from(&summary.community_sizes);
                period.items = self.community_items(place);
                period.names.clone_from(&summary.community_names);
                period.colours.clone_from(colours);
                period.isolated = summary.isolated_nodes;
                period.modularity = summary.modularity;
                period.seed_agreement = summary.seed_agreement;
                period.weights =
                    summary.layers.iter().map(|layer| (layer.name.clone(), layer.weight)).collect();
                period.dcor.clone_from(&summary.dcor);
                period
            };
        self.summary.periods.iter().enumerate().map(period).collect()
    }

    /// An evolution that release 0.2 stored lacks these counts, but its results give them.
    fn community_items(&self, period: usize) -> Vec<usize> {
        match (&self.summary.periods[period].community_items, self.outcomes.get(period)) {
            (Some(counts), _) => counts.clone(),
            (None, Some(Outcome { input, partition, .. })) if self.summary.linked_by == LinkedBy::Items => {
                Belonging::of_items(&input.multiplex, partition).counts(partition.count())
            }
            (None, _) => Vec::new(),
        }
    }

    fn write(&self, name: &str, out: &mut dyn Write) -> io::Result<()> {
        let flows = || self.flows.iter();
        let heading = &self.summary.heading;
        let period = |place: usize| self.summary.periods.get(place).map_or("", |period| &period.period);
        match name {
            "flows.csv" => Sheet::new("flows")
                .with_texts("from_period", flows().map(|flow| period(flow.period)))
                .with_counts("from_community", flows().map(|flow| flow.from + 1))
                .with_texts("to_period", flows().map(|flow| period(flow.period + 1)))
                .with_counts("to_community", flows().map(|flow| flow.to + 1))
                .with_counts("shared", flows().map(|flow| flow.shared))
                .csv(out),
            "alluvial.svg" => out.write_all(self.svg().as_bytes()),
            _ => {
                let notes = [&heading.warnings[..], &heading.notes].concat();
                out.write_all(
                    Timeline::new(&self.shown(), &self.flows, self.summary.linked_by.as_str())
                        .html(&notes)
                        .as_bytes(),
                )
            }
        }
    }
}

impl Job<'_> {
    /// Writes the evolution's folder with a result folder for each period inside, whole or not at all, and returns
    /// the names of its files.
    ///
    /// # Errors
    /// As [`save`](Self::save).
    pub fn save_evolution(&self, evolution: &Evolution, output: &Output) -> Result<Vec<String>, Error> {
        let of_periods: Vec<Files<'_>> =
            evolution.outcomes.iter().map(|outcome| Files::of(outcome, output)).collect::<Result<_, _>>()?;
        let mut names = Vec::new();
        let mut origins = Vec::new();
        for (files, period) in of_periods.iter().zip(&evolution.summary.periods) {
            names.extend(files.summary.files.iter().map(|name| format!("{}/{name}", period.period)));
            origins.extend((0..files.summary.files.len()).map(|place| (files, place)));
        }
        names.extend(FILES.into_iter().chain([SUMMARY]).map(String::from));
        let summary = EvolutionSummary { files: names.clone(), ..evolution.summary.clone() };
        let contents = |place: usize, out: &mut dyn Write| match origins.get(place) {
            Some(&(files, own_place)) => self.contents(files, own_place, out),
            None => evolution.write(&names[place], out),
        };
        let folder = Folder::new(&output.out, &evolution.inputs, output.overwrite);
        self.settings.on_threads(|| self.write_folder(&folder, &names, &summary, &contents))?;
        Ok(names)
    }
}
