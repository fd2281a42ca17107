//! What the corpus shows about one name of a journal, and what that says for and against a merge.

use super::volumes::Volumes;
use crate::grouping::Likeness::{self, Different, Same, Unknown};
use crate::grouping::{Comparison, Evidence, Strength};
use crate::matching::names::may_stand_for;
use crate::text::{is_slip, main_words, start, words};

const VOLUMES: Evidence =
    Evidence::new(Strength::Fair, "an abbreviation, and the same volumes in the same years");
const EVERY_WORD: Evidence = Evidence::new(
    Strength::Weak,
    "a word-for-word abbreviation of one long name alone, and nothing against it",
);

/// An abbreviation with nothing else for it needs this many words, and this many of them cut.
const WORDS_THAT_TELL: usize = 3;
const CUTS_THAT_TELL: usize = 2;

/// So many works with a DOI, or years with a volume, show which journal a name stands for.
const WELL_CITED: usize = 3;

/// One work or paper that appeared under a name.
#[derive(Clone, Copy, Default)]
pub(super) struct Sighting {
    year: Option<u16>,
    volume: Option<u32>,
    /// The number by which its DOI names the publisher.
    prefix: Option<u32>,
}

impl Sighting {
    pub(super) fn new(year: Option<u16>, volume: &str, doi: &str) -> Self {
        let prefix = doi.strip_prefix("10.").and_then(|rest| rest.split(['/', '.']).next()?.parse().ok());
        Self { year, volume: volume.parse().ok(), prefix }
    }
}

pub(super) struct Profile {
    pub(super) main: String,
    pub(super) has_small_words: bool,
    /// Whether it may be merged.
    pub(super) is_free: bool,
    /// Its ISSNs, and a database's id for it.
    pub(super) ids: Vec<String>,
    works: usize,
    volumes: Volumes,
    prefixes: Vec<u32>,
}

impl Profile {
    /// Takes the name in folded words.
    pub(super) fn new(name: &str, sightings: &[Sighting]) -> Self {
        let main = main_words(name);
        let mut prefixes: Vec<u32> = sightings.iter().filter_map(|sighting| sighting.prefix).collect();
        prefixes.sort_unstable();
        Self {
            has_small_words: main.len() < name.len(),
            main,
            is_free: true,
            ids: Vec::new(),
            works: sightings.len(),
            volumes: Volumes::new(sightings.iter().filter_map(|it| it.year.zip(it.volume)).collect()),
            prefixes,
        }
    }

    pub(super) fn comparison(&self, other: &Self) -> Comparison {
        let volumes = self.volumes.likeness(&other.volumes);
        Comparison::of([self.issns(other), self.publishers(other), volumes, self.names(other, volumes)])
    }

    /// Takes the names that this one could abbreviate, and returns the places there of those with evidence.
    pub(super) fn meanings(&self, longer: &[&Self]) -> Vec<(usize, &'static Evidence)> {
        let evidence = |(place, full): (usize, &&Self)| Some((place, self.evidence_as_abbreviation(full)?));
        let (by_words, mut found): (Vec<_>, Vec<_>) = longer
            .iter()
            .enumerate()
            .filter_map(evidence)
            .partition(|(_, evidence)| **evidence == EVERY_WORD);
        if found.is_empty()
            && let Some(&(commonest, evidence)) =
                by_words.iter().max_by_key(|&&(place, _)| longer[place].works)
            && by_words
                .iter()
                .all(|&(place, _)| place == commonest || longer[place].is_misspelling_of(longer[commonest]))
        {
            found.push((commonest, evidence));
        }
        found
    }

    fn is_misspelling_of(&self, right: &Self) -> bool {
        const LETTERS: usize = 2;
        self.works < right.works && strsim::osa_distance(&self.main, &right.main) <= LETTERS
    }

    fn evidence_as_abbreviation(&self, full: &Self) -> Option<&'static Evidence> {
        let volumes = self.volumes.likeness(&full.volumes);
        if [self.issns(full), self.publishers(full), volumes].contains(&Different) {
            return None;
        }
        if volumes == Same {
            return Some(&VOLUMES);
        }
        let cuts = words(&self.main).zip(words(&full.main)).filter(|(short, full)| short != full).count();
        let is_telling =
            words(&self.main).count() >= WORDS_THAT_TELL && (cuts == 0 || cuts >= CUTS_THAT_TELL);
        if is_telling && full.is_spelled_out() { Some(&EVERY_WORD) } else { None }
    }

    /// `J Org Chem` fits `J Organomet Chem`, which is no full name.
    fn is_spelled_out(&self) -> bool {
        self.has_small_words || !words(&self.main).any(|word| matches!(word, "j" | "p" | "int"))
    }

    pub(super) fn has_issn_apart_from(&self, other: &Self) -> bool {
        self.issns(other) == Different
    }

    /// Whether the works under the names show two journals, although some are cited under both. That takes several works.
    pub(super) fn is_clearly_apart_from(&self, other: &Self) -> bool {
        let both_have = |count: fn(&Self) -> usize| count(self).min(count(other)) >= WELL_CITED;
        (both_have(|it| it.prefixes.len()) && self.publishers(other) == Different)
            || (both_have(|it| it.volumes.years()) && self.volumes.likeness(&other.volumes) == Different)
    }

    fn issns(&self, other: &Self) -> Likeness {
        Likeness::of_any(self.ids.iter().flat_map(|own| other.ids.iter().map(|id| Likeness::of(own, id))))
    }

    /// A journal changes its publisher, and a reference may have a wrong DOI. So the prefixes differ if few of
    /// the works of either name have one that the other has.
    fn publishers(&self, other: &Self) -> Likeness {
        const FEW: f64 = 0.1;
        if self.prefixes.is_empty() || other.prefixes.is_empty() {
            return Unknown;
        }
        let share_of = |prefixes: &[u32], prefix: u32| {
            let count = prefixes.partition_point(|&own| own <= prefix)
                - prefixes.partition_point(|&own| own < prefix);
            count as f64 / prefixes.len() as f64
        };
        let (few, many) =
            if self.prefixes.len() <= other.prefixes.len() { (self, other) } else { (other, self) };
        let overlap: f64 = few
            .prefixes
            .chunk_by(|a, b| a == b)
            .map(|same| share_of(&few.prefixes, same[0]).min(share_of(&many.prefixes, same[0])))
            .sum();
        if overlap < FEW { Different } else { Same }
    }

    /// Names of as many words differ if one of those can be neither a cut nor a misspelling of its counterpart.
    /// With the same volumes, one that starts alike is miscited: `preventative` for `preventive`.
    fn names(&self, other: &Self, volumes: Likeness) -> Likeness {
        const STEM: usize = 4;
        if self.main == other.main {
            return Same;
        }
        let may_be_one = |(a, b): (&str, &str)| {
            may_stand_for(a, b) || is_slip(a, b) || (volumes == Same && start(a, STEM) == start(b, STEM))
        };
        let have_one_length = words(&self.main).count() == words(&other.main).count();
        if have_one_length && !words(&self.main).zip(words(&other.main)).all(may_be_one) {
            Different
        } else {
            Unknown
        }
    }
}
