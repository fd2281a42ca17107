//! Several metrics side by side.

use std::collections::HashMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use simavg::{Aggregate, Agreement, Comparison, OwnCommunities, Pipeline, Variant};
use simavg_io::{Source, read_classes};
use simavg_report::Report;

use crate::comparison_files::FILES;
use crate::confounding;
use crate::presentation::surplus_names;
use crate::{Error, Heading, Input, Job, LayerCounts, Output, Settings, Summary};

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

/// The `summary.json` of a comparison.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ComparisonSummary {
    /// The inputs, notes and warnings.
    #[serde(flatten)]
    pub heading: Heading,
    /// The layers.
    pub layers: Vec<LayerCounts>,
    /// One result for each metric.
    pub results: Vec<ComparedResult>,
    /// The agreement of each result with each.
    pub agreement: AgreementMatrices,
    /// The file of known classes.
    pub classes: Option<String>,
    /// Each layer alone against the classes.
    pub single_layers: Vec<LayerAlone>,
    /// How the communities of each layer alone map onto those of the first metric.
    #[serde(default)]
    pub layer_communities: Vec<LayerCommunities>,
    /// Each changed run against the unchanged one.
    pub sensitivity: Vec<Sensitivity>,
    /// The files of the folder.
    pub files: Vec<String>,
}

/// One metric's result.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ComparedResult {
    /// What the run did and found.
    #[serde(flatten)]
    pub summary: Summary,
    /// The adjusted mutual information with the known classes.
    pub ami: Option<f64>,
    /// The adjusted Rand index with them.
    pub ari: Option<f64>,
}

/// How far the results agree, by rows.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AgreementMatrices {
    /// The adjusted mutual information.
    pub ami: Vec<Vec<f64>>,
    /// The adjusted Rand index.
    pub ari: Vec<Vec<f64>>,
}

/// The communities of one layer alone.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LayerAlone {
    /// The layer.
    pub name: String,
    /// Its agreement with the known classes.
    #[serde(flatten)]
    pub score: Score,
}

/// How the communities of one layer alone map onto the fused ones.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LayerCommunities {
    /// The layer.
    pub name: String,
    /// The number of its communities that are no single node.
    pub communities: usize,
    /// Their agreement with the fused ones, on their nodes.
    #[serde(flatten)]
    pub agreement: Agreement,
    /// One of those and a fused one, both from 1, with the number of nodes that they share.
    pub shared: Vec<(usize, usize, usize)>,
}

impl LayerCommunities {
    fn new(own: &OwnCommunities, fused: &Aggregate) -> Self {
        let communities = own.partition.sizes().partition_point(|&size| size > 1);
        let overlaps =
            own.partition.overlaps(fused.partition()).into_iter().filter(|overlap| overlap.0 < communities);
        let shared = overlaps.map(|(own, fused, nodes)| (own + 1, fused + 1, nodes)).collect();
        Self { name: own.layer.clone(), communities, agreement: own.agreement, shared }
    }
}

/// The communities of a run with one thing changed.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sensitivity {
    /// What was changed.
    pub change: String,
    /// Its agreement with the unchanged run.
    #[serde(flatten)]
    pub score: Score,
}

/// How the communities of a further run agree with others.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Score {
    /// Its metric.
    pub metric: String,
    /// The number of its communities.
    pub communities: usize,
    /// The agreement.
    #[serde(flatten)]
    pub agreement: Agreement,
    /// Whether its mean converged.
    pub converged: bool,
}

impl From<&Variant> for Score {
    fn from(variant: &Variant) -> Self {
        Self {
            metric: variant.metric.clone(),
            communities: variant.communities,
            agreement: variant.agreement,
            converged: variant.converged,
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
        let classes =
            what.classes.as_ref().map(|path| read_classes(&Source::file(path), &options)).transpose()?;
        input.files.extend(what.classes.clone());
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
        let jobs: Vec<_> = what.metrics.iter().map(|metric| self.with_metric(metric)).collect();
        // With one value for all, the runs share its matrices.
        let shared = input.with_own_similarities(self.settings.similarity_pipeline(&self.registry)?)?;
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
            let result = |(at, job): (usize, &Job<'_>)| ComparedResult {
                summary: Summary::new(job, &input, &all.results[at]),
                ami: all.scores.get(at).map(|score| score.ami),
                ari: all.scores.get(at).map(|score| score.ari),
            };
            let matrix = |of: fn(&Agreement) -> f64| {
                all.agreement.iter().map(|row| row.iter().map(of).collect()).collect()
            };
            let mut summary = ComparisonSummary {
                heading: Heading::new(&input),
                layers: input.multiplex.layers().iter().map(LayerCounts::new).collect(),
                results: jobs.iter().enumerate().map(result).collect(),
                agreement: AgreementMatrices { ami: matrix(|it| it.ami), ari: matrix(|it| it.ari) },
                classes: what.classes.as_ref().map(|path| path.display().to_string()),
                single_layers: all
                    .single_layers
                    .iter()
                    .map(|it| LayerAlone { name: it.label.clone(), score: it.into() })
                    .collect(),
                layer_communities: all
                    .own_communities
                    .iter()
                    .map(|own| LayerCommunities::new(own, &all.results[0]))
                    .collect(),
                sensitivity: all
                    .sensitivity
                    .iter()
                    .map(|it| Sensitivity { change: it.label.clone(), score: it.into() })
                    .collect(),
                files: FILES.map(String::from).into(),
            };
            let (first, presentation) = (&all.results[0], self.presentation(&input, &all.results[0])?);
            let doubts = self.spelled(
                [confounding::with_databases(&input, first.partition()), surplus_names(&input, first)]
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
