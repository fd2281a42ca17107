//! VOSviewer's thesaurus, and the table of merges, which is one with further columns.

use simavg_corpus::{Field, MergeRow};

use super::lists::each_row_by_names;
use crate::error::{Result, quoted, quoted_list, refuse};
use crate::{ReadError, ReadOptions, Source};

/// The kind of a merge that a plain entry of a thesaurus made.
pub(crate) const PLAIN_KIND: &str = "thesaurus";

#[derive(Default)]
struct Rows {
    plain: Vec<(String, String)>,
    of_corpus: Vec<MergeRow>,
}

/// Reads VOSviewer's thesaurus: a table with the columns `label` and `replace by`. Returns each
/// label with its replacement, which is empty for a label that is to be dropped. The rows that
/// [`read_merge_table`] returns are left out.
///
/// # Errors
/// If the source is no table with those columns.
pub fn read_thesaurus(
    source: &Source,
    options: &ReadOptions,
) -> std::result::Result<Vec<(String, String)>, ReadError> {
    Ok(read(source, options)?.plain)
}

/// Reads the rows about a corpus from a thesaurus that also has the columns `kind` and `merge`. Any other has none.
///
/// # Errors
/// As [`read_thesaurus`], and if a cell in those two columns is not understood.
pub fn read_merge_table(
    source: &Source,
    options: &ReadOptions,
) -> std::result::Result<Vec<MergeRow>, ReadError> {
    Ok(read(source, options)?.of_corpus)
}

fn read(source: &Source, options: &ReadOptions) -> Result<Rows> {
    let mut rows = Rows::default();
    let names = ["label", "replace by", "kind", "merge", "evidence"];
    each_row_by_names(source, options, names, 2, |[label, by, kind, merge, evidence]| {
        let [label, by] = [label, by].map(Option::unwrap_or_default);
        let (kind, merge) = match (kind, merge) {
            (Some(kind), Some(merge)) => (kind.to_lowercase(), merge),
            (None, Some(_)) if evidence.is_some() => {
                refuse!("a table of merges needs its column 'kind'; put it back")
            }
            _ => (String::new(), "yes".into()),
        };
        let is_made = match merge.to_lowercase().as_str() {
            "yes" | "y" | "true" | "1" => true,
            "no" | "n" | "false" | "0" => false,
            // The user has added this row.
            "" if evidence.is_none_or(|text| text.is_empty()) => true,
            _ => refuse!("the column 'merge' has {} for {}; write yes or no", quoted(&merge), quoted(&label)),
        };
        if let Some(field) = field_of(&kind)? {
            let mut row = MergeRow::new(field, &label, &by);
            row.is_made = is_made;
            rows.of_corpus.push(row);
        } else if is_made {
            rows.plain.push((label, by));
        }
        Ok(())
    })?;
    Ok(rows)
}

fn field_of(kind: &str) -> Result<Option<Field>> {
    let kinds = || Field::ALL.iter().map(|field| field.as_str());
    match kind {
        "" | PLAIN_KIND => Ok(None),
        "records" => Ok(Some(Field::Papers)),
        _ => match kinds().position(|name| name == kind) {
            Some(place) => Ok(Some(Field::ALL[place])),
            None => refuse!(
                "{} is no kind of merge; leave it empty, or write one of {}",
                quoted(kind),
                quoted_list(kinds(), Field::ALL.len())
            ),
        },
    }
}
