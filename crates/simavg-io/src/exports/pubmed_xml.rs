//! PubMed's XML. Its elements become MEDLINE's tags, and its references, which MEDLINE lacks, go by their ids.

use std::collections::HashMap;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use simavg_corpus::{Citation, Record};

use super::databases::fields::Fields;
use super::databases::pubmed;
use crate::context::{Context, TextFormat};
use crate::error::{Result, refuse};
use crate::layers::draft::Draft;
use crate::text::{begins_with, clean};
use crate::xml::{self, DEEPEST};
use crate::{Format, ReadOptions};

pub(crate) const FORMAT: TextFormat = TextFormat {
    chosen_by: &[Format::PubmedXml],
    recognises: |text| {
        begins_with(text, &[], &["<"])
            && text[..text.floor_char_boundary(LONGEST_PROLOGUE)].contains("<PubmedArticle")
    },
    claims: |_, _| false,
    read,
};

const LONGEST_PROLOGUE: usize = 2000;
/// An element with its parent, and its tag.
const TAGS: &[(&str, &str, &str)] = &[
    ("MedlineCitation", "PMID", "PMID"),
    ("BookDocument", "PMID", "PMID"),
    ("Article", "ArticleTitle", "TI"),
    ("BookDocument", "ArticleTitle", "TI"),
    ("Book", "BookTitle", "BTI"),
    ("Journal", "Title", "JT"),
    ("Journal", "ISOAbbreviation", "TA"),
    ("Journal", "ISSN", "IS"),
    ("MedlineJournalInfo", "ISSNLinking", "IS"),
    ("JournalIssue", "Volume", "VI"),
    ("JournalIssue", "Issue", "IP"),
    ("PubDate", "Year", "DP"),
    ("PubDate", "MedlineDate", "DP"),
    ("Pagination", "MedlinePgn", "PG"),
    ("Abstract", "AbstractText", "AB"),
    ("AffiliationInfo", "Affiliation", "AD"),
    ("KeywordList", "Keyword", "OT"),
    ("MeshHeading", "DescriptorName", "MH"),
];
/// These format a text, and do not interrupt it.
const INLINE: &[&str] = &["i", "b", "u", "sub", "sup"];

#[derive(Default)]
struct Article {
    /// The open elements, each with the kind of id or of people that it says it holds.
    open: Vec<(String, String)>,
    text: String,
    tags: HashMap<&'static str, String>,
    /// The parts of the author or the reference that is being read, by element or by kind of id.
    parts: HashMap<String, String>,
    references: Vec<simavg_corpus::Reference>,
}

fn read(context: &mut Context<'_>, text: &str) -> Result<Vec<Draft>> {
    let mut reader = Reader::from_str(text);
    let mut article = Article::default();
    let mut records = Vec::new();
    reader.config_mut().expand_empty_elements = true;
    loop {
        let outcome = match reader.read_event().map_err(xml::malformed) {
            Ok(Event::Eof) if article.open.is_empty() => break,
            Ok(Event::End(_)) => {
                records.extend(article.end(context.options));
                Ok(())
            }
            Ok(Event::Start(tag)) => article.start(&tag),
            other => other.and_then(xml::text_of).map(|more| article.text += &more),
        };
        outcome.map_err(|error| error.at(xml::line_at(text, reader.buffer_position() as usize)))?;
    }
    if records.is_empty() {
        refuse!("there is no element PubmedArticle");
    }
    Ok(context.add_records(records))
}

fn is_inline(name: &str) -> bool {
    INLINE.contains(&name) || name.starts_with("mml:")
}

impl Article {
    fn start(&mut self, tag: &BytesStart<'_>) -> Result<()> {
        if self.open.len() >= DEEPEST {
            refuse!("elements are nested more than {DEEPEST} deep, which is the limit");
        }
        let name = tag.name().as_ref().to_owned();
        let kind = ["IdType", "EIdType", "Type"].iter().find_map(|name| tag.try_get_attribute(name).ok()?);
        if !is_inline(&name) {
            self.text.clear();
        }
        if name == "Author" || name == "Reference" {
            self.parts.clear();
        }
        self.open.push((name, kind.map(|kind| kind.value.to_string()).unwrap_or_default()));
        Ok(())
    }

    fn end(&mut self, options: &ReadOptions) -> Option<Record> {
        let (name, kind) = self.open.pop().filter(|(name, _)| !is_inline(name))?;
        let text = std::mem::take(&mut self.text).split_whitespace().collect::<Vec<_>>().join(" ");
        let parent = self.open.last().map_or("", |(name, _)| name);
        let is_cited = self.open.iter().any(|(name, _)| name == "Reference");
        let is_editor = self.open.last().is_some_and(|(_, kind)| kind == "editors");
        let part = |name: &str| self.parts.get(name).map_or("", String::as_str);
        match &name[..] {
            "PubmedArticle" | "PubmedBookArticle" => {
                let tags = std::mem::take(&mut self.tags);
                let mut record = pubmed::from_medline(Fields::new(
                    &|tag| Some(clean(tags.get(tag)?).into_owned()),
                    options,
                ));
                record.references = std::mem::take(&mut self.references);
                return Some(record);
            }
            "Author" if is_editor => {}
            "Affiliation"
                if self.open.iter().any(|(name, kind)| name == "Investigator" || kind == "editors") => {}
            "Author" if !part("LastName").is_empty() => {
                let given = if part("ForeName").is_empty() { part("Initials") } else { part("ForeName") };
                self.add("FAU", format!("{}, {given}", part("LastName")).trim_end_matches([',', ' ']));
            }
            "Reference" => {
                let id = if part("pubmed").is_empty() {
                    String::new()
                } else {
                    format!("pmid:{}", part("pubmed"))
                };
                let mut cited = Citation::default();
                cited.id = &id;
                cited.doi = part("doi");
                cited.text = part("Citation");
                if cited != Citation::default() {
                    self.references.push(cited.into());
                }
            }
            _ if kind == "doi" && !is_cited => self.add("AID", &format!("{text} [doi]")),
            _ => match TAGS.iter().find(|&&(outer, inner, _)| outer == parent && inner == name) {
                Some((_, _, tag)) => self.add(tag, &text),
                None => _ = self.parts.insert(if kind.is_empty() { name } else { kind }, text),
            },
        }
        None
    }

    fn add(&mut self, tag: &'static str, value: &str) {
        let values = self.tags.entry(tag).or_default();
        values.extend([if values.is_empty() { "" } else { "\n" }, value]);
    }
}
