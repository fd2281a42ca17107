#![doc = include_str!("../README.md")]

mod captions;
mod comparison;
mod figure;
mod heat_map;
mod labels;
mod methods;
mod names;
mod page;
mod report;
mod script_data;
mod text;

pub use comparison::{comparison_html, comparison_html_spelled, comparison_svg};
pub use names::community_names;
pub use report::{Report, network_svg, report_html, report_html_spelled};
pub use text::communities_in_words;
