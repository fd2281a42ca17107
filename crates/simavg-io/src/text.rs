//! Labels and numbers as people write them.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use crate::ReadOptions;
use crate::error::{Result, quoted, refuse};

/// A label without padding and invisible marks, with plain spaces and composed accents, and without
/// the apostrophes that [`guarded`] adds.
#[inline]
pub(crate) fn clean(cell: &str) -> Cow<'_, str> {
    let is_plain = cell.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'\'');
    if is_plain { cell.into() } else { cleaned(cell) }
}

fn cleaned(cell: &str) -> Cow<'_, str> {
    // Joiners change the shape of letters and emoji, but do nothing at an end.
    let is_padding =
        |c: char| c.is_whitespace() || is_invisible(c) || matches!(c, '\0' | '\u{200c}' | '\u{200d}');
    let cell = cell.trim_matches(is_padding);
    if cell.is_ascii() && !cell.contains('\'') {
        return cell.into();
    }
    let plain_space = |c| if matches!(c, '\u{a0}' | '\u{2007}' | '\u{202f}') { ' ' } else { c };
    let text: String = if cell.is_ascii() {
        cell.into()
    } else {
        cell.chars().filter(|&c| !is_invisible(c)).nfc().map(plain_space).collect()
    };
    let unguarded =
        |piece| str::strip_prefix(piece, '\'').filter(|rest| looks_like_formula(rest)).unwrap_or(piece);
    text.split_inclusive(CELL_BREAKS).map(unguarded).collect::<String>().into()
}

/// Marks of writing direction, the soft hyphen, and spaces without width.
fn is_invisible(c: char) -> bool {
    matches!(
        c,
        '\u{ad}' | '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}' | '\u{2066}'..='\u{2069}' | '\u{feff}'
    )
}

/// A spreadsheet that expects another separator than the comma ignores our quotes, and starts a
/// new cell after these.
const CELL_BREAKS: [char; 4] = [';', '\t', '\n', '\r'];

fn looks_like_formula(text: &str) -> bool {
    text.trim_start_matches(['\'', '"']).starts_with(['=', '+', '-', '@', '\t', '\r'])
}

/// The label, with an apostrophe before each part that a spreadsheet might run.
pub(crate) fn guarded(label: &str) -> String {
    let guard = |piece| [if looks_like_formula(piece) { "'" } else { "" }, piece];
    label.split_inclusive(CELL_BREAKS).flat_map(guard).collect()
}

/// Lower-case letters and digits with single blanks, so that punctuation does not tell apart.
pub(crate) fn plain(text: &str) -> String {
    text.to_lowercase()
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}

/// Whether a cell says that there is no value.
pub(crate) fn is_missing(cell: &str) -> bool {
    const PLACEHOLDERS: [&str; 7] = [
        "no abstract available",
        "anonymous",
        "no title captured",
        "no author name available",
        "no author id available",
        "no author id found",
        "no title available",
    ];
    match cell {
        "" | "NA" | "N/A" | "n/a" | "n.a." | "#N/A" | "#NA" | "NaN" | "nan" | "NULL" | "null" | "None"
        | "<NA>" | "-" | "?" | "\\N" => true,
        "NO TITLE CAPTURED" | "#VALUE!" | "#REF!" | "#DIV/0!" | "#NAME?" | "#NUM!" | "#NULL!" => true,
        _ => (cell.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')))
            .is_some_and(|inside| PLACEHOLDERS.iter().any(|word| inside.eq_ignore_ascii_case(word))),
    }
}

/// Whether a cell is a number in some notation.
pub(crate) fn is_number(cell: &str) -> bool {
    parse_number(cell, ',').is_some() || parse_number(cell, '.').is_some()
}

/// The value of a cell such as `true`, or `x` for a tick.
pub(crate) fn truth(cell: &str) -> Option<f64> {
    if cell.eq_ignore_ascii_case("true") || cell.eq_ignore_ascii_case("x") {
        Some(1.0)
    } else if cell.eq_ignore_ascii_case("false") {
        Some(0.0)
    } else {
        None
    }
}

/// A number in either notation. The decimal mark decides only where both would fit.
#[inline]
pub(crate) fn parsed(cell: &str, decimal_comma: Option<bool>) -> Option<f64> {
    let [first, second] = if decimal_comma == Some(true) { [',', '.'] } else { ['.', ','] };
    parse_number(cell, first).or_else(|| parse_number(cell, second))
}

/// A typed number as text that a decimal comma cannot turn from 1.125 into 1125.
pub(crate) fn unambiguous(value: f64, decimal_comma: Option<bool>) -> String {
    let text = value.to_string();
    if parsed(&text, decimal_comma) == Some(value) { text } else { text + "0" }
}

/// Whether these cells have a decimal comma, if any of them shows it.
pub(crate) fn decimal_comma<'a>(mut cells: impl Iterator<Item = &'a str>) -> Option<bool> {
    cells.find_map(|cell| match (parse_number(cell, ','), parse_number(cell, '.')) {
        (Some(_), None) => Some(true),
        (None, Some(_)) => Some(false),
        _ => None,
    })
}

/// A finite number. Where the decimal mark is unknown, `1,234` is refused and `1.234` is near 1.
pub(crate) fn number(cell: &str, decimal_comma: Option<bool>) -> Result<f64> {
    let is_ambiguous =
        || cell.contains(',') && parse_number(cell, ',').is_some() && parse_number(cell, '.').is_some();
    if decimal_comma.is_none() && is_ambiguous() {
        refuse!(
            "{} could have a decimal or a thousands comma; say which with `decimal=comma` or `decimal=point`",
            quoted(cell)
        );
    }
    match parsed(cell, decimal_comma) {
        Some(value) if value.is_finite() => Ok(value),
        _ => refuse!("{} is not a finite number; correct or remove it", quoted(cell)),
    }
}

/// The weight of a link. One that is no number matters only if weights are kept.
pub(crate) fn link_weight(number: Result<f64>, options: &ReadOptions) -> Result<f64> {
    if options.weighted { number } else { number.or(Ok(1.0)) }
}

/// A number with this decimal mark. The other one may group its digits.
fn parse_number(cell: &str, mark: char) -> Option<f64> {
    let group = if mark == ',' { '.' } else { ',' };
    if !cell.bytes().any(|byte| byte == b',' || byte == b' ' || byte == group as u8 || !byte.is_ascii()) {
        return cell.parse().ok();
    }
    if !cell.starts_with(|c: char| c.is_ascii_digit() || "+-.,\u{2212}".contains(c)) {
        return None;
    }
    let cell = cell.replace('\u{2212}', "-");
    let (whole, fraction) = cell.split_once(mark).unwrap_or((&cell, ""));
    let groups: Vec<&str> = whole.split([group, ' ', '\u{a0}', '\u{202f}']).collect();
    let leading = groups[0].trim_start_matches(['-', '+']);
    let grouped = (1..=3).contains(&leading.len())
        && !leading.starts_with('0')
        && groups[1..].iter().all(|digits| digits.len() == 3);
    if groups.len() > 1 && !grouped {
        return None;
    }
    let point = if fraction.is_empty() { "" } else { "." };
    format!("{}{point}{fraction}", groups.concat()).parse().ok()
}

/// A count or an index.
pub(crate) fn whole_number(word: &str) -> Result<usize> {
    word.parse().or_else(|_| refuse!("expected a whole number, but found {}", quoted(word)))
}

/// The words of a line. Double quotes hold a word with separators together.
pub(crate) fn words(line: &str, is_separator: fn(char) -> bool) -> impl Iterator<Item = &str> {
    let mut rest = line;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(is_separator);
        let plain = || {
            let end = rest.find(is_separator).unwrap_or(rest.len());
            if end == 0 { None } else { Some(rest.split_at(end)) }
        };
        let (word, after) =
            rest.strip_prefix('"').and_then(|inside| inside.split_once('"')).or_else(plain)?;
        rest = after;
        Some(word)
    })
}

/// The lines that hold something, trimmed and numbered from 1, without comments and code fences.
pub(crate) fn content_lines<'a>(
    text: &'a str,
    comments: &'a [&str],
) -> impl Iterator<Item = (usize, &'a str)> + Clone {
    let is_content = |line: &str| {
        !line.is_empty() && !line.starts_with("```") && !comments.iter().any(|mark| line.starts_with(mark))
    };
    (1..).zip(text.lines().map(str::trim)).filter(move |(_, line)| is_content(line))
}

pub(crate) fn starts_with_ignoring_case(text: &str, prefix: &str) -> bool {
    text.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
}

pub(crate) fn ends_with_ignoring_case(text: &str, suffix: &str) -> bool {
    text.get(text.len().saturating_sub(suffix.len())..).is_some_and(|end| end.eq_ignore_ascii_case(suffix))
}

/// The place from 0 of something that a file numbers from 1 to `count`.
pub(crate) fn index(word: &str, count: usize) -> Result<usize> {
    match whole_number(word)? {
        number @ 1.. if number <= count => Ok(number - 1),
        number => {
            refuse!("the number {number} is outside the range from 1 to {count} that the header declares")
        }
    }
}

pub(crate) fn numbered(count: usize) -> Vec<String> {
    (1..=count).map(|number| number.to_string()).collect()
}

/// The first line that holds something but a comment.
pub(crate) fn first_line<'a>(text: &'a str, comments: &'a [&str]) -> &'a str {
    content_lines(text, comments).next().map_or("", |(_, line)| line)
}

/// Whether that line starts with one of the prefixes, in any letter case.
pub(crate) fn begins_with(text: &str, comments: &[&str], prefixes: &[&str]) -> bool {
    prefixes.iter().any(|prefix| starts_with_ignoring_case(first_line(text, comments), prefix))
}
