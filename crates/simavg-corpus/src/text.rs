//! Names in the forms in which they are compared and shown.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Abbreviations leave these out, and titles do not capitalise them.
pub(crate) fn is_small_word(word: &str) -> bool {
    matches!(
        word,
        "of" | "the"
            | "and"
            | "for"
            | "in"
            | "on"
            | "de"
            | "la"
            | "des"
            | "du"
            | "et"
            | "der"
            | "fur"
            | "für"
            | "und"
    )
}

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
    let mut squeezed = String::with_capacity(text.len());
    push_squeezed(&mut squeezed, text);
    squeezed
}

pub(crate) fn push_squeezed(out: &mut String, text: &str) {
    if text.is_ascii() {
        for byte in text.bytes().filter(u8::is_ascii_alphanumeric) {
            out.push(char::from(byte.to_ascii_lowercase()));
        }
    } else {
        out.extend(folded(text).chars().filter(|&c| c != ' '));
    }
}

/// The words of a name that an abbreviation would keep, with single blanks between.
pub(crate) fn main_words(name: &str) -> String {
    let mut words = String::with_capacity(name.len());
    push_words(&mut words, name, |word| !is_small_word(word));
    words
}

/// Adds the folded words of a text that pass a test.
pub(crate) fn push_words(out: &mut String, text: &str, is_wanted: impl Fn(&str) -> bool) {
    let start = out.len();
    let unaccented_text;
    let text = if text.is_ascii() {
        text
    } else {
        unaccented_text = folded(text);
        &unaccented_text
    };
    for word in
        text.split(|c: char| c.is_ascii() && !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty())
    {
        let before = out.len();
        if before > start {
            out.push(' ');
        }
        let own = out.len();
        out.push_str(word);
        out[own..].make_ascii_lowercase();
        if !is_wanted(&out[own..]) {
            out.truncate(before);
        }
    }
}

/// The words of a text that has single blanks.
pub(crate) fn words(text: &str) -> impl DoubleEndedIterator<Item = &str> + Clone {
    text.split_ascii_whitespace()
}

/// The first so many characters.
pub(crate) fn start(text: &str, characters: usize) -> &str {
    if text.len() <= characters {
        return text;
    }
    text.char_indices().nth(characters).map_or(text, |(end, _)| &text[..end])
}

/// The first run of digits, without zeros before it.
pub(crate) fn first_number(text: &str) -> &str {
    let digits = text.split(|c: char| !c.is_ascii_digit()).find(|digits| !digits.is_empty());
    digits.unwrap_or_default().trim_start_matches('0')
}

/// Whether one word is the other with a slip of the pen, or in another country's spelling.
pub(crate) fn is_slip(a: &str, b: &str) -> bool {
    const LETTERS_FOR_ONE_SLIP: usize = 5;
    const LETTERS_FOR_TWO_SLIPS: usize = 12;
    let slips = match a.len().min(b.len()) {
        LETTERS_FOR_TWO_SLIPS.. => 2,
        LETTERS_FOR_ONE_SLIP.. => 1,
        _ => return false,
    };
    let is_spelled = |word: &str| word.bytes().all(|byte| byte.is_ascii_alphabetic());
    a.len().abs_diff(b.len()) <= slips
        && is_spelled(a)
        && is_spelled(b)
        && strsim::osa_distance(a, b) <= slips
}

/// The first DOI in a text, without what stands around it.
pub fn doi_in(text: &str) -> Option<&str> {
    let bytes = text.as_bytes();
    (0..bytes.len()).filter(|&start| bytes[start..].starts_with(b"10.")).find_map(|start| {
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
    let mut title = String::with_capacity(name.len());
    push_title_case(&mut title, name);
    title
}

pub(crate) fn push_title_case(out: &mut String, name: &str) {
    if name.contains(char::is_lowercase) {
        return out.push_str(name);
    }
    let mut rest = name;
    while let Some(start) = rest.find(char::is_alphanumeric) {
        let is_first = rest.len() == name.len();
        let (gap, after) = rest.split_at(start);
        let (word, after) = after.split_at(after.find(|c: char| !c.is_alphanumeric()).unwrap_or(after.len()));
        out.push_str(gap);
        let own = out.len();
        if word.is_ascii() {
            out.push_str(word);
            out[own..].make_ascii_lowercase();
        } else {
            out.extend(word.chars().flat_map(char::to_lowercase));
        }
        let is_inside = gap == " " && !is_first && after.starts_with(' ');
        let is_minor = is_small_word(&out[own..])
            || matches!(
                &out[own..],
                "a" | "an" | "at" | "by" | "to" | "with" | "from" | "y" | "e" | "da" | "do" | "del"
            );
        if !((is_inside && is_minor) || (gap == "'" && word == "S")) {
            let lacks_vowels = word.is_ascii() && !word.contains(['A', 'E', 'I', 'O', 'U', 'Y']);
            let stays = is_acronym(word) || (lacks_vowels && !after.starts_with('.'));
            let capitals = if stays { word } else { self::start(word, 1) };
            if word.is_ascii() {
                out[own..own + capitals.len()].make_ascii_uppercase();
            } else {
                out.replace_range(own..own + capitals.to_lowercase().len(), capitals);
            }
        }
        rest = after;
    }
    out.push_str(rest);
}

fn is_acronym(word: &str) -> bool {
    matches!(
        word,
        "IEEE"
            | "ACM"
            | "IET"
            | "SIAM"
            | "JAMA"
            | "MIS"
            | "USA"
            | "UK"
            | "US"
            | "EU"
            | "AI"
            | "II"
            | "III"
            | "IV"
    )
}

/// The text up to the last word that ends within `most` characters.
pub(crate) fn leading_words(text: &str, most: usize) -> &str {
    let end = start(text, most).len();
    if end == text.len() {
        return text;
    }
    text[..text[..end].rfind(' ').unwrap_or(end)].trim_end_matches([',', ':', ';', ' '])
}
