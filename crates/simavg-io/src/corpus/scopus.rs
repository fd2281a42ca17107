//! Scopus CSV. The user picks its columns, so they are found by name.

use super::{Record, Reference, plain, values};
use crate::cell::{clean, is_missing};
use crate::error::{Result, refuse};
use crate::table::Table;

pub(crate) fn read(text: &str, delimiter: Option<u8>) -> Result<Vec<Record>> {
    let table = Table::new(text, delimiter)?;
    let header = &table.sample[0].cells;
    let mut records = Vec::new();
    table.each_row(table.offset(1), |row| {
        if row.len() < header.len() || row.iter().skip(header.len()).any(|extra| !extra.trim().is_empty()) {
            refuse!(
                "this record has {} fields, but the header has {}; export it again",
                row.len(),
                header.len()
            );
        }
        let field = |names: &[&str]| {
            let column =
                names.iter().find_map(|name| header.iter().position(|cell| cell.eq_ignore_ascii_case(name)));
            column
                .map(|column| clean(&row[column]).into_owned())
                .filter(|value| !is_missing(value))
                .unwrap_or_default()
        };
        if clean(&row[0]) != header[0] {
            let keywords =
                [field(&["Author Keywords"]), field(&["Index Keywords", "Indexed Keywords"])].join(";");
            records.push(Record {
                id: field(&["EID"]),
                doi: field(&["DOI"]),
                title: field(&["Title", "Titles"]),
                year: field(&["Year", "Publication Year"]),
                journal: field(&["Source title", "Abbreviated Source Title"]),
                authors: authors(&field(&["Authors", "Author Names"]), &field(&["Author(s) ID"])),
                references: references(&field(&["References"])),
                keywords: values(&keywords, ";").map(|keyword| keyword.to_lowercase()).collect(),
            });
        }
        Ok(())
    })?;
    if records.is_empty() {
        refuse!("there is no Scopus record below the header");
    }
    Ok(records)
}

/// The form of names changes between exports, so an author is known by id where there is one.
fn authors(names: &str, ids: &str) -> Vec<(String, String)> {
    let ids: Vec<String> = values(ids, ";").collect();
    let names: Vec<String> = if names.contains(';') || ids.len() == 1 || !names.contains("., ") {
        values(names, ";").collect()
    } else {
        values(&names.replace("., ", ".;"), ";").collect()
    };
    if ids.is_empty() {
        return names.into_iter().map(|name| (plain(&name), name)).collect();
    }
    let shown = |at: usize| {
        if names.len() == ids.len() { format!("{} ({})", names[at], ids[at]) } else { ids[at].clone() }
    };
    (0..ids.len()).map(|at| (ids[at].clone(), shown(at))).collect()
}

/// The place of the last `(year)`.
fn year_at(text: &str) -> Option<usize> {
    text.as_bytes().windows(6).rposition(|window| matches!(window, [b'(', b'1' | b'2', a, b, c, b')'] if [a, b, c].iter().all(|digit| digit.is_ascii_digit())))
}

/// Whether a piece between semicolons is only an author, as in `Liu Y.` or `Liu, Yong`.
fn is_author(piece: &str) -> bool {
    piece.matches(',').count() <= 1
        && piece.split_whitespace().count() <= 5
        && !piece.contains(|c: char| c.is_ascii_digit())
}

/// "; " separates references and, in newer exports, also the authors within one.
fn references(cell: &str) -> Vec<Reference> {
    let (mut references, mut pending) = (Vec::new(), String::new());
    for piece in values(cell, "; ") {
        pending += &piece;
        if year_at(&piece).is_none() && is_author(&piece) {
            pending += ", ";
            continue;
        }
        let whole = std::mem::take(&mut pending);
        // What is left of a reference without a year and with few words would link strangers.
        if year_at(&whole).map_or(whole.split_whitespace().count() > 5, |at| {
            !plain(&whole[..at]).is_empty() || at + 8 < whole.len()
        }) {
            references.push(Reference { work: plain(&whole), journal: plain(journal(&whole)) });
        }
    }
    references
}

/// New exports end `Source, 12, pp. 1-9, (2020)`; old ones have `Title (2020) Source, 12 (3)`.
fn journal(reference: &str) -> &str {
    let Some(at) = year_at(reference) else { return "" };
    let after = reference[at + 6..].trim_start_matches([' ', '.']);
    if !after.is_empty() {
        return after.split(',').next().unwrap_or_default();
    }
    let is_locator = |part: &&str| {
        part.is_empty()
            || part.starts_with("pp.")
            || part.starts_with("p. ")
            || (part.contains(|c: char| c.is_ascii_digit()) && part.split_whitespace().count() <= 2)
    };
    let mut parts = reference[..at].rsplit(',').map(str::trim).skip_while(is_locator);
    parts.next().filter(|_| parts.next().is_some()).unwrap_or_default()
}
