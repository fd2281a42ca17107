//! Functions of layers.

use std::path::PathBuf;

use pyo3::prelude::*;
use simavg::{Pipeline, Progress, Registry};
use simavg_cli::bindings::{Input, Outcome, RunArgs, parse_flags, verdicts};
use simavg_io::Source;

use crate::worker::{exception, interruptibly};
use crate::{Array, to_numpy};

/// A layer's name, and either a file's path or a file name with contents.
type Layer<'py> = (Option<String>, PathBuf, Option<Bound<'py, pyo3::types::PyBytes>>);

fn with_input<T: Send + 'static>(
    py: Python<'_>,
    layers: Vec<Layer<'_>>,
    flags: &[String],
    work: fn(Input, &Pipeline, &RunArgs, &dyn Progress) -> anyhow::Result<T>,
) -> PyResult<T> {
    let source = |(name, path, contents): Layer<'_>| {
        let source = contents.map_or_else(
            || Source::file(&path),
            |bytes| Source::bytes(&path.to_string_lossy(), bytes.as_bytes().to_vec()),
        );
        name.into_iter().fold(source, Source::named)
    };
    let sources: Vec<Source> = layers.into_iter().map(source).collect();
    let args: RunArgs = parse_flags(flags).map_err(exception)?;
    interruptibly(py, move |progress| {
        let pipeline = args.pipeline(&Registry::default())?;
        args.mean().on_threads(|| work(Input::read(&sources, &args)?, &pipeline, &args, progress))
    })
}

/// A finished run.
#[pyclass(frozen, module = "simavg._native")]
pub(crate) struct Run(Outcome);

#[pymethods]
impl Run {
    fn summary(&self) -> String {
        self.0.summary().to_string()
    }

    fn nodes(&self) -> Vec<String> {
        self.0.result.nodes().to_vec()
    }

    fn matrix<'py>(&self, py: Python<'py>) -> Option<Array<'py>> {
        self.0.result.matrix().map(|matrix| to_numpy(py, matrix.transpose()))
    }

    fn factor<'py>(&self, py: Python<'py>) -> Option<Array<'py>> {
        self.0.result.factor().map(|factor| to_numpy(py, factor))
    }

    /// Each node's community from 1, strength, x and y.
    fn node_table(&self) -> Vec<(usize, f64, f64, f64)> {
        let result = &self.0.result;
        let columns = result
            .partition()
            .labels()
            .iter()
            .zip(result.network().strengths())
            .zip(result.layout().positions());
        columns.map(|((community, strength), &[x, y])| (community + 1, strength, x, y)).collect()
    }

    fn edges(&self) -> Vec<(usize, usize, f64)> {
        self.0
            .result
            .network()
            .edges()
            .iter()
            .map(|edge| (edge.source(), edge.target(), edge.weight()))
            .collect()
    }

    fn svg(&self) -> String {
        simavg_report::network_svg(&self.0.result)
    }

    fn save(
        &self,
        py: Python<'_>,
        folder: PathBuf,
        export: Vec<String>,
        overwrite: bool,
    ) -> PyResult<Vec<String>> {
        py.detach(|| self.0.save(&folder, &export, overwrite)).map_err(exception)
    }
}

/// The main job.
#[pyfunction]
pub(crate) fn aggregate(py: Python<'_>, layers: Vec<Layer<'_>>, flags: Vec<String>) -> PyResult<Run> {
    with_input(py, layers, &flags, Outcome::new).map(Run)
}

/// The document of `verify --json`.
#[pyfunction]
pub(crate) fn verify(py: Python<'_>, layers: Vec<Layer<'_>>, flags: Vec<String>) -> PyResult<String> {
    with_input(py, layers, &flags, |input, pipeline, _, progress| {
        Ok(verdicts(&input, pipeline, progress)?.to_string())
    })
}

type Named<'py> = Vec<(String, Array<'py>)>;

/// The nodes, the warnings, and each layer's name and similarity matrix.
#[pyfunction]
pub(crate) fn similarities<'py>(
    py: Python<'py>,
    layers: Vec<Layer<'py>>,
    flags: Vec<String>,
) -> PyResult<(Vec<String>, Vec<String>, Named<'py>)> {
    let (matrices, input) = with_input(py, layers, &flags, |input, pipeline, _, progress| {
        Ok((pipeline.layer_matrices(&input.multiplex, progress)?, input))
    })?;
    let named = input
        .multiplex
        .layers()
        .iter()
        .zip(matrices)
        .map(|(layer, matrix)| (layer.name().into(), to_numpy(py, matrix.transpose())));
    Ok((input.multiplex.nodes().to_vec(), input.warnings.clone(), named.collect()))
}
