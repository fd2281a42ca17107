//! Web of Science, as plain text or tab-delimited.

use std::collections::HashMap;

use super::authors::Author;
use super::record::{Fields, Record, Reference, values};
use crate::ReadError;
use crate::error::{Result, quoted, refuse};
use crate::text::{clean, is_missing, plain};

/// A record's fields by tag. Values are separated by "; ", as in the tab-delimited form.
type Tagged<'a> = HashMap<&'a str, String>;

/// Whether the text is as the database writes it. Its tab-delimited form is no CSV: quotes in it
/// need not pair up.
pub(crate) fn is_native(text: &str) -> bool {
    let text = text.trim_start();
    let first_line = text.lines().next().unwrap_or_default();
    (text.starts_with("FN ") && (text.contains("\nVR ") || text.contains("\nPT ")))
        || (text.starts_with("PT ") && text.lines().any(|line| line.trim_end() == "ER"))
        || (text.starts_with("PT\tAU") && is_header(&|tag| first_line.split('\t').any(|cell| cell == tag)))
}

pub(crate) fn read(text: &str) -> Result<Vec<Record>> {
    let lines = (1..)
        .zip(text.lines().map(|line| line.trim_start_matches('\u{feff}')))
        .filter(|line| !line.1.trim().is_empty());
    let records =
        if text.trim_start().starts_with("PT\t") { tab_delimited(lines) } else { plain_text(lines) }?;
    if records.is_empty() {
        refuse!("there is no Web of Science record, from PT to ER");
    }
    Ok(records)
}

fn tab_delimited<'a>(mut lines: impl Iterator<Item = (usize, &'a str)>) -> Result<Vec<Record>> {
    let header = lines.next().unwrap_or_default().1;
    let tags: Vec<&str> = header.split('\t').map(str::trim).collect();
    let parse = |(number, line): (usize, &str)| {
        if line.split('\t').skip(tags.len()).any(|extra| !extra.trim().is_empty())
            || 2 * line.split('\t').count() < tags.len()
        {
            return Err(ReadError::new(format!(
                "this record does not have the header's {} fields",
                tags.len()
            ))
            .at(number));
        }
        let cells = line.split('\t').map(|cell| cell.trim_matches('"').to_owned());
        Ok(tagged_record(&tags.iter().copied().zip(cells).collect()))
    };
    lines.filter(|line| line.1 != header).map(parse).collect()
}

fn plain_text<'a>(lines: impl Iterator<Item = (usize, &'a str)>) -> Result<Vec<Record>> {
    let (mut records, mut fields, mut tag) = (Vec::new(), Tagged::new(), "");
    for (number, line) in lines {
        let (start, value) = line.split_at_checked(2).unwrap_or((line, ""));
        let continued = line.starts_with(char::is_whitespace);
        let tagged = start.bytes().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit())
            && value.chars().next().is_none_or(char::is_whitespace);
        if !continued && !tagged {
            return Err(ReadError::new(format!(
                "expected a two-letter tag or an indented line, but found {}",
                quoted(line)
            ))
            .at(number));
        }
        tag = if continued { tag } else { start };
        match tag {
            "FN" | "VR" | "EF" => {}
            "ER" => records.extend((!continued).then(|| tagged_record(&std::mem::take(&mut fields)))),
            "PT" if !continued && fields.contains_key("PT") => {
                return Err(ReadError::new("a record starts before the last one ended with ER").at(number));
            }
            _ => {
                let field = fields.entry(tag).or_default();
                let joint = if field.is_empty() {
                    ""
                } else if ["AU", "AF", "CR"].contains(&tag) {
                    "; "
                } else {
                    " "
                };
                field.extend([joint, if continued { line } else { value }.trim()]);
            }
        }
    }
    if !fields.is_empty() {
        refuse!("the last record does not end with ER; the file may be cut short");
    }
    Ok(records)
}

fn tagged_record(fields: &Tagged<'_>) -> Record {
    record(Fields(&|tag| Some(clean(fields.get(tag)?).into_owned())))
}

/// The header has tags, or in the export for Excel, names.
pub(crate) fn is_header(has: &dyn Fn(&str) -> bool) -> bool {
    let tags = ["PT", "AU", "TI", "SO", "DE", "CR", "PY", "UT"].into_iter().filter(|tag| has(tag)).count();
    // The other tags are also codes of countries.
    (tags >= 4 && (has("TI") || has("UT")))
        || has("UT (Unique WOS ID)")
        || (has("Article Title") && has("Source Title"))
}

pub(crate) fn record(fields: Fields<'_>) -> Record {
    let cited = fields.first(&["CR", "Cited References"]);
    // Some DOIs end like `;2-X`. Tools that convert exports drop the blank between references.
    let is_tight = !cited.contains("; ") && cited.matches(';').count() > cited.matches(";2-").count();
    let separator = if is_tight { ";" } else { "; " };
    Record {
        id: fields.first(&["UT", "UT (Unique WOS ID)", "UT (Unique ID)"]),
        doi: fields.first(&["DI", "DOI"]),
        title: fields.first(&["TI", "Article Title"]),
        year: fields.first(&["PY", "Publication Year"]),
        journal: fields.first(&["SO", "J9", "Source Title"]),
        journal_ids: fields.issns(&["SN", "ISSN", "EI", "eISSN"]),
        authors: authors(
            &fields.first(&["AU", "AF", "Authors"]),
            &fields.first(&["AF", "Author Full Names"]),
        ),
        references: if fields.first(&["DB"]).eq_ignore_ascii_case("scopus") {
            // bibliometrix keeps Scopus's references as they were.
            super::scopus::references(&cited.replace("; ", ";").replace(';', "; "))
        } else {
            values(&cited, separator).filter_map(|cited| reference(&cited)).collect()
        },
        keywords: fields.keywords(&["DE", "Author Keywords"], &["ID", "Keywords Plus"]),
    }
}

/// The two lists run in parallel, if there is a list of full names.
fn authors(short: &str, full: &str) -> Vec<Author> {
    let [short, full] = [short, full].map(|names| values(names, ";").collect::<Vec<_>>());
    let full = if full.len() == short.len() { &full } else { &short };
    short.iter().zip(full).map(|(short, full)| Author::in_full(short, full)).collect()
}

/// `author, year, source, Vvolume, Ppage, DOI x`. A work is known by all but its DOI, which only
/// some citing records give.
pub(super) fn reference(cited: &str) -> Option<Reference> {
    let (described, doi) = cited.split_once(", DOI ").unwrap_or((cited, ""));
    let parts: Vec<&str> = described.split(',').map(str::trim).collect();
    let year =
        parts.iter().position(|part| part.len() == 4 && part.bytes().all(|byte| byte.is_ascii_digit()));
    let source = parts.get(year.map_or(1, |year| year + 1)).copied().filter(|source| !is_missing(source));
    let located = parts.iter().any(|part| {
        part.strip_prefix(['V', 'P']).is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
    });
    let has_placeholder = parts.iter().any(|part| is_missing(part));
    if has_placeholder && (source.is_none() || !located) && doi.is_empty() {
        return None;
    }
    let has_page = parts
        .iter()
        .any(|part| part.strip_prefix('P').is_some_and(|rest| rest.contains(|c: char| c.is_ascii_digit())));
    let doi = doi
        .trim_start_matches(['[', ' '])
        .trim_start_matches("DOI ")
        .split([',', ']'])
        .next()
        .filter(|_| !has_page);
    let work = format!("{} {}", plain(described).replace(' ', ""), doi.unwrap_or_default().to_lowercase());
    Some(Reference::new(work.trim().into(), source.unwrap_or_default()))
}
