//! Web of Science's own files. Once another program has saved them again, they are tables.

use crate::Format;
use crate::context::{Context, TextFormat};
use crate::corpus::wos;
use crate::error::Result;
use crate::layers::draft::Draft;
use crate::tables::choice;

pub(crate) const FORMAT: TextFormat =
    TextFormat { chosen_by: &[Format::Wos], recognises: wos::is_native, claims: |_, _| false, read };

fn read(context: &mut Context<'_>, text: &str) -> Result<Vec<Draft>> {
    if wos::is_native(text) {
        Ok(context.add_records(wos::read(text)?))
    } else {
        (choice::FORMAT.read)(context, text)
    }
}
