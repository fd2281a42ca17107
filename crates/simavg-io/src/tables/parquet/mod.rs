//! Parquet: one file or a folder of parts, as one table that is read a row group at a time.

mod damage;
mod decoding;
mod folder;
mod footer;
mod pages;
mod pandas;
mod part;
mod thrift;

use std::ops::Range;

use self::folder::Folder;
use self::pandas::UNNAMED;
use self::part::{Origin, Part, Place};
use super::declared::{Declared, Role};
use super::read;
use super::rows::Table;
use super::typed::{TypedTable, Visit, Wanted};
use crate::context::Context;
use crate::detect::marks::PARQUET;
use crate::error::{Result, quoted, quoted_list, refuse};
use crate::layers::draft::Draft;
use crate::notes::FileNote;
use crate::source::{EXPANSION, FREE_EXPANSION, check_room, too_large};
use crate::text::{clean, unambiguous};
use crate::{ColumnType, Source};

const MOST_ROWS: usize = 1_000_000_000;
/// A row becomes at least one link of this many bytes.
const BYTES_PER_ROW: usize = 16;

pub(crate) struct Parquet {
    parts: Vec<Part>,
    folder: Option<Folder>,
    /// The columns, with an index without a name last, if each part has one that goes on from the others'.
    columns: Vec<String>,
}

pub(crate) enum Loaded {
    Parquet(Parquet),
    Bytes(Vec<u8>),
}

impl Parquet {
    /// A file without rows has no page after its first mark, and a text may begin with that.
    fn is_in(bytes: &[u8]) -> bool {
        let mark = &PARQUET[..4];
        bytes.starts_with(PARQUET) || (bytes.starts_with(mark) && bytes.ends_with(mark))
    }

    /// The table in a source that is a Parquet file or a folder of them, and else the source's bytes.
    pub(crate) fn or_bytes(source: &Source) -> Result<Loaded> {
        let of_file = |origin| Self::of(vec![Part::open(origin, None, &[])?], None).map(Loaded::Parquet);
        match source.path() {
            Some(path)
                if path.is_dir()
                    && let Some(folder) = Folder::at(path)? =>
            {
                Self::of_folder(folder).map(Loaded::Parquet)
            }
            Some(path) if folder::has_mark(path) => of_file(Origin::File(path.into())),
            _ => match source.load()? {
                bytes if Self::is_in(&bytes) => of_file(Origin::Memory(bytes.into())),
                bytes => Ok(Loaded::Bytes(bytes)),
            },
        }
    }

    fn of_folder(folder: Folder) -> Result<Self> {
        let open = |member: &folder::Member| {
            Part::open(
                Origin::File(member.path.clone()),
                Some(member.path.display().to_string()),
                &member.keys,
            )
        };
        Self::of(folder.members.iter().map(open).collect::<Result<_>>()?, Some(folder))
    }

    fn of(parts: Vec<Part>, folder: Option<Folder>) -> Result<Self> {
        let first = &parts[0];
        let is_alike = |part: &&Part| {
            part.names.len() == first.names.len()
                && first.names.iter().all(|name| part.columns.contains_key(name))
        };
        if let Some(other) = parts.iter().find(|part| !is_alike(part)) {
            let [own, others] = [first, other].map(|part| {
                format!(
                    "{} has the columns {}",
                    quoted(part.name.as_deref().unwrap_or_default()),
                    quoted_list(&part.names, 12)
                )
            });
            refuse!(
                "these are not the parts of one table: {own}, but {others}. If each file is a layer, name the files"
            );
        }
        let rows = parts.iter().map(Part::rows).fold(0, usize::saturating_add);
        if rows > MOST_ROWS {
            refuse!(TooLarge: "it declares {rows} rows, and the limit is {MOST_ROWS}; keep fewer, or join those that repeat");
        }
        let mut columns = first.names.clone();
        if has_common_index(&parts) {
            columns.push(UNNAMED.into());
        }
        let this = Self { parts, folder, columns };
        this.check_size(Wanted::Glance(0))?;
        check_room(rows.saturating_mul(BYTES_PER_ROW))?;
        Ok(this)
    }

    /// Refuses columns that would unpack to far more than the files hold. Returns how many bytes they may.
    fn check_size(&self, wanted: Wanted<'_>) -> Result<usize> {
        let stored = self.parts.iter().map(|part| part.stored_bytes).fold(0, usize::saturating_add);
        let mut bytes = 0_usize;
        let mut cells = 0_usize;
        for (column, is_wanted) in self.columns.iter().zip(wanted.mask(self.columns.len())) {
            if is_wanted {
                bytes = self
                    .parts
                    .iter()
                    .map(|part| part.unpacked_bytes(column))
                    .fold(bytes, usize::saturating_add);
                cells = cells.saturating_add(self.rows());
            }
        }
        // A layer needs two columns.
        let unpacked = bytes.max(cells).max(self.rows().saturating_mul(2));
        let limit = stored.saturating_mul(EXPANSION).max(FREE_EXPANSION);
        if unpacked > limit {
            refuse!(TooLarge: "its {stored} bytes declare {unpacked} cells or bytes, which looks like a compression bomb; if it is genuine, write it without compression and dictionaries, or as CSV");
        }
        Ok(limit)
    }

    pub(crate) fn read(&self, context: &mut Context<'_>) -> Result<Vec<Draft>> {
        if let Some(folder) = &self.folder {
            context.note(FileNote::ParquetParts { parts: folder.members.len() });
            let unlike = folder.names_unlike_parts();
            if !unlike.is_empty() && folder.members.len() > 1 {
                context.note(FileNote::UnlikeParts { names: &unlike });
            }
            if !folder.others.is_empty() {
                context.note(FileNote::OtherFiles { names: &folder.others });
            }
            context.found.companions.extend(folder.members.iter().map(|member| member.path.clone()));
        }
        read::read(context, &Table::typed(self)?)
    }

    /// The table as text between tabs, for the small tables that describe nodes.
    pub(crate) fn as_text(&self, decimal_comma: Option<bool>) -> Result<String> {
        let own = Vec::from_iter(0..self.parts[0].names.len());
        let limit = self.check_size(Wanted::Only(&own))?;
        let line = |cells: &mut dyn Iterator<Item = String>| {
            cells.map(|cell| format!("\"{}\"", cell.replace('"', "\"\""))).collect::<Vec<_>>().join("\t")
                + "\n"
        };
        let mut text = line(&mut self.names().into_iter().take(own.len()));
        self.each_row(0..self.rows(), Wanted::Only(&own), &mut |row| {
            let cell = |&column: &usize| match row.value(column) {
                Some(value) if value.fract() != 0.0 => unambiguous(value, decimal_comma),
                _ => row.raw(column).into_owned(),
            };
            text += &line(&mut own.iter().map(cell));
            if text.len() > limit { Err(too_large(limit)) } else { Ok(()) }
        })?;
        Ok(text)
    }
}

/// Whether all parts have an index without a name, and those that only count do not count the same rows.
fn has_common_index(parts: &[Part]) -> bool {
    let mut spans = Vec::new();
    for part in parts {
        match part.columns.get(UNNAMED) {
            _ if part.roles.get(UNNAMED) != Some(&Role::RowNumbers) => return false,
            Some(&Place::Count { start, step }) if part.rows() > 0 => {
                let first = i128::from(start);
                let last = first + i128::from(step) * (part.rows() as i128 - 1);
                spans.push((first.min(last), first.max(last)));
            }
            _ => {}
        }
    }
    spans.sort_unstable();
    spans.iter().zip(spans.iter().skip(1)).all(|((_, last), (next, _))| last < next)
}

impl TypedTable for Parquet {
    fn names(&self) -> Vec<String> {
        let shown = |name: &String| {
            if name == UNNAMED || name == "__null_dask_index__" { String::new() } else { clean(name).into() }
        };
        self.columns.iter().map(shown).collect()
    }

    fn declarations(&self) -> Vec<Declared> {
        let kind_in = |part: &Part, column: &String| match &part.columns[column] {
            _ if part.categories.contains(column) => Some(ColumnType::Text),
            Place::Stored { kind, .. } => kind.declared(),
            Place::Unreadable(_) => Some(ColumnType::Other),
            Place::Count { .. } => Some(ColumnType::Whole),
            // Years, dates and the numbers of batches begin with a digit.
            Place::Constant(value) if value.starts_with(|c: char| c.is_ascii_digit()) => None,
            Place::Constant(_) => Some(ColumnType::Text),
        };
        let declared = |column: &String| {
            let kind = kind_in(&self.parts[0], column);
            let all_agree = self.parts.iter().all(|part| kind_in(part, column) == kind);
            let role = self.parts[0].roles.get(column).copied().unwrap_or_default();
            Declared { kind: if all_agree { kind } else { None }, role }
        };
        self.columns.iter().map(declared).collect()
    }

    fn rows(&self) -> usize {
        self.parts.iter().map(Part::rows).sum()
    }

    fn starts(&self) -> Vec<usize> {
        let sizes = self.parts.iter().flat_map(|part| &part.group_rows);
        sizes.scan(0, |passed, rows| Some(std::mem::replace(passed, *passed + rows))).collect()
    }

    fn each_row(&self, rows: Range<usize>, wanted: Wanted<'_>, visit: Visit<'_>) -> Result<()> {
        let mut room = self.check_size(wanted)?;
        let mut passed = 0;
        for part in &self.parts {
            let own = rows.start.saturating_sub(passed)..rows.end.saturating_sub(passed).min(part.rows());
            if !own.is_empty() {
                part.each_row(&self.columns, own, wanted, &mut room, visit)?;
            }
            passed += part.rows();
        }
        Ok(())
    }
}
