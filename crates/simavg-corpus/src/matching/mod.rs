//! Who is who, and what is what: the candidates, the evidence and the conflicts of each field.

pub(crate) mod cited_authors;
pub(crate) mod countries;
pub(crate) mod institutions;
pub(crate) mod journals;
pub(crate) mod keywords;
mod names;
pub(crate) mod people;
mod record_fields;
pub(crate) mod records;
mod same_record;
mod same_work;
mod titles;
pub(crate) mod words;
pub(crate) mod works;
