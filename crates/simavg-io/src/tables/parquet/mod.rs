//! Parquet: one file or a folder of parts, as one table that is read a row group at a time.

mod damage;
mod decoding;
mod folder;
mod pages;
mod part;

use std::ops::Range;

use self::folder::Folder;
use self::part::{Origin, Part, Place};
use super::indexed;
use super::typed::{TypedTable, Visit, Wanted};
use crate::Source;
use crate::context::Context;
use crate::detect::marks::PARQUET;
use crate::error::{Result, quoted, quoted_list, refuse};
use crate::layers::draft::Draft;
use crate::notes::FileNote;
use crate::source::{EXPANSION, FREE_EXPANSION, check_room};

const MOST_ROWS: usize = 1_000_000_000;
/// A row becomes at least one link of this many bytes.
const BYTES_PER_ROW: usize = 16;

pub(crate) struct Parquet {
    parts: Vec<Part>,
    folder: Option<Folder>,
}

impl Parquet {
    /// A file without rows has no page after its first mark, and a text may begin with that.
    pub(crate) fn is_in(bytes: &[u8]) -> bool {
        let mark = &PARQUET[..4];
        bytes.starts_with(PARQUET) || (bytes.starts_with(mark) && bytes.ends_with(mark))
    }

    /// The table in a source that is a Parquet file, or a folder of them.
    pub(crate) fn at(source: &Source) -> Result<Option<Self>> {
        match source.path() {
            Some(path) if path.is_dir() => Folder::at(path)?.map(Self::of_folder).transpose(),
            Some(path) if folder::has_mark(path) => {
                Self::of(vec![Part::open(Origin::File(path.into()), None, &[])?], None).map(Some)
            }
            _ => Ok(None),
        }
    }

    pub(crate) fn of_bytes(bytes: Vec<u8>) -> Result<Self> {
        Self::of(vec![Part::open(Origin::Memory(bytes.into()), None, &[])?], None)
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
            part.columns.len() == first.columns.len()
                && first.columns.keys().all(|name| part.columns.contains_key(name))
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
        let total = |of: fn(&Part) -> usize| parts.iter().map(of).fold(0, usize::saturating_add);
        let rows = total(Part::rows);
        let stored = total(|part| part.stored_bytes);
        if rows > MOST_ROWS {
            refuse!(TooLarge: "it declares {rows} rows, and the limit is {MOST_ROWS}; keep fewer, or join those that repeat");
        }
        let unpacked = total(|part| part.unpacked_bytes).max(rows.saturating_mul(first.names.len()));
        if unpacked > stored.saturating_mul(EXPANSION).max(FREE_EXPANSION) {
            refuse!(TooLarge: "its {stored} bytes declare {unpacked} cells or bytes, which looks like a compression bomb; if it is genuine, write it without compression and dictionaries, or as CSV");
        }
        check_room(rows.saturating_mul(BYTES_PER_ROW))?;
        Ok(Self { parts, folder })
    }

    pub(crate) fn read(&self, context: &mut Context<'_>) -> Result<Vec<Draft>> {
        if let Some(folder) = &self.folder {
            context.note(FileNote::ParquetParts { parts: folder.members.len() });
            let unlike = folder.names_unlike_parts();
            if unlike.len() > 1 {
                context.note(FileNote::UnlikeParts { names: &unlike });
            }
            if !folder.others.is_empty() {
                context.note(FileNote::OtherFiles { names: &folder.others });
            }
            context.found.companions.extend(folder.members.iter().map(|member| member.path.clone()));
        }
        let first = &self.parts[0];
        // Each part counts its rows anew.
        let is_usable =
            |index: &&String| self.parts.len() == 1 || !matches!(first.columns[*index], Place::Count { .. });
        let indexed = first.index.as_ref().filter(is_usable).map(|index| View {
            parquet: self,
            columns: [index].into_iter().chain(&first.names).cloned().collect(),
        });
        indexed::read(context, &self.view(), indexed.as_ref().map(|view| view as _))
    }

    fn view(&self) -> View<'_> {
        View { parquet: self, columns: self.parts[0].names.clone() }
    }

    /// The table as text between tabs, for the small tables that describe nodes.
    pub(crate) fn as_text(&self) -> Result<String> {
        let view = self.view();
        let line = |cells: &mut dyn Iterator<Item = String>| {
            cells.map(|cell| format!("\"{}\"", cell.replace('"', "\"\""))).collect::<Vec<_>>().join("\t")
                + "\n"
        };
        let mut text = line(&mut view.names().into_iter());
        view.each_row(0..view.rows(), Wanted::All, &mut |row| {
            text += &line(&mut (0..row.len()).map(|column| row.raw(column).into_owned()));
            Ok(())
        })?;
        Ok(text)
    }
}

/// Some columns of all parts, by their names.
struct View<'a> {
    parquet: &'a Parquet,
    columns: Vec<String>,
}

impl TypedTable for View<'_> {
    fn names(&self) -> Vec<String> {
        let shown = |name: &String| {
            if part::is_unnamed(name) { String::new() } else { crate::text::clean(name).into() }
        };
        self.columns.iter().map(shown).collect()
    }

    fn rows(&self) -> usize {
        self.parquet.parts.iter().map(Part::rows).sum()
    }

    fn starts(&self) -> Vec<usize> {
        let sizes = self.parquet.parts.iter().flat_map(|part| &part.group_rows);
        sizes.scan(0, |passed, rows| Some(std::mem::replace(passed, *passed + rows))).collect()
    }

    fn each_row(&self, rows: Range<usize>, wanted: Wanted<'_>, visit: Visit<'_>) -> Result<()> {
        let mut passed = 0;
        for part in &self.parquet.parts {
            let own = rows.start.saturating_sub(passed)..rows.end.saturating_sub(passed).min(part.rows());
            if !own.is_empty() {
                part.each_row(&self.columns, own, wanted, visit)?;
            }
            passed += part.rows();
        }
        Ok(())
    }
}
