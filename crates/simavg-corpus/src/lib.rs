#![doc = include_str!("../README.md")]

mod attributes;
mod author;
mod corpus;
mod corrections;
mod description;
mod doubts;
mod error;
mod fields;
mod grouping;
mod index;
mod links;
mod matching;
mod merges;
mod notes;
mod options;
mod papers;
mod record;
mod reference;
mod spellings;
mod terms;
mod text;
mod things;
mod threshold;
mod totals;

pub use author::Author;
pub use corpus::Corpus;
pub use description::Description;
pub use error::CorpusError;
pub use merges::{Aliases, Merge};
pub use options::{Field, MergeRow, Options, Years};
pub use record::Record;
pub use reference::{Citation, Reference};
pub use terms::TypicalTerm;
pub use text::{doi_in, title_case};
pub use threshold::AUTO_MIN_PAPERS;
pub use totals::{Papers, Totals};
