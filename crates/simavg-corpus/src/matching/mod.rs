//! Who is who, and what is what, in each field.

pub(crate) mod abbreviations;
pub(crate) mod journals;
pub(crate) mod keywords;
pub(crate) mod names;
pub(crate) mod people;
pub(crate) mod same_work;
pub(crate) mod words;
pub(crate) mod works;
