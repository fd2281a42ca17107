//! From text to rows of cells.

use std::borrow::Cow;
use std::ops::Range;

use csv::StringRecord;
use rayon::prelude::*;

use super::cells::Cells;
use super::declared::Declared;
use super::splitting::{
    self, SAMPLE_BYTES, has_double_colons, holds_content, is_comment, reader, sniff, tidy_quotes,
    with_doubled_quotes,
};
use super::typed::{TypedTable, Wanted};
use crate::error::{Result, refuse};
use crate::text::{starts_with_ignoring_case, words};
use crate::{ReadError, ReadOptions};

/// The rows among which a title and a header are sought.
const FIRST_ROWS: usize = 20;
/// A typed row counts as this many bytes of text.
const BYTES_OF_ROW: usize = 16;

/// Shorter pieces of a text gain less from a thread than joining their labels costs.
const SHORTEST_PIECE: usize = 1 << 20;
const MOST_PIECES: usize = 8;

pub(crate) struct Table<'a> {
    /// The text as it was given, and as it is split.
    source_text: &'a str,
    text: Cow<'a, str>,
    /// A table that is no text. A row's offset is then its number from 1.
    typed: Option<&'a dyn TypedTable>,
    /// Whether some cell holds a line break, so that not every line starts a row.
    spans_lines: bool,
    delimiter: u8,
    /// Whether cells were separated by runs of blanks.
    pub(crate) spaced: bool,
    /// The first rows that hold something, or the names of a typed table. There is at least one.
    pub(crate) first_rows: Vec<Row>,
}

pub(crate) struct Row {
    /// Cleaned cells, without the empty ones at the end. There is at least one.
    pub(crate) cells: Vec<String>,
    /// Whether it had such cells.
    pub(crate) ends_empty: bool,
    pub(crate) offset: usize,
    pub(crate) after_blank: bool,
}

impl Row {
    fn new(row: Cells<'_>, offset: usize) -> Self {
        let cells = (0..row.filled()).map(|column| row.clean(column).into_owned()).collect();
        Self { cells, ends_empty: row.filled() < row.len(), offset, after_blank: false }
    }

    pub(super) fn of_names(cells: Vec<String>) -> Self {
        Self { cells, ends_empty: false, offset: 0, after_blank: false }
    }

    pub(crate) fn get(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

impl<'a> Table<'a> {
    pub(crate) fn new(text: &'a str, delimiter: Option<u8>) -> Result<Self> {
        let source_text = text;
        let first_line = text.lines().next().unwrap_or_default();
        let unquoted = first_line.trim_start_matches('"');
        let hint = if starts_with_ignoring_case(unquoted, "sep=") { Some(unquoted) } else { None };
        let text = if hint.is_some() { &text[first_line.len()..] } else { text };
        let hinted = hint.and_then(|line| line.as_bytes().get(4).copied()).filter(u8::is_ascii);
        let (text, delimiter) = match delimiter.or(hinted) {
            Some(delimiter) => (text.into(), delimiter),
            None if has_double_colons(text) => (text.replace("::", "\x1f").into(), 0x1f),
            None => {
                let text = with_doubled_quotes(text);
                let delimiter = sniff(&text)?;
                (text, delimiter)
            }
        };
        let mut table = Self {
            source_text,
            typed: None,
            spans_lines: false,
            text,
            delimiter,
            spaced: delimiter == b' ',
            first_rows: Vec::new(),
        };
        if table.spaced {
            let mut tabbed = String::with_capacity(table.text.len() + 1);
            for line in table.text.lines() {
                if !is_comment(line) {
                    for (place, word) in words(line, char::is_whitespace).enumerate() {
                        if place > 0 {
                            tabbed.push('\t');
                        }
                        tabbed.push_str(word);
                    }
                }
                tabbed.push('\n');
            }
            table.text = tabbed.into();
            table.delimiter = b'\t';
        }
        if table.text.contains('"') {
            let (tidy, spans_lines) = tidy_quotes(&table.text, char::from(table.delimiter))?;
            table.text = tidy.into();
            table.spans_lines = spans_lines;
        }
        table.first_rows = table.take_first_rows();
        table.name_row_names();
        if table.first_rows.is_empty() {
            refuse!("the table has no rows");
        }
        Ok(table)
    }

    pub(crate) fn typed(typed: &'a dyn TypedTable) -> Result<Self> {
        let names = typed.names();
        if names.is_empty() {
            refuse!("the table has no columns");
        }
        Ok(Self {
            source_text: "",
            text: "".into(),
            typed: Some(typed),
            spans_lines: false,
            delimiter: b',',
            spaced: false,
            first_rows: vec![Row::of_names(names)],
        })
    }

    pub(crate) fn is_typed(&self) -> bool {
        self.typed.is_some()
    }

    /// What the source says of each column. A text says nothing.
    pub(crate) fn declarations(&self) -> Vec<Declared> {
        self.typed.map(TypedTable::declarations).unwrap_or_default()
    }

    /// Whether the first row is a header, if that need not be guessed.
    pub(crate) fn header(&self, options: &ReadOptions) -> Option<bool> {
        if self.is_typed() { Some(true) } else { options.header }
    }

    pub(crate) fn source_text(&self) -> &'a str {
        self.source_text
    }

    pub(crate) fn delimiter(&self) -> u8 {
        self.delimiter
    }

    /// R's header is one cell short. An empty name above its row names makes it like any other.
    fn name_row_names(&mut self) {
        if let [header, body @ ..] = &mut self.first_rows[..]
            && self.source_text.starts_with('"')
            && header.cells.len() > 1
            && !body.is_empty()
            && body.iter().all(|row| row.cells.len() == header.cells.len() + 1)
        {
            header.cells.insert(0, String::new());
        }
    }

    fn take_first_rows(&self) -> Vec<Row> {
        let mut rows = Vec::new();
        let mut last_line = usize::MAX - 1;
        for record in reader(&self.text, self.delimiter).records().map_while(|record| record.ok()) {
            let offset = record.position().map_or(0, |position| position.byte() as usize);
            if rows.len() == FIRST_ROWS || (offset > SAMPLE_BYTES && rows.len() > 3) {
                break;
            }
            if holds_content(&record) {
                let line = self.line_at(offset);
                rows.push(Row {
                    after_blank: line > last_line + 1,
                    ..Row::new(Cells::Text(&record), offset)
                });
                last_line = line;
            }
        }
        rows
    }

    fn line_at(&self, offset: usize) -> usize {
        let bytes = self.text.as_bytes();
        let start = offset + bytes[offset..].iter().take_while(|&&byte| byte == b'\n').count();
        1 + bytes[..start].iter().filter(|&&byte| byte == b'\n').count()
    }

    /// Visits the rows that hold something, from a byte offset on. Errors get their line.
    pub(crate) fn each_row(&self, from: usize, visit: impl FnMut(Cells<'_>) -> Result<()>) -> Result<()> {
        self.each_row_in(from..self.end(), Wanted::All, visit)
    }

    /// Whether some row from this offset on passes a test.
    pub(crate) fn has_row(&self, from: usize, test: impl Fn(Cells<'_>) -> bool) -> bool {
        let mut reader = reader(self.text.get(from..).unwrap_or_default(), self.delimiter);
        let mut record = StringRecord::new();
        while reader.read_record(&mut record).unwrap_or(false) {
            if holds_content(&record) && test(Cells::Text(&record)) {
                return true;
            }
        }
        false
    }

    /// The offsets of the rows in about so many bytes, from one on.
    pub(crate) fn first_piece(&self, from: usize, bytes: usize) -> Range<usize> {
        if self.is_typed() {
            return from..self.end().min(from + bytes / BYTES_OF_ROW);
        }
        let mut reader = reader(&self.text[from..], self.delimiter);
        let mut record = csv::ByteRecord::new();
        while (reader.position().byte() as usize) < bytes {
            if !reader.read_byte_record(&mut record).unwrap_or(false) {
                return from..self.end();
            }
        }
        from..from + reader.position().byte() as usize
    }

    /// Whether a text has nothing but digits in these columns, from an offset on.
    pub(crate) fn has_only_digits(&self, from: usize, columns: &[usize]) -> bool {
        let of_piece =
            |piece: Range<usize>| splitting::has_only_digits(&self.text[piece], self.delimiter, columns);
        !self.is_typed() && self.pieces(from).into_par_iter().all(of_piece)
    }

    /// Whether some cell from an offset on could be a number with a comma.
    pub(crate) fn may_have_decimal_commas(&self, from: usize) -> bool {
        splitting::has_comma_between_digits(self.text.get(from..).unwrap_or_default(), self.delimiter)
    }

    /// The offsets from one on, in pieces of whole rows that threads can read side by side.
    pub(crate) fn pieces(&self, from: usize) -> Vec<Range<usize>> {
        let end = self.end();
        let count = rayon::current_num_threads().min(MOST_PIECES);
        let starts = self.typed.map(TypedTable::starts);
        let count = if starts.is_some() { count } else { count.min((end - from) / SHORTEST_PIECE) };
        let start_after = |offset: usize| match &starts {
            Some(starts) => starts.iter().map(|row| row + 1).min_by_key(|start| start.abs_diff(offset)),
            None if self.spans_lines => None,
            None => Some(offset + 1 + self.text.as_bytes()[offset..].iter().position(|&byte| byte == b'\n')?),
        };
        let cuts = (1..count).filter_map(|piece| start_after(from + piece * ((end - from) / count)));
        let bounds: Vec<usize> =
            [from].into_iter().chain(cuts.filter(|&cut| cut > from)).chain([end]).collect();
        bounds.windows(2).map(|pair| pair[0]..pair[1]).collect()
    }

    /// As [`each_row`](Self::each_row), between two offsets.
    pub(crate) fn each_row_in(
        &self,
        Range { start: from, end }: Range<usize>,
        wanted: Wanted<'_>,
        mut visit: impl FnMut(Cells<'_>) -> Result<()>,
    ) -> Result<()> {
        if let Some(typed) = self.typed {
            return typed.each_row(from.saturating_sub(1)..end - 1, wanted, &mut visit);
        }
        let mut reader = reader(self.text.get(from..end).unwrap_or_default(), self.delimiter);
        let mut record = StringRecord::new();
        while reader.read_record(&mut record).map_err(ReadError::of)? {
            if holds_content(&record) {
                let offset = from + record.position().map_or(0, |position| position.byte() as usize);
                visit(Cells::Text(&record)).map_err(|error| error.at(self.line_at(offset)))?;
            }
        }
        Ok(())
    }

    /// The cells of the comment just above the first row, without its mark, if they are as many as that row's.
    pub(crate) fn commented_names(&self) -> Option<Vec<String>> {
        let is_above = |line: &&str| line.trim().is_empty() || is_comment(line);
        let comment = self.source_text.lines().take_while(is_above).filter(|line| is_comment(line)).last()?;
        let delimiter = if self.spaced { b' ' } else { self.delimiter };
        let names =
            Table::new(comment.get(1..)?.trim_start(), Some(delimiter)).ok()?.first_rows.swap_remove(0).cells;
        if names.len() == self.first_rows[0].cells.len() { Some(names) } else { None }
    }

    /// The offset of one of the first rows, or the end of the table.
    pub(crate) fn offset(&self, row: usize) -> usize {
        if self.is_typed() { row } else { self.first_rows.get(row).map_or(self.end(), |row| row.offset) }
    }

    pub(crate) fn end(&self) -> usize {
        self.typed.map_or(self.text.len(), |typed| typed.rows() + 1)
    }

    /// Whether a text stands as a whole cell anywhere from this offset on.
    pub(crate) fn has_cell(&self, cell: &str, from: usize) -> bool {
        let text = self.text.get(from..).unwrap_or_default();
        let bounds =
            |c: Option<char>| c.is_none_or(|c| c == '\n' || c == '"' || c == char::from(self.delimiter));
        let whole = |(at, _)| {
            bounds(text[..at].trim_end_matches(' ').chars().last())
                && bounds(text[at + cell.len()..].trim_start_matches(' ').chars().next())
        };
        !cell.is_empty() && text.match_indices(cell).any(whole)
    }
}
