//! Whether two names of journals or books may be one. Each is given by its [main words](crate::text::main_words).

use crate::text::{is_slip, words};

/// Names that have fewer letters in common say nothing about each other.
const TELLING_LETTERS: usize = 4;

/// A single letter names a series, as in Physical Review A, unless it is the J of a journal. A word
/// that lacks one letter is likelier another word, and a number is never cut.
pub(super) fn shortens(short: &str, full: &str) -> bool {
    let can_be_cut = || short.chars().all(char::is_alphabetic) && (short.chars().count() > 1 || short == "j");
    short == full || (full.starts_with(short) && full.len() > short.len() + 1 && can_be_cut())
}

/// Whether one word may be written for the other: `natl` for national, `hdb` for handbook, `p` for proceedings.
pub(super) fn may_stand_for(a: &str, b: &str) -> bool {
    const LONGEST_CONTRACTION: usize = 5;
    let (short, full) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    if short.as_bytes().first() != full.as_bytes().first() {
        return false;
    }
    if short.bytes().any(|byte| byte.is_ascii_digit()) {
        return short == full;
    }
    let mut letters = full.chars();
    full.starts_with(short)
        || (short.len() <= LONGEST_CONTRACTION
            && short.chars().all(|letter| letters.any(|other| other == letter)))
}

/// Whether most words of the shorter name are in the other.
pub(super) fn are_alike(a: &str, b: &str) -> bool {
    let (short, long) = if words(a).count() <= words(b).count() { (a, b) } else { (b, a) };
    let is_found = |word: &&str| words(long).any(|other| may_stand_for(word, other) || is_slip(word, other));
    2 * words(short).filter(is_found).count() > words(short).count()
}

/// Whether one name is the other, or its start, with its words abbreviated. A few may be left out.
pub(super) fn starts_alike(a: &str, b: &str) -> bool {
    (a == b && !a.is_empty()) || is_start_of(a, b) || is_start_of(b, a)
}

fn is_start_of(short: &str, full: &str) -> bool {
    const MOST_LEFT_OUT: usize = 2;
    let mut rest = words(full);
    let mut left_out = 0;
    let mut letters = 0;
    // The name that leaves words out is not the one that spells out the other's initials.
    let mut spells_out_initial = false;
    for word in words(short) {
        loop {
            match rest.next() {
                Some(other) if may_stand_for(word, other) => {
                    letters += word.len().min(other.len());
                    spells_out_initial |= other.len() == 1 && word.len() > 1 && other != "j";
                    break;
                }
                Some(_) if letters > 0 && left_out < MOST_LEFT_OUT => left_out += 1,
                _ => return false,
            }
        }
    }
    let is_whole_word = words(full).next() == Some(short);
    (letters >= TELLING_LETTERS || is_whole_word) && !(spells_out_initial && left_out > 0)
}

/// Whether a word of one name is the initials with which the other starts.
pub(super) fn is_acronym(a: &str, b: &str) -> bool {
    let is_initials_of = |short: &str, full: &str| {
        words(short).any(|word| {
            let mut initials = words(full).filter_map(|word| word.chars().next());
            word.len() > 2 && word.chars().all(|letter| initials.next() == Some(letter))
        })
    };
    is_initials_of(a, b) || is_initials_of(b, a)
}

/// Whether the names have nothing in common: no word, and neither is the other's initials.
pub(super) fn are_unrelated(a: &str, b: &str) -> bool {
    let telling =
        |name| words(name).filter(|word| !matches!(*word, "j" | "journal" | "int" | "international"));
    let share_word = || telling(a).any(|word| telling(b).any(|other| may_stand_for(word, other)));
    !(a.is_empty() || b.is_empty() || a == b || share_word() || is_acronym(a, b))
}
