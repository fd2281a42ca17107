//! A check on the footer before it is parsed. The library builds the schema by recursion, and gives each
//! column its whole path, so a deep schema would overflow the stack or fill the memory.

use super::damage::damaged;
use super::thrift::{BINARY, I32, LIST, STRUCT, Thrift};
use crate::error::{Result, refuse};

pub(super) const LONGEST_FOOTER: usize = 64 << 20;
const DEEPEST_NESTING: usize = 100;
/// What a level of a path takes besides its name.
const BYTES_PER_LEVEL: usize = 24;

// The numbers of the fields that are read.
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
        schema(&mut Thrift { rest: footer }).ok_or_else(|| damaged("its footer could not be parsed"))?;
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

fn schema(footer: &mut Thrift<'_>) -> Option<Vec<Element>> {
    let mut elements = Vec::new();
    footer.each_field(|this, field, kind| {
        if field != SCHEMA {
            return this.skip(kind, 0);
        }
        let (count, inner) = this.list()?;
        if (kind, inner) != (LIST, STRUCT) {
            return None;
        }
        for _ in 0..count {
            elements.push(element(this)?);
        }
        Some(())
    })?;
    Some(elements)
}

fn element(footer: &mut Thrift<'_>) -> Option<Element> {
    let mut element = Element { name: 0, children: 0 };
    footer.each_field(|this, field, kind| {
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
