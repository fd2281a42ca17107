//! RIS and MEDLINE: records of lines that start with a tag, as in `AU  - Orlo, A.`

use std::collections::HashMap;

use simavg_corpus::Record;

use super::databases::fields::Fields;
use super::databases::{pubmed, reference_managers};
use crate::Format;
use crate::context::{Context, TextFormat};
use crate::error::{Result, refuse};
use crate::layers::draft::Draft;
use crate::text::{clean, content_lines};

pub(crate) const RIS: TextFormat = TextFormat {
    chosen_by: &[Format::Ris],
    recognises: |text| starts_early(text, "TY"),
    claims: |extension, _| extension == "ris",
    read: |context, text| read(context, text, ("TY", Some("ER")), reference_managers::ris),
};

pub(crate) const MEDLINE: TextFormat = TextFormat {
    chosen_by: &[Format::Medline],
    recognises: |text| starts_early(text, "PMID"),
    claims: |extension, _| extension == "nbib",
    read: |context, text| read(context, text, ("PMID", None), pubmed::from_medline),
};

/// Publishers put a few lines about themselves before the first record.
const LONGEST_PREAMBLE: usize = 10;

/// The tags of RIS that hold several values.
const LISTS: [&str; 4] = ["KW", "AU", "A1", "SN"];

fn starts_early(text: &str, first_tag: &str) -> bool {
    content_lines(text, &[])
        .take(LONGEST_PREAMBLE)
        .any(|(_, line)| tagged(line).is_some_and(|(tag, _)| tag == first_tag))
}

fn tagged(line: &str) -> Option<(&str, &str)> {
    let (tag, value) = line.trim_start_matches('\u{feff}').split_once('-')?;
    let is_tag = (3..=4).contains(&tag.len())
        && tag.trim_end().len() >= 2
        && tag.trim_end().bytes().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit());
    if is_tag && (value.is_empty() || value.starts_with(' ')) {
        Some((tag.trim_end(), value.trim()))
    } else {
        None
    }
}

fn read(
    context: &mut Context<'_>,
    text: &str,
    (first_tag, last_tag): (&str, Option<&str>),
    record: fn(Fields<'_>) -> Record,
) -> Result<Vec<Draft>> {
    let mut records = Vec::new();
    let mut fields = HashMap::<&str, String>::new();
    let mut tag = "";
    let options = context.options;
    let mut finish = |fields: HashMap<&str, String>| {
        if fields.contains_key(first_tag) {
            records.push(record(Fields::new(&|name| Some(clean(fields.get(name)?).into_owned()), options)));
        }
    };
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        let (joint, value) = match tagged(line) {
            Some((own, value)) => {
                tag = own;
                if tag == first_tag {
                    finish(std::mem::take(&mut fields));
                }
                ("\n", value)
            }
            // EndNote gives a tag once, and then a value on each line. A wrapped line is indented.
            None if LISTS.contains(&tag) && last_tag.is_some() && !line.starts_with([' ', '\t']) => {
                ("\n", line.trim())
            }
            None => (" ", line.trim()),
        };
        let field = fields.entry(tag).or_default();
        field.extend([if field.is_empty() { "" } else { joint }, value]);
    }
    if let Some(last_tag) = last_tag.filter(|tag| !fields.contains_key(tag)) {
        refuse!("the last record does not end with {last_tag}; the file may be cut short");
    }
    finish(fields);
    if records.is_empty() {
        refuse!("there is no record that starts with {first_tag}");
    }
    Ok(context.add_records(records))
}
