//! From text to rows of cells.

use std::borrow::Cow;

use csv::StringRecord;

use super::cells::Cells;
use crate::error::{Result, refuse};
use crate::text::{content_lines, starts_with_ignoring_case, words};
use crate::{Column, ReadError, ReadOptions};

/// The rows from which a table's layout is judged.
const SAMPLE: usize = 400;
const SAMPLE_BYTES: usize = 4 << 20;
/// A tab or a semicolon that splits rows evenly beats a comma, which may be a decimal mark.
const DELIMITERS: [u8; 4] = *b"\t;,|";

pub(crate) struct Table<'a> {
    /// The text as it was given, and as it is split.
    source_text: &'a str,
    text: Cow<'a, str>,
    /// The columns of a table that is no text. A row's offset is then its number from 1.
    columns: &'a [Column],
    delimiter: u8,
    /// Whether cells were separated by runs of blanks.
    pub(crate) spaced: bool,
    /// The first rows that hold something. There is at least one.
    pub(crate) sample: Vec<Row>,
}

pub(crate) struct Row {
    /// Cleaned cells, without the empty ones at the end. There is at least one.
    pub(crate) cells: Vec<String>,
    pub(crate) offset: usize,
    pub(crate) after_blank: bool,
}

impl Row {
    fn new(row: Cells<'_>, offset: usize, after_blank: bool) -> Self {
        let mut cells: Vec<String> = (0..row.len()).map(|column| row.clean(column).into_owned()).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(1, |last| last + 1));
        Self { cells, offset, after_blank }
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
        let hint = starts_with_ignoring_case(unquoted, "sep=").then_some(unquoted);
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
            columns: &[],
            text,
            delimiter,
            spaced: delimiter == b' ',
            sample: Vec::new(),
        };
        if table.spaced {
            let retab = |line: &str| words(line, char::is_whitespace).collect::<Vec<_>>().join("\t") + "\n";
            table.text = table
                .text
                .lines()
                .map(|line| if is_comment(line) { "\n".into() } else { retab(line) })
                .collect();
            table.delimiter = b'\t';
        }
        if table.text.contains('"') {
            table.text = tidy_quotes(&table.text, char::from(table.delimiter))?.into();
        }
        table.sample = table.take_sample();
        table.name_row_names();
        if table.sample.is_empty() {
            refuse!("the table has no rows");
        }
        Ok(table)
    }

    pub(crate) fn of_columns(columns: &'a [Column]) -> Result<Self> {
        if columns.len() < 2 {
            refuse!("a table needs a column of nodes and one of items, but this has {}", columns.len());
        }
        let names = Row {
            cells: columns.iter().map(|column| column.name.clone()).collect(),
            offset: 0,
            after_blank: false,
        };
        let row = |row: usize| Row::new(Cells::Columns(columns, row), row + 1, false);
        let sample = std::iter::once(names).chain((0..rows_in(columns).min(SAMPLE)).map(row)).collect();
        Ok(Self { source_text: "", text: "".into(), columns, delimiter: b',', spaced: false, sample })
    }

    /// Whether the first row is known to hold the names of the columns.
    pub(crate) fn has_column_names(&self) -> bool {
        !self.columns.is_empty()
    }

    /// Whether the first row is a header, if that need not be guessed.
    pub(crate) fn header(&self, options: &ReadOptions) -> Option<bool> {
        if self.has_column_names() { Some(true) } else { options.header }
    }

    pub(crate) fn source_text(&self) -> Option<&'a str> {
        self.columns.is_empty().then_some(self.source_text)
    }

    pub(crate) fn delimiter(&self) -> u8 {
        self.delimiter
    }

    /// R's header is one cell short. An empty name above its row names makes it like any other.
    fn name_row_names(&mut self) {
        if let [header, body @ ..] = &mut self.sample[..]
            && self.source_text.starts_with('"')
            && header.cells.len() > 1
            && !body.is_empty()
            && body.iter().all(|row| row.cells.len() == header.cells.len() + 1)
        {
            header.cells.insert(0, String::new());
        }
    }

    fn take_sample(&self) -> Vec<Row> {
        let (mut sample, mut last_line) = (Vec::new(), usize::MAX - 1);
        for record in reader(&self.text, self.delimiter).records().map_while(|record| record.ok()) {
            let offset = record.position().map_or(0, |position| position.byte() as usize);
            if sample.len() == SAMPLE || (offset > SAMPLE_BYTES && sample.len() > 3) {
                break;
            }
            if holds_content(&record) {
                let line = if sample.len() < 20 { self.line_at(offset) } else { 0 };
                sample.push(Row::new(Cells::Text(&record), offset, line > last_line + 1));
                last_line = line;
            }
        }
        sample
    }

    fn line_at(&self, offset: usize) -> usize {
        let bytes = self.text.as_bytes();
        let start = offset + bytes[offset..].iter().take_while(|&&byte| byte == b'\n').count();
        1 + bytes[..start].iter().filter(|&&byte| byte == b'\n').count()
    }

    /// Visits the rows that hold something, from a byte offset on. Errors get their line.
    pub(crate) fn each_row(&self, from: usize, mut visit: impl FnMut(Cells<'_>) -> Result<()>) -> Result<()> {
        for row in from.saturating_sub(1)..rows_in(self.columns) {
            visit(Cells::Columns(self.columns, row))
                .map_err(|error| ReadError::new(format!("row {}: {error}", row + 1)))?;
        }
        let (mut reader, mut record) =
            (reader(self.text.get(from..).unwrap_or_default(), self.delimiter), StringRecord::new());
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
            Table::new(comment.get(1..)?.trim_start(), Some(delimiter)).ok()?.sample.swap_remove(0).cells;
        (names.len() == self.sample[0].cells.len()).then_some(names)
    }

    /// Whether the sample was cut off.
    pub(crate) fn may_have_more_rows(&self) -> bool {
        self.sample.len() >= SAMPLE || self.text.len() > SAMPLE_BYTES
    }

    /// The offset of a sampled row, or the end of the text.
    pub(crate) fn offset(&self, row: usize) -> usize {
        self.sample.get(row).map_or(self.text.len() + rows_in(self.columns) + 1, |row| row.offset)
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

fn rows_in(columns: &[Column]) -> usize {
    columns.iter().map(Column::len).max().unwrap_or(0)
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text.as_bytes())
}

/// A hash starts a comment only before a blank, since `#tag` is a fine label.
fn is_comment(line: &str) -> bool {
    line.starts_with("```") || matches!(line.as_bytes(), [b'#' | b'%'] | [b'#' | b'%', b' ', ..])
}

fn holds_content(record: &StringRecord) -> bool {
    // A hash alone in its cell heads a column of row numbers.
    let has_more = || record.iter().skip(1).any(|cell| !cell.trim().is_empty());
    match record.get(0).unwrap_or_default() {
        "#" | "%" if record.len() > 1 => has_more(),
        first => !is_comment(first) && (!first.trim().is_empty() || has_more()),
    }
}

/// MovieLens starts each row with a number and `::`.
fn has_double_colons(text: &str) -> bool {
    let starts_so = |line: &str| line.split_once("::").is_some_and(|(first, _)| first.parse::<u64>().is_ok());
    content_lines(text, &[]).take(50).all(|line| starts_so(line.1))
}

/// R's `write.table` quotes every name, and writes a quote inside a cell as `\"`.
fn with_doubled_quotes(text: &str) -> Cow<'_, str> {
    let ends_cell = |rest: &str| rest.chars().next().is_none_or(|c| "\t;,| \n".contains(c));
    let after_escapes = || text.match_indices("\\\"").map(|(at, _)| &text[at + 2..]);
    // In ordinary CSV, a quote after a backslash ends its cell or is doubled.
    let is_escaped =
        text.starts_with('"') && after_escapes().any(|rest| !ends_cell(rest) && !rest.starts_with('"'));
    if is_escaped { text.replace("\\\"", "\"\"").into() } else { text.into() }
}

/// The delimiter that gives the most rows one width of two cells or more.
fn sniff(text: &str) -> Result<u8> {
    let head = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    let evenness = |mut widths: Vec<usize>| {
        // R leaves out the name of the column of row names.
        if let [first, rest @ ..] = &mut widths[..]
            && *first > 1
            && !rest.is_empty()
            && rest.iter().all(|&width| width == *first + 1)
        {
            *first += 1;
        }
        let matching = |width: &usize| widths.iter().filter(|&other| other == width).count();
        let split = || widths.iter().filter(|&&width| width > 1);
        // Of two that are equally even, the one that splits more rows wins.
        (split().map(matching).max().unwrap_or(0) as f64 + 0.001 * split().count() as f64)
            / widths.len().max(1) as f64
    };
    let score = |delimiter: u8| {
        let tidy = tidy_quotes(head, char::from(delimiter)).unwrap_or_else(|_| head.into());
        let mut reader = reader(&tidy, delimiter);
        evenness(
            reader
                .records()
                .filter_map(|record| record.ok())
                .filter(holds_content)
                .take(50)
                .map(|record| record.len())
                .collect(),
        )
    };
    let (best, evenness_of_best) = DELIMITERS
        .map(|delimiter| (delimiter, score(delimiter)))
        .into_iter()
        .rev()
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .unwrap_or((b',', 0.0));
    let spaced = evenness(
        content_lines(head, &["# ", "% "])
            .take(50)
            .map(|line| words(line.1, char::is_whitespace).count())
            .collect(),
    );
    if evenness_of_best < 0.3 && spaced > 0.85 {
        Ok(b' ')
    } else if evenness_of_best > 0.0 {
        Ok(best)
    } else {
        refuse!(
            "found only one column, but a layer needs a node and an item on each row; name the separator with `delimiter`, or the format with `format`"
        )
    }
}

/// Drops blanks before opening quotes, and refuses a stray quote that would swallow rows.
fn tidy_quotes(text: &str, delimiter: char) -> Result<String> {
    let (mut tidy, mut rest) = (String::with_capacity(text.len()), text);
    while let Some((before, inside)) = rest.split_once('"') {
        tidy.push_str(before);
        let unpadded = tidy.trim_end_matches(' ').len();
        let mut length = 0;
        if unpadded == 0 || tidy[..unpadded].ends_with([delimiter, '\n']) {
            tidy.truncate(unpadded);
            let closed = loop {
                let Some(at) = inside[length..].find('"') else { break false };
                length += at + 1;
                if !inside[length..].starts_with('"') {
                    let after = inside[length..].trim_start_matches(' ');
                    break after.is_empty()
                        || after.starts_with([delimiter, '\n'])
                        || !inside[..length].contains('\n');
                }
                length += 1;
            };
            if !closed {
                let message = "a double quote opens a cell but does not close it; remove it, or write it as \"\" inside a quoted cell";
                return Err(ReadError::new(message).at(1 + tidy.matches('\n').count()));
            }
        }
        tidy.push('"');
        tidy.push_str(&inside[..length]);
        rest = &inside[length..];
    }
    Ok(tidy + rest)
}
