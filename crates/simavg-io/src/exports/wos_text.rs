//! Web of Science's own files, plain or tab-delimited. Once another program has saved them again, they are tables.

use std::collections::HashMap;

use simavg_corpus::Record;

use super::databases::fields::Fields;
use super::databases::wos::{self, is_header};
use crate::context::{Context, TextFormat};
use crate::error::{Result, quoted, refuse};
use crate::layers::draft::Draft;
use crate::tables::read;
use crate::text::clean;
use crate::{Format, ReadError, ReadOptions};

pub(crate) const FORMAT: TextFormat =
    TextFormat { chosen_by: &[Format::Wos], recognises: is_native, claims: |_, _| false, read };

/// A record's fields by tag. Values are separated by "; ", as in the tab-delimited form.
type Tagged<'a> = HashMap<&'a str, String>;

/// Whether the text is as the database writes it. Its tab-delimited form is no CSV: quotes in it
/// need not pair up.
fn is_native(text: &str) -> bool {
    let text = text.trim_start();
    let first_line = text.lines().next().unwrap_or_default();
    (text.starts_with("FN ") && (text.contains("\nVR ") || text.contains("\nPT ")))
        || (text.starts_with("PT ") && text.lines().any(|line| line.trim_end() == "ER"))
        || (text.starts_with("PT\tAU") && is_header(&|tag| first_line.split('\t').any(|cell| cell == tag)))
}

fn read(context: &mut Context<'_>, text: &str) -> Result<Vec<Draft>> {
    if !is_native(text) {
        return (read::FORMAT.read)(context, text);
    }
    let lines = (1..)
        .zip(text.lines().map(|line| line.trim_start_matches('\u{feff}')))
        .filter(|&(_, line)| !line.trim().is_empty());
    let records = if text.trim_start().starts_with("PT\t") {
        tab_delimited(lines, context.options)
    } else {
        plain_text(lines, context.options)
    }?;
    if records.is_empty() {
        refuse!("there is no Web of Science record, from PT to ER");
    }
    Ok(context.add_records(records))
}

fn tab_delimited<'a>(
    mut lines: impl Iterator<Item = (usize, &'a str)>,
    options: &ReadOptions,
) -> Result<Vec<Record>> {
    let (_, header) = lines.next().unwrap_or_default();
    let tags: Vec<&str> = header.split('\t').map(str::trim).collect();
    let parse = |(number, line): (usize, &str)| {
        if line.split('\t').skip(tags.len()).any(|extra| !extra.trim().is_empty())
            || 2 * line.split('\t').count() < tags.len()
        {
            return Err(ReadError::new(format!(
                "this record does not have the header's {} fields",
                tags.len()
            ))
            .at(number));
        }
        let cells = line.split('\t').map(|cell| cell.trim_matches('"').to_owned());
        Ok(tagged_record(&tags.iter().copied().zip(cells).collect(), options))
    };
    lines.filter(|&(_, line)| line != header).map(parse).collect()
}

fn plain_text<'a>(
    lines: impl Iterator<Item = (usize, &'a str)>,
    options: &ReadOptions,
) -> Result<Vec<Record>> {
    let mut records = Vec::new();
    let mut fields = Tagged::new();
    let mut tag = "";
    for (number, line) in lines {
        let (start, value) = line.split_at_checked(2).unwrap_or((line, ""));
        let continued = line.starts_with(char::is_whitespace);
        let tagged = start.bytes().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit())
            && value.chars().next().is_none_or(char::is_whitespace);
        if !continued && !tagged {
            return Err(ReadError::new(format!(
                "expected a two-letter tag or an indented line, but found {}",
                quoted(line)
            ))
            .at(number));
        }
        tag = if continued { tag } else { start };
        match tag {
            "FN" | "VR" | "EF" => {}
            "ER" => {
                if !continued {
                    records.push(tagged_record(&std::mem::take(&mut fields), options));
                }
            }
            "PT" if !continued && fields.contains_key("PT") => {
                return Err(ReadError::new("a record starts before the last one ended with ER").at(number));
            }
            _ => {
                let field = fields.entry(tag).or_default();
                let joint = if field.is_empty() {
                    ""
                } else if ["AU", "AF", "CR", "C1"].contains(&tag) {
                    "; "
                } else {
                    " "
                };
                field.extend([joint, if continued { line } else { value }.trim()]);
            }
        }
    }
    if !fields.is_empty() {
        refuse!("the last record does not end with ER; the file may be cut short");
    }
    Ok(records)
}

fn tagged_record(fields: &Tagged<'_>, options: &ReadOptions) -> Record {
    wos::record(Fields::new(&|tag| Some(clean(fields.get(tag)?).into_owned()), options))
}
