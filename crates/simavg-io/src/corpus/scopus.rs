//! Scopus records.

use super::authors::Author;
use super::record::{Fields, Record, Reference, values};
use crate::text::plain;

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
        journal_ids: fields.issns(&["ISSN"]),
        authors: authors(&fields.first(&["Authors", "Author Names"]), &fields.first(&["Author(s) ID"])),
        references: references(&fields.first(&["References"])),
        keywords: fields.keywords(&["Author Keywords"], &["Index Keywords", "Indexed Keywords"]),
    }
}

/// The form of names changes between exports, so an author is known by id where there is one.
fn authors(names: &str, ids: &str) -> Vec<Author> {
    let ids: Vec<String> = values(ids, ";").collect();
    let names: Vec<String> = if names.contains(';') || ids.len() == 1 || !names.contains("., ") {
        values(names, ";").collect()
    } else {
        values(&names.replace("., ", ".;"), ";").collect()
    };
    super::other::authors(&names, &ids)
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
pub(super) fn references(cell: &str) -> Vec<Reference> {
    let (mut references, mut pending) = (Vec::new(), String::new());
    for piece in values(cell, "; ") {
        pending += &piece;
        if year_at(&piece).is_none() && is_author(&piece) {
            pending += ", ";
            continue;
        }
        let whole = std::mem::take(&mut pending);
        // Scopus writes `undefined` where it has lost a part.
        let whole = whole.replace("undefined, ", "");
        // What is left of a reference without a year and with few words would link strangers.
        if year_at(&whole).map_or(whole.split_whitespace().count() > 5, |at| {
            !plain(&whole[..at]).is_empty() || at + 8 < whole.len()
        }) {
            let (journal, is_doubtful) = journal(&whole);
            references.push(Reference { is_doubtful, ..Reference::new(plain(&whole), &journal) });
        }
    }
    references
}

const MONTHS: [&str; 16] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
    "spring",
    "summer",
    "autumn",
    "winter",
];

/// A volume, an issue or pages: `12`, `C`, `Part A`, `May-June` or `pp. 1-9`.
fn is_locator(part: &str) -> bool {
    let plain = plain(part);
    let words: Vec<&str> = plain.split_whitespace().collect();
    let is_month = |word: &&str| word.len() >= 3 && MONTHS.iter().any(|month| month.starts_with(word));
    matches!(
        words[..],
        [] | ["pp" | "p", _, ..]
            | ["part" | "pt" | "suppl" | "supplement" | "special"]
            | ["part" | "pt" | "suppl" | "supplement", _]
            | ["special", "issue"]
    ) || plain.chars().count() == 1
        || words.iter().all(is_month)
        || (part.contains(|c: char| c.is_ascii_digit()) && part.split_whitespace().count() <= 2)
}

/// New exports end `Source, 12, pp. 1-9, (2020)`; old ones have `Title (2020) Source, 12 (3)`.
/// Without a volume or pages, the last part of a new one may be a title: that is the doubt.
fn journal(reference: &str) -> (String, bool) {
    let Some(at) = year_at(reference) else { return (String::new(), true) };
    let after = reference[at + 6..].trim_start_matches([' ', '.']);
    if !after.is_empty() {
        return (after.split(',').next().unwrap_or_default().into(), false);
    }
    let parts: Vec<&str> =
        reference[..at].split(',').map(str::trim).filter(|part| !part.is_empty()).collect();
    let named = &parts[..parts.iter().rposition(|part| !is_locator(part)).map_or(0, |last| last + 1)];
    let name = match named {
        [.., last] if ends_list_of_authors(last) => String::new(),
        // The name has a comma of its own.
        [_, .., before, last] if last.starts_with("and ") || last.starts_with("& ") => {
            format!("{before} {last}")
        }
        [_, .., last] => (*last).into(),
        _ => String::new(),
    };
    (name, named.len() == parts.len())
}

/// `Porter D.G.` or `Et al.`, which stand last where a reference names no source.
fn ends_list_of_authors(part: &str) -> bool {
    let (surname, initials) = part.rsplit_once(' ').unwrap_or_default();
    let are_initials = initials.ends_with('.') && initials.split(['.', '-']).all(|s| s.chars().count() <= 1);
    (are_initials && !surname.is_empty() && !surname.contains('.')) || plain(part) == "et al"
}
