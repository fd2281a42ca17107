//! Whether the layers' matrices, their RV matrix and their mean are completely positive.

use serde::{Deserialize, Serialize};
use simavg::Average;
use simavg::faer::{Mat, MatRef};
use simavg::metric::{Convergence, Mean, MetricError};
use simavg_verify::{
    CheckError, Verdict, Witness, default_bound, examine, examine_layer, examine_mean, examine_rv,
};

use crate::certificates::{Claim, Role};
use crate::notes::Note;
use crate::{Certificates, Error, Heading, Input, Iteration, Job, LayerCounts, RouteChoice};

/// An iterated mean's entries are trusted to this many times its residual.
const RESIDUAL_MARGIN: f64 = 100.0;

/// The document of `simavg verify --json`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Verification {
    /// The inputs, notes and warnings.
    #[serde(flatten)]
    pub heading: Heading,
    /// The name of the similarity, or those of several with commas between.
    pub similarity: String,
    /// The verdict on each layer.
    pub layers: Vec<VerifiedLayer>,
    /// The verdict on the RV matrix.
    pub rv: Judgement,
    /// The verdict on the mean.
    pub mean: VerifiedMean,
}

/// The verdict on one layer.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct VerifiedLayer {
    /// Its name and size.
    #[serde(flatten)]
    pub counts: LayerCounts,
    /// The verdict.
    #[serde(flatten)]
    pub judgement: Judgement,
}

/// The verdict on the mean, before normalising.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct VerifiedMean {
    /// The verdict. It is `unknown`, with the reason, if a layer allows no mean.
    #[serde(flatten)]
    pub judgement: Judgement,
    /// The name of the metric.
    pub metric: String,
    /// The shift that was taken off the mean's diagonal.
    pub ridge: f64,
    /// How the iteration went.
    #[serde(flatten)]
    pub iteration: Iteration,
}

/// A verdict, with the gist of its evidence.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Judgement {
    /// `certified`, `refuted` or `unknown`.
    pub verdict: String,
    /// The kind of evidence, in a few words.
    pub reason: String,
    /// How far the matrix's largest entry may be off.
    pub bound: f64,
    /// If certified, the largest difference that the checker found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<f64>,
    /// If refuted, the negative number that the witness gives.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<f64>,
    /// The witness's nodes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub nodes: Vec<NodeName>,
    /// The witness's vector.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub vector: Vec<f64>,
}

/// A node by its label or, if it has none, by its place from 0.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum NodeName {
    /// Its label.
    Label(String),
    /// Its place.
    Place(usize),
}

impl std::fmt::Display for NodeName {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Label(label) => label.fmt(formatter),
            Self::Place(place) => place.fmt(formatter),
        }
    }
}

impl Judgement {
    /// The verdict on any one matrix.
    ///
    /// # Errors
    /// Unless it is square, finite and symmetric.
    pub fn of(matrix: MatRef<'_, f64>) -> Result<Self, Error> {
        let bound = default_bound(matrix);
        Ok(Self::new(&examine(matrix, bound)?, bound, &[]))
    }

    fn new(verdict: &Verdict, bound: f64, labels: &[String]) -> Self {
        let mut this = Self {
            verdict: verdict.as_str().into(),
            reason: verdict.reason().into(),
            bound,
            ..Self::default()
        };
        let node =
            |at: usize| labels.get(at).map_or(NodeName::Place(at), |label| NodeName::Label(label.clone()));
        match verdict {
            Verdict::Certified { error, .. } => this.error = Some(*error),
            Verdict::Refuted { witness, value, .. } => {
                this.value = Some(*value);
                match witness {
                    Witness::NegativeEntry(row, column) => this.nodes = vec![node(*row), node(*column)],
                    Witness::NegativeDirection(vector) => this.vector.clone_from(vector),
                    Witness::Horn(cycle) => {
                        (this.nodes, this.vector) =
                            cycle.iter().map(|&(at, entry)| (node(at), entry)).unzip();
                    }
                    _ => {}
                }
            }
            _ => {}
        }
        this
    }
}

impl Job<'_> {
    /// Examines each layer's matrix, the RV matrix and the mean. Returns the verdicts, and all
    /// the evidence for them.
    ///
    /// # Errors
    /// If the matrices do not fit in memory, the settings ask for a route without them, or the
    /// mean fails for another reason than an indefinite layer.
    pub fn verify(&self, input: &Input) -> Result<(Verification, Certificates), Error> {
        if self.settings.rank.is_some()
            || matches!(self.settings.route, RouteChoice::Rows | RouteChoice::Subspace)
        {
            return Err(Error::Setting(
                "verify examines whole matrices; leave out `rank` and `route`".into(),
            ));
        }
        self.settings.on_threads(|| self.examine_all(input))
    }

    fn examine_all(&self, input: &Input) -> Result<(Verification, Certificates), Error> {
        let pipeline = self.pipeline(input)?;
        let layers = input.multiplex.layers();
        let nodes = input.multiplex.nodes();
        let matrices = pipeline.layer_matrices(&input.multiplex, self.progress)?;
        let views: Vec<_> = matrices.iter().map(Mat::as_ref).collect();
        let mut verdicts = Vec::new();
        let mut verified = Vec::new();
        for (layer, &matrix) in layers.iter().zip(&views) {
            self.reach("certificates", verdicts.len() as f64 / layers.len() as f64)?;
            let verdict =
                match examine_layer(&**pipeline.similarity_of(layer), &pipeline.prepared(layer), matrix) {
                    // A ready matrix that was rounded asymmetric is no candidate, but its repair can be averaged.
                    Err(CheckError::BadMatrix(MetricError::Asymmetric { .. })) => Verdict::Unknown,
                    other => other?,
                };
            verified.push(VerifiedLayer {
                counts: LayerCounts::new(layer),
                judgement: Judgement::new(&verdict, default_bound(matrix), nodes),
            });
            verdicts.push(verdict);
        }
        let metric = pipeline.metric.name();
        let mut heading = Heading::new(input);
        let mut derived = Vec::new();
        let (rv, mean) = match pipeline.average(&views, &input.layer_names(), nodes, self.progress) {
            // An indefinite layer is a verdict too, though it leaves no mean to examine.
            Err(cause @ simavg::Error::Layer { cause: MetricError::Indefinite { .. }, .. }) => {
                let absent = Judgement {
                    reason: self.spell(&cause.to_string()),
                    ..Judgement::new(&Verdict::Unknown, 0.0, &[])
                };
                (
                    absent.clone(),
                    VerifiedMean {
                        judgement: absent,
                        metric,
                        ridge: 0.0,
                        iteration: (&Convergence::exact()).into(),
                    },
                )
            }
            average => {
                let Average { mean, weights, rv, messages, .. } = average?;
                heading.add(&self.spelled(messages.into_iter().chain([Note::WhichMean.into()])));
                let bound = error_bound(&mean);
                let (verdict, judgement) =
                    self.judge_mean(&mean, bound, weights.values(), &verdicts, nodes)?;
                let rv_bound = default_bound(rv.as_ref());
                let rv_verdict = examine_rv(rv.as_ref(), &views).unwrap_or(Verdict::Unknown);
                let of_rv = Judgement::new(&rv_verdict, rv_bound, &[]);
                let of_mean = VerifiedMean {
                    judgement,
                    metric,
                    ridge: mean.ridge(),
                    iteration: mean.convergence().into(),
                };
                derived.push(Claim::new("RV matrix", Role::Rv, rv, rv_bound, rv_verdict));
                derived.push(Claim::new(
                    &format!("{} mean", of_mean.metric),
                    Role::Mean,
                    mean.into_matrix(),
                    bound,
                    verdict,
                ));
                (of_rv, of_mean)
            }
        };
        let of_layer = |((layer, matrix), verdict): ((&VerifiedLayer, _), _)| {
            Claim::new(&layer.counts.name, Role::Layer, matrix, layer.judgement.bound, verdict)
        };
        let claims = verified.iter().zip(matrices).zip(verdicts).map(of_layer).chain(derived).collect();
        let similarity = pipeline.similarity_names(&input.multiplex);
        Ok((
            Verification { heading, similarity, layers: verified, rv, mean },
            Certificates::new(nodes, claims),
        ))
    }

    /// Takes the bound on the mean's error, and the weight and the verdict of each layer.
    fn judge_mean(
        &self,
        mean: &Mean,
        bound: f64,
        weights: &[f64],
        of_layers: &[Verdict],
        nodes: &[String],
    ) -> Result<(Verdict, Judgement), Error> {
        let is_exact = bound == default_bound(mean.matrix());
        // Only an exact mean can be the weighted sum of the layers.
        let terms = if is_exact { weights.iter().copied().zip(of_layers).collect() } else { Vec::new() };
        let verdict = examine_mean(mean.matrix(), bound, &terms)?;
        let mut judgement = Judgement::new(&verdict, bound, nodes);
        if matches!(verdict, Verdict::Unknown) && !is_exact {
            judgement.reason += &self
                .spell(&format!(" that outlasts the mean's error of {bound:.0e}; a lower `tol` may decide"));
        }
        Ok((verdict, judgement))
    }
}

/// How far the largest entry of a mean may be off. The error is one of the mean with its ridge, so
/// it weighs most on the node with the smallest diagonal entry.
fn error_bound(mean: &Mean) -> f64 {
    let matrix = mean.matrix();
    let residual = mean.convergence().residual();
    let smallest = matrix
        .diagonal()
        .column_vector()
        .iter()
        .copied()
        .filter(|&entry| entry > 0.0)
        .fold(f64::INFINITY, f64::min);
    let relative = (RESIDUAL_MARGIN * residual + f64::EPSILON) * (1.0 + mean.ridge() / smallest);
    default_bound(matrix).max(relative * matrix.norm_max())
}
