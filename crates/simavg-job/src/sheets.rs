//! The communities, their typical items, the memberships and the overview of a corpus as tables.

use simavg::TypicalItem;
use simavg::graph::Attribute;
use simavg_io::write::Sheet;
use simavg_io::{Field, Leader, Overview, Totals};

use crate::Outcome;

impl Outcome {
    /// The [overviews](Self::overviews) as one table, with the columns `community`, `table`, `name`, `papers` and `citations`. The
    /// community counts from 1, and is empty for all papers.
    pub fn overview_columns(&self) -> Vec<Attribute> {
        long_table(&self.overviews())
    }

    /// The columns of `communities.csv` after `community`, `name` and `nodes`, each where it is known: `papers`, `citations`,
    /// `mean_year`, `stability` and `leading_members`.
    pub fn community_columns(&self) -> Vec<Attribute> {
        let mut members = vec![Vec::new(); self.partition.count()];
        for (&community, label) in self.partition.labels().iter().zip(self.nodes()) {
            members[community].push(label.as_str());
        }
        let totals: Vec<Totals> = members.into_iter().map(|own| self.input.papers.totals(own)).collect();
        let of_totals = |text: fn(&Totals) -> Option<String>| {
            totals.iter().map(|own| text(own).unwrap_or_default()).collect()
        };
        let leaders = |own: &Vec<usize>| {
            own.iter().filter_map(|&node| self.nodes().get(node).cloned()).collect::<Vec<_>>().join("; ")
        };
        let columns: [(&str, Vec<String>); 5] = [
            ("papers", of_totals(|own| if own.papers > 0 { Some(own.papers.to_string()) } else { None })),
            ("citations", of_totals(|own| Some(own.citations?.to_string()))),
            ("mean_year", of_totals(|own| Some(format!("{:.1}", own.mean_year?)))),
            (
                "stability",
                self.summary.community_stability.iter().flatten().map(|value| format!("{value:?}")).collect(),
            ),
            ("leading_members", self.leaders.iter().map(leaders).collect()),
        ];
        let known = columns.into_iter().filter(|(_, values)| values.iter().any(|text| !text.is_empty()));
        known.map(|(name, values)| Attribute::new(name, values)).collect()
    }
}

pub(crate) fn communities(outcome: &Outcome) -> Sheet {
    let summary = outcome.summary();
    let mut sheet = Sheet::new("communities")
        .with_counts("community", 1..=summary.communities)
        .with_texts("name", &summary.community_names)
        .with_counts("nodes", summary.community_sizes.iter().copied());
    for column in outcome.community_columns() {
        sheet = match column.name() {
            name @ "leading_members" => sheet.with_texts(name, column.values()),
            _ => sheet.with_attribute(&column),
        };
    }
    sheet
}

pub(crate) fn memberships(outcome: &Outcome) -> Sheet {
    let rows = || {
        outcome
            .memberships
            .iter()
            .flatten()
            .zip(outcome.nodes())
            .flat_map(|(own, node)| own.iter().map(move |&(community, share)| (node, community, share)))
    };
    Sheet::new("memberships")
        .with_texts("node", rows().map(|(node, _, _)| node))
        .with_counts("community", rows().map(|(_, community, _)| community + 1))
        .with_numbers("membership", rows().map(|(_, _, share)| share))
}

pub(crate) fn typical_items(outcome: &Outcome) -> Sheet {
    let items = || outcome.typical_items().iter();
    let layers = &outcome.summary().layers;
    let layer = |item: &TypicalItem| layers.get(item.layer).map_or("", |layer| &layer.name);
    Sheet::new("typical items")
        .with_counts("community", items().map(|it| it.community + 1))
        .with_texts("layer", items().map(layer))
        .with_texts("item", items().map(|it| &it.item))
        .with_counts("inside", items().map(|it| it.inside))
        .with_counts("outside", items().map(|it| it.outside))
        .with_numbers("mean_inside", items().map(|it| it.mean_inside))
        .with_numbers("mean_outside", items().map(|it| it.mean_outside))
        .with_numbers("score", items().map(|it| it.score))
}

/// The years and each ranking of all papers, and then one sheet with the same for each community.
pub(crate) fn overviews(outcome: &Outcome) -> Vec<Sheet> {
    let overviews = outcome.overviews();
    let Some((all, of_communities)) = overviews.split_first() else { return Vec::new() };
    let years = Sheet::new("years").with_counts("year", all.years.keys().map(|&year| year.into()));
    let mut sheets = vec![years.with_counts("papers", all.years.values().copied())];
    for ranking in &all.rankings {
        let mut sheet = Sheet::new(table_name(ranking.field))
            .with_texts("name", ranking.leaders.iter().map(|it| &it.label));
        if ranking.field != Field::Papers {
            sheet = sheet.with_counts("papers", ranking.leaders.iter().map(|it| it.papers));
        }
        if ranking.leaders.iter().any(|it| it.citations.is_some()) {
            sheet = sheet.with_attribute(&citations(ranking.leaders.iter().map(|it| it.citations)));
        }
        sheets.push(sheet);
    }
    let mut by_community = Sheet::new("by community");
    for column in long_table(of_communities) {
        by_community = match column.name() {
            name @ ("table" | "name") => by_community.with_texts(name, column.values()),
            _ => by_community.with_attribute(&column),
        };
    }
    sheets.push(by_community);
    sheets
}

fn table_name(field: Field) -> &'static str {
    match field {
        Field::References => "cited works",
        Field::AuthorKeywords => "author keywords",
        _ => field.as_str(),
    }
}

fn citations(counts: impl Iterator<Item = Option<u64>>) -> Attribute {
    Attribute::new(
        "citations",
        counts.map(|count| count.map(|it| it.to_string()).unwrap_or_default()).collect(),
    )
}

fn long_table(overviews: &[Overview]) -> Vec<Attribute> {
    let mut columns: [Vec<String>; 4] = Default::default();
    let mut cited = Vec::new();
    for overview in overviews {
        let community = overview.community.map(|it| (it + 1).to_string()).unwrap_or_default();
        let mut add = |table: &str, name: String, papers: usize, citations: Option<u64>| {
            for (column, cell) in
                columns.iter_mut().zip([community.clone(), table.into(), name, papers.to_string()])
            {
                column.push(cell);
            }
            cited.push(citations);
        };
        for (year, &papers) in &overview.years {
            add("years", year.to_string(), papers, None);
        }
        for ranking in &overview.rankings {
            for Leader { label, papers, citations, .. } in &ranking.leaders {
                add(table_name(ranking.field), label.clone(), *papers, *citations);
            }
        }
    }
    let named = ["community", "table", "name", "papers"].into_iter().zip(columns);
    named.map(|(name, cells)| Attribute::new(name, cells)).chain([citations(cited.into_iter())]).collect()
}

/// Which node each record of an export became. It has no rows unless the nodes are papers.
pub(crate) fn records(outcome: &Outcome) -> Sheet {
    let nodes = outcome.input.papers.nodes_of_records(outcome.nodes());
    let mut origins = Vec::new();
    for (source, contents) in (1..).zip(&outcome.input.contents) {
        origins.extend((1..=contents.records.values().sum()).map(|record: usize| (source, record)));
    }
    origins.truncate(nodes.len());
    let of_node = |text: &dyn Fn(usize) -> String| -> Vec<String> {
        nodes.iter().map(|node| node.map(text).unwrap_or_default()).collect()
    };
    Sheet::new("records")
        .with_counts("source", origins.iter().map(|&(source, _)| source))
        .with_counts("record", origins.iter().map(|&(_, record)| record))
        .with_texts("node", of_node(&|node| outcome.nodes()[node].clone()))
        .with_texts("community", of_node(&|node| (outcome.partition.labels()[node] + 1).to_string()))
}
