//! One Parquet file: its columns, and its rows in batches.

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use bytes::Bytes;
use parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader};
use parquet::file::properties::ReaderProperties;
use parquet::file::reader::{ChunkReader, RowGroupReader};
use parquet::file::serialized_reader::SerializedRowGroupReader;

use super::damage::{damaged, guarded};
use super::decoding::{self, Decoder, Kind};
use super::footer::{self, LONGEST_FOOTER};
use super::pages;
use super::pandas::{Frame, UNNAMED};
use crate::arrays::in_memory::Texts;
use crate::error::{Result, quoted, refuse};
use crate::tables::cells::Cells;
use crate::tables::declared::Role;
use crate::tables::typed::{Visit, Wanted, in_row};
use crate::{Column, ReadError};

/// A batch has about this many cells, which stay in a core's cache, but no fewer rows than the second number.
const CELLS_IN_BATCH: usize = 16_384;
const FEWEST_ROWS_IN_BATCH: usize = 256;
/// A dictionary lets each row repeat a long text at no cost, so the texts of a row may average this many bytes
/// beyond what compression explains.
const BYTES_PER_ROW: usize = 1024;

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
    /// The columns in order, but for an index of whole numbers without a name, which is [`UNNAMED`].
    pub(super) names: Vec<String>,
    pub(super) roles: HashMap<String, Role>,
    pub(super) categories: HashSet<String>,
    pub(super) columns: HashMap<String, Place>,
    pub(super) group_rows: Vec<usize>,
    pub(super) stored_bytes: usize,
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
        leaves: &[usize],
    ) -> Result<Box<dyn RowGroupReader + 'a>> {
        match self {
            Self::File(path) => {
                row_group_of(File::open(path).map_err(ReadError::unreadable)?, footer, number, leaves)
            }
            Self::Memory(bytes) => row_group_of(bytes.clone(), footer, number, leaves),
        }
    }
}

fn footer_of(file: &impl ChunkReader) -> Result<(ParquetMetaData, usize)> {
    let length = file.len();
    let tail = guarded(|| file.get_bytes(length.saturating_sub(8), 8))?;
    let Some((size, b"PAR1")) = tail.split_first_chunk::<4>() else {
        return Err(damaged("it does not end as Parquet files do"));
    };
    let size = u32::from_le_bytes(*size) as usize;
    if size > LONGEST_FOOTER {
        refuse!(TooLarge: "its footer is longer than {} MiB, which is the limit; write larger row groups, or several files", LONGEST_FOOTER >> 20);
    }
    let start =
        length.checked_sub(8 + size as u64).ok_or_else(|| damaged("its footer is longer than the file"))?;
    let bytes = guarded(|| file.get_bytes(start, size))?;
    footer::check(&bytes)?;
    Ok((guarded(|| ParquetMetaDataReader::decode_metadata(&bytes))?, length as usize))
}

/// Only these columns of the group may be read.
fn row_group_of<'a>(
    file: impl ChunkReader + 'static,
    footer: &'a ParquetMetaData,
    number: usize,
    leaves: &[usize],
) -> Result<Box<dyn RowGroupReader + 'a>> {
    for &leaf in leaves {
        guarded(|| pages::check_sizes(&file, footer.row_group(number).column(leaf)))?;
    }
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

        let mut this = Self {
            origin,
            footer: footer.clone(),
            name,
            names: Vec::new(),
            roles: HashMap::new(),
            categories: HashSet::new(),
            columns: HashMap::new(),
            group_rows: groups.iter().map(|group| size(group.num_rows())).collect(),
            stored_bytes,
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
        let frame = Frame::of(about);
        for (key, value) in keys {
            if !this.columns.contains_key(key) && !frame.columns.contains(key) {
                this.roles.insert(key.clone(), Role::Partition);
            }
            this.add(key.clone(), Place::Constant(value.clone()));
        }
        if !keys.is_empty() && this.names.iter().any(|name| frame.columns.contains(name)) {
            let places: HashMap<&String, usize> = frame.columns.iter().zip(0..).collect();
            this.names.sort_by_key(|name| places.get(name).copied().unwrap_or(usize::MAX));
        }
        this.put_index_first(&frame);
        this.categories.extend(frame.categories);
        Ok(this)
    }

    fn add(&mut self, name: String, place: Place) {
        if !self.columns.contains_key(&name) {
            self.names.push(name.clone());
            self.columns.insert(name, place);
        }
    }

    /// pandas stores a frame's index after its columns, or only says how it counts.
    fn put_index_first(&mut self, frame: &Frame) {
        for level in frame.index.iter().rev() {
            let name = &level.column;
            if let Some((start, step)) = level.count {
                self.add(name.clone(), Place::Count { start, step });
            }
            let Some(at) = self.names.iter().position(|other| other == name) else { continue };
            let is_whole = matches!(
                self.columns[name],
                Place::Count { .. } | Place::Stored { kind: Kind::Signed | Kind::Unsigned, .. }
            );
            if frame.index.len() == 1 && level.is_unnamed() && is_whole {
                self.names.remove(at);
                if let Some(place) = self.columns.remove(name) {
                    self.columns.insert(UNNAMED.into(), place);
                }
                self.roles.insert(UNNAMED.into(), Role::RowNumbers);
            } else {
                self.names[..=at].rotate_right(1);
                self.roles.insert(name.clone(), Role::Index);
            }
        }
    }

    /// The bytes that a column takes once it is unpacked.
    pub(super) fn unpacked_bytes(&self, column: &str) -> usize {
        let Some(&Place::Stored { leaf, .. }) = self.columns.get(column) else { return 0 };
        let chunks = self.footer.row_groups().iter().filter_map(|group| group.columns().get(leaf));
        chunks.map(|chunk| size(chunk.uncompressed_size())).fold(0, usize::saturating_add)
    }

    pub(super) fn rows(&self) -> usize {
        self.group_rows.iter().copied().fold(0, usize::saturating_add)
    }

    pub(super) fn each_row(
        &self,
        columns: &[String],
        rows: Range<usize>,
        wanted: Wanted<'_>,
        room: &mut usize,
        visit: Visit<'_>,
    ) -> Result<()> {
        let is_wanted = wanted.mask(columns.len());
        let bytes = if matches!(wanted, Wanted::Glance(_)) {
            decoding::Bytes::Tolerated
        } else {
            decoding::Bytes::Refused
        };
        let mut read = || {
            let place = |(at, name): (usize, &String)| match (&self.columns[name], wanted) {
                _ if !is_wanted[at] => Ok(None),
                (Place::Unreadable(_), Wanted::Glance(_)) => Ok(None),
                (Place::Unreadable(what), _) => {
                    refuse!(Unsupported: "the column {} holds {what}, or leave it out", quoted(name))
                }
                (place, _) => Ok(Some(place)),
            };
            let places: Vec<Option<&Place>> = columns.iter().enumerate().map(place).collect::<Result<_>>()?;
            let mut leaves = Vec::new();
            for place in places.iter().flatten() {
                if let Place::Stored { leaf, .. } = place {
                    leaves.push(*leaf);
                }
            }
            let mut first = 0;
            for (number, &count) in self.group_rows.iter().enumerate() {
                if first < rows.end && first + count > rows.start {
                    let group = self.origin.row_group(&self.footer, number, &leaves)?;
                    let decoder = |place: &Option<&Place>| match place {
                        Some(Place::Stored { leaf, kind }) => {
                            Decoder::new(&*group, *leaf, *kind, bytes).map(Some)
                        }
                        _ => Ok(None),
                    };
                    let decoders = places.iter().map(decoder).collect::<Result<_>>()?;
                    each_row_of_group(
                        decoders,
                        &places,
                        first..rows.end.min(first + count),
                        rows.start,
                        room,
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

fn size(declared: i64) -> usize {
    usize::try_from(declared).unwrap_or(usize::MAX)
}

fn named(part: Option<&str>, error: ReadError) -> ReadError {
    match part {
        Some(path) => error.in_file(path),
        None => error,
    }
}

/// Decodes `rows`, with which the group begins, and visits those from `first_visited` on.
fn each_row_of_group(
    mut decoders: Vec<Option<Decoder>>,
    places: &[Option<&Place>],
    rows: Range<usize>,
    first_visited: usize,
    room: &mut usize,
    visit: Visit<'_>,
) -> Result<()> {
    let length = (CELLS_IN_BATCH / places.len().max(1)).max(FEWEST_ROWS_IN_BATCH);
    for first in rows.clone().step_by(length) {
        let batch = first..rows.end.min(first + length);
        *room = room.saturating_add(batch.len() * BYTES_PER_ROW);
        let column = |(decoder, place): (&mut Option<Decoder>, &Option<&Place>)| {
            let mut texts = Texts::default();
            match (decoder, place) {
                (Some(decoder), _) => return decoder.next(batch.len(), room),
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
