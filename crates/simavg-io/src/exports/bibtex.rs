//! BibTeX's whole grammar, with the field names and keys that databases write and strict parsers refuse.

use std::borrow::Cow;
use std::collections::HashMap;

use simavg_corpus::{Author, Record};

use super::databases::fields::Fields;
use super::databases::reference_managers;
use super::latex;
use crate::context::{Context, TextFormat};
use crate::error::{ReadError, Result, refuse};
use crate::layers::draft::Draft;
use crate::text::{clean, content_lines, is_missing};
use crate::{Format, ReadOptions};

pub(crate) const FORMAT: TextFormat = TextFormat {
    chosen_by: &[Format::Bibtex],
    recognises: |text| {
        content_lines(text, &["%"]).take(LONGEST_PREAMBLE).any(|(_, line)| entry_start(line).is_some())
    },
    claims: |extension, _| extension == "bib",
    read,
};

/// Scopus puts its name and the date before the first entry.
const LONGEST_PREAMBLE: usize = 5;
/// Macros may add this many bytes, and as many again as the file has. Those that double each other would never end.
const MOST_EXPANDED: usize = 1 << 24;
const UNCLOSED: &str =
    "a brace or a quote in this entry is not closed; close it, or see whether the file is cut short";

struct Entry<'a> {
    kind: &'a str,
    key: &'a str,
    /// By their names in lower case. Of a repeated one, the first counts.
    fields: HashMap<String, Cow<'a, str>>,
}

/// The kind of an entry that starts here, the character that will close it, and the text after its opening.
fn entry_start(text: &str) -> Option<(&str, char, &str)> {
    let rest = text.trim_start_matches([' ', '\t', '\u{feff}']).strip_prefix('@')?.trim_start_matches(' ');
    let (kind, rest) = rest.split_at(rest.find(|c: char| !c.is_ascii_alphabetic())?);
    let rest = rest.trim_start();
    let close = match rest.chars().next()? {
        '{' if !kind.is_empty() => '}',
        '(' if !kind.is_empty() => ')',
        _ => return None,
    };
    Some((kind, close, &rest[1..]))
}

fn read(context: &mut Context<'_>, text: &str) -> Result<Vec<Draft>> {
    let mut parser = Parser { rest: text, macros: HashMap::new(), room: MOST_EXPANDED + text.len() };
    let mut entries = Vec::new();
    while let Some((kind, close, body)) = parser.next_entry() {
        let line = || 1 + text[..text.len() - body.len()].matches('\n').count();
        entries.extend(parser.entry(kind, close).map_err(|error| error.at(line()))?);
    }
    if entries.is_empty() {
        refuse!("there is no BibTeX entry, such as @article{{...}}");
    }
    context.found.needs_whole_file =
        !parser.macros.is_empty() || entries.iter().any(|entry| entry.fields.contains_key("crossref"));
    let by_key: HashMap<String, &Entry<'_>> =
        entries.iter().map(|entry| (entry.key.to_lowercase(), entry)).collect();
    let parent = |entry: &Entry<'_>| by_key.get(&entry.fields.get("crossref")?.to_lowercase()).copied();
    let records = entries.iter().map(|entry| entry.record(parent(entry), context.options)).collect();
    Ok(context.add_records(records))
}

struct Parser<'a> {
    rest: &'a str,
    macros: HashMap<String, Cow<'a, str>>,
    room: usize,
}

impl<'a> Parser<'a> {
    /// What stands between entries is a comment, and so is a line that starts with a percent sign.
    fn next_entry(&mut self) -> Option<(&'a str, char, &'a str)> {
        loop {
            self.skip_comments();
            self.rest = &self.rest[self.rest.find(['@', '\n'])?..];
            if let Some(start @ (_, _, rest)) = entry_start(self.rest) {
                self.rest = rest;
                return Some(start);
            }
            self.rest = &self.rest[1..];
        }
    }

    fn skip_comments(&mut self) {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with('%') {
            self.rest = self.rest.split_once('\n').map_or("", |(_, after)| after).trim_start();
        }
    }

    fn takes(&mut self, mark: char) -> bool {
        self.skip_comments();
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn entry(&mut self, kind: &'a str, close: char) -> Result<Option<Entry<'a>>> {
        if kind.eq_ignore_ascii_case("comment") || kind.eq_ignore_ascii_case("preamble") {
            self.rest = closed_by(self.rest, close as u8, Backslash::Escapes)
                .map_or(self.rest, |end| &self.rest[end + 1..]);
            return Ok(None);
        }
        let is_macro = kind.eq_ignore_ascii_case("string");
        // A key may hold a parenthesis, and may be left out.
        let key_ends = self
            .rest
            .find([',', '=', '}', '\n'])
            .filter(|&end| !is_macro && !self.rest[end..].starts_with('='));
        let key;
        (key, self.rest) = self.rest.split_at(key_ends.unwrap_or_default());
        let mut fields = HashMap::new();
        loop {
            while self.takes(',') {}
            if self.takes(close) && !self.goes_on() {
                break;
            }
            let Some((name, after)) = self
                .rest
                .split_once('=')
                .filter(|&(before, _)| entry_start(before).is_none() && !has_entry(before))
            else {
                refuse!("{UNCLOSED}")
            };
            // What a stray closing brace cut off a value stands before the name.
            let name = name.rsplit([',', '\n']).next().unwrap_or_default().trim().to_lowercase();
            self.rest = after;
            let value = self.value(close)?;
            if is_macro {
                self.macros.insert(name, value);
            } else {
                fields.entry(name).or_insert(value);
            }
        }
        Ok(if fields.is_empty() { None } else { Some(Entry { kind, key: key.trim(), fields }) })
    }

    /// Whether another field follows, so that the brace before it closed no entry.
    fn goes_on(&self) -> bool {
        let next = self.rest.strip_prefix(',').and_then(|rest| rest.trim_start().lines().next());
        next.is_some_and(|line| line.contains('=') && !line.starts_with(['@', '%']))
    }

    /// Pieces in braces, in quotes or bare, with `#` between.
    fn value(&mut self, close: char) -> Result<Cow<'a, str>> {
        let mut value = self.piece(close)?;
        while self.takes('#') {
            value.to_mut().push_str(&self.piece(close)?);
        }
        Ok(value)
    }

    fn piece(&mut self, close: char) -> Result<Cow<'a, str>> {
        let end_mark = if self.takes('{') {
            b'}'
        } else if self.takes('"') {
            b'"'
        } else {
            let word;
            (word, self.rest) =
                self.rest.split_at(self.rest.find([',', '#', '\n', close]).unwrap_or(self.rest.len()));
            let Some(text) = self.macros.get(&word.trim().to_lowercase()) else {
                return Ok(word.trim().into());
            };
            let Some(room) = self.room.checked_sub(text.len()) else {
                refuse!(TooLarge: "its @string definitions grow past {} MB; write their text out", MOST_EXPANDED >> 20)
            };
            self.room = room;
            return Ok(text.clone());
        };
        // BibTeX counts a brace after a backslash, and the databases do not expect it to.
        let end_by = |backslash| {
            closed_by(self.rest, end_mark, backslash).filter(|&end| !has_entry(&self.rest[..end]))
        };
        let ends_well = |end: &usize| self.rest[end + 1..].trim_start().starts_with([',', '#', close]);
        let usual = if end_mark == b'"' { Backslash::Escapes } else { Backslash::IsText };
        let end = end_by(usual)
            .filter(ends_well)
            .or_else(|| end_by(Backslash::Escapes))
            .or_else(|| end_by(Backslash::IsText));
        let end = end.ok_or_else(|| ReadError::new(UNCLOSED))?;
        let piece = &self.rest[..end];
        self.rest = &self.rest[end + 1..];
        Ok(piece.into())
    }
}

/// Whether a later line starts an entry, which a stray brace would swallow.
fn has_entry(text: &str) -> bool {
    text.match_indices('\n').any(|(at, _)| entry_start(&text[at + 1..]).is_some())
}

/// What a backslash does to a brace or a quote after it.
#[derive(Clone, Copy, PartialEq)]
enum Backslash {
    Escapes,
    IsText,
}

/// The place of the first `mark` outside braces.
fn closed_by(text: &str, mark: u8, backslash: Backslash) -> Option<usize> {
    let mut depth = 0usize;
    let mut is_escaped = false;
    text.bytes().position(|byte| {
        let counts = !is_escaped;
        is_escaped = backslash == Backslash::Escapes && counts && byte == b'\\';
        match byte {
            _ if !counts => {}
            _ if byte == mark && depth == 0 => return true,
            b'{' => depth += 1,
            b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        false
    })
}

fn on_one_line(markup: &str) -> String {
    clean(&latex::to_text(markup).split_whitespace().collect::<Vec<_>>().join(" ")).into_owned()
}

impl Entry<'_> {
    fn record(&self, parent: Option<&Self>, options: &ReadOptions) -> Record {
        let inherited = |name: &str| match name {
            "booktitle" => parent?.fields.get(name).or(parent?.fields.get("title")),
            "year" | "date" | "journal" | "volume" | "isbn" => parent?.fields.get(name),
            _ => None,
        };
        let field = |name: &'static str| {
            let markup = self.fields.get(name).or_else(|| inherited(name))?;
            Some(if name == "cited-references" || name == "affiliation" {
                clean(&latex::to_text(markup)).into_owned()
            } else {
                on_one_line(markup)
            })
        };
        let mut names = self.fields.get("author").map_or("", |names| names.trim());
        // Web of Science may put a second pair of braces around any field.
        if self.fields.contains_key("unique-id") {
            names = in_braces(names).unwrap_or(names);
        }
        let names = split_names(names);
        let mut record = reference_managers::bibtex(
            Fields::new(&field, options),
            self.kind,
            names.iter().filter_map(|name| author(name)).collect(),
            &names.iter().map(|name| on_one_line(name)).collect::<Vec<_>>(),
        );
        record.lacks_authors = names.last().is_some_and(|name| name == "others");
        record
    }
}

/// The text inside, if one pair of braces holds all of it.
fn in_braces(text: &str) -> Option<&str> {
    let inside = text.strip_prefix('{')?;
    if closed_by(inside, b'}', Backslash::Escapes)? + 1 == inside.len() {
        Some(&inside[..inside.len() - 1])
    } else {
        None
    }
}

/// The word `and`, in any letter case and outside braces, separates names.
fn split_names(markup: &str) -> Vec<String> {
    let mut names = vec![Vec::new()];
    let mut depth = 0usize;
    for word in markup.split_whitespace() {
        match names.last_mut() {
            Some(name) if depth > 0 || !word.eq_ignore_ascii_case("and") => name.push(word),
            _ => names.push(Vec::new()),
        }
        depth = (depth + word.matches('{').count()).saturating_sub(word.matches('}').count());
    }
    names.iter().map(|words| words.join(" ")).collect()
}

fn author(markup: &str) -> Option<Author> {
    let name = on_one_line(markup);
    if is_missing(&name) || name == "others" {
        return None;
    }
    Some(if in_braces(markup).is_some() && !name.contains(',') {
        Author::group(&name)
    } else {
        Author::named(&name)
    })
}
