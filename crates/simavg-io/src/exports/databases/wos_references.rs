//! Web of Science's references: `author, year, source, Vvolume, Ppage, DOI x`.

use std::borrow::Cow;

use simavg_corpus::{Citation, Reference, doi_in};

use super::fields::{decoded, reference_by_id};
use crate::text::{ends_with_ignoring_case, is_missing};

/// The references of a cell. Semicolons separate them, but some DOIs hold one, as those that end in `CO;2` do.
pub(super) fn split(cell: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    let mut start = 0;
    for (end, _) in cell.match_indices(';') {
        if !is_inside_doi(&cell[start..end], &cell[end + 1..]) {
            pieces.push(cell[start..end].trim());
            start = end + 1;
        }
    }
    pieces.push(cell[start..].trim());
    pieces
}

/// Of a semicolon, by the text of its reference before it and all text after it.
fn is_inside_doi(before: &str, after: &str) -> bool {
    const LONGEST_DOI: usize = 300;
    let before = &before[before.ceil_char_boundary(before.len().saturating_sub(LONGEST_DOI))..];
    let ends_with = |end: &str| ends_with_ignoring_case(before, end);
    let digits = after.trim_start().bytes().take_while(u8::is_ascii_digit).count();
    // A reference without an author starts with its year.
    let goes_on = (1..4).contains(&digits) && (!after.starts_with(' ') || ends_with(".CO"));
    let ends_entity = ["&lt", "&gt", "&amp"].into_iter().any(ends_with);
    (goes_on || ends_entity) && before.rsplit(' ').next().and_then(doi_in).is_some()
}

pub(super) fn parse(text: &str) -> Option<Reference> {
    const USUAL_PARTS: usize = 6;
    // bibliometrix writes OpenAlex's references in the same column.
    if text.strip_prefix('W').is_some_and(|number| number.parse::<u64>().is_ok()) {
        return reference_by_id("openalex", text);
    }
    let (described, dois) = split_at_dois(text);
    let dois = decoded(dois);
    let dois = if dois.contains(' ') {
        dois.replace("; ", ";").split(", ").filter_map(doi_in).collect::<Vec<_>>().join(" ").into()
    } else {
        Cow::Borrowed(doi_in(&dois).unwrap_or_default())
    };
    let latin = in_latin_letters(described);
    let mut parts = Vec::with_capacity(USUAL_PARTS);
    parts.extend(latin.split([',']).map(str::trim_ascii));
    let year =
        parts.iter().position(|part| part.len() == 4 && part.bytes().all(|byte| byte.is_ascii_digit()));
    let given = |place: usize| parts.get(place).copied().filter(|part| !is_missing(part)).unwrap_or_default();
    let source = year.map_or(1, |year| year + 1);

    let mut cited = Citation::default();
    cited.doi = &dois;
    cited.author = if year == Some(0) { "" } else { given(0).trim_start_matches('*') };
    cited.year = year.map_or("", given);
    cited.source = given(source);
    for part in parts.iter().skip(source + 1) {
        let number = |marks: &[&str]| {
            let rest = marks.iter().find_map(|mark| part.strip_prefix(mark));
            rest.filter(|rest| rest.contains(|c: char| c.is_ascii_digit()))
        };
        let is_edition =
            |volume: &&str| ["st", "nd", "rd", "th"].iter().any(|end| ends_with_ignoring_case(volume, end));
        cited.volume = number(&["V"]).filter(|volume| !is_edition(volume)).unwrap_or(cited.volume);
        cited.page = number(&["P", "p", "ARTN ", "UNSP "]).unwrap_or(cited.page);
    }
    let is_located = !cited.source.is_empty() && [cited.volume, cited.page] != ["", ""];
    if !is_located && dois.is_empty() && parts.iter().any(|part| is_missing(part)) {
        return None;
    }
    if cited.source.is_empty() && dois.is_empty() {
        cited.text = described;
    }
    Some(cited.into())
}

/// A search for each comma is faster than one for the whole mark.
fn split_at_dois(text: &str) -> (&str, &str) {
    const MARK: &str = ", DOI ";
    let mut commas = text.bytes().enumerate().filter(|&(_, byte)| byte == b',');
    match commas.find(|&(at, _)| text[at..].starts_with(MARK)) {
        Some((at, _)) => (&text[..at], &text[at + MARK.len()..]),
        None => (text, ""),
    }
}

/// A name in two scripts stands in brackets, as `[欧洛 Orlo Ana]` or `[苔藓学报, Acta Muscorum]`. Other references
/// have its Latin form alone.
fn in_latin_letters(text: &str) -> Cow<'_, str> {
    if !text.contains('[') {
        return text.into();
    }
    let is_latin = |word: &&str| {
        word.chars().all(|c| !c.is_alphabetic() || c < '\u{250}' || ('\u{1e00}'..'\u{1f00}').contains(&c))
    };
    let mut latin = String::new();
    let mut rest = text;
    while let Some((before, opened)) = rest.split_once('[')
        && let Some((names, after)) = opened.split_once(']')
    {
        latin += before;
        let is_whole_part =
            (before.is_empty() || before.ends_with(", ")) && (after.is_empty() || after.starts_with(','));
        let bracketed = &rest[before.len()..rest.len() - after.len()];
        if is_whole_part && !is_missing(bracketed) {
            let forms =
                names.split(',').map(|form| form.split_whitespace().filter(is_latin).collect::<Vec<_>>());
            let mut forms = forms.filter(|words| words.iter().any(|word| word.contains(char::is_alphabetic)));
            latin += &forms.next_back().map_or_else(|| names.replace(',', ""), |words| words.join(" "));
        } else {
            latin += bracketed;
        }
        rest = after;
    }
    (latin + rest).into()
}
