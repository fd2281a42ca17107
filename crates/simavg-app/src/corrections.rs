//! What the user drops, merges or keeps apart, as the rows of a thesaurus.

use std::collections::HashMap;
use std::io::{self, Write};

use serde::{Deserialize, Serialize};
use simavg_job::io::write::Sheet;
use simavg_job::io::{Field, ReadError, ReadOptions, read_merge_table, read_thesaurus};
use simavg_job::{Inspection, Source};

/// The evidence of the merges that a thesaurus made.
const BY_THE_USER: [&str; 2] = ["the thesaurus", "the table of merges"];
/// The page lists so many merges at once.
const MOST_LISTED: usize = 200;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Correction {
    /// The field of a corpus. Without one, it is for all nodes and items.
    pub(crate) kind: Option<Field>,
    pub(crate) label: String,
    /// It is empty if the label is dropped.
    pub(crate) by: String,
    /// If not, it undoes a merge that was found.
    pub(crate) is_made: bool,
    /// The papers or links that the label had, by which a dropped one keeps its place on the page.
    #[serde(default)]
    pub(crate) size: usize,
    /// The entry that it came from.
    #[serde(skip)]
    pub(crate) file: Option<String>,
}

impl Correction {
    pub(crate) fn is_about(&self, kind: Option<Field>, label: &str) -> bool {
        self.kind == kind && self.label.to_lowercase() == label.to_lowercase()
    }
}

/// Takes the name of the entry that the source is.
pub(crate) fn read(source: &Source, file: &str) -> Result<Vec<Correction>, ReadError> {
    let options = ReadOptions::default();
    let row =
        |kind, label, by, is_made| Correction { kind, label, by, is_made, size: 0, file: Some(file.into()) };
    let plain = read_thesaurus(source, &options)?.into_iter().map(|(label, by)| row(None, label, by, true));
    let of_corpus = read_merge_table(source, &options)?;
    Ok(plain
        .chain(of_corpus.into_iter().map(|it| row(Some(it.field), it.name, it.joins, it.is_made)))
        .collect())
}

/// A thesaurus replaces each label once, so a label that has joined another must follow where the page sends that one.
pub(crate) fn write(corrections: &[Correction], out: &mut dyn Write) -> io::Result<()> {
    let made_here = corrections.iter().filter(|row| row.is_made && row.file.is_none());
    let next: HashMap<_, _> = made_here.map(|row| ((row.kind, row.label.to_lowercase()), &row.by)).collect();
    let target = |row: &Correction| {
        let mut by = &row.by;
        // The bound ends a circle.
        for _ in 0..next.len() {
            match next.get(&(row.kind, by.to_lowercase())) {
                Some(&further) if row.is_made => by = further,
                _ => break,
            }
        }
        by.clone()
    };
    let rows = || corrections.iter();
    Sheet::new("thesaurus")
        .with_texts("label", rows().map(|row| &row.label))
        .with_texts("replace by", rows().map(target))
        .with_texts("kind", rows().map(|row| row.kind.map_or("", Field::as_str)))
        .with_texts("merge", rows().map(|row| if row.is_made { "yes" } else { "no" }))
        .csv(out)
}

/// A line of the page's list of merges.
#[derive(Serialize)]
struct Listed {
    #[serde(flatten)]
    row: Correction,
    /// Why the reading made it. The user's own have none.
    evidence: Option<String>,
}

#[derive(Serialize)]
pub(crate) struct Merges {
    listed: Vec<Listed>,
    matching: usize,
}

/// The user's corrections, the latest first, and then the merges that were found, those of the nodes first.
pub(crate) fn search(corrections: &[Correction], inspection: Option<&Inspection>, query: &str) -> Merges {
    let mut found = inspection.map(found_in).unwrap_or_default();
    let unit = inspection.and_then(|it| it.heading.corpus.as_ref()).map(|corpus| corpus.unit);
    found.sort_by_key(|merge| merge.row.kind != unit);
    // An exported table of merges repeats those that are found anyway.
    let key = |row: &Correction| (row.kind, row.label.to_lowercase());
    let joins: HashMap<_, _> = found.iter().map(|merge| (key(&merge.row), merge.row.by.clone())).collect();
    let own = corrections.iter().rev().filter(|row| !row.is_made || joins.get(&key(row)) != Some(&row.by));
    let mut listed: Vec<Listed> =
        own.map(|row| Listed { row: row.clone(), evidence: None }).chain(found).collect();
    let query = query.trim().to_lowercase();
    listed.retain(|Listed { row, .. }| {
        [&row.label, &row.by].iter().any(|text| text.to_lowercase().contains(&query))
    });
    let matching = listed.len();
    listed.truncate(MOST_LISTED);
    Merges { listed, matching }
}

fn found_in(inspection: &Inspection) -> Vec<Listed> {
    let mut found = Vec::new();
    for (((name, _), kind), detail) in
        inspection.merges.iter().zip(&inspection.merge_kinds).zip(&inspection.merge_details)
    {
        if !BY_THE_USER.contains(&detail.evidence.as_str()) {
            let kind = Field::ALL.iter().copied().find(|field| field.as_str() == kind);
            let size = detail.links.unwrap_or_default();
            let row = Correction {
                kind,
                label: name.clone(),
                by: detail.joins.clone(),
                is_made: true,
                size,
                file: None,
            };
            found.push(Listed { row, evidence: Some(detail.evidence.clone()) });
        }
    }
    found
}
