#![doc = include_str!("../README.md")]

mod comparison;
mod figure;
mod heat_map;
mod labels;
mod page;
mod text;

pub use comparison::{comparison_html, comparison_html_spelled, comparison_svg};
pub use figure::network_svg;
pub use page::{report_html, report_html_spelled};
