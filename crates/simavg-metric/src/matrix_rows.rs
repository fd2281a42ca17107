//! A matrix as a list of rows, for `#[serde(with = "simavg_metric::matrix_rows")]`.

use faer::{Mat, RowRef};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

struct Row<'a>(RowRef<'a, f64>);

impl Serialize for Row<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter())
    }
}

/// Writes the rows.
///
/// # Errors
/// Those of the serializer.
pub fn serialize<S: Serializer>(matrix: &Mat<f64>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(matrix.row_iter().map(Row))
}

/// Reads the rows.
///
/// # Errors
/// Unless they are lists of numbers of one length.
pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Mat<f64>, D::Error> {
    let rows = Vec::<Vec<f64>>::deserialize(deserializer)?;
    let columns = rows.first().map_or(0, Vec::len);
    if rows.iter().any(|row| row.len() != columns) {
        return Err(D::Error::custom("the rows of a matrix differ in length"));
    }
    Ok(Mat::from_fn(rows.len(), columns, |i, j| rows[i][j]))
}

/// The same for an `Option` of a matrix.
pub mod optional {
    use super::{Deserialize, Deserializer, Mat, Serialize, Serializer};

    struct Borrowed<'a>(&'a Mat<f64>);

    impl Serialize for Borrowed<'_> {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            super::serialize(self.0, serializer)
        }
    }

    #[derive(Deserialize)]
    struct Owned(#[serde(with = "super")] Mat<f64>);

    /// Writes the rows, or nothing.
    ///
    /// # Errors
    /// Those of the serializer.
    pub fn serialize<S: Serializer>(matrix: &Option<Mat<f64>>, serializer: S) -> Result<S::Ok, S::Error> {
        matrix.as_ref().map(Borrowed).serialize(serializer)
    }

    /// Reads the rows, if there are any.
    ///
    /// # Errors
    /// Unless they are lists of numbers of one length.
    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Mat<f64>>, D::Error> {
        Ok(Option::<Owned>::deserialize(deserializer)?.map(|owned| owned.0))
    }
}
