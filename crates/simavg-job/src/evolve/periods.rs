//! The periods that a corpus is cut into.

use std::str::FromStr;

use simavg_io::Years;

use crate::Error;

/// Written as a number, or as spans of years with commas between.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Periods {
    /// So many, with about as many papers each.
    Count(usize),
    /// These, in order. They may overlap.
    Spans(Vec<Years>),
}

impl FromStr for Periods {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        /// A larger number is a year.
        const MOST: usize = 999;
        let periods = match text.trim().parse() {
            Ok(count @ ..=MOST) => Self::Count(count),
            _ => Self::Spans(
                text.split(',')
                    .map(str::parse)
                    .collect::<Result<_, _>>()
                    .map_err(|cause| Error::Setting(format!("`periods`: {cause}")))?,
            ),
        };
        periods.check()?;
        Ok(periods)
    }
}

impl Periods {
    pub(super) fn check(&self) -> Result<(), Error> {
        let follows = |pair: &[Years]| {
            pair[0] != pair[1] && pair[0].first() <= pair[1].first() && pair[0].last() <= pair[1].last()
        };
        match self {
            Self::Count(2..) => Ok(()),
            Self::Spans(spans) if spans.len() > 1 && spans.windows(2).all(follows) => Ok(()),
            _ => Err(Error::Setting("`periods` needs at least two, the earliest first, as in `periods=2001-2010,2011-2020` or `periods=3`".into())),
        }
    }
}

/// Some periods, by the places of the years at which they end, and the sum of their squared sizes.
#[derive(Clone)]
struct Cuts {
    cost: f64,
    ends: Vec<usize>,
}

/// Cuts between years, so that the sum of the periods' squared sizes is least.
pub(super) fn of_equal_size(papers_by_year: &[(u16, usize)], count: usize) -> Result<Vec<Years>, Error> {
    let years = papers_by_year.len();
    if years < count {
        return Err(Error::Setting(format!(
            "`periods` is {count}, but the papers are from {years} different years; export the years, or ask for fewer"
        )));
    }
    let (year_at, papers): (Vec<u16>, Vec<usize>) = papers_by_year.iter().copied().unzip();
    let mut before = vec![0.0; years + 1];
    for at in 0..years {
        before[at + 1] = before[at] + papers[at] as f64;
    }
    // The best cuts so far, for each number of first years.
    let mut best = vec![Cuts { cost: f64::INFINITY, ends: vec![0] }; years + 1];
    best[0].cost = 0.0;
    for _ in 0..count {
        let ending_at = |end: usize| {
            let cost = |start: usize| best[start].cost + (before[end] - before[start]).powi(2);
            match (0..end).min_by(|&a, &b| cost(a).total_cmp(&cost(b))) {
                Some(start) => Cuts { cost: cost(start), ends: [&best[start].ends[..], &[end]].concat() },
                None => Cuts { cost: f64::INFINITY, ends: Vec::new() },
            }
        };
        best = (0..=years).map(ending_at).collect();
    }
    Ok(best[years]
        .ends
        .windows(2)
        .filter_map(|ends| Years::new(year_at[ends[0]], year_at[ends[1] - 1]))
        .collect())
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_growing_field_gets_shorter_periods() {
        let papers = [(2001, 1), (2004, 4), (2005, 5), (2006, 4), (2007, 6), (2008, 11)];
        let periods: Vec<String> =
            super::of_equal_size(&papers, 3).unwrap().into_iter().map(String::from).collect();
        assert_eq!(periods, ["2001-2005", "2006-2007", "2008"]);
    }
}
