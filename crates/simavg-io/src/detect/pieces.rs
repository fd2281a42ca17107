//! Reads a large export a piece at a time, so that memory follows its links and not its abstracts.
//!
//! Each piece is read behind the file's first few records, which carry any header. Whatever goes
//! wrong, the caller reads the file whole, and so finds the right encoding or the faulty line.

use std::io::Read;

use rayon::prelude::*;

use crate::context::{Context, Found};
use crate::error::Result;
use crate::layers::draft::Draft;
use crate::tables::header::LONGEST_TITLE;

pub(crate) const PIECE: usize = 4 << 20;
/// So many pieces for each thread are held at once, and read side by side.
const PIECES_PER_THREAD: usize = 8;
const MOST_PIECES: usize = 64;
/// How a line begins that opens a record: in JSON lines, Web of Science, RIS, MEDLINE and BibTeX.
const OPENERS: [&[u8]; 5] = [b"{", b"PT ", b"TY  - ", b"PMID- ", b"@"];

type ReadText = fn(&mut Context<'_>, Vec<u8>) -> Result<Vec<Draft>>;

/// The records and notes of an export that is longer than a piece.
pub(crate) fn read(
    context: &Context<'_>,
    mut reader: impl Read,
    piece: usize,
    read_text: ReadText,
) -> Option<Found> {
    let (options, source) = (context.options, context.source);
    let records_of = |bytes: Vec<u8>| {
        std::str::from_utf8(&bytes).ok()?;
        let mut found = Found::default();
        let drafts = read_text(&mut Context::new(options, source, &mut found), bytes).ok()?;
        if drafts.is_empty() && !found.records.is_empty() && !found.needs_whole_file {
            Some(found)
        } else {
            None
        }
    };
    let mut has_more =
        |pending: &mut Vec<u8>| Some(reader.by_ref().take(piece as u64).read_to_end(pending).ok()? == piece);
    let mut pending = Vec::new();
    has_more(&mut pending).filter(|&more| more)?;
    let opens = |opener: &&[u8]| {
        pending.split(|&byte| byte == b'\n').take(LONGEST_TITLE).any(|line| line.starts_with(opener))
    };
    let opener = OPENERS.into_iter().find(opens);
    let lead_length = record_starts(&pending, opener).nth(LONGEST_TITLE)?;
    let lead: Vec<u8> = pending.drain(..lead_length).collect();
    let mut all = records_of(lead.clone())?;
    let in_lead = all.records.len();
    let mut is_last = false;
    let mut next_batch = || {
        let mut batch = Vec::new();
        while !is_last && batch.len() < MOST_PIECES.min(PIECES_PER_THREAD * rayon::current_num_threads()) {
            is_last = !has_more(&mut pending)?;
            let end = if is_last { pending.len() } else { last_record_start(&pending, opener)? };
            batch.push([&lead, &pending[..end]].concat());
            pending.drain(..end);
        }
        Some(batch)
    };
    loop {
        let batch = next_batch()?;
        if batch.is_empty() {
            return Some(all);
        }
        for found in batch.into_par_iter().map(records_of).collect::<Option<Vec<Found>>>()? {
            all.records.extend(found.records.into_iter().skip(in_lead));
            let fresh: Vec<_> = found.messages.into_iter().filter(|it| !all.messages.contains(it)).collect();
            all.messages.extend(fresh);
        }
    }
}

/// Without an opener the records are rows of a table, which end outside quotes.
fn record_starts<'a>(bytes: &'a [u8], opener: Option<&'a [u8]>) -> impl Iterator<Item = usize> {
    let mut is_quoted = false;
    (1..bytes.len()).filter(move |&at| {
        is_quoted ^= bytes[at - 1] == b'"';
        bytes[at - 1] == b'\n' && opener.map_or(!is_quoted, |opener| bytes[at..].starts_with(opener))
    })
}

/// The last of [`record_starts`], sought from the end.
fn last_record_start(bytes: &[u8], opener: Option<&[u8]>) -> Option<usize> {
    let mut is_quoted = opener.is_none() && bytes.iter().fold(false, |is_odd, &byte| is_odd ^ (byte == b'"'));
    (1..bytes.len()).rev().find(|&at| {
        is_quoted ^= bytes[at] == b'"';
        bytes[at - 1] == b'\n' && opener.map_or(!is_quoted, |opener| bytes[at..].starts_with(opener))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::detect::dispatch::read_text;
    use crate::{ReadOptions, Source};

    /// The number of records that pieces give, once they are seen to be those of the whole.
    fn records_in_pieces(head: &str, record: &str) -> Option<usize> {
        let text = head.to_owned()
            + &(0..300).map(|number| record.replace('#', &number.to_string())).collect::<String>();
        let options = ReadOptions::default();
        let source = Source::bytes("t", Vec::new());
        let mut whole = Found::default();
        let mut context = Context::new(&options, &source, &mut whole);
        let found = read(&context, text.as_bytes(), 2000, read_text)?;
        read_text(&mut context, text.into_bytes()).unwrap();
        assert!(found.records == whole.records && found.messages == whole.messages);
        Some(found.records.len())
    }

    #[test]
    fn pieces_give_the_records_of_the_whole() {
        for (head, record) in [
            ("", "{\"id\":\"W#\",\"referenced_works\":[\"W1\"]}\n"),
            ("FN Export\nVR 1.0\n", "PT J\nAU Orlo, A\nUT #\nER\n\n"),
            ("", "TY  - JOUR\r\nTI  - Moss #\r\nER  - \r\n"),
            ("", "PMID- #\nTI  - Mosses\n\n"),
            ("\u{feff}Scopus\n", "@article{a#,\ntitle={Été #}\n}\n"),
            ("A notice\nAuthors,Title,Source title,EID\n", "Orlo A.,\"On \"\"moss\"\"\n#\",Moss,e#\n"),
        ] {
            assert_eq!(records_in_pieces(head, record), Some(300), "{record}");
        }
    }

    #[test]
    fn a_table_of_links_is_left_to_be_read_whole() {
        assert_eq!(records_in_pieces("node,item\n", "node #,item #\n"), None);
    }
}
