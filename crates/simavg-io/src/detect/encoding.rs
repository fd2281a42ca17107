//! From bytes to text: a byte-order mark, then strict UTF-8, then a guess that is reported.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::ReadError;
use crate::error::{Result, quoted, refuse};
use crate::notes::FileNote;

/// The text with `\n` for every line end, and a note if the encoding was guessed.
pub(crate) fn decode(
    mut bytes: Vec<u8>,
    chosen: Option<&str>,
) -> Result<(String, Option<FileNote<'static>>)> {
    let named = |label: &str| {
        Encoding::for_label(label.as_bytes()).ok_or_else(|| {
            ReadError::new(format!("{} is no known encoding; try utf-8 or windows-1252", quoted(label)))
        })
    };
    let mut encoding =
        chosen.map(named).transpose()?.or_else(|| unmarked_utf16(&bytes)).or_else(|| declared_in_xml(&bytes));
    if let Some((marked, length)) = Encoding::for_bom(&bytes) {
        bytes.drain(..length);
        encoding = if marked == UTF_8 { None } else { Some(marked) };
    }
    let (mut text, note) = match encoding {
        Some(encoding) => match encoding.decode_without_bom_handling_and_without_replacement(&bytes) {
            Some(text) => (text.into_owned(), None),
            None => refuse!("this is not valid {}; name its encoding with `encoding`", encoding.name()),
        },
        None => {
            String::from_utf8(bytes).map_or_else(|invalid| guess(invalid.as_bytes()), |text| (text, None))
        }
    };
    let head = &text.as_bytes()[..text.len().min(4096)];
    if head.iter().filter(|&&byte| byte < 9 || (14..27).contains(&byte)).count() > 8 + head.len() / 20 {
        refuse!("this is binary data, not text; save it as CSV or xlsx");
    }
    if text.contains('\r') {
        text = with_line_feeds(&text);
    }
    // DOS programs end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches(['\u{1a}', '\0']).len());
    Ok((text, note))
}

fn with_line_feeds(text: &str) -> String {
    let mut lines = text.split('\r');
    let mut fed = String::with_capacity(text.len());
    fed.push_str(lines.next().unwrap_or_default());
    for line in lines {
        fed.push('\n');
        fed.push_str(line.strip_prefix('\n').unwrap_or(line));
    }
    fed
}

fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (pairs, _) = bytes[..bytes.len().min(512)].as_chunks::<2>();
    let zeros = |side: usize| pairs.iter().filter(|pair| pair[side] == 0).count();
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|&(side, _)| 2 * zeros(side) > pairs.len() && zeros(1 - side) == 0)
        .map(|(_, encoding)| encoding)
}

/// A declaration counts only if the bytes are not UTF-8: editors re-encode without updating it.
fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let label = std::str::from_utf8(declaration).ok()?.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes())
        .filter(|found| found.is_single_byte() && std::str::from_utf8(bytes).is_err())
}

fn guess(bytes: &[u8]) -> (String, Option<FileNote<'static>>) {
    let valid: usize =
        bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    let stray: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    let (text, name) = if valid >= stray {
        let mend = |chunk: std::str::Utf8Chunk<'_>| {
            let (mended, _) = WINDOWS_1252.decode_without_bom_handling(chunk.invalid());
            chunk.valid().to_owned() + &mended
        };
        (bytes.utf8_chunks().map(mend).collect(), "UTF-8 with some bytes of windows-1252")
    } else {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(bytes, true);
        let encoding = detector.guess(None, Utf8Detection::Deny);
        let (text, _) = encoding.decode_without_bom_handling(bytes);
        (text.into_owned(), encoding.name())
    };
    let example = text
        .split(|c: char| c.is_ascii() && !c.is_ascii_alphabetic())
        .find(|word| !word.is_ascii())
        .unwrap_or_default()
        .to_owned();
    (text, Some(FileNote::Encoding { name, example }))
}
