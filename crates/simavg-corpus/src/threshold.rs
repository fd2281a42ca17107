//! The fewest papers of a node, chosen so that a map has about as many nodes as a reader can take in.

use std::ops::RangeInclusive;

use simavg_message::Decision;

use crate::notes::noun;
use crate::{Field, Options};

/// The value of `min_papers` that leaves the choice to the corpus. No node could have that many.
pub const AUTO_MIN_PAPERS: usize = usize::MAX;

/// A map of keywords, authors or references should have so many nodes. Journals are fewer, and readers expect them all.
const NODES: RangeInclusive<usize> = 300..=500;
const JOURNALS: RangeInclusive<usize> = 300..=1000;
/// A period does without the things of one paper if so many others are left.
const FEWEST_IN_PERIOD: usize = 50;

/// The threshold for things with so many papers each, and its decision.
///
/// No threshold may leave a number in the range, since many things have the same number of papers. Then the one that
/// misses it by the smaller factor wins.
pub(crate) fn choose(papers_of_things: &[usize], options: &Options) -> (usize, Decision) {
    let unit = options.unit;
    let wanted = if unit == Field::Journals { JOURNALS } else { NODES };
    let left_by = |least: usize| papers_of_things.iter().filter(|&&papers| papers >= least).count();
    let mut sorted = papers_of_things.to_vec();
    sorted.sort_unstable_by(|a, b| b.cmp(a));
    let mut least = sorted.get(*wanted.end()).map_or(1, |first_too_many| first_too_many + 1);
    if least > 1 && left_by(least) * left_by(least - 1) < wanted.start() * wanted.end() {
        least -= 1;
    }
    // Few things of one paper come back in the next period, so their communities would pass on nothing.
    let is_crowded_period =
        options.years.is_some() && unit != Field::Journals && left_by(1) > *wanted.start();
    if is_crowded_period && left_by(2) >= FEWEST_IN_PERIOD {
        least = least.max(2);
    }
    let reason = format!(
        "That leaves {} of the {} {}. `min_papers` overrules.",
        left_by(least),
        left_by(1),
        noun(unit)
    );
    (least, Decision::new("min_papers", least, reason).by_preset())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Takes how many things have 1, 2, 3 and more papers.
    fn least(things: &[usize], unit: Field) -> usize {
        let papers = (1..).zip(things).flat_map(|(papers, &count)| vec![papers; count]);
        let (least, _) =
            choose(&papers.chain([0; 700]).collect::<Vec<_>>(), &Options { unit, ..Options::default() });
        least
    }

    #[test]
    fn the_lowest_threshold_within_the_range_wins() {
        assert_eq!(least(&[5000, 900, 100, 350], Field::Keywords), 3);
        assert_eq!(least(&[400, 100], Field::Keywords), 1);
        assert_eq!(least(&[600, 400], Field::Journals), 1);
        assert_eq!(least(&[900, 400], Field::Journals), 2);
    }

    #[test]
    fn a_period_does_without_the_things_of_one_paper() {
        let options =
            Options { unit: Field::Keywords, years: "2001-2005".parse().ok(), ..Options::default() };
        for (repeated, expected) in [(100, 2), (20, 1)] {
            let (least, _) = choose(&[vec![1; 400], vec![2; repeated]].concat(), &options);
            assert_eq!(least, expected);
        }
    }

    #[test]
    fn else_the_nearer_miss_does() {
        assert_eq!(least(&[2000, 250], Field::Authors), 2);
        assert_eq!(least(&[580, 20], Field::Authors), 1);
        assert_eq!(least(&[0, 3000], Field::Authors), 2);
    }
}
