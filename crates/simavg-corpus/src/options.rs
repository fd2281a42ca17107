//! What a corpus is asked for.

use std::fmt;
use std::str::FromStr;

use crate::fields::TABLE;

/// Something that records have, and that can be the nodes or the items of a layer.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Field {
    /// Who wrote them.
    Authors,
    /// The authors' keywords and the database's.
    Keywords,
    /// The works that they cite.
    References,
    /// The journals in which those appeared.
    CitedJournals,
    /// Where they appeared themselves.
    #[default]
    Journals,
    /// The records, each counted once.
    Papers,
    /// The words of titles and abstracts, without stop words.
    Words,
    /// Where their authors work.
    Countries,
    /// For whom those work.
    Institutions,
    /// The first authors of the works that they cite.
    CitedAuthors,
    /// The keywords that their authors gave.
    AuthorKeywords,
    /// Those that the database gave.
    IndexKeywords,
}

impl Field {
    /// Every field.
    pub const ALL: &'static [Self] = &{
        let mut all = [Self::Authors; TABLE.len()];
        let mut place = 0;
        while place < all.len() {
            all[place] = TABLE[place].field;
            place += 1;
        }
        all
    };

    /// Its name in settings, which is also that of its layer.
    pub fn as_str(self) -> &'static str {
        self.row().name
    }
}

/// A span of years with both ends, written `2001-2010`, `2001`, `2001-` or `-2010`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "String", into = "String")
)]
pub struct Years {
    first: u16,
    last: u16,
}

impl Years {
    /// From `first` to `last`, unless they are in the wrong order.
    pub fn new(first: u16, last: u16) -> Option<Self> {
        if first <= last { Some(Self { first, last }) } else { None }
    }

    /// The first year, which is 0 if that end is open.
    pub fn first(self) -> u16 {
        self.first
    }

    /// The last year, which is the largest number if that end is open.
    pub fn last(self) -> u16 {
        self.last
    }

    /// Whether the year is one of them.
    pub fn contains(self, year: u16) -> bool {
        (self.first..=self.last).contains(&year)
    }
}

impl FromStr for Years {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (first, last) = text.split_once(['-', '\u{2013}']).unwrap_or((text, text));
        let year = |end: &str, open: u16| match end.trim() {
            "" => Some(open),
            digits if digits.len() == 4 => digits.parse().ok(),
            _ => None,
        };
        let ends = year(first, 0).zip(year(last, u16::MAX));
        match ends.and_then(|(first, last)| Self::new(first, last)) {
            Some(years) if text.contains(|c: char| c.is_ascii_digit()) => Ok(years),
            _ => Err(format!("'{text}' is no span of years; write 2001-2010, 2001, 2001- or -2010")),
        }
    }
}

impl fmt::Display for Years {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.first, self.last) {
            (first, last) if first == last => write!(out, "{first:04}"),
            (first, u16::MAX) => write!(out, "{first:04}-"),
            (0, last) => write!(out, "-{last:04}"),
            (first, last) => write!(out, "{first:04}-{last:04}"),
        }
    }
}

impl TryFrom<String> for Years {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Years> for String {
    fn from(years: Years) -> Self {
        years.to_string()
    }
}

/// A row of a table of merges that the user gives back.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct MergeRow {
    /// What it is about.
    pub field: Field,
    /// The [name](crate::Merge::name) of a spelling.
    pub name: String,
    /// The name of the spelling that it joins, or a new label. An empty one drops it.
    pub joins: String,
    /// If not, the spelling leaves its group, and the rest of the group stays as it is.
    pub is_made: bool,
}

impl MergeRow {
    /// A merge that is made.
    pub fn new(field: Field, name: &str, joins: &str) -> Self {
        Self { field, name: name.into(), joins: joins.into(), is_made: true }
    }
}

/// How records become layers. Start from `Options::default()`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The nodes.
    pub unit: Field,
    /// The layers. Empty takes those that suit the unit.
    pub fields: Vec<Field>,
    /// The layer of citations among those. `None` takes cited journals for journals, else references.
    pub cited: Option<Field>,
    /// Only papers of these years count.
    pub years: Option<Years>,
    /// Nodes with fewer papers are left out. It may be [`AUTO_MIN_PAPERS`](crate::AUTO_MIN_PAPERS).
    pub min_papers: usize,
    /// Whether authors with one surname and the same initials are one, even if their full names differ.
    pub match_initials: bool,
    /// Names with what replaces them, in any letter case. An empty replacement drops the name.
    pub thesaurus: Vec<(String, String)>,
    /// Merges that are not made: all of a field, by its name, or that of one [name](crate::Merge::name).
    pub keep_apart: Vec<String>,
    /// Merges that are undone, changed or added. A row that says what was found anyway changes nothing.
    pub merge_table: Vec<MergeRow>,
    /// Whether empty `fields` and the kind of keywords are chosen from what the papers have, as under the preset `auto`.
    pub is_auto: bool,
}
