//! Excel workbooks. Each visible sheet that holds something is a table.

use std::io::{self, Cursor, Read};

use calamine::{Data, Reader, SheetType, SheetVisible, Xlsx};

use super::table;
use crate::ReadError;
use crate::context::Context;
use crate::draft::Draft;
use crate::error::{Result, quoted, refuse};
use crate::source::{expansion_limit, too_large};
use crate::table::rows::Table;

pub(crate) const MAGIC: &[u8] = b"PK\x03\x04";

fn damaged(cause: impl std::fmt::Display) -> ReadError {
    ReadError::new(format!(
        "this archive is no readable xlsx workbook ({cause}); unpack it, or save it as CSV"
    ))
}

pub(crate) fn read_layers(context: &mut Context<'_>, bytes: &[u8]) -> Result<Vec<Draft>> {
    let mut drafts = Vec::new();
    let mut sheets = sheets(bytes)?;
    let is_prose = |sheet: &(String, String)| !sheet.1.contains("\"\t");
    if !sheets.iter().all(is_prose) {
        for (sheet, _) in sheets.extract_if(.., |sheet| is_prose(sheet)) {
            context.note(format!("skipped the sheet {}, which has one column", quoted(&sheet)));
        }
    }
    for (sheet, text) in sheets {
        let place = if sheet.is_empty() { String::new() } else { format!(" {}", quoted(&sheet)) };
        let mut own = Table::new(&text, Some(b'\t'))
            .and_then(|sheet| table::read(context, &sheet))
            .map_err(|error| error.in_file(&(context.source.shown() + &place)))?;
        own.iter_mut().filter(|draft| draft.name.is_empty()).for_each(|draft| draft.name.clone_from(&sheet));
        drafts.append(&mut own);
    }
    Ok(drafts)
}

/// At least one sheet, each as tab-separated text. A sheet has its name if there are several.
pub(crate) fn sheets(bytes: &[u8]) -> Result<Vec<(String, String)>> {
    let limit = expansion_limit(bytes.len());
    check_size(bytes, limit)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let shown = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible);
    let (mut sheets, mut room) = (Vec::new(), limit);
    for name in shown.map(|sheet| sheet.name.clone()).collect::<Vec<_>>() {
        // Cells are streamed, since a grid up to one far-off cell could fill the memory.
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
        let mut rows: std::collections::BTreeMap<u32, Vec<(u32, String)>> = Default::default();
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            let ((row, column), value) =
                (cell.get_position(), Data::from(cell.get_value().clone()).to_string());
            room = room.checked_sub(value.len()).ok_or_else(|| too_large(limit))?;
            if !value.is_empty() {
                rows.entry(row).or_default().push((column, value));
            }
        }
        let used = || rows.values().flatten().map(|cell| cell.0 as usize);
        let (Some(left), Some(right), Some(&bottom)) = (used().min(), used().max(), rows.keys().last())
        else {
            continue;
        };
        room = room
            .checked_sub((right - left + 1) * rows.len() + bottom as usize)
            .ok_or_else(|| too_large(limit))?;
        let (mut text, mut next) = (String::new(), 0);
        for (row, cells) in rows {
            let mut line = vec![String::new(); right - left + 1];
            cells.into_iter().for_each(|(column, value)| {
                line[column as usize - left] = format!("\"{}\"", value.replace('"', "\"\""))
            });
            text += &("\n".repeat(row as usize - next) + &line.join("\t"));
            next = row as usize;
        }
        sheets.push((name, text));
    }
    match &mut sheets[..] {
        [] => refuse!("the workbook has no sheet with cells"),
        [only] => only.0.clear(),
        _ => {}
    }
    Ok(sheets)
}

/// Unpacks into nothing, since the sizes that an archive states can lie.
fn check_size(bytes: &[u8], limit: usize) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut room = limit as u64;
    for index in 0..archive.len() {
        let size = io::copy(&mut archive.by_index(index).map_err(damaged)?.take(room + 1), &mut io::sink())
            .map_err(damaged)?;
        room = room.checked_sub(size).ok_or_else(|| too_large(limit))?;
    }
    Ok(())
}
