//! Numbers, labels and tables as pages show them.

use askama::Template;

const LONGEST_LABEL: usize = 120;

/// A user's text, free of characters that XML cannot hold, and cut to at most `most`: between two
/// words, unless that loses more than half.
pub(crate) fn shortened(text: &str, most: usize) -> String {
    let legal = |c: char| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c };
    let Some((end, next)) = text.char_indices().nth(most) else { return text.chars().map(legal).collect() };
    let between_words = text[..end + next.len_utf8()].rfind([' ', '/', '_', '-']).filter(|&at| 2 * at >= end);
    let kept = text[..between_words.unwrap_or(end)].trim_end_matches([' ', ',', ';', ':']);
    kept.chars().map(legal).chain(['…']).collect()
}

pub(crate) fn label(text: &str) -> String {
    shortened(text, LONGEST_LABEL)
}

/// A generous width of the text, in ems.
pub(crate) fn width(text: &str) -> f64 {
    let of_char = |c: char| match c {
        'm' | 'w' | 'M' | 'W' | '@' | '%' | '\u{1100}'.. => 1.0,
        'i' | 'j' | 'l' | 'I' | '.' | ',' | ' ' | '\'' => 0.34,
        c if c.is_uppercase() => 0.76,
        _ => 0.58,
    };
    text.chars().map(of_char).sum::<f64>() + 0.4
}

/// Lines of at most so many ems, broken between words.
pub(crate) fn wrapped(text: &str, ems: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if width(&format!("{line} {word}")) <= ems => *line = format!("{line} {word}"),
            _ if width(word) > ems => lines.push(shortened(word, ems as usize)),
            _ => lines.push(word.into()),
        }
    }
    lines
}

pub(crate) fn number(value: f64) -> String {
    match value.abs() {
        0.0 => "0".into(),
        0.001..100.0 => format!("{value:.3}"),
        100.0..1e6 => format!("{value:.1}"),
        _ => format!("{value:.2e}"),
    }
}

pub(crate) fn optional(value: Option<f64>) -> String {
    value.map_or("–".into(), number)
}

/// Rendering into a string fails only if a `Display` does, and those of strings and numbers do not.
pub(crate) fn render(template: &impl Template) -> String {
    template.render().unwrap_or_default()
}

/// JSON for a script element, inside which nothing may look like a tag.
pub(crate) fn for_script(data: &impl serde::Serialize) -> String {
    serde_json::to_string(data).unwrap_or_default().replace('<', "\\u003c")
}

/// A table whose first column names the rows.
#[derive(Template)]
#[template(path = "table.html")]
pub(crate) struct Table {
    header: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl Table {
    pub(crate) fn new<S: ToString>(
        header: impl IntoIterator<Item = S>,
        rows: impl IntoIterator<Item = Vec<String>>,
    ) -> Self {
        Self {
            header: header.into_iter().map(|name| name.to_string()).collect(),
            rows: rows.into_iter().collect(),
        }
    }

    pub(crate) fn square(names: &[String], cell: impl Fn(usize, usize) -> String) -> Self {
        let row = |(a, name): (usize, &String)| {
            std::iter::once(name.clone()).chain((0..names.len()).map(|b| cell(a, b))).collect()
        };
        Self::new([String::new()].iter().chain(names), names.iter().enumerate().map(row))
    }
}

/// Communities of these sizes, with the isolated nodes counted apart: `9 communities and 20 isolated nodes`.
pub fn communities_in_words(sizes: &[usize], isolated: usize) -> String {
    use simavg::message::count;
    // Without a search, isolated nodes are in the one community.
    let alone = isolated.min(sizes.iter().filter(|&&size| size == 1).count());
    let communities = count(sizes.len() - alone, "community");
    if isolated == 0 {
        communities
    } else {
        format!("{communities} and {}", count(isolated, "isolated node"))
    }
}
