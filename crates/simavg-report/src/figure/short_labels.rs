//! Labels that are short enough for a figure, and still tell their nodes apart.

use std::collections::{HashMap, HashSet};

use simavg_corpus::title_case;

use crate::text::shortened;

/// A label of up to this many characters stays as it is.
const LONGEST: usize = 42;
/// A name in capitals with fewer characters, or without a blank, is likelier a code.
const SHORTEST_TITLE: usize = 12;
const LONGEST_FILLER: usize = 3;

pub(super) fn of(labels: Vec<String>) -> Vec<String> {
    let mut holders: HashMap<String, usize> = HashMap::new();
    for label in &labels {
        let words: HashSet<String> = label.split(' ').map(str::to_lowercase).collect();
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
    let mut shorts: Vec<String> = labels.iter().map(short).collect();
    letter_repeated_years(&mut shorts);
    shorts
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

/// Two papers called `Orlo 2019` become `Orlo 2019a` and `Orlo 2019b`.
fn letter_repeated_years(labels: &mut [String]) {
    let mut places: HashMap<String, Vec<usize>> = HashMap::new();
    for (place, label) in
        labels.iter().enumerate().filter(|&(_, label)| label.ends_with(|c: char| c.is_ascii_digit()))
    {
        places.entry(label.clone()).or_default().push(place);
    }
    for same in places.values().filter(|same| same.len() > 1) {
        for (&place, letter) in same.iter().zip('a'..='z') {
            labels[place].push(letter);
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_label_keeps_what_tells_it_apart() {
        let labels = ["MOSS", "FERNS"]
            .map(|topic| format!("INTERNATIONAL JOURNAL OF TECHNOLOGY MANAGEMENT AND {topic}"));
        assert_eq!(
            super::of(labels.into()),
            ["International Journal Technology Man. Moss", "International Journal Techn. Man. Ferns"]
        );
        assert_eq!(
            super::of(["Orlo 2019", "TP53", "Orlo 2019"].map(String::from).into()),
            ["Orlo 2019a", "TP53", "Orlo 2019b"]
        );
    }
}
