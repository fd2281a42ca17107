//! The options for reading files.

use simavg_corpus::{Field, Years};
use simavg_graph::Direction;

use crate::Format;

/// The layers to which an option applies.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(from = "StoredSelection", into = "StoredSelection")
)]
#[non_exhaustive]
pub enum Selection {
    /// No layer.
    #[default]
    None,
    /// Every layer.
    All,
    /// The layers with these names.
    Named(Vec<String>),
}

impl Selection {
    /// Whether it applies to a layer. A name with commas may have been split at them.
    pub fn contains(&self, layer: &str) -> bool {
        let pieces: Vec<&str> = layer.split(',').collect();
        let names = self.names();
        *self == Self::All
            || names.iter().any(|name| name == layer)
            || names.windows(pieces.len()).any(|it| it == pieces)
    }

    /// The names that it was given.
    pub fn names(&self) -> &[String] {
        if let Self::Named(names) = self { names } else { &[] }
    }
}

/// `false`, `true`, or a list of names.
#[cfg(feature = "serde")]
#[derive(serde::Serialize, serde::Deserialize)]
#[serde(untagged, expecting = "expected true, false or a list of layers")]
enum StoredSelection {
    Every(bool),
    Named(Vec<String>),
}

#[cfg(feature = "serde")]
impl From<StoredSelection> for Selection {
    fn from(stored: StoredSelection) -> Self {
        match stored {
            StoredSelection::Every(true) => Self::All,
            StoredSelection::Named(names) if !names.is_empty() => Self::Named(names),
            _ => Self::None,
        }
    }
}

#[cfg(feature = "serde")]
impl From<Selection> for StoredSelection {
    fn from(selection: Selection) -> Self {
        match selection {
            Selection::Named(names) => Self::Named(names),
            other => Self::Every(other == Selection::All),
        }
    }
}

/// What the nodes of a bibliographic corpus are.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Unit {
    /// The sources of the records.
    #[default]
    Journals,
    /// The records.
    Papers,
    /// Their authors.
    Authors,
    /// Their keywords.
    Keywords,
    /// The works that they cite.
    References,
    /// The journals in which those appeared.
    CitedJournals,
    /// The words of their titles and abstracts.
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

/// What the items of the citation layer are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Cited {
    /// The journals in which cited works appeared.
    Journals,
    /// The cited works.
    References,
}

/// How files are read. Start from `ReadOptions::default()`, which decides everything by content.
///
/// Columns are given by name, in any letter case, or by number from 1. A layer is given by its name in the
/// reading, by that of its source if that holds several, or by that of a pool that it joins.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
#[non_exhaustive]
pub struct ReadOptions {
    /// The character between cells. A space stands for any run of blanks.
    pub delimiter: Option<u8>,
    /// Whether numbers have a decimal comma.
    pub decimal_comma: Option<bool>,
    /// Whether the first row of a table holds column names.
    pub header: Option<bool>,
    /// Labels of nodes and items with what replaces them, in any letter case. An empty replacement
    /// drops the label. [`read_thesaurus`](crate::read_thesaurus) reads this from a file.
    pub thesaurus: Vec<(String, String)>,
    /// Merges of a corpus that are undone, changed or added. [`read_merge_table`](crate::read_merge_table) reads
    /// this from a file.
    pub merge_table: Vec<simavg_corpus::MergeRow>,
    /// Tables with a row for each node whose columns of text are categories, whatever they look like.
    pub categories: Selection,
    /// Whether a reading lists its nodes in the order of the sources.
    pub keeps_source_order: bool,
    /// The most nodes that a file's header may declare. `None` is 5,000,000.
    pub max_declared: Option<usize>,
    /// The format of every file.
    pub format: Option<Format>,
    /// The encoding of files without a byte-order mark, as in `windows-1250`.
    pub encoding: Option<String>,
    /// The column of nodes.
    pub node_column: Option<String>,
    /// The column of items.
    pub item_column: Option<String>,
    /// The column of weights.
    pub weight_column: Option<String>,
    /// In a long table, the column that names each row's layer.
    pub layer_column: Option<String>,
    /// In a wide table, the columns that are layers.
    pub layer_columns: Vec<String>,
    /// The characters that separate several items in one cell. A wide table defaults to `;|`.
    pub split: Option<String>,
    /// Whether links keep their weights.
    pub weighted: bool,
    /// Layers whose items are nodes.
    pub one_mode: Selection,
    /// Layers whose items are not nodes, whatever the file suggests.
    pub two_mode: Selection,
    /// Tables of measurements,  whatever their values suggest.
    pub features: Selection,
    /// Matrices of distances  between nodes.
    pub distances: Selection,
    /// What is done to layers of features, each written `NAME` or `LAYER=NAME`: `log`, `log-cpm`, `log-depth`, `rank` or `none`.
    pub transform: Vec<String>,
    /// Two-mode layers and tables of features whose rows and columns trade places.
    pub swap: Selection,
    /// The neighbours that count in a directed one-mode layer.
    pub direction: Direction,
    /// The size of the first mode, for Pajek files that do not state it.
    pub mode_size: Option<usize>,
    /// Whether labels that differ only in letter case are one label.
    pub ignore_case: bool,
    /// The layers to use, in this order. Empty takes all.
    pub only_layers: Vec<String>,
    /// The nodes of a bibliographic corpus.
    pub unit: Unit,
    /// Its citation layer. `None` takes journals for journals, and references otherwise.
    pub cited: Option<Cited>,
    /// Its layers. Empty takes those that suit the unit.
    pub fields: Vec<Field>,
    /// Only its papers of these years count.
    pub years: Option<Years>,
    /// Its nodes with fewer papers are left out. It may be [`AUTO_MIN_PAPERS`](crate::AUTO_MIN_PAPERS).
    pub min_papers: Option<usize>,
    /// Merges that are not made in it: `records`, all of a field, or that of one name.
    pub keep_apart: Vec<String>,
    /// Whether authors with one surname and the same initials are one, even if their full names differ.
    pub match_initials: bool,
    /// Layers that become one, each written `NAME=FIRST+SECOND`.
    pub pool: Vec<String>,
    /// Whether the transforms, the fields and `min_papers` are chosen from the data where they are not set, as under the
    /// preset `auto`. The plan records each choice, and later releases may choose better.
    pub is_auto: bool,
}
