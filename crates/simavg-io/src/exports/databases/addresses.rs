//! The lists of addresses in each database's records.

use simavg_corpus::Address;

use super::fields::values;

/// What stands between an author and the address for letters.
const FOR_LETTERS: [&str; 2] = ["(corresponding author)", "(reprint author)"];

fn decoded(cell: &str) -> String {
    html_escape::decode_html_entities(cell).replace('\n', ";")
}

/// Addresses in free text, with semicolons or line breaks between.
pub(super) fn written(cell: &str) -> Vec<Address> {
    values(&decoded(cell), ";").map(|text| Address::written(&text)).collect()
}

/// The unified names of institutions, with semicolons between.
pub(super) fn unified(cell: &str) -> Vec<Address> {
    values(&decoded(cell), ";").map(|name| Address::of_institution(&name, "")).collect()
}

/// Web of Science's field `C1` or `RP`, whose addresses may follow their authors. `read` takes each without those.
pub(super) fn of_wos(cell: &str, read: fn(&str) -> Address) -> Vec<Address> {
    let mut text = String::new();
    for (place, piece) in decoded(cell).split('[').enumerate() {
        let starts_address = text.trim_end().chars().next_back().is_none_or(|last| matches!(last, ';' | '.'));
        match piece.split_once(']') {
            Some((_, address)) if place > 0 && starts_address => text.extend([";", address]),
            _ => text += piece,
        }
    }
    let has_authors = after_authors(&text).is_some();
    let address =
        |piece: String| if has_authors { after_authors(&piece).map(read) } else { Some(read(&piece)) };
    values(&text, ";").filter_map(address).collect()
}

fn after_authors(text: &str) -> Option<&str> {
    let lower = text.to_ascii_lowercase();
    FOR_LETTERS.iter().find_map(|mark| Some(&text[lower.rfind(mark)? + mark.len()..]))
}

/// The same in BibTeX, where each address has a line, and its authors have no brackets. These are the record's authors.
pub(super) fn of_wos_bibtex(cell: &str, authors: &[String]) -> Vec<Address> {
    let without_authors = |line: &str| {
        if let Some(address) = after_authors(line) {
            return address.to_owned();
        }
        let last = line.rsplit("; ").next().unwrap_or(line);
        let after_name = |name: &String| last.strip_prefix(name.as_str())?.strip_prefix(", ");
        let has_surname = |name: &String| name.split(',').next() == last.split(',').next();
        match authors.iter().filter_map(after_name).min_by_key(|rest| rest.len()) {
            Some(address) => address.into(),
            // The name is spelled otherwise than among the authors.
            None if last.len() < line.len() || authors.iter().any(has_surname) => {
                last.splitn(3, ", ").last().unwrap_or(last).into()
            }
            None => line.into(),
        }
    };
    let lines = cell.split(".\n").map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
    let addresses = lines.filter(|line| !line.is_empty()).map(|line| without_authors(&line));
    addresses.map(|address| Address::with_institution_first(address.trim_start_matches("Jr., "))).collect()
}

/// `Orlo, Ana (Institution; Institution); Quill, B (Institution)`, whose institutions may hold brackets too.
pub(super) fn of_dimensions(cell: &str) -> Vec<Address> {
    let mut institutions = String::new();
    let mut depth = 0usize;
    for sign in cell.chars() {
        depth = depth.saturating_sub(usize::from(sign == ')'));
        institutions.push(if depth > 0 { sign } else { ';' });
        depth += usize::from(sign == '(');
    }
    written(&institutions)
}
