//! The job's errors as Python's exceptions.

use pyo3::prelude::*;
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
    match (&error, error.code()) {
        (Error::Read(cause), "missing-file") => {
            MissingFileError::new_err((message, cause.file().map(String::from)))
        }
        (Error::Read(_), _) => ReadError::new_err(message),
        (_, "not-written") => WriteError::new_err(message),
        (_, "too-large") => TooLargeError::new_err(message),
        (_, "singular-matrix") => SingularError::new_err(message),
        (_, "indefinite-matrix") => IndefiniteError::new_err(message),
        _ => InputError::new_err(message),
    }
}
