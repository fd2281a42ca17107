#![doc = include_str!("../README.md")]

mod build;
mod checker;
mod error;
mod evidence;
mod expression;
mod factor;
pub mod laws;
mod scale;
mod search;
pub mod strategies;

pub use build::{examine_layer, examine_mean, examine_rv};
pub use checker::{check_certificate, check_witness, check_work};
pub use error::CheckError;
pub use evidence::{Certificate, Verdict, Witness};
pub use expression::Expression;
pub use search::{default_bound, examine};
