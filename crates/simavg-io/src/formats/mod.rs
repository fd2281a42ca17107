//! One reader for each format of the field.

pub(crate) mod edges;
pub(crate) mod matrix_market;
pub(crate) mod mpx;
pub(crate) mod npy;
pub(crate) mod pajek;
pub(crate) mod ucinet;
pub(crate) mod xlsx;
pub(crate) mod xml;

use crate::cell::whole_number;
use crate::error::{Result, refuse};

/// The place from 0 of something that a file numbers from 1 to `count`.
fn index(word: &str, count: usize) -> Result<usize> {
    match whole_number(word)? {
        number @ 1.. if number <= count => Ok(number - 1),
        number => {
            refuse!("the number {number} is outside the range from 1 to {count} that the header declares")
        }
    }
}

pub(crate) fn numbered(count: usize) -> Vec<String> {
    (1..=count).map(|number| number.to_string()).collect()
}
