//! The merges as a table that the user can edit and give back.

use std::collections::HashSet;

use simavg_io::write::Sheet;

use crate::Input;

struct Row<'a> {
    kind: &'a str,
    name: &'a str,
    joins: &'a str,
    is_made: bool,
    evidence: &'a str,
    links: Option<usize>,
}

/// The rows of a table that was given back stay in it, so that no correction is lost by writing it again.
pub(crate) fn sheet(input: &Input) -> Sheet {
    let mut rows = Vec::new();
    for (place, ((name, label), kind)) in input.merges.iter().zip(&input.merge_kinds).enumerate() {
        // A result that an earlier release stored has no details.
        let detail = input.merge_details.get(place);
        rows.push(Row {
            kind,
            name,
            joins: detail.map_or(label, |detail| &detail.joins),
            is_made: true,
            evidence: detail.map_or("", |detail| &detail.evidence),
            links: detail.and_then(|detail| detail.links),
        });
    }
    let listed: HashSet<(&str, String)> =
        rows.iter().map(|row| (row.kind, row.name.to_lowercase())).collect();
    for given in &input.merge_table {
        let kind = given.field.as_str();
        if !given.is_made || !listed.contains(&(kind, given.name.to_lowercase())) {
            let (name, joins) = (&given.name, &given.joins);
            rows.push(Row { kind, name, joins, is_made: given.is_made, evidence: "", links: None });
        }
    }
    Sheet::new("merges")
        .with_texts("kind", rows.iter().map(|row| row.kind))
        .with_texts("label", rows.iter().map(|row| row.name))
        .with_texts("replace by", rows.iter().map(|row| row.joins))
        .with_texts("merge", rows.iter().map(|row| if row.is_made { "yes" } else { "no" }))
        .with_texts("evidence", rows.iter().map(|row| row.evidence))
        .with_texts(
            "links",
            rows.iter().map(|row| row.links.map(|links| links.to_string()).unwrap_or_default()),
        )
}
