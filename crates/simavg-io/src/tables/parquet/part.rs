//! One Parquet file: its columns, and its rows in batches.

use std::collections::HashMap;
use std::fs::File;
use std::ops::Range;

use std::path::PathBuf;
use std::sync::Arc;

use bytes::Bytes;
use parquet::file::metadata::{FileMetaData, ParquetMetaData, ParquetMetaDataReader};
use parquet::file::properties::ReaderProperties;
use parquet::file::reader::{ChunkReader, RowGroupReader};
use parquet::file::serialized_reader::SerializedRowGroupReader;
use serde_json::Value;

use super::damage::guarded;
use super::decoding::{Decoder, Kind};
use crate::arrays::in_memory::Texts;
use crate::error::{Result, quoted, refuse};
use crate::tables::cells::Cells;
use crate::tables::typed::{Visit, Wanted, in_row};
use crate::{Column, ReadError};

const LONGEST_FOOTER: u32 = 64 << 20;
/// A batch has about this many cells, which stay in a core's cache, but no fewer rows than the second number.
const CELLS_IN_BATCH: usize = 16_384;
const FEWEST_ROWS_IN_BATCH: usize = 256;
/// pandas and Dask store an index without a name under these.
const UNNAMED: [&str; 2] = ["__index_level_0__", "__null_dask_index__"];

pub(super) enum Origin {
    File(PathBuf),
    Memory(Bytes),
}

/// Where a column's cells come from.
pub(super) enum Place {
    Stored {
        leaf: usize,
        kind: Kind,
    },
    /// A type that is no label and no number, and what to do about that.
    Unreadable(&'static str),
    Constant(String),
    Count {
        start: i64,
        step: i64,
    },
}

pub(super) struct Part {
    origin: Origin,
    /// It is parsed once, however often the rows are read.
    footer: Arc<ParquetMetaData>,
    /// Its path, if it is one of a folder.
    pub(super) name: Option<String>,
    /// The columns in order, but for an index of whole numbers without a name.
    pub(super) names: Vec<String>,
    pub(super) index: Option<String>,
    pub(super) columns: HashMap<String, Place>,
    pub(super) group_rows: Vec<usize>,
    pub(super) stored_bytes: usize,
    pub(super) unpacked_bytes: usize,
}

pub(super) fn is_unnamed(column: &str) -> bool {
    UNNAMED.contains(&column)
}

impl Origin {
    /// The footer, and the length of the file.
    fn footer(&self) -> Result<(ParquetMetaData, usize)> {
        match self {
            Self::File(path) => footer_of(&File::open(path).map_err(ReadError::unreadable)?),
            Self::Memory(bytes) => footer_of(bytes),
        }
    }

    /// A file is opened anew, since threads that shared it would move each other's position.
    fn row_group<'a>(
        &self,
        footer: &'a ParquetMetaData,
        number: usize,
    ) -> Result<Box<dyn RowGroupReader + 'a>> {
        match self {
            Self::File(path) => {
                row_group_of(File::open(path).map_err(ReadError::unreadable)?, footer, number)
            }
            Self::Memory(bytes) => row_group_of(bytes.clone(), footer, number),
        }
    }
}

fn footer_of(file: &impl ChunkReader) -> Result<(ParquetMetaData, usize)> {
    let length = file.len();
    let tail = guarded(|| file.get_bytes(length.saturating_sub(8), 8))?;
    if tail.ends_with(b"PAR1") && u32::from_le_bytes([tail[0], tail[1], tail[2], tail[3]]) > LONGEST_FOOTER {
        refuse!(TooLarge: "its footer is longer than {} MiB, which is the limit; write larger row groups, or several files", LONGEST_FOOTER >> 20);
    }
    Ok((guarded(|| ParquetMetaDataReader::new().parse_and_finish(file))?, length as usize))
}

fn row_group_of(
    file: impl ChunkReader + 'static,
    footer: &ParquetMetaData,
    number: usize,
) -> Result<Box<dyn RowGroupReader + '_>> {
    let properties = Arc::new(ReaderProperties::builder().build());
    let group = guarded(|| {
        SerializedRowGroupReader::new(
            Arc::new(file),
            footer.row_group(number),
            footer.page_index_for_row_group(number),
            properties,
        )
    })?;
    Ok(Box::new(group))
}

impl Part {
    pub(super) fn open(origin: Origin, name: Option<String>, keys: &[(String, String)]) -> Result<Self> {
        let (footer, stored_bytes) = origin.footer().map_err(|error| named(name.as_deref(), error))?;
        let footer = Arc::new(footer);
        let about = footer.file_metadata();
        let groups = footer.row_groups();
        let size = |declared: i64| usize::try_from(declared).unwrap_or(usize::MAX);
        let chunks = groups.iter().flat_map(|group| group.columns());
        let mut this = Self {
            origin,
            footer: footer.clone(),
            name,
            names: Vec::new(),
            index: None,
            columns: HashMap::new(),
            group_rows: groups.iter().map(|group| size(group.num_rows())).collect(),
            stored_bytes,
            unpacked_bytes: chunks
                .map(|chunk| size(chunk.uncompressed_size()))
                .fold(0, usize::saturating_add),
        };
        for (leaf, column) in about.schema_descr().columns().iter().enumerate() {
            let is_list = column.max_rep_level() > 0;
            let name = if is_list { column.path().parts()[0].clone() } else { column.path().string() };
            if !is_list && this.columns.contains_key(&name) {
                refuse!("it has two columns {}; give each its own name", quoted(&name));
            }
            this.add(
                name,
                Kind::of(column).map_or_else(Place::Unreadable, |kind| Place::Stored { leaf, kind }),
            );
        }
        for (key, value) in keys {
            this.add(key.clone(), Place::Constant(value.clone()));
        }
        this.put_index_first(about);
        Ok(this)
    }

    fn add(&mut self, name: String, place: Place) {
        if !self.columns.contains_key(&name) {
            self.names.push(name.clone());
            self.columns.insert(name, place);
        }
    }

    /// pandas stores a frame's index after its columns, or only says how it counts.
    fn put_index_first(&mut self, about: &FileMetaData) {
        let entry = about.key_value_metadata().into_iter().flatten().find(|entry| entry.key == "pandas");
        let pandas: Value =
            entry.and_then(|entry| serde_json::from_str(entry.value.as_ref()?).ok()).unwrap_or_default();
        let levels = pandas["index_columns"].as_array().map_or(&[][..], Vec::as_slice);
        for level in levels.iter().rev() {
            let name = level.as_str().or(level["name"].as_str()).unwrap_or(UNNAMED[0]);
            if let Some((start, step)) = level["start"].as_i64().zip(level["step"].as_i64()) {
                self.add(name.into(), Place::Count { start, step });
            }
            let Some(at) = self.names.iter().position(|other| other == name) else { continue };
            self.names[..=at].rotate_right(1);
            let is_whole =
                matches!(self.columns[name], Place::Count { .. } | Place::Stored { kind: Kind::Signed, .. });
            if levels.len() == 1 && is_unnamed(name) && is_whole {
                self.index = Some(self.names.remove(0));
            }
        }
    }

    pub(super) fn rows(&self) -> usize {
        self.group_rows.iter().copied().fold(0, usize::saturating_add)
    }

    pub(super) fn each_row(
        &self,
        columns: &[String],
        rows: Range<usize>,
        wanted: Wanted<'_>,
        visit: Visit<'_>,
    ) -> Result<()> {
        let mut read = || {
            let place = |(at, name): (usize, &String)| match (&self.columns[name], wanted) {
                (_, Wanted::Only(used)) if !used.contains(&at) => Ok(None),
                (Place::Unreadable(_), Wanted::Readable) => Ok(None),
                (Place::Unreadable(what), _) => {
                    refuse!(Unsupported: "the column {} holds {what}, or leave it out", quoted(name))
                }
                (place, _) => Ok(Some(place)),
            };
            let places: Vec<Option<&Place>> = columns.iter().enumerate().map(place).collect::<Result<_>>()?;
            let mut first = 0;
            for (number, &count) in self.group_rows.iter().enumerate() {
                if first < rows.end && first + count > rows.start {
                    let group = self.origin.row_group(&self.footer, number)?;
                    each_row_of_group(
                        &*group,
                        &places,
                        first..rows.end.min(first + count),
                        rows.start,
                        visit,
                    )?;
                }
                first += count;
            }
            Ok(())
        };
        read().map_err(|error| named(self.name.as_deref(), error))
    }
}

fn named(part: Option<&str>, error: ReadError) -> ReadError {
    match part {
        Some(path) => error.in_file(path),
        None => error,
    }
}

/// Decodes `rows`, with which the group begins, and visits those from `first_visited` on.
fn each_row_of_group(
    group: &dyn RowGroupReader,
    places: &[Option<&Place>],
    rows: Range<usize>,
    first_visited: usize,
    visit: Visit<'_>,
) -> Result<()> {
    let decoder = |place: &Option<&Place>| match place {
        Some(Place::Stored { leaf, kind }) => Decoder::new(group, *leaf, *kind).map(Some),
        _ => Ok(None),
    };
    let mut decoders: Vec<Option<Decoder>> = places.iter().map(decoder).collect::<Result<_>>()?;
    let length = (CELLS_IN_BATCH / places.len().max(1)).max(FEWEST_ROWS_IN_BATCH);
    for first in rows.clone().step_by(length) {
        let batch = first..rows.end.min(first + length);
        let column = |(decoder, place): (&mut Option<Decoder>, &Option<&Place>)| {
            let mut texts = Texts::default();
            match (decoder, place) {
                (Some(decoder), _) => return decoder.next(batch.len()),
                (_, Some(Place::Constant(value))) => {
                    for _ in batch.clone() {
                        texts.push(value);
                    }
                }
                (_, Some(Place::Count { start, step })) => {
                    let label =
                        |row: usize| (i128::from(*start) + row as i128 * i128::from(*step)).to_string();
                    for row in batch.clone() {
                        texts.push(&label(row));
                    }
                }
                _ => {}
            }
            Ok(Column::texts(texts))
        };
        let columns: Vec<Column> = decoders.iter_mut().zip(places).map(column).collect::<Result<_>>()?;
        for row in first.max(first_visited)..batch.end {
            visit(Cells::Columns(&columns, row - first)).map_err(|error| in_row(row, &error))?;
        }
    }
    Ok(())
}
