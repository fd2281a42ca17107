//! The figure and the page of one run.

use simavg::Aggregate;

use crate::figure::Figure;
use crate::figure::map::Scene;
use crate::text::render;
use crate::{Report, page};

impl Report<'_> {
    /// The network as a figure for a paper, with a legend of its communities.
    pub fn svg(&self) -> String {
        render(&Figure::new(self))
    }

    /// The label of each node in that figure. One that is not drawn has its short label, or else its own.
    pub fn figure_labels(&self) -> Vec<String> {
        Scene::new(self).labels
    }

    /// The result as one page that needs no network.
    pub fn html(&self) -> String {
        page::html(self)
    }
}

/// The [figure](Report::svg) of a result.
pub fn network_svg(result: &Aggregate) -> String {
    Report::new(result).svg()
}

/// The [page](Report::html) of a result. `notes` are shown before the run's own.
pub fn report_html(result: &Aggregate, notes: &[String]) -> String {
    Report::new(result).with_notes(notes).html()
}

/// As [`report_html`], with a [spelling](Report::with_spelling).
pub fn report_html_spelled(result: &Aggregate, notes: &[String], spell: &dyn Fn(&str) -> String) -> String {
    Report::new(result).with_notes(notes).with_spelling(spell).html()
}
