//! Several metrics side by side.

use std::collections::HashMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use simavg::{Comparison, Pipeline};
use simavg_io::{Source, read_classes};
use simavg_report::Report;

use crate::comparison_summary::FILES;
use crate::presentation::surplus_names;
use crate::{ComparisonSummary, Error, Input, Job, Output, Settings, confounding};

/// What is compared. Start from `ComparisonSettings::default()`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ComparisonSettings {
    /// The names of the metrics. Default Frobenius, Riemannian and Wasserstein.
    pub metrics: Vec<String>,
    /// A table of nodes and their known classes, to score each metric and each layer against.
    pub classes: Option<PathBuf>,
    /// Whether each run is repeated with a layer left out, and with other ridges.
    pub sensitivity: bool,
}

impl Default for ComparisonSettings {
    fn default() -> Self {
        Self {
            metrics: ["frobenius", "riemannian", "wasserstein"].map(String::from).into(),
            classes: None,
            sensitivity: false,
        }
    }
}

/// A finished comparison.
#[derive(Debug, Clone)]
pub struct Compared {
    pub(crate) input: Input,
    pub(crate) comparison: Comparison,
    pub(crate) summary: ComparisonSummary,
}

impl Compared {
    /// What was found.
    pub fn summary(&self) -> &ComparisonSummary {
        &self.summary
    }
}

impl Job<'_> {
    /// What to tell a user before [`compare`](Self::compare) starts.
    ///
    /// # Errors
    /// If a run would not fit in memory, or the files could not be written to `output`.
    pub fn forecast_comparison(
        &self,
        input: &Input,
        what: &ComparisonSettings,
        output: &Output,
    ) -> Result<Vec<String>, Error> {
        output.folder(input).check(&FILES.map(String::from))?;
        let each: Result<Vec<_>, _> =
            what.metrics.iter().map(|metric| self.with_metric(metric).forecast(input, None)).collect();
        Ok(each?.concat())
    }

    /// Runs each metric on the layers.
    ///
    /// # Errors
    /// As [`aggregate`](Self::aggregate), and if the classes cannot be read or name no nodes.
    pub fn compare(&self, mut input: Input, what: &ComparisonSettings) -> Result<Compared, Error> {
        let options = self.settings.text_options();
        let path = what.classes.as_ref().map(|path| self.located(path));
        let classes = path.as_ref().map(|path| read_classes(&Source::file(path), &options)).transpose()?;
        input.files.extend(path);
        self.compare_with_classes(input, what, classes)
    }

    /// As [`compare`](Self::compare), with the known class of each node in place of a file.
    ///
    /// # Errors
    /// As `compare`.
    pub fn compare_with_classes(
        &self,
        input: Input,
        what: &ComparisonSettings,
        classes: Option<HashMap<String, String>>,
    ) -> Result<Compared, Error> {
        if !self.colour_name(&input)?.is_empty() {
            return Err(Error::Setting(
                "a comparison's colours show its communities; leave out `color_by`".into(),
            ));
        }
        let jobs: Vec<_> = what.metrics.iter().map(|metric| self.with_metric(metric)).collect();
        // With one value for all, the runs share its matrices.
        let shared = input.with_own_similarities(
            self.settings.similarity_pipeline(&self.registry, input.multiplex.layers())?,
        )?;
        let mut pipelines: Vec<Pipeline> =
            jobs.iter().map(|job| job.pipeline(&input)).collect::<Result<_, _>>()?;
        for pipeline in &mut pipelines {
            pipeline.similarity = shared.similarity.clone();
            pipeline.feature_similarity = shared.feature_similarity.clone();
            pipeline.layer_similarities = shared.layer_similarities.clone();
        }
        let classes = classes.map(|classes| input.by_labels(classes));
        self.settings.on_threads(|| {
            let all = Comparison::run(
                &pipelines,
                &input.multiplex,
                classes.as_ref(),
                what.sensitivity,
                self.progress,
            )?;
            let mut summary = ComparisonSummary::new(&jobs, &input, what.classes.as_deref(), &all);
            let first = &all.results[0];
            let presentation = self.presentation(&input, &all.results[0])?;
            let doubts = self.spelled(
                [
                    confounding::with_databases(&input, first.partition()),
                    confounding::with_related_fields(&input, first.null()),
                    surplus_names(&input, first),
                ]
                .into_iter()
                .flatten(),
            );
            summary.heading.add(&doubts);
            summary.results[0].summary.heading.add(&doubts);
            summary.results[0].summary.community_names =
                presentation.applied_to(Report::new(first), &input).community_names();
            Ok(Compared { input, comparison: all, summary })
        })
    }

    fn with_metric(&self, metric: &str) -> Self {
        let mut job = self.clone();
        job.settings = Settings { metric: metric.into(), ..job.settings };
        job
    }
}
