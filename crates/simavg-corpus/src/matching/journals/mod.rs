//! One name for each journal, however it is spelled.

mod abbreviations;
pub(crate) mod cited;
pub(crate) mod own;
mod profile;
mod spellings;
mod volumes;
