//! From each database's fields to a record.

mod addresses;
pub(super) mod catalogues;
pub(super) mod fields;
pub(super) mod openalex;
pub(super) mod pubmed;
pub(super) mod reference_managers;
pub(super) mod scopus;
mod scopus_references;
mod subjects;
pub(super) mod wos;
mod wos_references;
