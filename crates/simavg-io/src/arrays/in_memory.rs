//! Layers that a program holds as arrays, and so need not write out as text.

use std::borrow::Cow;

use crate::tables::declared::{ColumnType, Declared, Role};
use crate::text::clean;

/// A named column of a table in memory, for [`Source::table`](crate::Source::table).
#[derive(Debug, Clone)]
pub struct Column {
    pub(crate) name: String,
    pub(crate) declared: Declared,
    values: Values,
}

#[derive(Debug, Clone)]
enum Values {
    Coded { labels: Vec<String>, codes: Vec<usize> },
    Numbers(Vec<f64>),
    Texts(Texts),
}

/// Clean cells in one text, and where each ends.
#[derive(Debug, Clone, Default)]
pub(crate) struct Texts {
    text: String,
    ends: Vec<usize>,
}

impl Texts {
    #[inline]
    pub(crate) fn push(&mut self, cell: &str) {
        self.text.push_str(&clean(cell));
        self.ends.push(self.text.len());
    }

    #[inline]
    fn get(&self, row: usize) -> Option<&str> {
        let end = *self.ends.get(row)?;
        Some(&self.text[row.checked_sub(1).map_or(0, |before| self.ends[before])..end])
    }
}

impl Column {
    pub(crate) fn texts(texts: Texts) -> Self {
        Self { name: String::new(), declared: Declared::default(), values: Values::Texts(texts) }
    }

    /// A column whose cell in row `i` is `labels[codes[i]]`. A code beyond the labels is a gap.
    pub fn coded(name: &str, labels: Vec<String>, codes: Vec<usize>) -> Self {
        let labels = labels.iter().map(|label| clean(label).into_owned()).collect();
        Self {
            name: clean(name).into_owned(),
            declared: Declared::default(),
            values: Values::Coded { labels, codes },
        }
    }

    /// A column of numbers. NaN is a gap, and as a label 7.0 is `7`.
    pub fn numbers(name: &str, values: Vec<f64>) -> Self {
        Self {
            name: clean(name).into_owned(),
            declared: Declared::default(),
            values: Values::Numbers(values),
        }
        .of_type(ColumnType::Real)
    }

    /// The same column with its type, which then need not be guessed from its cells.
    #[must_use]
    pub fn of_type(mut self, kind: ColumnType) -> Self {
        self.declared.kind = Some(kind);
        self
    }

    /// The same column as a level of the table's index. Together, those name the rows of measurements and matrices.
    #[must_use]
    pub fn in_index(mut self) -> Self {
        self.declared.role = Role::Index;
        self
    }

    pub(crate) fn holds_floats(&self) -> bool {
        matches!(self.values, Values::Numbers(_))
    }

    pub(crate) fn len(&self) -> usize {
        match &self.values {
            Values::Coded { codes, .. } => codes.len(),
            Values::Numbers(values) => values.len(),
            Values::Texts(texts) => texts.ends.len(),
        }
    }

    #[inline]
    pub(crate) fn text(&self, row: usize) -> Cow<'_, str> {
        let text = match &self.values {
            Values::Coded { labels, codes } => {
                codes.get(row).and_then(|&code| labels.get(code)).map(Cow::from)
            }
            Values::Numbers(values) => {
                values.get(row).filter(|value| !value.is_nan()).map(|value| value.to_string().into())
            }
            Values::Texts(texts) => texts.get(row).map(Cow::from),
        };
        text.unwrap_or_default()
    }

    #[inline]
    pub(crate) fn code(&self, row: usize) -> Option<usize> {
        let Values::Coded { labels, codes } = &self.values else { return None };
        codes.get(row).copied().filter(|&code| code < labels.len())
    }

    #[inline]
    pub(crate) fn number(&self, row: usize) -> Option<f64> {
        let value = match &self.values {
            Values::Numbers(values) => values.get(row).copied(),
            _ if self.declared.is_number() => self.text(row).parse().ok(),
            _ => None,
        };
        value.filter(|value| value.is_finite())
    }
}

/// A graph or a sparse matrix in memory, for [`Source::links`](crate::Source::links).
/// Start from `Links::default()`.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Links {
    /// The labels of the nodes.
    pub nodes: Vec<String>,
    /// The labels of the items, or `None` if the links join nodes.
    pub items: Option<Vec<String>>,
    /// Each link: the place of its node, that of its item or other node, and its weight.
    pub links: Vec<(usize, usize, f64)>,
    /// Whether links between nodes point one way.
    pub directed: bool,
    /// For each link, the name of its layer, if there are several.
    pub layers: Option<Column>,
    /// For each item of a sparse matrix, its type of feature, as 10x Genomics has them. Each type is then a layer.
    pub item_types: Vec<String>,
}
