//! What pandas notes in a file about the frame that it came from.

use parquet::file::metadata::FileMetaData;
use serde_json::Value;

/// The name under which a part keeps an index that had none.
pub(super) const UNNAMED: &str = "__index_level_0__";

/// One level of the index.
pub(super) struct Level {
    pub(super) column: String,
    /// The start and the step, if it only counts and so is not stored.
    pub(super) count: Option<(i64, i64)>,
}

impl Level {
    /// pyarrow, Dask and fastparquet each make up a name.
    pub(super) fn is_unnamed(&self) -> bool {
        [UNNAMED, "__null_dask_index__", "index"].contains(&self.column.as_str())
    }
}

#[derive(Default)]
pub(super) struct Frame {
    pub(super) index: Vec<Level>,
    /// The columns in their order, with those by which a folder was divided.
    pub(super) columns: Vec<String>,
    /// Those that held categories, even if they are stored as numbers.
    pub(super) categories: Vec<String>,
}

impl Frame {
    pub(super) fn of(about: &FileMetaData) -> Self {
        let entry = about.key_value_metadata().into_iter().flatten().find(|entry| entry.key == "pandas");
        let notes: Value =
            entry.and_then(|entry| serde_json::from_str(entry.value.as_ref()?).ok()).unwrap_or_default();
        let list = |key: &str| notes[key].as_array().map_or(&[][..], Vec::as_slice);
        let level = |level: &Value| Level {
            column: level.as_str().or(level["name"].as_str()).unwrap_or(UNNAMED).into(),
            count: level["start"].as_i64().zip(level["step"].as_i64()),
        };
        let name =
            |column: &Value| column["field_name"].as_str().or(column["name"].as_str()).map(String::from);
        Self {
            index: list("index_columns").iter().map(level).collect(),
            columns: list("columns").iter().filter_map(name).collect(),
            categories: list("columns")
                .iter()
                .filter(|it| it["pandas_type"] == "categorical")
                .filter_map(name)
                .collect(),
        }
    }
}
