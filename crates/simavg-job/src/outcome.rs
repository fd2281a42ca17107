//! The main job, and its result.

use serde::{Deserialize, Serialize};
use simavg::TypicalItem;
use simavg::faer::{Mat, MatRef};
use simavg::graph::Attribute;
use simavg::network::{Layout, Network, Partition};
use simavg_report::Report;

use crate::{Error, Input, Job, Summary};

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
        self.settings.on_threads(|| {
            let result = self.pipeline(&input)?.run(&input.multiplex, self.progress)?;
            self.reach("report", 0.0)?;
            let mut summary = Summary::new(self, &input, &result);
            let unchanged = self.repeats.as_ref().filter(|earlier| earlier.change_in(&input).is_none());
            let doubt = self.spelled(unchanged.and_then(|earlier| earlier.difference_in_result(&summary)));
            summary.heading.add(&doubt);
            let doubts = doubt.iter().map(|doubt| doubt.text().to_owned()).collect();
            let (remarks, spell) = ([doubts, input.remarks()].concat(), |note: &str| self.spell(note));
            let report = Report::new(&result)
                .with_notes(&remarks)
                .with_spelling(&spell)
                .with_attributes(&input.attributes);
            let mut outcome = Outcome {
                summary,
                network: result.network().clone(),
                partition: result.partition().clone(),
                layout: result.layout().clone(),
                matrix: None,
                factor: None,
                typical_items: result.typical_items().into(),
                confidence: result.bootstrap().map(|bootstrap| bootstrap.confidence.clone()),
                svg: report.svg(),
                report: report.html(),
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

    /// The items that set each community apart.
    pub fn typical_items(&self) -> &[TypicalItem] {
        &self.typical_items
    }

    /// Each node's confidence, after a bootstrap.
    pub fn confidence(&self) -> Option<&[f64]> {
        self.confidence.as_deref()
    }

    /// The columns that files add to each node's own: its confidence, and then its attributes.
    pub(crate) fn further_columns(&self) -> Vec<Attribute> {
        let texts = |values: &[f64]| values.iter().map(|value| format!("{value:?}")).collect();
        let confidence = self.confidence().map(|values| Attribute::new("confidence", texts(values)));
        confidence.into_iter().chain(self.input.attributes.iter().cloned()).collect()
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
