//! Scopus records.

use super::record::{Fields, Record, Reference, values};
use crate::cell::plain;

pub(crate) fn is_header(has: &dyn Fn(&str) -> bool) -> bool {
    let has_title = has("Title") || has("Titles");
    ((has("EID") || has("Author(s) ID")) && (has_title || has("Source title")))
        || (has_title && has("Authors") && has("Source title"))
}

pub(crate) fn record(fields: Fields<'_>) -> Record {
    Record {
        id: fields.first(&["EID"]),
        doi: fields.first(&["DOI"]),
        title: fields.first(&["Title", "Titles"]),
        year: fields.first(&["Year", "Publication Year"]),
        journal: fields.first(&["Source title", "Abbreviated Source Title"]),
        authors: authors(&fields.first(&["Authors", "Author Names"]), &fields.first(&["Author(s) ID"])),
        references: references(&fields.first(&["References"])),
        keywords: fields.keywords(&["Author Keywords"], &["Index Keywords", "Indexed Keywords"]),
    }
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
        && !piece.contains("., ")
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
            references.push(Reference::new(plain(&whole), journal(&whole)));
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
    parts.next().filter(|last| parts.next().is_some() && !ends_list_of_authors(last)).unwrap_or_default()
}

/// `Porter D.G.` or `Et al.`, which stand last where a reference names no source.
fn ends_list_of_authors(part: &str) -> bool {
    let (surname, initials) = part.rsplit_once(' ').unwrap_or_default();
    let are_initials = initials.ends_with('.') && initials.split(['.', '-']).all(|s| s.chars().count() <= 1);
    (are_initials && !surname.is_empty() && !surname.contains('.')) || plain(part) == "et al"
}
