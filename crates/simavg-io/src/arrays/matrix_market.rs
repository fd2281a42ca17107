//! Matrix Market. Rows are nodes; a symmetric matrix is a one-mode network.

use rayon::prelude::*;
use simavg_graph::LayerKind;

use super::sparse::Sparse;
use crate::Format;
use crate::context::{Context, TextFormat};
use crate::error::{Result, refuse};
use crate::layers::draft::{Draft, Labels, Orientation};
use crate::text::{begins_with, content_lines, index, number, numbered, whole_number};

pub(crate) const FORMAT: TextFormat = TextFormat {
    chosen_by: &[Format::MatrixMarket],
    recognises: |text| begins_with(text, &[], &["%%matrixmarket"]),
    claims: |extension, _| extension == "mtx",
    read,
};

fn read(context: &mut Context<'_>, text: &str) -> Result<Vec<Draft>> {
    let Entries { shape: (rows, columns), is_symmetric, mut entries } = parse(context, text)?;
    let nodes = numbered(rows);
    if is_symmetric {
        let mut draft =
            Draft { labels: Labels::None, item_labels: Labels::None, ..Draft::new("", LayerKind::OneMode) };
        for node in &nodes {
            draft.links.numbers(node, node);
        }
        for (i, j, value) in entries {
            draft.link(&nodes[i as usize], &nodes[j as usize], value, Orientation::Undirected);
        }
        return Ok(vec![draft]);
    }
    let items =
        if columns <= context.most_declared() { numbered(columns) } else { used_columns(&mut entries) };
    Sparse { nodes, items, entries, labels: Labels::None, ..Sparse::default() }.into_drafts(context)
}

/// The labels of the columns that have an entry. The entries get their places among those.
fn used_columns(entries: &mut [(u32, u32, f64)]) -> Vec<String> {
    let mut used: Vec<u32> = entries.iter().map(|&(_, column, _)| column).collect();
    used.sort_unstable();
    used.dedup();
    for (_, column, _) in entries {
        *column = used.partition_point(|other| other < column) as u32;
    }
    used.into_iter().map(|column| (u64::from(column) + 1).to_string()).collect()
}

pub(super) struct Entries {
    pub(super) shape: (usize, usize),
    is_symmetric: bool,
    /// Each row and column from 0, with its value.
    pub(super) entries: Vec<(u32, u32, f64)>,
}

pub(super) fn parse(context: &mut Context<'_>, text: &str) -> Result<Entries> {
    let banner = content_lines(text, &[]).next().map_or(String::new(), |(_, line)| line.to_lowercase());
    let (dense, symmetric) = match banner.split_whitespace().collect::<Vec<_>>()[..] {
        [
            "%%matrixmarket",
            "matrix",
            layout @ ("coordinate" | "array"),
            "real" | "double" | "integer" | "unsigned-integer" | "pattern",
            symmetry @ ("general" | "symmetric"),
        ] => (layout == "array", symmetry == "symmetric"),
        _ => refuse!(
            "the first line must be like '%%MatrixMarket matrix coordinate real general'; complex and skew matrices are no layers"
        ),
    };
    let mut lines = content_lines(text, &["%"]);
    let (line, sizes) = lines.next().unwrap_or_default();
    let sizes: Vec<usize> =
        sizes.split_whitespace().map(whole_number).collect::<Result<_>>().map_err(|error| error.at(line))?;
    let (rows, columns, expected) = match sizes[..] {
        [rows, columns] if dense && symmetric => {
            (rows, columns, rows.saturating_mul(rows.saturating_add(1)) / 2)
        }
        [rows, columns] if dense => (rows, columns, rows.saturating_mul(columns)),
        [rows, columns, entries] if !dense => (rows, columns, entries),
        _ => refuse!("the line of sizes is missing or incomplete"),
    };
    if symmetric && rows != columns {
        refuse!("a symmetric matrix cannot be {rows} x {columns}");
    }
    context.declare(rows, 1)?;
    if u32::try_from(columns.saturating_sub(1)).is_err() {
        refuse!(TooLarge: "it declares {columns} columns, and the limit is 2^32; number those that are used anew");
    }
    let body = text.split_inclusive('\n').take(line).map(str::len).sum();
    if !dense && let Some(entries) = plain_entries(&text[body..], (rows, columns), expected) {
        return Ok(Entries { shape: (rows, columns), is_symmetric: symmetric, entries });
    }
    if lines.clone().count() != expected {
        refuse!(
            "the header declares {expected} entries, but there are {}; the file may be cut short",
            lines.count()
        );
    }
    let mut entries = Vec::with_capacity(expected);
    let mut places = (0..columns).flat_map(|j| (if symmetric { j } else { 0 }..rows).map(move |i| (i, j)));
    for (line, entry) in lines {
        let mut add = || {
            let mut words = entry.split_whitespace();
            let mut next_index = |count| index(words.next().unwrap_or_default(), count);
            let (i, j) = if dense {
                places.next().unwrap_or_default()
            } else {
                (next_index(rows)?, next_index(columns)?)
            };
            let value = words.next().map_or(Ok(1.0), |word| number(word, None))?;
            if value != 0.0 {
                entries.push((i as u32, j as u32, value));
            }
            Ok(())
        };
        add().map_err(|error: crate::ReadError| error.at(line))?;
    }
    Ok(Entries { shape: (rows, columns), is_symmetric: symmetric, entries })
}

/// The bytes that one thread reads at a time.
const PIECE: usize = 1 << 20;

/// The entries, read in parallel, if each line is two indices and a number with one blank between them. That is what
/// programs write. Any other text, and any fault, is left to the careful reading, which can name the line.
fn plain_entries(text: &str, shape: (usize, usize), expected: usize) -> Option<Vec<(u32, u32, f64)>> {
    let mut pieces = Vec::new();
    let mut rest = text.trim_end();
    while !rest.is_empty() {
        let from = rest.ceil_char_boundary(PIECE);
        let end = rest[from..].find('\n').map_or(rest.len(), |place| from + place);
        pieces.push(&rest[..end]);
        rest = rest.get(end + 1..).unwrap_or_default();
    }
    let count_lines = |piece: &&str| 1 + piece.bytes().filter(|&byte| byte == b'\n').count();
    let counts: Vec<usize> = pieces.par_iter().map(count_lines).collect();
    if counts.iter().sum::<usize>() != expected {
        return None;
    }
    let mut entries = vec![(0, 0, 0.0); expected];
    let mut free = &mut entries[..];
    let parts: Vec<_> = counts.iter().filter_map(|&count| free.split_off_mut(..count)).collect();
    parts.into_par_iter().zip(pieces).try_for_each(|(part, mut piece)| {
        for entry in part {
            *entry = plain_entry(&mut piece, shape)?;
        }
        Some(())
    })?;
    entries.retain(|&(_, _, value)| value != 0.0);
    Some(entries)
}

/// Takes one line off the text.
fn plain_entry(text: &mut &str, (rows, columns): (usize, usize)) -> Option<(u32, u32, f64)> {
    let mut word_before = |end: u8| {
        let length = text.bytes().position(|byte| byte == end || byte == b'\n').unwrap_or(text.len());
        let (word, rest) = text.split_at(length);
        *text = rest.strip_prefix(char::from(end)).unwrap_or(rest);
        word
    };
    let mut place_among = |count: usize| {
        word_before(b' ').parse::<u32>().ok()?.checked_sub(1).filter(|&place| (place as usize) < count)
    };
    let row = place_among(rows)?;
    let column = place_among(columns)?;
    let value = word_before(b'\n').parse().ok().filter(|value: &f64| value.is_finite())?;
    Some((row, column, value))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plain_lines_are_read_across_pieces() {
        let wanted: Vec<(u32, u32, f64)> = (0..200_000).map(|at| (at % 7, at, f64::from(at) + 0.5)).collect();
        let text: String = wanted
            .iter()
            .map(|(row, column, value)| format!("{} {} {value}\n", row + 1, column + 1))
            .collect();
        assert!(text.len() > 2 * PIECE);
        assert_eq!(plain_entries(&text, (7, 200_000), 200_000), Some(wanted));
    }

    #[test]
    fn all_else_is_left_to_the_careful_reading() {
        for line in
            ["1 1", "1\t1\t2", "1 1 2 3", "0 1 2", "1 3 2", "1 1 inf", "1 1 1,5", "% 1 2", "", "é 1 2"]
        {
            assert_eq!(plain_entries(&format!("{line}\n2 2 1\n"), (2, 2), 2), None, "{line}");
        }
    }
}
