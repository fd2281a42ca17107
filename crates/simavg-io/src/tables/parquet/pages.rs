//! Checks on each page before it is unpacked, and before it is decoded.

use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::reader::ChunkReader;

use super::thrift::{I32, Thrift};

/// The bytes that are read for a page's header, in turn. Only one with long statistics needs more than the first.
const HEADER_BYTES: [u64; 3] = [256, 1 << 16, 1 << 24];
/// Writers differ in what they count towards a column's size.
const SLACK: u64 = 1 << 12;

/// Checks that the pages of a column unpack to about what the footer declares, which is what the limits hold for.
pub(super) fn check_sizes(file: &impl ChunkReader, chunk: &ColumnChunkMetaData) -> Result<()> {
    let fault = |what: &str| ParquetError::General(what.into());
    let (mut offset, length) = chunk.byte_range();
    let end = offset.saturating_add(length);
    if end > file.len() {
        return Err(fault("a column ends beyond the file"));
    }
    let mut room = u64::try_from(chunk.uncompressed_size())?.saturating_mul(2).saturating_add(SLACK);
    while offset < end {
        let sizes_in = |&bytes: &u64| sizes(&file.get_bytes(offset, bytes.min(end - offset) as usize).ok()?);
        let (unpacked, stored) =
            HEADER_BYTES.iter().find_map(sizes_in).ok_or_else(|| fault("a page has no header"))?;
        room = room.checked_sub(unpacked).ok_or_else(|| fault("a page claims more bytes than its column"))?;
        offset = offset.saturating_add(stored);
    }
    Ok(())
}

/// The bytes of a page when it is unpacked, and in the file with its header.
fn sizes(start: &[u8]) -> Option<(u64, u64)> {
    let mut header = Thrift { rest: start };
    let mut unpacked = 0;
    let mut stored = 0;
    header.each_field(|header, field, kind| {
        match (field, kind) {
            (2, I32) => unpacked = u64::try_from(header.signed()?).ok()?,
            (3, I32) => stored = u64::try_from(header.signed()?).ok()?,
            (2 | 3, _) => return None,
            _ => header.skip(kind, 0)?,
        }
        Some(())
    })?;
    Some((unpacked, stored + (start.len() - header.rest.len()) as u64))
}

/// The library makes room for as many values as a dictionary claims, and a failed allocation ends the process.
pub(super) struct CheckedPages {
    pub(super) pages: Box<dyn PageReader>,
}

impl PageReader for CheckedPages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        match self.pages.get_next_page()? {
            Some(Page::DictionaryPage { buf, num_values, .. }) if num_values as usize > buf.len() => {
                Err(ParquetError::General("a dictionary claims more values than it has bytes".into()))
            }
            page => Ok(page),
        }
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.pages.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.pages.skip_next_page()
    }
}

impl Iterator for CheckedPages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}
