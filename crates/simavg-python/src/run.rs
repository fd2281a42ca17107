//! The result of the main job.

use std::path::PathBuf;
use std::sync::Arc;

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use simavg::graph::Attribute;
use simavg_job::{Outcome, Output};

use crate::errors::input_error;
use crate::options::Options;
use crate::{Array, to_json, to_numpy};

type Vector<'py, T> = Bound<'py, PyArray1<T>>;

fn vector<T: numpy::Element>(py: Python<'_>, values: impl Iterator<Item = T>) -> Vector<'_, T> {
    values.collect::<Vec<_>>().into_pyarray(py)
}

type Column = (String, Vec<String>, bool);

fn column(attribute: &Attribute) -> Column {
    (attribute.name().into(), attribute.values().into(), attribute.numbers().is_some())
}

pub(crate) fn output(
    folder: PathBuf,
    export: Vec<String>,
    no_matrix: bool,
    overwrite: bool,
) -> PyResult<Output> {
    let mut output = Output::new(folder);
    output.export =
        serde_json::from_value(export.into()).map_err(|cause| input_error(format!("export=: {cause}")))?;
    output.no_matrix = no_matrix;
    output.overwrite = overwrite;
    Ok(output)
}

/// A finished run.
#[pyclass(frozen, module = "simavg._native")]
pub(crate) struct Run(Arc<Outcome>);

impl From<Outcome> for Run {
    fn from(outcome: Outcome) -> Self {
        Self(Arc::new(outcome))
    }
}

#[pymethods]
impl Run {
    /// Restores a run that was pickled.
    #[new]
    fn restore(stored: &str) -> PyResult<Self> {
        serde_json::from_str::<Outcome>(stored).map(Self::from).map_err(input_error)
    }

    fn __getnewargs__(&self) -> PyResult<(String,)> {
        Ok((to_json(&*self.0)?,))
    }

    fn summary(&self) -> PyResult<String> {
        to_json(self.0.summary())
    }

    fn nodes(&self) -> Vec<String> {
        self.0.nodes().to_vec()
    }

    fn matrix<'py>(&self, py: Python<'py>) -> Option<Array<'py>> {
        self.0.matrix().map(|matrix| to_numpy(py, matrix.transpose()))
    }

    fn factor<'py>(&self, py: Python<'py>) -> Option<Array<'py>> {
        self.0.factor().map(|factor| to_numpy(py, factor))
    }

    /// Each node's community, from 1.
    fn communities<'py>(&self, py: Python<'py>) -> Vector<'py, i64> {
        vector(py, self.0.partition().labels().iter().map(|&community| community as i64 + 1))
    }

    /// Each node's strength, x and y.
    fn node_columns<'py>(&self, py: Python<'py>) -> [Vector<'py, f64>; 3] {
        let [x, y] = [0, 1].map(|axis| vector(py, self.0.layout().positions().iter().map(|at| at[axis])));
        [self.0.network().strengths().into_pyarray(py), x, y]
    }

    fn confidence<'py>(&self, py: Python<'py>) -> Option<Vector<'py, f64>> {
        self.0.confidence().map(|values| vector(py, values.iter().copied()))
    }

    /// Each attribute's name and texts, and whether those are numbers.
    fn attributes(&self) -> Vec<Column> {
        self.0.attributes().iter().map(column).collect()
    }

    /// The same for the columns of communities.csv after its first three.
    fn community_columns(&self) -> Vec<Column> {
        self.0.community_columns().iter().map(column).collect()
    }

    /// The same for the overview of a corpus.
    fn overview_columns(&self) -> Vec<Column> {
        self.0.overview_columns().iter().map(column).collect()
    }

    fn memberships(&self) -> Option<Vec<Vec<(usize, f64)>>> {
        self.0.memberships().map(Vec::from)
    }

    fn typical_items(&self) -> PyResult<String> {
        to_json(&self.0.typical_items())
    }

    /// Each edge's source, target and weight.
    fn edges<'py>(&self, py: Python<'py>) -> (Vector<'py, i64>, Vector<'py, i64>, Vector<'py, f64>) {
        let edges = || self.0.network().edges().iter();
        (
            vector(py, edges().map(|edge| edge.source() as i64)),
            vector(py, edges().map(|edge| edge.target() as i64)),
            vector(py, edges().map(|edge| edge.weight())),
        )
    }

    fn svg(&self) -> &str {
        self.0.svg()
    }

    fn save(
        &self,
        py: Python<'_>,
        folder: PathBuf,
        export: Vec<String>,
        no_matrix: bool,
        overwrite: bool,
        options: &Options,
    ) -> PyResult<Vec<String>> {
        let output = output(folder, export, no_matrix, overwrite)?;
        let outcome = self.0.clone();
        options.run(py, move |job| job.save(&outcome, &output))
    }
}
