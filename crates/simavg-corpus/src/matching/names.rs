//! Whether two names of journals or books may be one.

use crate::text::main_words;

/// A single letter names a series, as in Physical Review A, unless it is the J of a journal. A word
/// that lacks one letter is likelier another word, and a number is never cut.
pub(super) fn shortens(short: &str, full: &str) -> bool {
    let can_be_cut = short.chars().all(char::is_alphabetic) && (short.chars().count() > 1 || short == "j");
    short == full || (can_be_cut && full.starts_with(short) && full.len() > short.len() + 1)
}

/// Whether most words of the shorter name are in the other.
pub(crate) fn are_alike(a: &str, b: &str) -> bool {
    let mut both = [main_words(a), main_words(b)];
    both.sort_by_key(Vec::len);
    let found = both[0]
        .iter()
        .filter(|word| both[1].iter().any(|other| shortens(word, other) || shortens(other, word)));
    2 * found.count() > both[0].len()
}

/// Whether one word may be written for the other: `natl` for national, `hdb` for handbook, `p` for proceedings.
pub(super) fn may_stand_for(a: &str, b: &str) -> bool {
    const LONGEST_CONTRACTION: usize = 5;
    let (short, full) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    if short.contains(|c: char| c.is_ascii_digit()) {
        return short == full;
    }
    let mut letters = full.chars();
    full.starts_with(short)
        || (short.len() <= LONGEST_CONTRACTION
            && short.chars().next() == full.chars().next()
            && short.chars().all(|letter| letters.any(|other| other == letter)))
}

/// Whether one name is the other, or its start, with its words abbreviated. A few may be left out.
pub(super) fn starts_alike(a: &[String], b: &[String]) -> bool {
    const MOST_LEFT_OUT: usize = 2;
    let fits = |short: &[String], full: &[String]| {
        let mut rest = full.iter().take(short.len() + MOST_LEFT_OUT);
        short.first().zip(full.first()).is_some_and(|(short, full)| may_stand_for(short, full))
            && short.iter().all(|word| rest.any(|other| may_stand_for(word, other)))
    };
    fits(a, b) || fits(b, a)
}

/// Whether the names have nothing in common: no word, and neither is the other's initials.
pub(super) fn are_unrelated(a: &[String], b: &[String]) -> bool {
    let is_telling = |word: &&String| !matches!(word.as_str(), "j" | "journal" | "int" | "international");
    let share_word = a
        .iter()
        .filter(is_telling)
        .any(|word| b.iter().filter(is_telling).any(|other| may_stand_for(word, other)));
    let is_initials_of = |short: &[String], full: &[String]| {
        let initials: String = full.iter().flat_map(|word| word.chars().next()).collect();
        short.iter().any(|word| word.len() > 2 && initials.starts_with(word.as_str()))
    };
    !(a.is_empty() || b.is_empty() || a == b || share_word || is_initials_of(a, b) || is_initials_of(b, a))
}
