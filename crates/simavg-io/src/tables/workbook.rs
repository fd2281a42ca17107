//! Workbooks: xlsx, xls and ods. Each visible sheet that holds something is a table.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read};

use calamine::{Data, Dimensions, Ods, Reader, SheetType, SheetVisible, Xls, Xlsx};

use super::read;
use super::rows::Table;
use crate::ReadError;
use crate::context::Context;
use crate::detect::marks::{COMPOUND, ZIP};
use crate::error::{Result, quoted, refuse};
use crate::layers::draft::Draft;
use crate::notes::FileNote;
use crate::panics;
use crate::source::{expansion_limit, too_large};
use crate::text::unambiguous;

pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND)
}

fn damaged(cause: impl std::fmt::Display) -> ReadError {
    ReadError::new(format!(
        "this is an archive, or an encrypted or damaged workbook ({cause}); unpack it, or save it as CSV"
    ))
}

pub(crate) fn read_layers(context: &mut Context<'_>, bytes: &[u8]) -> Result<Vec<Draft>> {
    let mut drafts = Vec::new();
    let mut sheets = sheets(bytes, context.options.decimal_comma)?;
    let is_prose = |(_, text): &(String, String)| !text.contains("\"\t");
    if !sheets.iter().all(is_prose) {
        for (sheet, _) in sheets.extract_if(.., |sheet| is_prose(sheet)) {
            context.note(FileNote::SkippedSheet { name: &sheet });
        }
    }
    context.parts = sheets.iter().map(|(sheet, _)| sheet.clone()).collect();
    for (sheet, text) in sheets {
        let place = if sheet.is_empty() { String::new() } else { format!(" {}", quoted(&sheet)) };
        context.part.clone_from(&sheet);
        let mut own = Table::new(&text, Some(b'\t'))
            .and_then(|sheet| read::read(context, &sheet))
            .map_err(|error| error.in_file(&(context.source.shown() + &place)))?;
        for draft in own.iter_mut().filter(|draft| draft.name.is_empty()) {
            draft.name.clone_from(&sheet);
        }
        drafts.append(&mut own);
    }
    Ok(drafts)
}

/// The cells that hold something, by row and column.
type Sheet = BTreeMap<(u32, u32), String>;
type Bytes<'a> = Cursor<&'a [u8]>;

/// At least one sheet, each as tab-separated text. A sheet has its name if there are several.
pub(crate) fn sheets(bytes: &[u8], decimal_comma: Option<bool>) -> Result<Vec<(String, String)>> {
    let limit = expansion_limit(bytes.len());
    let mut room = Room { left: limit, limit, decimal_comma };
    let read = |room: &mut Room| {
        if bytes.starts_with(COMPOUND) {
            return whole_sheets(Xls::new(Cursor::new(bytes)).map_err(damaged)?, room, |book, name| {
                book.merge_cells_by_sheet_name(name).unwrap_or_default()
            });
        }
        check_size(bytes, limit)?;
        match Ods::new(Cursor::new(bytes)) {
            Ok(book) => whole_sheets(book, room, |_, _| Vec::new()),
            Err(_) => streamed_sheets(bytes, room),
        }
    };
    let found = panics::caught(|| read(&mut room)).ok_or_else(|| damaged("it could not be parsed"))??;
    let filled = found.into_iter().filter(|sheet| !sheet.1.is_empty());
    let mut sheets: Vec<_> =
        filled.map(|(name, sheet)| Ok((name, as_text(sheet, &mut room)?))).collect::<Result<_>>()?;
    match &mut sheets[..] {
        [] => refuse!("the workbook has no sheet with cells"),
        [only] => only.0.clear(),
        _ => {}
    }
    Ok(sheets)
}

/// The bytes that the sheets may still take, and the decimal mark by which their text will be read.
struct Room {
    decimal_comma: Option<bool>,
    left: usize,
    limit: usize,
}

impl Room {
    fn take(&mut self, bytes: usize) -> Result<()> {
        self.left = self.left.checked_sub(bytes).ok_or_else(|| too_large(self.limit))?;
        Ok(())
    }

    fn put(&mut self, sheet: &mut Sheet, place: (u32, u32), text: String) -> Result<()> {
        self.take(text.len())?;
        if !text.is_empty() {
            sheet.insert(place, text);
        }
        Ok(())
    }
}

fn visible<'a>(book: &impl Reader<Bytes<'a>>) -> Vec<String> {
    let shown = book
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible);
    shown.map(|sheet| sheet.name.clone()).collect()
}

fn whole_sheets<'a, B: Reader<Bytes<'a>, Error: std::fmt::Display>>(
    mut book: B,
    room: &mut Room,
    merged: fn(&mut B, &str) -> Vec<Dimensions>,
) -> Result<Vec<(String, Sheet)>> {
    let names = visible(&book);
    let read = |name: String| {
        let range = book.worksheet_range(&name).map_err(damaged)?;
        let mut sheet = Sheet::new();
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            room.put(&mut sheet, (top + row as u32, left + column as u32), shown(value, room.decimal_comma))?;
        }
        fill_merged(&mut sheet, &merged(&mut book, &name), room)?;
        Ok((name, sheet))
    };
    names.into_iter().map(read).collect()
}

/// Cells are streamed, since a grid up to one far-off cell could fill the memory.
fn streamed_sheets(bytes: &[u8], room: &mut Room) -> Result<Vec<(String, Sheet)>> {
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut sheets = Vec::new();
    let is_padded = pads_numbers(bytes);
    for name in visible(&book) {
        let mut cells = book.worksheet_cells_reader(&name).map_err(damaged)?;
        let mut sheet = Sheet::new();
        while let Some(cell) = cells.next_cell_with_formula().map_err(damaged)? {
            let value = Data::from(cell.value);
            if cell.formula.is_some() && value == Data::Empty {
                refuse!(
                    "the cell {} of the sheet {} holds a formula without its result; open the workbook in a spreadsheet program and save it",
                    cell_name(cell.pos),
                    quoted(&name)
                );
            }
            room.put(&mut sheet, cell.pos, shown(&value, room.decimal_comma))?;
        }
        drop(cells);
        fill_merged(&mut sheet, &book.merge_cells_by_sheet_name(&name).unwrap_or_default(), room)?;
        if is_padded {
            pad_numbers(&mut sheet, &book.worksheet_style(&name).map_err(damaged)?);
        }
        sheets.push((name, sheet));
    }
    Ok(sheets)
}

/// A value as the sheet shows it. Every error links nothing.
fn shown(value: &Data, decimal_comma: Option<bool>) -> String {
    match value {
        Data::Float(number) => unambiguous(*number, decimal_comma),
        Data::Error(_) => "#N/A".into(),
        Data::DateTime(moment) if moment.is_datetime() && (1.0..=LAST_DAY).contains(&moment.as_f64()) => {
            let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
            let time = format!(" {hour:02}:{minute:02}:{second:02}");
            format!(
                "{year}-{month:02}-{day:02}{}",
                if (hour, minute, second) == (0, 0, 0) { "" } else { &time }
            )
        }
        other => other.to_string(),
    }
}

/// The number of 31 December 9999.
const LAST_DAY: f64 = 2_958_465.0;

fn cell_name((row, column): (u32, u32)) -> String {
    let places = std::iter::successors(Some(column), |&rest| (rest / 26).checked_sub(1));
    let letters: Vec<char> = places.map(|place| char::from(b'A' + (place % 26) as u8)).collect();
    format!("{}{}", letters.iter().rev().collect::<String>(), u64::from(row) + 1)
}

/// A cell that is merged downwards stands in each of its rows. One that is merged across is a title.
fn fill_merged(sheet: &mut Sheet, regions: &[Dimensions], room: &mut Room) -> Result<()> {
    let bottom = sheet.keys().last().map_or(0, |place| place.0);
    for Dimensions { start, end } in regions.iter().filter(|region| region.start.1 == region.end.1) {
        let Some(text) = sheet.get(start).cloned() else { continue };
        for row in start.0..=end.0.min(bottom) {
            room.put(sheet, (row, start.1), text.clone())?;
        }
    }
    Ok(())
}

/// Whether some cell format is like `000`. Reading the formats of all cells is slow, and seldom needed.
fn pads_numbers(bytes: &[u8]) -> bool {
    let styles = || {
        io::read_to_string(zip::ZipArchive::new(Cursor::new(bytes)).ok()?.by_name("xl/styles.xml").ok()?).ok()
    };
    styles().is_some_and(|styles| styles.contains("formatCode=\"00"))
}

fn pad_numbers(sheet: &mut Sheet, styles: &calamine::StyleRange) {
    for (&place, text) in sheet.iter_mut().filter(|cell| cell.1.bytes().all(|byte| byte.is_ascii_digit())) {
        let style = styles.get(place);
        let code =
            style.and_then(|style| style.number_format.as_ref()).map_or("", |format| &format.format_code);
        if code.len() <= LONGEST_PADDING && code.bytes().all(|byte| byte == b'0') {
            *text = format!("{text:0>0$}", code.len());
        }
    }
}

const LONGEST_PADDING: usize = 30;

fn as_text(sheet: Sheet, room: &mut Room) -> Result<String> {
    let columns = || sheet.keys().map(|place| place.1 as usize);
    let left = columns().min().unwrap_or(0);
    let right = columns().max().unwrap_or(0);
    let mut text = String::new();
    let mut last_row = 0;
    let cells = Vec::from_iter(sheet);
    for cells in cells.chunk_by(|a, b| a.0.0 == b.0.0) {
        let row = cells[0].0.0 as usize;
        room.take(right - left + 1 + row - last_row)?;
        let mut line = vec![String::new(); right - left + 1];
        for ((_, column), value) in cells {
            line[*column as usize - left] = format!("\"{}\"", value.replace('"', "\"\""));
        }
        text += &("\n".repeat(row - last_row) + &line.join("\t"));
        last_row = row;
    }
    Ok(text)
}

/// Unpacks into nothing, since the sizes that an archive states can lie.
pub(crate) fn check_size(bytes: &[u8], limit: usize) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut room = limit as u64;
    for index in 0..archive.len() {
        let size = io::copy(&mut archive.by_index(index).map_err(damaged)?.take(room + 1), &mut io::sink())
            .map_err(damaged)?;
        room = room.checked_sub(size).ok_or_else(|| too_large(limit))?;
    }
    Ok(())
}
