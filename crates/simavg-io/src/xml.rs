//! What the readers of XML share.

use quick_xml::events::Event;

use crate::ReadError;
use crate::error::{Result, refuse};

pub(crate) const DEEPEST: usize = 100;

pub(crate) fn malformed(cause: impl std::fmt::Display) -> ReadError {
    ReadError::new(format!("the XML is not well formed: {cause}"))
}

pub(crate) fn line_at(text: &str, place: usize) -> usize {
    1 + text.bytes().take(place).filter(|&byte| byte == b'\n').count()
}

/// The text of an event inside an element.
pub(crate) fn text_of(event: Event<'_>) -> Result<String> {
    Ok(match event {
        Event::Eof => refuse!("the XML ends inside an element; the file may be cut short"),
        Event::Text(text) => text.xml10_content().into_owned(),
        Event::CData(text) => text.xml10_content().into_owned(),
        Event::GeneralRef(name) => {
            quick_xml::escape::unescape(&format!("&{};", &*name)).map_err(malformed)?.into_owned()
        }
        _ => String::new(),
    })
}
