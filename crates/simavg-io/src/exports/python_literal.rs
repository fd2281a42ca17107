//! Lists and dictionaries as Python prints them, which is how pandas writes them into a cell.

use serde::de::DeserializeOwned;

/// The value of a cell that holds such a literal, or JSON.
pub(super) fn parse<T: DeserializeOwned>(cell: &str) -> Option<T> {
    if !cell.starts_with(['[', '{']) {
        return None;
    }
    serde_json::from_str(cell).ok().or_else(|| serde_json::from_str(&as_json(cell)?).ok())
}

fn as_json(mut rest: &str) -> Option<String> {
    let mut json = String::with_capacity(rest.len());
    loop {
        let (bare, quoted) = rest.split_at(rest.find(['\'', '"']).unwrap_or(rest.len()));
        json += &bare
            .replace("None", "null")
            .replace("nan", "null")
            .replace("True", "true")
            .replace("False", "false");
        let mut letters = quoted.chars();
        let Some(quote) = letters.next() else { return Some(json) };
        let mut text = String::new();
        loop {
            match letters.next()? {
                '\\' => text.push(escaped(&mut letters)?),
                letter if letter == quote => break,
                letter => text.push(letter),
            }
        }
        json += &serde_json::to_string(&text).ok()?;
        rest = letters.as_str();
    }
}

fn escaped(letters: &mut std::str::Chars<'_>) -> Option<char> {
    let digits = match letters.next()? {
        'x' => 2,
        'u' => 4,
        'U' => 8,
        'n' | 'r' | 't' => return Some(' '),
        itself => return Some(itself),
    };
    char::from_u32(u32::from_str_radix(&letters.take(digits).collect::<String>(), 16).ok()?)
}
