//! The words of titles and abstracts.

use std::collections::HashSet;

use rayon::prelude::*;

use super::keywords::of_terms;
use crate::index::Index;
use crate::merges::Overrulings;
use crate::papers::Paper;
use crate::spellings::Spellings;
use crate::{Field, Record};

/// Abstracts of any subject have these.
const FILLERS: &[&str] = &[
    "also",
    "although",
    "among",
    "article",
    "based",
    "could",
    "findings",
    "however",
    "may",
    "might",
    "one",
    "paper",
    "purpose",
    "results",
    "show",
    "shown",
    "shows",
    "study",
    "therefore",
    "three",
    "thus",
    "two",
    "use",
    "used",
    "using",
    "via",
    "well",
    "whether",
    "within",
    "would",
];
/// A publisher's notice starts so, and would link its papers.
const NOTICES: &[&str] = &["©", "(c) 19", "(c) 20", "copyright (c)", "all rights reserved", "published by "];
const SHORTEST_WORD: usize = 3;
const LONGEST_NOTICE: usize = 400;

pub(crate) fn index(papers: &[Paper<'_>], overrulings: &Overrulings<'_>) -> Index {
    of_texts(papers, |copy| [&copy.title, &copy.abstract_text], overrulings)
}

pub(crate) fn of_titles(papers: &[Paper<'_>], overrulings: &Overrulings<'_>) -> Index {
    of_texts(papers, |copy| [&copy.title], overrulings)
}

fn of_texts<const N: usize>(
    papers: &[Paper<'_>],
    texts: fn(&Record) -> [&String; N],
    overrulings: &Overrulings<'_>,
) -> Index {
    let stop_words: HashSet<&str> = stop_words::get("en").iter().chain(FILLERS).copied().collect();
    let of_paper = |paper: &Paper<'_>| {
        let mut words = Vec::new();
        for text in paper.copies.iter().flat_map(|copy| texts(copy)) {
            let text = text.to_lowercase();
            let is_word = |word: &&str| {
                word.chars().filter(|c| c.is_alphabetic()).count() >= SHORTEST_WORD
                    && !stop_words.contains(word)
            };
            words.extend(
                without_notice(&text).split(|c: char| !c.is_alphanumeric()).filter(is_word).map(String::from),
            );
        }
        words.sort_unstable();
        words.dedup();
        words
    };
    of_terms(Spellings::of(papers.par_iter().map(of_paper).collect()), Field::Words, overrulings)
}

/// A notice runs to the end of the text, or if it stands first, to the end of its sentence.
fn without_notice(text: &str) -> &str {
    let text = if text.starts_with('©') { text.split_once(". ").map_or("", |(_, rest)| rest) } else { text };
    let starts = NOTICES.iter().filter_map(|notice| text.rfind(notice));
    let opens_sentence = |&start: &usize| text[start..].starts_with('©') || text[..start].ends_with(". ");
    &text[..starts
        .filter(|start| text.len() - start < LONGEST_NOTICE)
        .filter(opens_sentence)
        .min()
        .unwrap_or(text.len())]
}
