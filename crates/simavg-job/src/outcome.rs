//! The main job, and its result.

use serde::{Deserialize, Serialize};
use simavg::faer::{Mat, MatRef};
use simavg::graph::Attribute;
use simavg::network::{Layout, Network, Partition};
use simavg::{Aggregate, Embedding, TypicalItem};
use simavg_io::Overview;
use simavg_report::Report;

use crate::presentation::{figure_labels, surplus_names, with_labels};
use crate::{Error, Input, Job, Summary, confounding};

const LEADERS: usize = 5;
const ROWS_IN_REPORT: usize = 10;

/// A finished run. It is plain data, so it can be stored with serde and saved later.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Outcome {
    pub(crate) input: Input,
    pub(crate) summary: Summary,
    pub(crate) network: Network,
    pub(crate) partition: Partition,
    pub(crate) layout: Layout,
    #[serde(with = "simavg::metric::matrix_rows::optional")]
    matrix: Option<Mat<f64>>,
    #[serde(with = "simavg::metric::matrix_rows::optional")]
    factor: Option<Mat<f64>>,
    #[serde(default)]
    typical_items: Vec<TypicalItem>,
    #[serde(default)]
    confidence: Option<Vec<f64>>,
    #[serde(default)]
    pub(crate) memberships: Option<Vec<Vec<(usize, f64)>>>,
    #[serde(default)]
    embedding: Option<Embedding>,
    /// Each community's leading nodes, and its place in the palette if that is not its number.
    #[serde(default)]
    pub(crate) leaders: Vec<Vec<usize>>,
    #[serde(default)]
    pub(crate) colours: Vec<usize>,
    #[serde(default)]
    figure_labels: Option<Attribute>,
    svg: String,
    report: String,
}

impl Job<'_> {
    /// Averages the layers, and finds the network, its communities and its picture.
    ///
    /// # Errors
    /// If the settings do not suit the layers, the run would not fit in memory, or it is
    /// cancelled. Not converging is no error: ask the summary's `iteration`.
    pub fn aggregate(&self, input: Input) -> Result<Outcome, Error> {
        let result = self.run(&input)?;
        self.outcome(input, result, &mut |_, _| Vec::new())
    }

    /// `colours` gives the communities their places in the palette.
    pub(crate) fn outcome(
        &self,
        input: Input,
        result: Aggregate,
        colours: &mut (dyn FnMut(&Input, &Partition) -> Vec<usize> + Send),
    ) -> Result<Outcome, Error> {
        self.settings.on_threads(|| {
            self.reach("report", 0.0)?;
            let presentation = self.presentation(&input, &result)?;
            let report = presentation.applied_to(Report::new(&result), &input);
            let mut summary = Summary::new(self, &input, &result, report.community_names());
            let unchanged = self.repeats.as_ref().filter(|earlier| earlier.change_in(&input).is_none());
            let difference = unchanged.and_then(|earlier| earlier.difference_in_result(&summary));
            let doubts = [
                difference,
                confounding::with_databases(&input, result.partition()),
                confounding::with_related_fields(&input, result.null()),
                surplus_names(&input, &result),
            ];
            let doubt = self.spelled(
                doubts.into_iter().flatten().chain(confounding::with_presence(&input, result.partition())),
            );
            summary.heading.add(&doubt);
            let doubts = doubt.iter().map(|doubt| doubt.text().to_owned()).collect();
            let remarks = [doubts, input.remarks()].concat();
            let spell = |note: &str| self.spell(note);
            let colours = colours(&input, result.partition());
            let plan_of_layers = self.plan_of_layers(&input);
            let colour_name = self.colour_name(&input)?;
            let overviews =
                input.papers.overviews(result.nodes(), result.partition().labels(), ROWS_IN_REPORT);
            let report = report
                .with_colour_by(&colour_name)
                .with_overviews(&overviews)
                .with_notes(&remarks)
                .with_reading(&plan_of_layers)
                .with_spelling(&spell)
                .with_colours(&colours);

            let mut outcome = Outcome {
                memberships: result.refinement().map(|it| it.memberships.clone()),
                embedding: result.embedding().cloned(),
                leaders: report.leading_members(LEADERS),
                summary,
                network: result.network().clone(),
                partition: result.partition().clone(),
                layout: result.layout().clone(),
                matrix: None,
                factor: None,
                typical_items: result.typical_items().into(),
                confidence: result.bootstrap().map(|bootstrap| bootstrap.confidence.clone()),
                figure_labels: figure_labels(&input, &report),
                svg: report.svg(),
                report: report.html(),
                colours,
                input,
            };
            (outcome.matrix, outcome.factor) = result.into_matrices();
            Ok(outcome)
        })
    }
}

impl Outcome {
    /// What was read.
    pub fn input(&self) -> &Input {
        &self.input
    }

    /// What the run did and found.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// The labels of the nodes, in the order of every other result.
    pub fn nodes(&self) -> &[String] {
        self.input.multiplex.nodes()
    }

    /// The network.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The communities.
    pub fn partition(&self) -> &Partition {
        &self.partition
    }

    /// How many of them the setting `groups` counts. One more or less than this asks for more or fewer communities.
    pub fn groups(&self) -> usize {
        self.network.groups_in(&self.partition)
    }

    /// The items that set each community apart.
    pub fn typical_items(&self) -> &[TypicalItem] {
        &self.typical_items
    }

    /// The whole [overviews](simavg_io::Papers::overviews) of a corpus: that of all papers, and then each community's. Other
    /// data have none.
    pub fn overviews(&self) -> Vec<Overview> {
        self.input.papers.overviews(self.nodes(), self.partition.labels(), usize::MAX)
    }

    /// Each node's confidence, after a bootstrap.
    pub fn confidence(&self) -> Option<&[f64]> {
        self.confidence.as_deref()
    }

    /// The mean's principal coordinates, if the settings asked.
    pub fn embedding(&self) -> Option<&Embedding> {
        self.embedding.as_ref()
    }

    /// After refining, each node's communities from 0 with their shares, its own first.
    pub fn memberships(&self) -> Option<&[Vec<(usize, f64)>]> {
        self.memberships.as_deref()
    }

    /// What is known about the nodes: the [input's attributes](Input::attributes), with the labels of the figure as `short_label`.
    pub fn attributes(&self) -> Vec<Attribute> {
        with_labels(self.input.attributes.clone(), self.figure_labels.clone())
    }

    /// The columns that files add to each node's own: its confidence, its attributes, and the user's name for its community.
    pub(crate) fn further_columns(&self) -> Vec<Attribute> {
        let mut columns = Vec::new();
        if let Some(confidence) = self.confidence() {
            columns.push(Attribute::new(
                "confidence",
                confidence.iter().map(|value| format!("{value:?}")).collect(),
            ));
        }
        columns.extend_from_slice(&self.input.attributes);
        if !self.input.names.is_empty() {
            let name =
                |&community: &usize| self.summary.community_names.get(community).cloned().unwrap_or_default();
            columns
                .push(Attribute::new("community_name", self.partition.labels().iter().map(name).collect()));
        }
        with_labels(columns, self.figure_labels.clone())
    }

    /// The drawing of the network.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The mean, on the dense route.
    pub fn matrix(&self) -> Option<MatRef<'_, f64>> {
        self.matrix.as_ref().map(Mat::as_ref)
    }

    /// The `Y` of the mean `Y Y'`, on the low-rank route.
    pub fn factor(&self) -> Option<MatRef<'_, f64>> {
        self.factor.as_ref().map(Mat::as_ref)
    }

    /// The contents of `network.svg`.
    pub fn svg(&self) -> &str {
        &self.svg
    }

    /// The contents of `report.html`.
    pub fn report(&self) -> &str {
        &self.report
    }
}
