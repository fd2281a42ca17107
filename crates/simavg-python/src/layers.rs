//! Functions of layers.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use simavg::message::Message;
use simavg_job::io::changes_values;
use simavg_job::{Certificates, Input, Job};

use crate::comparison::Compared;
use crate::errors::input_error;
use crate::options::Options;
use crate::run::Run;
use crate::sources::Source;
use crate::{Array, to_json, to_numpy};

pub(crate) fn changes_of_values(messages: &[Message]) -> Vec<String> {
    messages.iter().filter(|message| changes_values(message)).map(|message| message.text().into()).collect()
}

/// Layers that have been read and aligned.
#[pyclass(frozen, module = "simavg._native")]
pub(crate) struct Layers {
    input: Arc<Input>,
    /// The nodes in the order of the sources, if that was asked for.
    #[pyo3(get)]
    source_order: Vec<String>,
}

#[pymethods]
impl Layers {
    #[new]
    fn read(
        py: Python<'_>,
        sources: Vec<PyRefMut<'_, Source>>,
        attributes: Option<PyRefMut<'_, Source>>,
        options: &Options,
        keeps_order: bool,
    ) -> PyResult<Self> {
        let sources: Vec<_> = sources.into_iter().filter_map(|mut source| source.0.take()).collect();
        let attributes = attributes.and_then(|mut table| table.0.take());
        let read = move |job: &Job<'_>| {
            let (mut input, source_order) =
                if keeps_order { job.read_with_order(&sources)? } else { (job.read(&sources)?, Vec::new()) };
            attributes.map_or(Ok(()), |table| job.join_attributes(&mut input, &table))?;
            Ok(Self { input: Arc::new(input), source_order })
        };
        options.run(py, read)
    }

    fn nodes(&self) -> Vec<String> {
        self.input.multiplex().nodes().to_vec()
    }

    /// Python prints no guesses, so those that change values are among them.
    fn warnings(&self) -> Vec<String> {
        [self.input.warnings(), &changes_of_values(self.input.messages())].concat()
    }

    /// What to say before a run that will take long.
    fn forecast(&self, py: Python<'_>, options: &Options) -> PyResult<Vec<String>> {
        let input = self.input.clone();
        options.run(py, move |job| job.forecast(&input, None))
    }

    /// The main job.
    fn aggregate(&self, py: Python<'_>, options: &Options) -> PyResult<Run> {
        let input = Input::clone(&self.input);
        options.run(py, move |job| job.aggregate(input)).map(Run::from)
    }

    /// The document of `inspect --json`.
    fn inspect(&self, py: Python<'_>, options: &Options) -> PyResult<String> {
        let input = self.input.clone();
        to_json(&options.run(py, move |job| job.inspect(&input))?)
    }

    /// Takes the comparison's settings as JSON, and the known classes unless those name a file of them.
    fn compare(
        &self,
        py: Python<'_>,
        settings: &str,
        classes: Option<HashMap<String, String>>,
        options: &Options,
    ) -> PyResult<Compared> {
        let input = Input::clone(&self.input);
        let what = serde_json::from_str(settings).map_err(input_error)?;
        let compare = move |job: &Job<'_>| {
            job.comparison_files(&match classes {
                Some(_) => job.compare_with_classes(input, &what, classes)?,
                None => job.compare(input, &what)?,
            })
        };
        options.run(py, compare).map(Arc::new).map(Compared)
    }

    /// The document of `verify --json`. The evidence goes to `file`.
    fn verify(&self, py: Python<'_>, file: Option<PathBuf>, options: &Options) -> PyResult<String> {
        let input = self.input.clone();
        to_json(&options.run(py, move |job| {
            let (verification, certificates) = job.verify(&input)?;
            file.map_or(Ok(()), |file| job.save_certificates(&certificates, &file, &input))
                .map(|()| verification)
        })?)
    }

    /// Each layer's name and similarity matrix.
    fn similarities<'py>(&self, py: Python<'py>, options: &Options) -> PyResult<Vec<(String, Array<'py>)>> {
        let input = self.input.clone();
        let matrices = options.run(py, move |job| job.similarities(&input))?;
        let names = self.input.multiplex().layers().iter().map(|layer| layer.name().to_owned());
        Ok(names.zip(matrices.into_iter().map(|matrix| to_numpy(py, matrix.transpose()))).collect())
    }
}

/// Whether the evidence in a file that `verify` wrote holds for each matrix, as JSON.
#[pyfunction]
pub(crate) fn check(py: Python<'_>, file: PathBuf, options: &Options) -> PyResult<String> {
    to_json(&options.run(py, move |_| Ok(Certificates::read(&file)?.check()))?)
}
