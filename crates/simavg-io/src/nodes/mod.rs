//! Files about the nodes: which to use, their classes, their attributes and their other names.

pub(crate) mod attributes;
pub(crate) mod lists;
pub(crate) mod thesaurus;
