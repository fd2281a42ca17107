//! What a source says of its columns.

/// The type that a source declares for a column.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColumnType {
    /// Text or categories. Beside columns of numbers, its digits are codes and no measurements.
    Text,
    /// Whole numbers.
    Whole,
    /// Any numbers. As text they have a decimal point, whatever the options say.
    Real,
    /// Neither labels nor numbers, such as lists.
    Other,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum Role {
    #[default]
    Data,
    /// A level of an index that has a name, or holds no whole numbers.
    Index,
    /// Any other index. It stands last, so that the columns keep their numbers.
    RowNumbers,
    /// The key by which a folder is divided.
    Partition,
}

/// What a source says of a column.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Declared {
    pub(crate) kind: Option<ColumnType>,
    pub(crate) role: Role,
}

impl Declared {
    pub(crate) fn is_number(self) -> bool {
        matches!(self.kind, Some(ColumnType::Whole | ColumnType::Real))
    }

    pub(crate) fn holds_no_numbers(self) -> bool {
        matches!(self.kind, Some(ColumnType::Text | ColumnType::Other))
    }
}
