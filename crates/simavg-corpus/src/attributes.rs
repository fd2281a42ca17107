//! What the papers say about their nodes.

use std::collections::BTreeSet;

use simavg_graph::Attribute;

use crate::fields::Role;
use crate::index::Index;
use crate::papers::Paper;
use crate::{Description, Field, Totals};

/// The first column holds the labels. `nodes` gives each node's place in the index, and its papers.
pub(crate) fn of(
    index: &Index,
    nodes: &[(usize, Vec<usize>)],
    papers: &[Paper<'_>],
    description: &Description,
) -> Vec<Attribute> {
    let unit = description.unit;
    let nodes: Vec<(usize, Vec<_>)> =
        nodes.iter().map(|(node, own)| (*node, own.iter().map(|&paper| &papers[paper]).collect())).collect();
    let column = |name: &str, of: fn(&[&Paper<'_>]) -> String| {
        Attribute::new(name, nodes.iter().map(|(_, papers)| of(papers)).collect())
    };
    let mut columns =
        vec![Attribute::new("node", nodes.iter().map(|&(node, _)| index.labels[node].clone()).collect())];
    if unit == Field::Papers {
        columns.extend([
            column("title", |papers| papers[0].text(|copy| &copy.title).into()),
            column("year", |papers| papers[0].year().map(|year| year.to_string()).unwrap_or_default()),
            column("doi", |papers| papers[0].text(|copy| &copy.doi).into()),
            column("journal", |papers| papers[0].text(|copy| &copy.journal).into()),
        ]);
    } else {
        columns.extend([column("papers", |papers| papers.len().to_string()), column("mean_year", mean_year)]);
    }
    // The papers of a reference are those that cite it, and their citations are not its own.
    if unit.row().role != Role::Cited {
        columns.push(column("citations", citations));
    }
    if description.databases.len() > 1 {
        columns.push(column("database", databases));
    }
    let short = nodes.iter().map(|&(node, _)| index.short_labels.get(node).cloned().unwrap_or_default());
    columns.push(Attribute::new("short_label", short.collect()));
    columns
}

fn totals(papers: &[&Paper<'_>]) -> Totals {
    Totals::of(papers.iter().map(|paper| (paper.year(), paper.citations())))
}

fn mean_year(papers: &[&Paper<'_>]) -> String {
    totals(papers).mean_year.map(|year| format!("{year:.1}")).unwrap_or_default()
}

fn citations(papers: &[&Paper<'_>]) -> String {
    totals(papers).citations.map(|total| total.to_string()).unwrap_or_default()
}

fn databases(papers: &[&Paper<'_>]) -> String {
    let names: BTreeSet<&str> =
        papers.iter().flat_map(|paper| &paper.copies).map(|copy| copy.database.as_str()).collect();
    Vec::from_iter(names).join(" + ")
}
