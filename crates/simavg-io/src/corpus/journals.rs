//! One name for each journal, however it is spelled. Where there is a doubt, names stay apart.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::text::plain;

/// Abbreviations leave these out.
const SMALL_WORDS: &[&str] =
    &["of", "the", "and", "for", "in", "on", "de", "la", "des", "du", "et", "der", "fur", "für", "und"];

/// The words of a name, without letter case, punctuation and a leading article.
fn words(name: &str) -> Vec<String> {
    let plain = plain(&name.replace('&', " and "));
    plain.strip_prefix("the ").unwrap_or(&plain).split_whitespace().map(String::from).collect()
}

fn main_words(name: &str) -> Vec<String> {
    words(name).into_iter().filter(|word| !SMALL_WORDS.contains(&word.as_str())).collect()
}

/// A single letter names a series, as in Physical Review A, unless it is the J of a journal. A word
/// that lacks one letter is likelier another word, and a number is never cut.
fn shortens(short: &str, full: &str) -> bool {
    let can_be_cut = short.chars().all(char::is_alphabetic) && (short.chars().count() > 1 || short == "j");
    short == full || (can_be_cut && full.starts_with(short) && full.len() > short.len() + 1)
}

/// Names, and which of them are one journal.
pub(super) struct Journals<'a> {
    places: BTreeMap<&'a str, usize>,
    names: Vec<&'a str>,
    parents: Vec<usize>,
}

impl<'a> Journals<'a> {
    /// Joins the names that have the same words, and those that abbreviate exactly one other.
    pub(super) fn new(names: impl Iterator<Item = &'a str>) -> Self {
        let names: Vec<&str> =
            BTreeSet::from_iter(names).into_iter().filter(|name| !words(name).is_empty()).collect();
        let mut this = Self {
            places: names.iter().copied().zip(0..).collect(),
            parents: (0..names.len()).collect(),
            names,
        };
        let mut spellings = BTreeMap::new();
        for place in 0..this.names.len() {
            this.join(*spellings.entry(words(this.names[place])).or_insert(place), place);
        }
        let mut by_initials: BTreeMap<String, Vec<Spelling>> = BTreeMap::new();
        for (words, place) in spellings {
            let main = main_words(this.names[place]);
            let initials = main.iter().flat_map(|word| word.chars().next()).collect();
            by_initials.entry(initials).or_default().push(Spelling {
                place,
                has_small_words: main.len() < words.len(),
                main,
            });
        }
        for alike in by_initials.values().filter(|alike| alike[0].main.len() > 1 && alike.len() > 1) {
            let index = WordIndex::of(alike);
            let longer: Vec<Vec<usize>> = alike.iter().map(|short| index.abbreviated_by(short)).collect();
            for (short, longer_ones) in alike.iter().zip(&longer) {
                let mut full = longer_ones.iter().filter(|&&other| longer[other].is_empty());
                if let (Some(&only), None) = (full.next(), full.next())
                    && longer_ones.len() <= MOST_MEANINGS
                    && !alike[only].is_abbreviated()
                {
                    this.join(short.place, alike[only].place);
                }
            }
        }
        this
    }

    /// Joins the names that stand beside one id, if `agree` holds for the two.
    pub(super) fn join_by<K: std::hash::Hash + Eq>(
        &mut self,
        named_ids: impl Iterator<Item = (K, &'a str)>,
        agree: fn(&str, &str) -> bool,
    ) {
        let mut first = HashMap::new();
        for (id, name) in named_ids {
            let Some(&place) = self.places.get(name) else { continue };
            let other = *first.entry(id).or_insert(place);
            if other != place && agree(name, self.names[other]) {
                self.join(other, place);
            }
        }
    }

    fn root(&mut self, mut place: usize) -> usize {
        while self.parents[place] != place {
            self.parents[place] = self.parents[self.parents[place]];
            place = self.parents[place];
        }
        place
    }

    /// The fullest spelling stands for both, and of two as full the one that is not in capitals.
    fn join(&mut self, a: usize, b: usize) {
        let mut roots = [self.root(a), self.root(b)];
        roots.sort_by_key(|&root| {
            (
                main_words(self.names[root]).concat().len(),
                self.names[root].contains(char::is_lowercase),
                self.names[root],
            )
        });
        self.parents[roots[0]] = roots[1];
    }

    /// Each name with the one that stands for it.
    pub(super) fn resolved(mut self) -> BTreeMap<&'a str, &'a str> {
        let roots: Vec<usize> = (0..self.names.len()).map(|place| self.root(place)).collect();
        self.names.iter().zip(roots).map(|(&name, root)| (name, self.names[root])).collect()
    }
}

/// An abbreviation that fits more names than this says too little.
const MOST_MEANINGS: usize = 50;

/// Names with the same initials, sorted by each of their words in turn.
struct WordIndex<'a> {
    names: &'a [Spelling],
    by_word: Vec<Vec<usize>>,
}

impl<'a> WordIndex<'a> {
    fn of(names: &'a [Spelling]) -> Self {
        let sorted_by = |word: usize| {
            let mut order: Vec<usize> = (0..names.len()).collect();
            order.sort_by_key(|&name| &names[name].main[word]);
            order
        };
        Self { names, by_word: (0..names[0].main.len()).map(sorted_by).collect() }
    }

    /// The names that this one abbreviates, up to one more than `MOST_MEANINGS`. They are sought among those
    /// that fit its rarest word.
    fn abbreviated_by(&self, short: &Spelling) -> Vec<usize> {
        let fitting = self.by_word.iter().zip(&short.main).enumerate().map(|(word, (order, start))| {
            let rest = &order[order.partition_point(|&name| self.names[name].main[word] < *start)..];
            &rest[..rest.partition_point(|&name| self.names[name].main[word].starts_with(start))]
        });
        let fewest =
            fitting.min_by_key(|names| names.len()).filter(|_| !short.has_small_words).unwrap_or_default();
        fewest
            .iter()
            .copied()
            .filter(|&name| short.abbreviates(&self.names[name]))
            .take(MOST_MEANINGS + 1)
            .collect()
    }
}

struct Spelling {
    place: usize,
    main: Vec<String>,
    has_small_words: bool,
}

impl Spelling {
    /// `J Org Chem` fits `J Organomet Chem`, which is no full name and so no evidence.
    fn is_abbreviated(&self) -> bool {
        self.main.iter().any(|word| word == "j") && !self.has_small_words || self.main[0] == "p"
    }

    fn abbreviates(&self, full: &Self) -> bool {
        !self.has_small_words
            && self.place != full.place
            && self.main.iter().zip(&full.main).all(|(short, full)| shortens(short, full))
    }
}

/// The volumes of a series, such as a conference's years, share its ISSN and are not one journal.
pub(super) fn are_no_volumes(a: &str, b: &str) -> bool {
    ![a, b].iter().any(|name| name.contains(|c: char| c.is_ascii_digit()))
}

/// Two databases may file one paper under its series and under its conference, so a shared DOI
/// counts only if most words of the shorter name are in the other.
pub(super) fn are_alike(a: &str, b: &str) -> bool {
    let mut both = [main_words(a), main_words(b)];
    both.sort_by_key(Vec::len);
    let found = both[0]
        .iter()
        .filter(|word| both[1].iter().any(|other| shortens(word, other) || shortens(other, word)));
    2 * found.count() > both[0].len()
}
