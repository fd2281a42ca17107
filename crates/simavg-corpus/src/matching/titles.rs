//! How near two records' titles are.

use crate::text::{is_slip, is_small_word, push_words, words};

/// A shorter title, such as `Editorial`, does not name a paper by itself.
const TELLING_LETTERS: usize = 22;
/// A title that is a part of another needs this many words.
const WORDS_OF_A_PART: usize = 3;
/// Longer titles are compared by their start.
const MOST_WORDS: usize = 64;
/// Near titles share this much of the longer one.
const NEAR: f64 = 0.7;

const GREEK: [(char, &str); 6] = [
    ('α', " alpha "),
    ('β', " beta "),
    ('γ', " gamma "),
    ('δ', " delta "),
    ('κ', " kappa "),
    ('ω', " omega "),
];
const MARKUP: [&str; 6] = ["i", "b", "em", "sub", "sup", "inf"];
/// A title that starts or ends with one of these is that of a note on another paper.
const NOTICES: [&str; 12] = [
    "erratum",
    "errata",
    "correction",
    "corrigendum",
    "retraction",
    "reply",
    "re",
    "response",
    "comment",
    "comments",
    "commentary",
    "rejoinder",
];

/// The nearest comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Nearness {
    /// But for punctuation, small words and slips.
    Equal,
    /// One has further words, such as a subtitle.
    Part,
    /// Each has a few words of its own.
    Near,
    /// Half the words of the shorter are in the other.
    Related,
    Different,
    Unknown,
}

#[derive(Default)]
pub(super) struct Title {
    words: String,
    pub(super) letters: String,
    /// Whether it is marked as a correction of a paper, a reply to it or the like.
    pub(super) is_notice: bool,
}

impl Title {
    pub(super) fn new(written: &str) -> Self {
        let written = without_remarks(written);
        let corrected = corrected_title(written);
        let mut text = corrected.unwrap_or(written).to_owned();
        if text.contains('<') {
            for tag in MARKUP {
                text = text.replace(&format!("<{tag}>"), "").replace(&format!("</{tag}>"), "");
            }
        }
        if !text.is_ascii() {
            for (letter, name) in GREEK {
                text = text.replace(letter, name);
            }
        }
        let mut main = String::with_capacity(text.len());
        push_words(&mut main, &text, |word| !is_small_word(word) && !matches!(word, "an" | "amp"));
        let is_marked = [words(&main).next(), words(&main).next_back()]
            .into_iter()
            .flatten()
            .any(|word| NOTICES.contains(&word));
        Self { letters: main.replace(' ', ""), words: main, is_notice: is_marked || corrected.is_some() }
    }

    pub(super) fn is_telling(&self) -> bool {
        self.letters.len() >= TELLING_LETTERS
    }

    pub(super) fn nearness(&self, other: &Self) -> Nearness {
        if self.letters.is_empty() || other.letters.is_empty() {
            return Nearness::Unknown;
        }
        if self.letters == other.letters {
            return Nearness::Equal;
        }
        let mut both = [self, other].map(|title| Vec::from_iter(words(&title.words).take(MOST_WORDS)));
        both.sort_by_key(|words| (words.len(), words.clone()));
        let [short, long] = both;
        let only_in_short = unmatched(&short, &long);
        let only_in_long = unmatched(&long, &short);
        let has_numeral = |words: &[&str]| words.iter().any(|word| is_numeral(word));
        let shared = |words: &[&str], own: &[&str]| 1.0 - own.len() as f64 / words.len() as f64;
        if only_in_short.is_empty() && only_in_long.is_empty() && long.len() < MOST_WORDS {
            Nearness::Equal
        } else if only_in_short.is_empty() && short.len() >= WORDS_OF_A_PART {
            // A numeral alone tells the parts of a series of papers apart.
            if only_in_long.len() <= 2 && has_numeral(&only_in_long) {
                Nearness::Near
            } else {
                Nearness::Part
            }
        } else if shared(&long, &only_in_long) >= NEAR
            && !(has_numeral(&only_in_short) && has_numeral(&only_in_long))
        {
            Nearness::Near
        } else if shared(&short, &only_in_short) >= 0.5 {
            Nearness::Related
        } else {
            Nearness::Different
        }
    }
}

/// Databases add remarks in square brackets, such as `[Review] [88 refs]`, and put a translated title in them.
fn without_remarks(title: &str) -> &str {
    let mut title = title.find("[Erratum").filter(|&start| start > 0).map_or(title, |start| &title[..start]);
    loop {
        title = title.trim_end_matches(['.', ' ']);
        match opening_of_last(title, '[', ']') {
            Some(start) if start > 0 && title[..start].ends_with([' ', '.', ']']) => title = &title[..start],
            _ => return title,
        }
    }
}

/// The title before `(vol 4, pg 11, 2019)` or `(Moss Letters (2019) 4 (11-19))`, which mark a correction.
fn corrected_title(title: &str) -> Option<&str> {
    let (before, source) = title.split_at(opening_of_last(title, '(', ')')?);
    let has_bracketed_year = source[1..].contains("(19") || source[1..].contains("(20");
    if !before.is_empty() && (source.to_lowercase().starts_with("(vol ") || has_bracketed_year) {
        Some(before)
    } else {
        None
    }
}

/// Where the brackets open with which a text ends.
fn opening_of_last(text: &str, open: char, close: char) -> Option<usize> {
    let mut depth = 1;
    for (place, mark) in text.strip_suffix(close)?.char_indices().rev() {
        depth += i32::from(mark == close) - i32::from(mark == open);
        if depth == 0 {
            return Some(place);
        }
    }
    None
}

/// The words that the other title lacks. Two words may be written as one there, or one as two.
fn unmatched<'a>(own: &[&'a str], other: &[&str]) -> Vec<&'a str> {
    let are_parts_of = |parts: &[&str], word: &str| word.strip_prefix(parts[0]) == Some(parts[1]);
    let mut lacking = Vec::new();
    for (place, &word) in own.iter().enumerate() {
        let around = &own[place.saturating_sub(1)..own.len().min(place + 2)];
        let is_found = other.contains(&word)
            || (word == "a" && place + 1 < own.len())
            || other.windows(2).any(|parts| are_parts_of(parts, word))
            || around.windows(2).any(|parts| other.iter().any(|whole| are_parts_of(parts, whole)))
            || other.iter().any(|near| !own.contains(near) && is_slip(word, near));
        if !is_found {
            lacking.push(word);
        }
    }
    lacking
}

fn is_numeral(word: &str) -> bool {
    word.len() == 1
        || word.bytes().any(|byte| byte.is_ascii_digit())
        || matches!(word, "ii" | "iii" | "iv" | "vi" | "vii" | "viii" | "ix" | "one" | "two" | "three")
}

#[cfg(test)]
mod tests {
    use super::{Nearness, Title};

    #[test]
    fn titles_are_as_near_as_a_reader_finds_them() {
        for (a, b, nearness) in [
            ("Moss on stones", "[Moss on stones]. [Review] [8 refs] [French]", Nearness::Equal),
            (
                "Moss on stones",
                "Moss on stones.[Erratum appears in Moss. 2011;2:5 Note: A [added]]",
                Nearness::Equal,
            ),
            ("Colour of sub-arctic <i>Bryum</i>", "Color of Subarctic Bryum", Nearness::Equal),
            ("β-carotene in moss", "beta carotene in moss", Nearness::Equal),
            ("Moss on wet stones", "Moss on wet stones: a survey", Nearness::Part),
            ("Moss on wet stones", "Moss on wet stones II", Nearness::Near),
            ("Growth of stable moss on wet stones", "Growth of unstable moss on wet stones", Nearness::Near),
            (
                "Growth of old moss on wet stones, part I",
                "Growth of old moss on wet stones, part II",
                Nearness::Related,
            ),
            ("Uptake of [3H]water", "Uptake of [14C]sugar by ferns", Nearness::Different),
            ("", "Moss", Nearness::Unknown),
        ] {
            let [a, b] = [a, b].map(Title::new);
            assert_eq!([a.nearness(&b), b.nearness(&a)], [nearness; 2], "{}", b.words);
        }
    }
}
