//! What a page shows as typical of a community.

use simavg::TypicalItem;
use simavg_corpus::TypicalTerm;

use crate::Report;
use crate::names::{NAMING_FIELDS, is_feature, is_of_corpus, item_name, terms_of, typical_of};
use crate::text::{label, number};

const TERMS_SHOWN: usize = 10;

/// The typical things of one layer or field, the best first.
pub(crate) struct Group {
    pub(crate) heading: String,
    /// What the two figures of each row are.
    pub(crate) columns: [&'static str; 2],
    pub(crate) rows: Vec<[String; 3]>,
    /// The score of the first row. Keywords and words name the communities, and come before all else.
    pub(crate) merit: f64,
}

fn percent(share: f64) -> String {
    format!("{:.0}%", 100.0 * share)
}

/// The terms of a corpus are counted in papers, and stand in for the items of its layers, which are counted in nodes.
pub(crate) fn groups(report: &Report<'_>, community: usize) -> Vec<Group> {
    let result = report.result;
    let mut groups = Vec::new();
    let terms = terms_of(report.terms.unwrap_or_default(), community);
    let of_term = |it: &TypicalTerm| [label(&it.term), percent(it.share_inside), percent(it.share_overall)];
    for terms in terms.chunk_by(|a, b| a.field == b.field) {
        let TypicalTerm { field, share_inside, share_overall, .. } = terms[0];
        let is_naming = NAMING_FIELDS[0].contains(&field);
        groups.push(Group {
            heading: field.as_str().into(),
            columns: ["its papers", "all papers"],
            rows: terms.iter().take(TERMS_SHOWN).map(of_term).collect(),
            merit: if is_naming { f64::INFINITY } else { share_inside * (share_inside / share_overall).ln() },
        });
    }
    let of_item = |item: &TypicalItem| {
        let show = if is_feature(result, item) { number } else { percent };
        [label(&item_name(result, item)), show(item.mean_inside), show(item.mean_outside)]
    };
    for items in typical_of(result, community).chunk_by(|a, b| a.layer == b.layer) {
        let layer = &result.layers()[items[0].layer];
        if report.terms.is_none_or(|terms| !is_of_corpus(layer, terms)) {
            groups.push(Group {
                heading: label(&layer.name),
                columns: ["inside", "outside"],
                rows: items.iter().map(of_item).collect(),
                merit: items[0].score,
            });
        }
    }
    groups
}
