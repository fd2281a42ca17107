//! Bibliographic exports: the formats here, and in `databases` what each database's fields mean.

pub(crate) mod bibtex;
mod databases;
pub(crate) mod json;
mod latex;
pub(crate) mod pubmed_xml;
mod python_literal;
pub(crate) mod tabular;
pub(crate) mod tagged;
pub(crate) mod wos_text;
