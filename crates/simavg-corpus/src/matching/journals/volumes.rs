//! A journal's volumes over the years. Two names of one journal have the same volume in the same year.

use crate::grouping::Likeness;

/// Over each year from the nearest that is known, the expected volume gets this much less sure, in years.
const DRIFT: f64 = 0.1;
/// A volume is another journal's if it misses by this many times the tolerance.
const CLEAR_MISS: f64 = 3.0;
/// So many years that miss, and one for so many that fit, are no slips.
const SEVERAL_MISSES: usize = 4;
/// Further from a known year than this, a volume can neither fit nor miss: the journal may have changed its pace.
const MOST_YEARS_AWAY: f64 = 15.0;

#[derive(Clone, Copy)]
struct Point {
    year: f64,
    volume: f64,
}

/// The median volume of each year, in the order of years.
#[derive(Default)]
pub(super) struct Volumes {
    points: Vec<Point>,
    per_year: f64,
}

impl Volumes {
    /// Takes pairs of a year and a volume.
    pub(super) fn new(mut dated: Vec<(u16, u32)>) -> Self {
        // Some journals, and some who cite them, give the year as the volume.
        dated.retain(|&(year, volume)| u32::from(year) != volume);
        dated.sort_unstable();
        let median = |same: &[(u16, u32)]| {
            let (year, volume) = same[same.len() / 2];
            Point { year: year.into(), volume: volume.into() }
        };
        let points: Vec<Point> = dated.chunk_by(|(year, _), (next, _)| year == next).map(median).collect();
        let mut paces: Vec<f64> = points
            .windows(2)
            .map(|two| (two[1].volume - two[0].volume) / (two[1].year - two[0].year))
            .collect();
        paces.sort_by(f64::total_cmp);
        let per_year = paces.get(paces.len() / 2).copied().unwrap_or(1.0);
        // Volumes that fall with the years are mistakes, and show nothing.
        if per_year < 0.0 { Self::default() } else { Self { points, per_year: per_year.max(1.0) } }
    }

    pub(super) fn years(&self) -> usize {
        self.points.len()
    }

    /// By the years of each name, unless it has over twice as many as the other. One that misses in several years stands for another journal
    /// too, as Physical Review does when it is written for Physical Review B.
    pub(super) fn likeness(&self, other: &Self) -> Likeness {
        let mut fits = 0;
        let mut misses = 0;
        for (own, known) in [(self, other), (other, self)] {
            if own.years() > 2 * known.years() {
                continue;
            }
            for &point in &own.points {
                match known.fit(point) {
                    Likeness::Same => fits += 1,
                    Likeness::Different => misses += 1,
                    Likeness::Unknown => {}
                }
            }
        }
        if misses > fits || (misses >= SEVERAL_MISSES && SEVERAL_MISSES * misses >= fits) {
            Likeness::Different
        } else if fits > misses {
            Likeness::Same
        } else {
            Likeness::Unknown
        }
    }

    fn fit(&self, point: Point) -> Likeness {
        let after = self.points.partition_point(|own| own.year < point.year);
        let around = &self.points[after.saturating_sub(1)..self.points.len().min(after + 1)];
        let years_from = |own: &Point| (point.year - own.year).abs();
        let Some(nearest) = around.iter().min_by(|a, b| years_from(a).total_cmp(&years_from(b))) else {
            return Likeness::Unknown;
        };
        let years = point.year - nearest.year;
        let miss = (point.volume - nearest.volume - self.per_year * years).abs();
        let tolerance = self.per_year * (1.0 + DRIFT * years.abs());
        let runs_backwards = (point.volume - nearest.volume) * years.signum() < -CLEAR_MISS * self.per_year;
        // One year does not show a journal's pace.
        let knows_pace = years.abs() <= if self.points.len() > 1 { MOST_YEARS_AWAY } else { 1.0 };
        if miss <= tolerance && years.abs() <= MOST_YEARS_AWAY {
            Likeness::Same
        } else if runs_backwards || (knows_pace && miss > CLEAR_MISS * tolerance + 0.1 * nearest.volume) {
            Likeness::Different
        } else {
            Likeness::Unknown
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Likeness, Volumes};

    #[test]
    fn volumes_tell_journals_apart() {
        let twice_a_year =
            Volumes::new((2000..2010).map(|year| (year, 2 * u32::from(year) - 3916)).collect());
        for (dated, likeness) in [
            (vec![(2005, 95)], Likeness::Same),
            (vec![(2014, 113), (1995, 74)], Likeness::Same),
            (vec![(2005, 12), (2006, 13)], Likeness::Different),
            (vec![(1950, 300)], Likeness::Different),
            (vec![(1950, 3)], Likeness::Unknown),
            (
                (1950..1954)
                    .map(|year| (year, 300))
                    .chain((2000..2005).map(|year| (year, 2 * u32::from(year) - 3916)))
                    .collect(),
                Likeness::Different,
            ),
            (vec![(2005, 2005)], Likeness::Unknown),
            (vec![], Likeness::Unknown),
        ] {
            let other = Volumes::new(dated.clone());
            assert_eq!(
                [twice_a_year.likeness(&other), other.likeness(&twice_a_year)],
                [likeness; 2],
                "{dated:?}"
            );
        }
    }
}
