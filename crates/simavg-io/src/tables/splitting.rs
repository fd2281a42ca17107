//! How a text splits into rows and cells: its delimiter, its quotes and its comments.

use std::borrow::Cow;

use csv::StringRecord;

use crate::ReadError;
use crate::error::{Result, refuse};
use crate::text::{content_lines, words};

/// The start of a text from which its delimiter is judged.
pub(super) const SAMPLE_BYTES: usize = 4 << 20;
/// A tab or a semicolon that splits rows evenly beats a comma, which may be a decimal mark.
const DELIMITERS: [u8; 4] = *b"\t;,|";

pub(super) fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text.as_bytes())
}

/// A hash starts a comment only before a blank, since `#tag` is a fine label.
pub(super) fn is_comment(line: &str) -> bool {
    line.starts_with("```") || matches!(line.as_bytes(), [b'#' | b'%'] | [b'#' | b'%', b' ', ..])
}

pub(super) fn holds_content(record: &StringRecord) -> bool {
    // A hash alone in its cell heads a column of row numbers.
    let has_more = || record.iter().skip(1).any(|cell| !cell.trim().is_empty());
    match record.get(0).unwrap_or_default() {
        "#" | "%" if record.len() > 1 => has_more(),
        first => !is_comment(first) && (!first.trim().is_empty() || has_more()),
    }
}

/// MovieLens starts each row with a number and `::`.
pub(super) fn has_double_colons(text: &str) -> bool {
    let starts_so = |line: &str| line.split_once("::").is_some_and(|(first, _)| first.parse::<u64>().is_ok());
    content_lines(text, &[]).take(50).all(|line| starts_so(line.1))
}

/// R's `write.table` quotes every name, and writes a quote inside a cell as `\"`.
pub(super) fn with_doubled_quotes(text: &str) -> Cow<'_, str> {
    let ends_cell = |rest: &str| rest.chars().next().is_none_or(|c| "\t;,| \n".contains(c));
    let after_escapes = || text.match_indices("\\\"").map(|(at, _)| &text[at + 2..]);
    // In ordinary CSV, a quote after a backslash ends its cell or is doubled.
    let is_escaped =
        text.starts_with('"') && after_escapes().any(|rest| !ends_cell(rest) && !rest.starts_with('"'));
    if is_escaped { text.replace("\\\"", "\"\"").into() } else { text.into() }
}

/// The delimiter that gives the most rows one width of two cells or more.
pub(super) fn sniff(text: &str) -> Result<u8> {
    let head = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    let evenness = |mut widths: Vec<usize>| {
        // R leaves out the name of the column of row names.
        if let [first, rest @ ..] = &mut widths[..]
            && *first > 1
            && !rest.is_empty()
            && rest.iter().all(|&width| width == *first + 1)
        {
            *first += 1;
        }
        let matching = |width: &usize| widths.iter().filter(|&other| other == width).count();
        let split = || widths.iter().filter(|&&width| width > 1);
        // Of two that are equally even, the one that splits more rows wins.
        (split().map(matching).max().unwrap_or(0) as f64 + 0.001 * split().count() as f64)
            / widths.len().max(1) as f64
    };
    let score = |delimiter: u8| {
        let tidy = tidy_quotes(head, char::from(delimiter)).map_or_else(|_| head.into(), |tidy| tidy.0);
        let mut reader = reader(&tidy, delimiter);
        evenness(
            reader
                .records()
                .filter_map(|record| record.ok())
                .filter(holds_content)
                .take(50)
                .map(|record| record.len())
                .collect(),
        )
    };
    let (best, evenness_of_best) = DELIMITERS
        .map(|delimiter| (delimiter, score(delimiter)))
        .into_iter()
        .rev()
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .unwrap_or((b',', 0.0));
    let spaced = evenness(
        content_lines(head, &["# ", "% "])
            .take(50)
            .map(|line| words(line.1, char::is_whitespace).count())
            .collect(),
    );
    if evenness_of_best < 0.3 && spaced > 0.85 {
        Ok(b' ')
    } else if evenness_of_best > 0.0 {
        Ok(best)
    } else {
        refuse!(
            "found only one column, but a layer needs a node and an item on each row; name the separator with `delimiter`, or the format with `format`"
        )
    }
}

/// Drops blanks before opening quotes, and refuses a stray quote that would swallow rows. Also says
/// whether a cell spans lines.
pub(super) fn tidy_quotes(text: &str, delimiter: char) -> Result<(String, bool)> {
    let mut spans_lines = false;
    let mut tidy = String::with_capacity(text.len());
    let mut rest = text;
    while let Some((before, inside)) = rest.split_once('"') {
        tidy.push_str(before);
        let unpadded = tidy.trim_end_matches(' ').len();
        let mut length = 0;
        if unpadded == 0 || tidy[..unpadded].ends_with([delimiter, '\n']) {
            tidy.truncate(unpadded);
            let closed = loop {
                let Some(at) = inside[length..].find('"') else { break false };
                length += at + 1;
                if !inside[length..].starts_with('"') {
                    let after = inside[length..].trim_start_matches(' ');
                    break after.is_empty()
                        || after.starts_with([delimiter, '\n'])
                        || !inside[..length].contains('\n');
                }
                length += 1;
            };
            if !closed {
                let message = "a double quote opens a cell but does not close it; remove it, or write it as \"\" inside a quoted cell";
                return Err(ReadError::new(message).at(1 + tidy.matches('\n').count()));
            }
        }
        tidy.push('"');
        tidy.push_str(&inside[..length]);
        spans_lines |= inside[..length].contains('\n');
        rest = &inside[length..];
    }
    Ok((tidy + rest, spans_lines))
}

/// Whether these columns hold nothing but digits. It is several times as fast as splitting the rows.
pub(super) fn has_only_digits(text: &str, delimiter: u8, columns: &[usize]) -> bool {
    let mut column = 0;
    let mut is_quoted = false;
    for &byte in text.as_bytes() {
        match byte {
            b'0'..=b'9' => {}
            b'"' => is_quoted = !is_quoted,
            b'\n' if !is_quoted => column = 0,
            _ if byte == delimiter && !is_quoted => column += 1,
            _ if columns.contains(&column) => return false,
            _ => {}
        }
    }
    true
}

/// Whether a comma that separates no cells stands between two digits.
pub(super) fn has_comma_between_digits(text: &str, delimiter: u8) -> bool {
    let has_one = |part: &str| {
        let is_digit = |at: usize| part.as_bytes().get(at).is_some_and(u8::is_ascii_digit);
        part.match_indices(',').any(|(at, _)| is_digit(at.wrapping_sub(1)) && is_digit(at + 1))
    };
    if delimiter == b',' { text.split('"').skip(1).step_by(2).any(has_one) } else { has_one(text) }
}
