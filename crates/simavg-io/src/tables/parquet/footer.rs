//! A check on the footer before it is parsed. The library builds the schema by recursion, and gives each
//! column its whole path, so a deep schema would overflow the stack or fill the memory.

use super::damage::damaged;
use crate::error::{Result, refuse};

pub(super) const LONGEST_FOOTER: usize = 64 << 20;
const DEEPEST_NESTING: usize = 100;
/// What a level of a path takes besides its name.
const BYTES_PER_LEVEL: usize = 24;

// The types of Thrift's compact protocol, and the fields of Parquet's footer.
const I32: u8 = 5;
const BINARY: u8 = 8;
const LIST: u8 = 9;
const STRUCT: u8 = 12;
const SCHEMA: i64 = 2;
const NAME: i64 = 4;
const CHILDREN: i64 = 5;

/// A column or a group of them: the length of its name, and the number of its children.
struct Element {
    name: usize,
    children: usize,
}

pub(super) fn check(footer: &[u8]) -> Result<()> {
    let elements =
        Thrift { rest: footer }.schema().ok_or_else(|| damaged("its footer could not be parsed"))?;
    // For each open group, its children that are still to come and the bytes of its path.
    let mut open: Vec<(usize, usize)> = Vec::new();
    let mut paths = 0;
    for (place, element) in elements.iter().enumerate() {
        let mut path = element.name + BYTES_PER_LEVEL;
        if let Some((left, above)) = open.last_mut() {
            *left -= 1;
            path += *above;
        }
        paths += path;
        if element.children >= elements.len() - place {
            return Err(damaged("a group has fewer columns than it declares"));
        }
        open.push((element.children, path));
        if open.len() > DEEPEST_NESTING + 1 || paths > LONGEST_FOOTER {
            refuse!(TooLarge: "its columns are nested more than {DEEPEST_NESTING} deep, or their names are too long; write only the columns that are needed");
        }
        while open.last().is_some_and(|&(left, _)| left == 0) {
            open.pop();
        }
    }
    Ok(())
}

struct Thrift<'a> {
    rest: &'a [u8],
}

impl Thrift<'_> {
    fn schema(&mut self) -> Option<Vec<Element>> {
        let mut elements = Vec::new();
        self.each_field(|this, field, kind| {
            if field != SCHEMA {
                return this.skip(kind, 0);
            }
            let (count, inner) = this.list()?;
            if (kind, inner) != (LIST, STRUCT) {
                return None;
            }
            for _ in 0..count {
                elements.push(this.element()?);
            }
            Some(())
        })?;
        Some(elements)
    }

    fn element(&mut self) -> Option<Element> {
        let mut element = Element { name: 0, children: 0 };
        self.each_field(|this, field, kind| {
            match (field, kind) {
                (NAME, BINARY) => element.name = this.text()?,
                (CHILDREN, I32) => element.children = usize::try_from(this.signed()?).ok()?,
                (NAME | CHILDREN, _) => return None,
                _ => this.skip(kind, 0)?,
            }
            Some(())
        })?;
        Some(element)
    }

    fn each_field(&mut self, mut visit: impl FnMut(&mut Self, i64, u8) -> Option<()>) -> Option<()> {
        let mut field = 0;
        loop {
            let header = self.byte()?;
            if header & 0xf == 0 {
                return Some(());
            }
            field = if header >> 4 == 0 { self.signed()? } else { field + i64::from(header >> 4) };
            i16::try_from(field).ok()?;
            visit(self, field, header & 0xf)?;
        }
    }

    fn skip(&mut self, kind: u8, depth: usize) -> Option<()> {
        match kind {
            _ if depth > DEEPEST_NESTING => return None,
            // A field's header holds its truth value.
            1 | 2 => {}
            3 => self.take(1)?,
            4..=6 => _ = self.unsigned()?,
            7 => self.take(8)?,
            BINARY => _ = self.text()?,
            LIST | 10 => {
                let (count, inner) = self.list()?;
                for _ in 0..count {
                    // In a list, a truth value takes a byte.
                    self.skip(inner.max(3), depth + 1)?;
                }
            }
            STRUCT => self.each_field(|this, _, kind| this.skip(kind, depth + 1))?,
            _ => return None,
        }
        Some(())
    }

    /// The length of a list, and the type of its entries.
    fn list(&mut self) -> Option<(u64, u8)> {
        let header = self.byte()?;
        let count = if header >> 4 == 0xf { self.unsigned()? } else { u64::from(header >> 4) };
        Some((count, header & 0xf))
    }

    /// Passes a text, and returns its length.
    fn text(&mut self) -> Option<usize> {
        let length = usize::try_from(self.unsigned()?).ok()?;
        self.take(length)?;
        Some(length)
    }

    fn signed(&mut self) -> Option<i64> {
        let folded = self.unsigned()?;
        Some((folded >> 1).cast_signed() ^ -(folded & 1).cast_signed())
    }

    fn unsigned(&mut self) -> Option<u64> {
        let mut value = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.byte()?;
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(value);
            }
        }
        None
    }

    fn byte(&mut self) -> Option<u8> {
        let (&first, rest) = self.rest.split_first()?;
        self.rest = rest;
        Some(first)
    }

    fn take(&mut self, bytes: usize) -> Option<()> {
        self.rest = self.rest.get(bytes..)?;
        Some(())
    }
}
