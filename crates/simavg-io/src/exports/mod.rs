//! The databases' bibliographic exports.

pub(crate) mod bibtex;
pub(crate) mod json;
pub(crate) mod tabular;
pub(crate) mod tagged;
pub(crate) mod wos_format;
