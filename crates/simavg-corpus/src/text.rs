//! Names in the forms in which they are compared and shown.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Abbreviations leave these out, and titles do not capitalise them.
pub(crate) const SMALL_WORDS: &[&str] =
    &["of", "the", "and", "for", "in", "on", "de", "la", "des", "du", "et", "der", "fur", "für", "und"];

/// Lower-case letters and digits with single blanks, so that punctuation does not tell apart.
pub(crate) fn plain(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for word in text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()) {
        if !plain.is_empty() {
            plain.push(' ');
        }
        if word.is_ascii() { plain += word } else { plain += &word.to_lowercase() }
    }
    plain.make_ascii_lowercase();
    plain
}

/// Without the accents of Latin letters, which some databases drop.
pub(crate) fn unaccented(text: &str) -> String {
    let mut bare = String::with_capacity(text.len());
    for letter in text.nfkd() {
        match letter {
            'ß' => bare.push_str("ss"),
            'æ' | 'Æ' => bare.push_str("ae"),
            'œ' | 'Œ' => bare.push_str("oe"),
            'ø' | 'Ø' => bare.push('o'),
            'ł' | 'Ł' => bare.push('l'),
            'đ' | 'Đ' => bare.push('d'),
            'ı' => bare.push('i'),
            mark if is_combining_mark(mark) && bare.ends_with(|c: char| c.is_ascii_alphabetic()) => {}
            other => bare.push(other),
        }
    }
    bare.nfc().collect()
}

/// As `plain`, and without accents.
pub(crate) fn folded(text: &str) -> String {
    if text.is_ascii() { plain(text) } else { plain(&unaccented(text)) }
}

/// As `folded`, and without blanks: `Van Eck`, `van-Eck` and `VANECK` are one.
pub(crate) fn squeezed(text: &str) -> String {
    let mut squeezed = folded(text);
    squeezed.retain(|c| c != ' ');
    squeezed
}

/// The words of a name that an abbreviation would keep.
pub(crate) fn main_words(name: &str) -> Vec<String> {
    folded(name).split_whitespace().filter(|word| !SMALL_WORDS.contains(word)).map(String::from).collect()
}

/// The first DOI in a text, without what stands around it.
pub fn doi_in(text: &str) -> Option<&str> {
    text.match_indices("10.").find_map(|(start, _)| {
        let word = text[start..].split(char::is_whitespace).next()?;
        let (registrant, name) = word.split_once('/')?;
        let is_doi = registrant.len() > 3
            && registrant.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.')
            && !text[..start].ends_with(|c: char| c.is_ascii_digit())
            && name.contains(char::is_alphanumeric);
        if is_doi { Some(word.trim_end_matches(['.', ',', ';', ']'])) } else { None }
    })
}

/// A name in capitals, as a title would have it. One that has a small letter stays as it is.
pub fn title_case(name: &str) -> String {
    const MINOR: &[&str] = &["a", "an", "at", "by", "to", "with", "from", "y", "e", "da", "do", "del"];
    const ACRONYMS: &[&str] =
        &["IEEE", "ACM", "IET", "SIAM", "JAMA", "MIS", "USA", "UK", "US", "EU", "AI", "II", "III", "IV"];
    if name.contains(char::is_lowercase) {
        return name.into();
    }
    let mut title = String::with_capacity(name.len());
    let mut rest = name;
    while let Some(start) = rest.find(char::is_alphanumeric) {
        let (gap, after) = rest.split_at(start);
        let (word, after) = after.split_at(after.find(|c: char| !c.is_alphanumeric()).unwrap_or(after.len()));
        let lower = word.to_lowercase();
        let is_inside = gap == " " && !title.is_empty() && after.starts_with(' ');
        let lacks_vowels = word.is_ascii() && !word.contains(['A', 'E', 'I', 'O', 'U', 'Y']);
        title.push_str(gap);
        if (is_inside && (SMALL_WORDS.contains(&&lower[..]) || MINOR.contains(&&lower[..])))
            || (gap == "'" && word == "S")
        {
            title.push_str(&lower);
        } else if ACRONYMS.contains(&word) || (lacks_vowels && !after.starts_with('.')) {
            title.push_str(word);
        } else {
            title.extend(word.chars().take(1).chain(word.chars().skip(1).flat_map(char::to_lowercase)));
        }
        rest = after;
    }
    title + rest
}

/// The text up to the last word that ends within `most` characters.
pub(crate) fn leading_words(text: &str, most: usize) -> &str {
    let Some((end, _)) = text.char_indices().nth(most) else { return text };
    text[..text[..end].rfind(' ').unwrap_or(end)].trim_end_matches([',', ':', ';', ' '])
}
