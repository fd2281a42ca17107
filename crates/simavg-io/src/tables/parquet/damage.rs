//! What a damaged file is refused with.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::ReadError;
use crate::error::Result;

pub(super) fn damaged(cause: impl std::fmt::Display) -> ReadError {
    ReadError::new(format!("this Parquet file is damaged or unfinished ({cause}); write or copy it again"))
}

/// The library panics on some damaged files.
pub(super) fn guarded<T>(work: impl FnOnce() -> parquet::errors::Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|_| damaged("it could not be parsed"))?.map_err(damaged)
}
