//! From the values of one column of a row group to cells.

use parquet::basic::{ConvertedType, LogicalType, Type};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::DataType;
use parquet::file::reader::RowGroupReader;
use parquet::record::Field;
use parquet::schema::types::{ColumnDescPtr, ColumnDescriptor};

use super::damage::{damaged, guarded};
use super::pages::CheckedPages;
use crate::Column;
use crate::arrays::in_memory::Texts;
use crate::error::{Result, quoted, refuse};
use crate::source::{EXPANSION, FREE_EXPANSION};

/// A dictionary lets each row repeat a long text at no cost, so texts may average this many bytes beyond
/// what compression explains.
const BYTES_PER_CELL: usize = 1024;
const MOST_DECIMALS: i32 = 38;

/// What the stored values stand for.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    /// Truth values, floats and texts, which are what they seem.
    Plain,
    Signed,
    Unsigned,
    Decimal {
        scale: usize,
    },
    Date,
    Uuid,
}

impl Kind {
    /// Fails with what the column holds instead, and the way out.
    pub(super) fn of(column: &ColumnDescriptor) -> std::result::Result<Self, &'static str> {
        use ConvertedType as Converted;
        let logical = column.logical_type_ref();
        let is_time = matches!(logical, Some(LogicalType::Timestamp { .. } | LogicalType::Time { .. }))
            || matches!(
                column.converted_type(),
                Converted::TIME_MILLIS
                    | Converted::TIME_MICROS
                    | Converted::TIMESTAMP_MILLIS
                    | Converted::TIMESTAMP_MICROS
            );
        Ok(match (column.physical_type(), column.converted_type()) {
            _ if column.max_rep_level() > 0 => {
                return Err(
                    "lists; give each entry its own row, with unnest in SQL or explode in a DataFrame",
                );
            }
            (physical, _) if is_time || physical == Type::INT96 => {
                return Err("times; cast it to dates or text");
            }
            (_, Converted::DECIMAL)
                if (0..=MOST_DECIMALS).contains(&column.type_scale())
                    && column.type_precision() <= MOST_DECIMALS =>
            {
                Self::Decimal { scale: column.type_scale() as usize }
            }
            (_, Converted::DATE) => Self::Date,
            (_, Converted::UINT_32 | Converted::UINT_64) => Self::Unsigned,
            _ if matches!(logical, Some(LogicalType::Uuid)) => Self::Uuid,
            (Type::FIXED_LEN_BYTE_ARRAY, _) | (_, Converted::DECIMAL) => {
                return Err("a type that simavg does not read; cast it to text or to doubles");
            }
            (Type::INT32 | Type::INT64, _) => Self::Signed,
            _ => Self::Plain,
        })
    }
}

pub(super) struct Decoder {
    reader: ColumnReader,
    column: ColumnDescPtr,
    kind: Kind,
    /// The bytes of text that it may still give.
    room: usize,
}

impl Decoder {
    pub(super) fn new(group: &dyn RowGroupReader, leaf: usize, kind: Kind) -> Result<Self> {
        let (pages, chunk) =
            guarded(|| Ok((group.get_column_page_reader(leaf)?, group.metadata().column(leaf))))?;
        let reader = get_column_reader(chunk.column_descr_ptr(), Box::new(CheckedPages { pages }));
        let stored = usize::try_from(chunk.compressed_size()).unwrap_or_default();
        let room = stored.saturating_mul(EXPANSION).max(FREE_EXPANSION);
        Ok(Self { reader, column: chunk.column_descr_ptr(), kind, room })
    }

    /// The next rows. A null is an empty cell.
    pub(super) fn next(&mut self, rows: usize) -> Result<Column> {
        let Self { reader, column, kind, room } = self;
        *room = room.saturating_add(rows * BYTES_PER_CELL);
        let batch = Batch { rows, defined: column.max_def_level() };
        match reader {
            ColumnReader::FloatColumnReader(reader) => batch.numbers(reader, |&value| value.into()),
            ColumnReader::DoubleColumnReader(reader) => batch.numbers(reader, |&value| value),
            ColumnReader::BoolColumnReader(reader) => batch.texts(reader, |&value, texts| {
                texts.push(if value { "true" } else { "false" });
                Ok(())
            }),
            ColumnReader::Int32ColumnReader(reader) => batch.texts(reader, |&value, texts| match kind {
                Kind::Date => guarded(|| Ok(Field::Date(value).to_string())).map(|date| texts.push(&date)),
                Kind::Unsigned => push_whole(value.cast_unsigned().into(), *kind, texts),
                _ => push_whole(value.into(), *kind, texts),
            }),
            ColumnReader::Int64ColumnReader(reader) => batch.texts(reader, |&value, texts| match kind {
                Kind::Unsigned => push_whole(value.cast_unsigned().into(), *kind, texts),
                _ => push_whole(value.into(), *kind, texts),
            }),
            ColumnReader::ByteArrayColumnReader(reader) => batch.texts(reader, |value, texts| {
                let Some(left) = room.checked_sub(value.len()) else {
                    refuse!(TooLarge: "the column {} repeats texts so long that it looks like a compression bomb; use ids in their place", quoted(column.name()));
                };
                *room = left;
                push_bytes(value.data(), *kind, column, texts)
            }),
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                batch.texts(reader, |value, texts| push_bytes(value.data(), *kind, column, texts))
            }
            ColumnReader::Int96ColumnReader(_) => Err(damaged("a column has another type than it declares")),
        }
    }
}

#[derive(Clone, Copy)]
struct Batch {
    rows: usize,
    /// The level of a value that is not null.
    defined: i16,
}

impl Batch {
    fn each<T: DataType>(
        self,
        reader: &mut ColumnReaderImpl<T>,
        mut visit: impl FnMut(Option<&T::T>) -> Result<()>,
    ) -> Result<()> {
        let mut levels = Vec::new();
        let mut values = Vec::new();
        let (read, ..) = guarded(|| reader.read_records(self.rows, Some(&mut levels), None, &mut values))?;
        if read != self.rows {
            return Err(damaged("a column has fewer rows than it declares"));
        }
        levels.resize(self.rows, self.defined);
        let mut values = values.iter();
        for &level in &levels {
            visit(if level == self.defined { values.next() } else { None })?;
        }
        Ok(())
    }

    fn numbers<T: DataType>(
        self,
        reader: &mut ColumnReaderImpl<T>,
        number: impl Fn(&T::T) -> f64,
    ) -> Result<Column> {
        let mut numbers = Vec::with_capacity(self.rows);
        self.each(reader, |value| {
            numbers.push(value.map_or(f64::NAN, &number));
            Ok(())
        })?;
        Ok(Column::numbers("", numbers))
    }

    fn texts<T: DataType>(
        self,
        reader: &mut ColumnReaderImpl<T>,
        mut push: impl FnMut(&T::T, &mut Texts) -> Result<()>,
    ) -> Result<Column> {
        let mut texts = Texts::default();
        self.each(reader, |value| match value {
            Some(value) => push(value, &mut texts),
            None => {
                texts.push("");
                Ok(())
            }
        })?;
        Ok(Column::texts(texts))
    }
}

#[inline]
fn push_whole(value: i128, kind: Kind, texts: &mut Texts) -> Result<()> {
    match (kind, i64::try_from(value)) {
        (Kind::Decimal { scale: scale @ 1.. }, _) => {
            texts.push(&format!("{value}e-{scale}").parse::<f64>().map_err(damaged)?.to_string());
        }
        (_, Ok(short)) => texts.push(itoa::Buffer::new().format(short)),
        _ => texts.push(&value.to_string()),
    }
    Ok(())
}

fn push_bytes(bytes: &[u8], kind: Kind, column: &ColumnDescriptor, texts: &mut Texts) -> Result<()> {
    let big_endian = |start: i128| bytes.iter().fold(start, |bits, &byte| bits << 8 | i128::from(byte));
    match (kind, std::str::from_utf8(bytes)) {
        (Kind::Decimal { .. }, _) => {
            let is_negative = bytes.first().is_some_and(|&byte| byte >= 0x80);
            return push_whole(big_endian(-i128::from(is_negative)), kind, texts);
        }
        (Kind::Uuid, _) => {
            let hex = format!("{:032x}", big_endian(0));
            texts.push(&[&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-"));
        }
        (_, Ok(text)) => texts.push(text),
        _ => refuse!(
            "the column {} holds bytes that are no UTF-8; cast it to text, or leave it out",
            quoted(column.name())
        ),
    }
    Ok(())
}
