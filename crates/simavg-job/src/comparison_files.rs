//! The files that a comparison becomes.

use std::io::{self, Write};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use simavg::graph::Attribute;
use simavg::network::Partition;
use simavg_io::write::{Folder, Sheet, table_csv};
use simavg_report::{ComparisonReport, Report};

use crate::comparison_summary::FILES;
use crate::presentation::{figure_labels, with_labels};
use crate::{Compared, ComparedResult, ComparisonSummary, Error, Job, Output};

/// All that the folder of a comparison shows. It is plain data, so it can be stored with serde and saved later.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ComparisonFiles {
    /// What was found.
    pub summary: ComparisonSummary,
    /// The labels of the nodes.
    pub nodes: Vec<String>,
    /// Each metric, with its community of each node from 1.
    pub communities: Vec<(String, Vec<usize>)>,
    /// The same for each layer alone.
    pub layer_communities: Vec<(String, Vec<usize>)>,
    /// Each metric, with its confidence of each node, after a bootstrap.
    pub confidence: Vec<(String, Vec<f64>)>,
    /// The contents of `networks.svg`.
    pub svg: String,
    report: String,
    attributes: Vec<Attribute>,
    /// The files that were read, which no output may replace.
    inputs: Vec<PathBuf>,
}

impl Job<'_> {
    /// Writes the comparison's folder, whole or not at all.
    ///
    /// # Errors
    /// As [`save`](Self::save).
    pub fn save_comparison(&self, compared: &Compared, output: &Output) -> Result<(), Error> {
        self.save_comparison_files(&self.comparison_files(compared)?, output)
    }

    /// Draws a comparison.
    ///
    /// # Errors
    /// If it has no metric.
    pub fn comparison_files(&self, compared: &Compared) -> Result<ComparisonFiles, Error> {
        let Compared { input, comparison, summary } = compared;
        let remarks = [&summary.heading.warnings[..], input.notes()].concat();
        let spell = |note: &str| self.spell(note);
        let presentation = self.presentation(input, &comparison.results[0])?;
        let report = ComparisonReport::new(comparison, |report| {
            presentation.applied_to(report.with_notes(&remarks).with_spelling(&spell), input)
        })
        .ok_or_else(|| Error::Setting("there is no metric to compare".into()))?;
        let first = presentation.applied_to(Report::new(&comparison.results[0]), input);
        let results = || comparison.results.iter().map(|result| (result.pipeline().metric.name(), result));
        let from_one =
            |partition: &Partition| partition.labels().iter().map(|community| community + 1).collect();
        let alone = comparison.own_communities.iter();
        Ok(ComparisonFiles {
            summary: summary.clone(),
            nodes: input.multiplex.nodes().into(),
            communities: results().map(|(metric, result)| (metric, from_one(result.partition()))).collect(),
            layer_communities: alone.map(|own| (own.layer.clone(), from_one(&own.partition))).collect(),
            confidence: results()
                .filter_map(|(metric, result)| Some((metric, result.bootstrap()?.confidence.clone())))
                .collect(),
            svg: report.svg(),
            report: report.html(),
            attributes: with_labels(input.attributes.clone(), figure_labels(input, &first)),
            inputs: input.files.clone(),
        })
    }

    /// As [`save_comparison`](Self::save_comparison), for one that has been drawn.
    ///
    /// # Errors
    /// As [`save`](Self::save).
    pub fn save_comparison_files(&self, files: &ComparisonFiles, output: &Output) -> Result<(), Error> {
        let contents = |place: usize, out: &mut dyn Write| match FILES[place] {
            "report.html" => out.write_all(files.report.as_bytes()),
            "networks.svg" => out.write_all(files.svg.as_bytes()),
            "comparison.csv" => comparison_csv(&files.summary, out),
            _ => communities_csv(files, out),
        };
        let folder = Folder::new(&output.out, &files.inputs, output.overwrite);
        self.write_folder(&folder, &FILES.map(String::from), &files.summary, &contents)
    }
}

fn comparison_csv(summary: &ComparisonSummary, out: &mut dyn Write) -> io::Result<()> {
    let row = |ComparedResult { summary, .. }: &ComparedResult| {
        let sizes: Vec<String> = summary.community_sizes.iter().map(usize::to_string).collect();
        (
            vec![
                summary.metric.clone(),
                format!("{:.6}", summary.modularity),
                sizes.len().to_string(),
                sizes.join(" "),
            ],
            Vec::new(),
        )
    };
    table_csv(out, &["metric", "modularity", "communities", "sizes"], summary.results.iter().map(row))
}

fn communities_csv(files: &ComparisonFiles, out: &mut dyn Write) -> io::Result<()> {
    let mut sheet = Sheet::new("communities").with_texts("node", &files.nodes);
    for (metric, communities) in &files.communities {
        sheet = sheet.with_counts(metric, communities.iter().copied());
    }
    for (metric, confidence) in &files.confidence {
        sheet = sheet.with_numbers(&format!("{metric} confidence"), confidence.iter().copied());
    }
    for attribute in &files.attributes {
        sheet = sheet.with_attribute(attribute);
    }
    for (layer, communities) in &files.layer_communities {
        sheet = sheet.with_counts(&format!("{layer} alone"), communities.iter().copied());
    }
    sheet.csv(out)
}
