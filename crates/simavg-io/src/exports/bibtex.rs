//! BibTeX, as databases write it: with field names and keys that strict parsers refuse.

use std::collections::HashMap;

use crate::Format;
use crate::context::{Context, TextFormat};
use crate::corpus::other;
use crate::corpus::record::Fields;
use crate::error::{ReadError, Result, refuse};
use crate::layers::draft::Draft;
use crate::text::{clean, content_lines};

pub(crate) const FORMAT: TextFormat = TextFormat {
    chosen_by: &[Format::Bibtex],
    recognises: |text| {
        content_lines(text, &["%"]).take(LONGEST_PREAMBLE).any(|line| entry_start(line.1).is_some())
    },
    claims: |extension, _| extension == "bib",
    read,
};

/// Scopus puts its name and the date before the first entry.
const LONGEST_PREAMBLE: usize = 5;
/// TeX's accents, each with its combining mark.
const ACCENTS: [(char, char); 5] =
    [('\'', '\u{301}'), ('`', '\u{300}'), ('^', '\u{302}'), ('"', '\u{308}'), ('~', '\u{303}')];

/// The kind of an entry that starts here, and the text after its opening brace.
fn entry_start(text: &str) -> Option<(&str, &str)> {
    let rest = text.trim_start_matches([' ', '\t', '\u{feff}']).strip_prefix('@')?;
    let (kind, rest) = rest.split_at(rest.find(|c: char| !c.is_ascii_alphabetic() && c != ' ')?);
    Some((kind.trim(), rest.strip_prefix('{')?)).filter(|_| !kind.is_empty())
}

/// Each entry runs to the line on which the next starts, so that a stray brace spoils one alone.
fn read(context: &mut Context<'_>, text: &str) -> Result<Vec<Draft>> {
    let line_starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1));
    let starts: Vec<usize> =
        line_starts.filter(|&at| entry_start(&text[at..]).is_some()).chain([text.len()]).collect();
    let mut records = Vec::new();
    for span in starts.windows(2) {
        let Some((kind, body)) = entry_start(&text[span[0]..span[1]]) else { continue };
        if ["comment", "preamble", "string"].iter().any(|other| kind.eq_ignore_ascii_case(other)) {
            continue;
        }
        let fields = fields(body).ok_or_else(|| {
            let message = "a brace or a quote in this entry is not closed; close it, or see whether the file is cut short";
            ReadError::new(message).at(1 + text[..span[0]].matches('\n').count())
        })?;
        records.push(other::bibtex(Fields(&|name| {
            fields.get(name).map(|value| clean(&without_markup(value)).into_owned())
        })));
    }
    if records.is_empty() {
        refuse!("there is no BibTeX entry, such as @article{{...}}");
    }
    Ok(context.add_records(records))
}

/// The fields by their names in lower case. Of a repeated one, the first counts.
fn fields(body: &str) -> Option<HashMap<String, &str>> {
    let (mut fields, mut rest) = (HashMap::new(), body.split_once(',').map_or("}", |parts| parts.1));
    while !rest.trim_start_matches([',', ' ', '\t', '\n']).starts_with('}') {
        let (name, after) = rest.split_once('=')?;
        let value;
        (value, rest) = split_value(after.trim_start())?;
        fields.entry(name.rsplit(',').next()?.trim().to_lowercase()).or_insert(value);
    }
    Some(fields)
}

/// A value in braces, in quotes or bare, and what follows it.
fn split_value(text: &str) -> Option<(&str, &str)> {
    let close = match text.chars().next()? {
        '{' => b'}',
        '"' => b'"',
        _ => return Some(text.split_at(text.find([',', '}'])?)).map(|(value, rest)| (value.trim(), rest)),
    };
    let (mut depth, mut is_escaped) = (0usize, false);
    for (at, byte) in text.bytes().enumerate().skip(1) {
        match byte {
            _ if is_escaped => {}
            _ if byte == close && depth == 0 => return Some((&text[1..at], &text[at + 1..])),
            b'{' => depth += 1,
            b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    None
}

fn without_markup(value: &str) -> String {
    let (mut text, mut letters) = (String::new(), value.chars().filter(|c| !"{}".contains(*c)));
    while let Some(letter) = letters.next() {
        match (letter == '\\').then(|| letters.next()).flatten() {
            Some(command) => match ACCENTS.iter().find(|accent| accent.0 == command) {
                Some(accent) => text.extend(letters.find(|&c| c != '\\').into_iter().chain([accent.1])),
                None => text.push(command),
            },
            None => text.push(letter),
        }
    }
    text
}
