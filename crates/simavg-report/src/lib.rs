#![doc = include_str!("../README.md")]

mod colours;
mod comparison;
mod evolution;
mod figure;
mod heat_map;
mod methods;
mod names;
mod outputs;
mod overlay;
mod overview;
mod page;
mod report;
mod scatter;
mod script_data;
mod text;
mod typical;

pub use colours::following_colours;
pub use comparison::{ComparisonReport, comparison_html, comparison_html_spelled, comparison_svg};
pub use evolution::{Flow, Period, Timeline};
pub use names::community_names;
pub use outputs::{network_svg, report_html, report_html_spelled};
pub use report::Report;
pub use text::communities_in_words;
