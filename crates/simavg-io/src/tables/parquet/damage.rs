//! What a damaged file is refused with.

use crate::ReadError;
use crate::error::Result;
use crate::panics;

pub(super) fn damaged(cause: impl std::fmt::Display) -> ReadError {
    ReadError::new(format!("this Parquet file is damaged or unfinished ({cause}); write or copy it again"))
}

pub(super) fn guarded<T>(work: impl FnOnce() -> parquet::errors::Result<T>) -> Result<T> {
    panics::caught(work).ok_or_else(|| damaged("it could not be parsed"))?.map_err(damaged)
}
