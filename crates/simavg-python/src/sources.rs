//! Files, tables and graphs as the job's sources.

use std::path::PathBuf;

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use simavg_job::io::{Column, ColumnType, Links};

use crate::matrices::{Given, copy};

/// A column's name and either its labels with a code for each row, or its numbers.
#[derive(FromPyObject)]
enum GivenColumn<'py> {
    Coded(String, Vec<String>, PyReadonlyArray1<'py, i64>),
    Numbers(String, PyReadonlyArray1<'py, f64>),
}

/// A negative place is out of range, as a missing code must be. Only a contiguous array is taken, since one
/// that steps by a part of an entry, as a view of packed records does, would be misread.
fn places<'a>(array: &'a PyReadonlyArray1<'_, i64>) -> PyResult<impl Iterator<Item = usize> + 'a> {
    Ok(array.as_slice()?.iter().map(|&place| usize::try_from(place).unwrap_or(usize::MAX)))
}

fn column(given: GivenColumn<'_>) -> PyResult<Column> {
    Ok(match given {
        GivenColumn::Coded(name, labels, codes) => Column::coded(&name, labels, places(&codes)?.collect()),
        GivenColumn::Numbers(name, values) => Column::numbers(&name, values.as_slice()?.into()),
    })
}

/// A column's cells, its type if it has one, and whether it is a level of the index.
type DeclaredColumn<'py> = (GivenColumn<'py>, Option<String>, bool);

fn declared((cells, kind, is_level): DeclaredColumn<'_>) -> PyResult<Column> {
    let cells = column(cells)?;
    let typed = match kind.as_deref() {
        None => cells,
        Some("text") => cells.of_type(ColumnType::Text),
        Some("whole") => cells.of_type(ColumnType::Whole),
        Some("real") => cells.of_type(ColumnType::Real),
        Some(_) => cells.of_type(ColumnType::Other),
    };
    Ok(if is_level { typed.in_index() } else { typed })
}

/// One source of layers. It is used up by reading.
#[pyclass(module = "simavg._native")]
pub(crate) struct Source(pub(crate) Option<simavg_job::Source>);

#[pymethods]
impl Source {
    /// `PATH` or `NAME=PATH`.
    #[staticmethod]
    fn file(argument: PathBuf) -> Self {
        Self(Some(simavg_job::Source::argument(argument)))
    }

    #[staticmethod]
    fn table(
        name: &str,
        index: Option<DeclaredColumn<'_>>,
        columns: Vec<DeclaredColumn<'_>>,
    ) -> PyResult<Self> {
        let columns = columns.into_iter().map(declared).collect::<PyResult<_>>()?;
        Ok(Self(Some(match index {
            Some(index) => simavg_job::Source::indexed_table(name, declared(index)?, columns),
            None => simavg_job::Source::table(name, columns),
        })))
    }

    #[staticmethod]
    fn array(matrix: Given<'_>) -> PyResult<Self> {
        Ok(Self(Some(simavg_job::Source::array(copy(matrix)?))))
    }

    #[staticmethod]
    fn links(
        name: &str,
        labels: (Vec<String>, Option<Vec<String>>),
        links: (PyReadonlyArray1<'_, i64>, PyReadonlyArray1<'_, i64>, PyReadonlyArray1<'_, f64>),
        directed: bool,
        layers: Option<GivenColumn<'_>>,
        item_types: Vec<String>,
    ) -> PyResult<Self> {
        let mut given = Links::default();
        (given.nodes, given.items) = labels;
        let ends = places(&links.0)?.zip(places(&links.1)?);
        given.links =
            ends.zip(links.2.as_slice()?).map(|((node, item), &weight)| (node, item, weight)).collect();
        given.directed = directed;
        given.item_types = item_types;
        given.layers = layers.map(column).transpose()?;
        Ok(Self(Some(simavg_job::Source::links(name, given))))
    }

    fn of_measurements(&mut self) {
        self.0 = self.0.take().map(simavg_job::Source::of_measurements);
    }

    fn without_labels(&mut self) {
        self.0 = self.0.take().map(simavg_job::Source::without_labels);
    }

    fn rename(&mut self, name: String) {
        self.0 = self.0.take().map(|source| source.named(name));
    }
}
