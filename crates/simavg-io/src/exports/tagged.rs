//! RIS, MEDLINE and Cochrane's text: records of lines that start with a tag, as in `AU  - Orlo, A.`

use std::collections::HashMap;

use simavg_corpus::Record;

use super::databases::fields::Fields;
use super::databases::{catalogues, pubmed, reference_managers};
use crate::Format;
use crate::context::{Context, TextFormat};
use crate::error::{Result, refuse};
use crate::layers::draft::Draft;
use crate::text::{clean, content_lines, first_line};

pub(crate) const RIS: TextFormat = TextFormat {
    chosen_by: &[Format::Ris],
    recognises: |text| RIS_TAGS.start_early(text),
    claims: |extension, _| extension == "ris",
    read: |context, text| read(context, text, &RIS_TAGS, reference_managers::ris),
};

pub(crate) const MEDLINE: TextFormat = TextFormat {
    chosen_by: &[Format::Medline],
    recognises: |text| MEDLINE_TAGS.start_early(text),
    claims: |extension, _| extension == "nbib",
    read: |context, text| read(context, text, &MEDLINE_TAGS, pubmed::from_medline),
};

pub(crate) const COCHRANE: TextFormat = TextFormat {
    chosen_by: &[],
    recognises: |text| first_line(text, &[]).starts_with(COCHRANE_COUNTER) && COCHRANE_TAGS.start_early(text),
    claims: |_, _| false,
    read: |context, text| read(context, text, &COCHRANE_TAGS, catalogues::cochrane),
};

/// The tags that start and end a record, and how a line is split into its tag and its value.
struct Tags {
    first: &'static str,
    last: Option<&'static str>,
    split: fn(&str) -> Option<(&str, &str)>,
}

const RIS_TAGS: Tags = Tags { first: "TY", last: Some("ER"), split: at_hyphen };
const MEDLINE_TAGS: Tags = Tags { first: "PMID", last: None, split: at_hyphen };
const COCHRANE_TAGS: Tags = Tags { first: "ID", last: None, split: at_colon };
/// How the line before each of Cochrane's records starts.
const COCHRANE_COUNTER: &str = "Record #";

/// Publishers put a few lines about themselves before the first record.
const LONGEST_PREAMBLE: usize = 10;

/// The tags of RIS that hold several values.
const LISTS: [&str; 4] = ["KW", "AU", "A1", "SN"];

impl Tags {
    fn start_early(&self, text: &str) -> bool {
        content_lines(text, &[])
            .take(LONGEST_PREAMBLE)
            .any(|(_, line)| (self.split)(line).is_some_and(|(tag, _)| tag == self.first))
    }
}

fn at_colon(line: &str) -> Option<(&str, &str)> {
    if line.starts_with(COCHRANE_COUNTER) {
        return Some((COCHRANE_COUNTER, ""));
    }
    let (tag, value) = line.split_once(':')?;
    let is_tag = tag == "DOI" || (tag.len() == 2 && tag.bytes().all(|byte| byte.is_ascii_uppercase()));
    if is_tag { Some((tag, value.trim())) } else { None }
}

fn at_hyphen(line: &str) -> Option<(&str, &str)> {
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
    &Tags { first: first_tag, last: last_tag, split }: &Tags,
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
        let (joint, value) = match split(line) {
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
