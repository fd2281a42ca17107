//! From the values of one column of a row group to cells.

use parquet::basic::{ConvertedType, Encoding, LogicalType, TimeUnit, Type};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::DataType;
use parquet::file::reader::RowGroupReader;
use parquet::record::Field;
use parquet::schema::types::{ColumnDescPtr, ColumnDescriptor};

use super::damage::{damaged, guarded};
use super::pages::CheckedPages;
use crate::arrays::in_memory::Texts;
use crate::error::{Result, quoted, refuse};
use crate::source::FREE_EXPANSION;
use crate::{Column, ColumnType};

const SECONDS_IN_DAY: i64 = 86_400;
const BYTES_OF_DECIMAL: i32 = 16;
const MOST_DECIMALS: i32 = 38;

/// What the stored values stand for.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    Truth,
    Float,
    Text,
    Signed,
    Unsigned,
    Decimal {
        scale: usize,
    },
    Date,
    /// A moment, in so many parts of a second since 1970.
    Moment {
        per_second: i64,
        is_utc: bool,
    },
    Uuid,
}

impl Kind {
    /// Fails with what the column holds instead, and the way out.
    pub(super) fn of(column: &ColumnDescriptor) -> std::result::Result<Self, &'static str> {
        use ConvertedType as Converted;
        let logical = column.logical_type_ref();
        let is_time = matches!(logical, Some(LogicalType::Time { .. }))
            || matches!(column.converted_type(), Converted::TIME_MILLIS | Converted::TIME_MICROS);
        Ok(match (column.physical_type(), column.converted_type()) {
            _ if column.max_rep_level() > 0 => {
                return Err(
                    "lists; give each entry its own row, with unnest in SQL or explode in a DataFrame",
                );
            }
            _ if is_time => return Err("times of day; cast it to text"),
            _ if let Some(LogicalType::Timestamp(stamp)) = logical => {
                let per_second = match stamp.unit {
                    TimeUnit::MILLIS => 1000,
                    TimeUnit::MICROS => 1_000_000,
                    TimeUnit::NANOS => 1_000_000_000,
                };
                Self::Moment { per_second, is_utc: stamp.is_adjusted_to_u_t_c }
            }
            (_, Converted::TIMESTAMP_MILLIS) => Self::Moment { per_second: 1000, is_utc: false },
            (Type::INT96, _) | (_, Converted::TIMESTAMP_MICROS) => {
                Self::Moment { per_second: 1_000_000, is_utc: false }
            }
            (_, Converted::DECIMAL)
                if (0..=MOST_DECIMALS).contains(&column.type_scale())
                    && column.type_precision() <= MOST_DECIMALS
                    && column.type_length() <= BYTES_OF_DECIMAL =>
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
            (Type::BOOLEAN, _) => Self::Truth,
            (Type::FLOAT | Type::DOUBLE, _) => Self::Float,
            _ => Self::Text,
        })
    }

    pub(super) fn declared(self) -> Option<ColumnType> {
        match self {
            Self::Truth => None,
            Self::Signed | Self::Unsigned | Self::Decimal { scale: 0 } => Some(ColumnType::Whole),
            Self::Float | Self::Decimal { .. } => Some(ColumnType::Real),
            Self::Text | Self::Date | Self::Moment { .. } | Self::Uuid => Some(ColumnType::Text),
        }
    }
}

pub(super) struct Decoder {
    reader: ColumnReader,
    column: ColumnDescPtr,
    kind: Kind,
    /// How many texts may be decoded at once.
    step: usize,
    bytes: Bytes,
}

/// What becomes of bytes that are no UTF-8.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Bytes {
    Refused,
    /// They pass for a word, since the column may turn out not to be used.
    Tolerated,
}

impl Decoder {
    pub(super) fn new(group: &dyn RowGroupReader, leaf: usize, kind: Kind, bytes: Bytes) -> Result<Self> {
        let (pages, chunk) =
            guarded(|| Ok((group.get_column_page_reader(leaf)?, group.metadata().column(leaf))))?;
        let reader = get_column_reader(chunk.column_descr_ptr(), Box::new(CheckedPages { pages }));
        // In this encoding each text may repeat the one before it, and is then written out in full.
        let longest = usize::try_from(chunk.uncompressed_size()).unwrap_or(usize::MAX).max(1);
        let has_prefixes = chunk.encodings().any(|it| it == Encoding::DELTA_BYTE_ARRAY);
        let step = if has_prefixes { (FREE_EXPANSION / longest).max(1) } else { usize::MAX };
        Ok(Self { reader, column: chunk.column_descr_ptr(), kind, step, bytes })
    }

    /// The next rows. A null is an empty cell. `room` is the bytes of text that the table may still give.
    pub(super) fn next(&mut self, rows: usize, room: &mut usize) -> Result<Column> {
        let Self { reader, column, kind, step, bytes } = self;
        let batch = Batch { rows, step: *step, defined: column.max_def_level() };
        let cells = match reader {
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
                push_bytes(value.data(), *kind, column, *bytes, texts)
            }),
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                batch.texts(reader, |value, texts| push_bytes(value.data(), *kind, column, *bytes, texts))
            }
            ColumnReader::Int96ColumnReader(reader) => {
                batch.texts(reader, |value, texts| push_whole(value.to_micros().into(), *kind, texts))
            }
        }?;
        Ok(match kind.declared() {
            Some(declared) => cells.of_type(declared),
            None => cells,
        })
    }
}

#[derive(Clone, Copy)]
struct Batch {
    rows: usize,
    step: usize,
    /// The level of a value that is not null.
    defined: i16,
}

impl Batch {
    fn each<T: DataType>(
        self,
        reader: &mut ColumnReaderImpl<T>,
        mut visit: impl FnMut(Option<&T::T>) -> Result<()>,
    ) -> Result<()> {
        for first in (0..self.rows).step_by(self.step) {
            let rows = self.step.min(self.rows - first);
            let mut levels = Vec::new();
            let mut values = Vec::new();
            let (read, ..) = guarded(|| reader.read_records(rows, Some(&mut levels), None, &mut values))?;
            if read != rows {
                return Err(damaged("a column has fewer rows than it declares"));
            }
            levels.resize(rows, self.defined);
            let mut values = values.iter();
            for &level in &levels {
                visit(if level == self.defined { values.next() } else { None })?;
            }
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
            let digits = format!("{:01$}", value.unsigned_abs(), scale + 1);
            let (whole, fraction) = digits.split_at(digits.len() - scale);
            let number =
                format!("{}{whole}.{}", if value < 0 { "-" } else { "" }, fraction.trim_end_matches('0'));
            texts.push(number.trim_end_matches('.'));
        }
        (Kind::Moment { per_second, is_utc }, Ok(parts)) => {
            let seconds = parts.div_euclid(per_second);
            let micros = i128::from(parts.rem_euclid(per_second)) * 1_000_000 / i128::from(per_second);
            let day = i32::try_from(seconds.div_euclid(SECONDS_IN_DAY)).map_err(damaged)?;
            let mut text = guarded(|| Ok(Field::Date(day).to_string()))?;
            let time = seconds.rem_euclid(SECONDS_IN_DAY);
            if time > 0 || micros > 0 || is_utc {
                text += &format!(" {:02}:{:02}:{:02}", time / 3600, time / 60 % 60, time % 60);
            }
            if micros > 0 {
                text += &format!(".{micros:06}");
            }
            if is_utc {
                text += "+00:00";
            }
            texts.push(&text);
        }
        (_, Ok(short)) => texts.push(itoa::Buffer::new().format(short)),
        _ => texts.push(&value.to_string()),
    }
    Ok(())
}

fn push_bytes(
    bytes: &[u8],
    kind: Kind,
    column: &ColumnDescriptor,
    others: Bytes,
    texts: &mut Texts,
) -> Result<()> {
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
        _ if others == Bytes::Tolerated => texts.push(&format!("bytes {:x}", big_endian(0))),
        _ => refuse!(
            "the column {} holds bytes that are no UTF-8; cast it to text, or leave it out",
            quoted(column.name())
        ),
    }
    Ok(())
}
