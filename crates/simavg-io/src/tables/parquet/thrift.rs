//! Thrift's compact protocol, as far as it takes to check sizes before the library trusts them.

pub(super) const I32: u8 = 5;
pub(super) const BINARY: u8 = 8;
pub(super) const LIST: u8 = 9;
pub(super) const STRUCT: u8 = 12;
const DEEPEST_VALUE: usize = 64;

/// Each method gives `None` if the bytes end early or make no sense.
pub(super) struct Thrift<'a> {
    pub(super) rest: &'a [u8],
}

impl Thrift<'_> {
    pub(super) fn each_field(
        &mut self,
        mut visit: impl FnMut(&mut Self, i64, u8) -> Option<()>,
    ) -> Option<()> {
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

    pub(super) fn skip(&mut self, kind: u8, depth: usize) -> Option<()> {
        match kind {
            _ if depth > DEEPEST_VALUE => return None,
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
    pub(super) fn list(&mut self) -> Option<(u64, u8)> {
        let header = self.byte()?;
        let count = if header >> 4 == 0xf { self.unsigned()? } else { u64::from(header >> 4) };
        Some((count, header & 0xf))
    }

    /// Passes a text, and returns its length.
    pub(super) fn text(&mut self) -> Option<usize> {
        let length = usize::try_from(self.unsigned()?).ok()?;
        self.take(length)?;
        Some(length)
    }

    pub(super) fn signed(&mut self) -> Option<i64> {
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
