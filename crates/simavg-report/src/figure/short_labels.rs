//! Labels that are short enough for a figure, and still tell their nodes apart.

use std::collections::{HashMap, HashSet};

use simavg_corpus::title_case;

use crate::text::shortened;

/// A label of up to this many characters stays as it is.
const LONGEST: usize = 42;
/// A name in capitals with fewer characters, or without a blank, is likelier a code.
const SHORTEST_TITLE: usize = 12;
const LONGEST_FILLER: usize = 3;

/// Changes the labels of the `drawn` nodes, which come the largest first, to those of the figure.
pub(super) fn adapt(labels: &mut [String], drawn: &[usize]) {
    let mut holders: HashMap<String, usize> = HashMap::new();
    for &node in drawn {
        let words: HashSet<String> = labels[node].split(' ').map(str::to_lowercase).collect();
        for word in words {
            *holders.entry(word).or_default() += 1;
        }
    }
    let short = |label: &String| {
        let is_title = label.contains(' ') && label.chars().count() >= SHORTEST_TITLE;
        let label = if is_title { title_case(label) } else { label.clone() };
        shortened(
            &without_shared_words(&label, |word| holders.get(&word.to_lowercase()).copied().unwrap_or(1)),
            LONGEST,
        )
    };
    for &node in drawn {
        labels[node] = short(&labels[node]);
    }
    letter_repeated_years(labels, drawn);
}

/// Drops words such as `of`, then abbreviates and at last drops the words that most other labels have too.
fn without_shared_words(label: &str, holders: impl Fn(&str) -> usize) -> String {
    let given: Vec<&str> = label.split(' ').collect();
    let mut words: Vec<String> = given.iter().map(|&word| word.into()).collect();
    let mut order: Vec<usize> = (0..words.len()).rev().collect();
    order.sort_by_key(|&place| std::cmp::Reverse(holders(given[place])));
    let joined = |words: &[String]| {
        let mut kept: Vec<&str> = words.iter().map(String::as_str).filter(|word| !word.is_empty()).collect();
        kept.dedup_by(|a, b| *a == "…" && *b == "…");
        kept.join(" ")
    };
    let steps: [fn(&str) -> String; 3] =
        [without_filler, abbreviated, |word| if word.is_empty() { String::new() } else { "…".into() }];
    for (step, change) in steps.into_iter().enumerate() {
        for &place in order.iter().filter(|&&place| step == 0 || holders(given[place]) > 1).take(4 * LONGEST)
        {
            if joined(&words).chars().count() <= LONGEST {
                return joined(&words);
            }
            // The rarest word is all that may tell this label from the others.
            if order.last() != Some(&place) {
                words[place] = change(&words[place]);
            }
        }
    }
    joined(&words)
}

fn without_filler(word: &str) -> String {
    let is_filler = word.chars().count() <= LONGEST_FILLER && word.chars().all(char::is_lowercase);
    if is_filler { String::new() } else { word.into() }
}

/// Up to the first vowel after the third letter: `Int.`, `Techn.`, `Manag.`
fn abbreviated(word: &str) -> String {
    let vowels = word.char_indices().skip(3).filter(|&(_, letter)| "aeiouy".contains(letter));
    match vowels.map(|(at, _)| at).find(|&at| !word[..at].ends_with(['a', 'e', 'i', 'o', 'u'])) {
        Some(end) if end + 2 < word.len() && word.chars().all(char::is_alphabetic) => {
            format!("{}.", &word[..end])
        }
        _ => word.into(),
    }
}

/// Two papers called `Orlo 2019` become `Orlo 2019a` and `Orlo 2019b`. A namesake that is not drawn gets a later letter,
/// so that a label in the figure leads to one row of the table.
fn letter_repeated_years(labels: &mut [String], drawn: &[usize]) {
    let mut namesakes: HashMap<String, Vec<usize>> = HashMap::new();
    let mut is_drawn = vec![false; labels.len()];
    for &node in drawn {
        is_drawn[node] = true;
        if labels[node].ends_with(|c: char| c.is_ascii_digit()) {
            namesakes.entry(labels[node].clone()).or_default().push(node);
        }
    }
    for node in (0..labels.len()).filter(|&node| !is_drawn[node]) {
        if let Some(same) = namesakes.get_mut(&labels[node]) {
            same.push(node);
        }
    }
    for same in namesakes.values().filter(|same| same.len() > 1) {
        for (place, &node) in same.iter().enumerate() {
            labels[node] += &letters(place);
        }
    }
}

/// `a` to `z`, and then `aa`, `ab` and so on.
fn letters(place: usize) -> String {
    let before = if place < 26 { String::new() } else { letters(place / 26 - 1) };
    format!("{before}{}", char::from(b'a' + (place % 26) as u8))
}

#[cfg(test)]
mod tests {
    fn adapted<const N: usize>(labels: [&str; N], drawn: &[usize]) -> [String; N] {
        let mut labels = labels.map(String::from);
        super::adapt(&mut labels, drawn);
        labels
    }

    #[test]
    fn a_label_keeps_what_tells_it_apart() {
        let labels = [
            "INTERNATIONAL JOURNAL OF TECHNOLOGY MANAGEMENT AND MOSS",
            "INTERNATIONAL JOURNAL OF TECHNOLOGY MANAGEMENT AND FERNS",
        ];
        assert_eq!(
            adapted(labels, &[0, 1]),
            ["International Journal Technology Man. Moss", "International Journal Techn. Man. Ferns"]
        );
    }

    #[test]
    fn namesakes_get_letters_and_the_drawn_ones_first() {
        assert_eq!(
            adapted(["Orlo 2019", "TP53", "Orlo 2019", "Orlo 2019"], &[3, 1, 2]),
            ["Orlo 2019c", "TP53", "Orlo 2019b", "Orlo 2019a"]
        );
        assert_eq!(adapted(["Orlo 2019"; 28], &[0])[25..], ["Orlo 2019z", "Orlo 2019aa", "Orlo 2019ab"]);
    }
}
