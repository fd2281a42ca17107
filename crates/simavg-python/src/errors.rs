//! The job's errors as Python's exceptions.

use pyo3::prelude::*;
use simavg::metric::MetricError;
use simavg_job::io::ReadErrorKind;
use simavg_job::{Error, respell};

use crate::spelling::as_keyword;

pyo3::import_exception!(simavg._errors, InputError);
pyo3::import_exception!(simavg._errors, ReadError);
pyo3::import_exception!(simavg._errors, MissingFileError);
pyo3::import_exception!(simavg._errors, WriteError);
pyo3::import_exception!(simavg._errors, SingularError);
pyo3::import_exception!(simavg._errors, IndefiniteError);
pyo3::import_exception!(simavg._errors, TooLargeError);

pub(crate) fn input_error(cause: impl ToString) -> PyErr {
    InputError::new_err(cause.to_string())
}

pub(crate) fn exception(error: Error) -> PyErr {
    let message = respell(&error.to_string(), as_keyword);
    match error {
        Error::Read(cause) if cause.kind() == ReadErrorKind::NotFound => {
            MissingFileError::new_err((message, cause.file().map(String::from)))
        }
        Error::Read(_) => ReadError::new_err(message),
        Error::Write(_) => WriteError::new_err(message),
        Error::Run(simavg::Error::TooLarge { .. }) => TooLargeError::new_err(message),
        Error::Run(simavg::Error::Layer { cause, .. } | simavg::Error::Metric(cause)) => match cause {
            MetricError::Singular { .. } => SingularError::new_err(message),
            MetricError::Indefinite { .. } => IndefiniteError::new_err(message),
            _ => InputError::new_err(message),
        },
        _ => InputError::new_err(message),
    }
}
