//! Numbers and users' text as messages show them.

/// A number with its noun: `1 link`, `2 links`, `3 communities`.
pub fn count(number: usize, noun: &str) -> String {
    match noun.strip_suffix('y') {
        _ if number == 1 => format!("1 {noun}"),
        Some(stem) if !stem.ends_with(['a', 'e', 'o']) => format!("{number} {stem}ies"),
        _ => format!("{number} {noun}s"),
    }
}

/// A number with about four significant digits.
pub fn figure(value: f64) -> String {
    let rounded: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-3..1e6).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// Entries with commas between, of which those past the eighth are only counted.
pub fn listed(mut entries: Vec<String>) -> String {
    const SHOWN: usize = 8;
    if entries.len() > SHOWN {
        let more = format!("and {} more", entries.len() - SHOWN);
        entries.splice(SHOWN.., [more]);
    }
    entries.join(", ")
}

/// A user's text in quotes, cut to a length that suits a message.
pub fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(60).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    format!("'{shown}{}'", if text.chars().nth(60).is_some() { "..." } else { "" })
}

/// The first few texts, each in quotes, with commas between.
pub fn quoted_list<S: AsRef<str>>(texts: impl IntoIterator<Item = S>, most: usize) -> String {
    texts.into_iter().take(most).map(|text| quoted(text.as_ref())).collect::<Vec<_>>().join(", ")
}
