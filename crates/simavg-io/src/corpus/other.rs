//! The records of Dimensions, Lens, PubMed and IEEE Xplore, and those in BibTeX, RIS and MEDLINE.
//! In the last three, the values of a repeated field stand on lines of their own.

use super::authors::Author;
use super::record::{Fields, Record, Reference, keywords_in, values};
use super::{scopus, wos};
use crate::text::plain;

/// By ids where there are some, and else by names.
pub(super) fn authors(names: &[String], ids: &[String]) -> Vec<Author> {
    if ids.is_empty() {
        return names.iter().map(|name| Author::named(name)).collect();
    }
    let name = |at: usize| names.get(at).filter(|_| names.len() == ids.len()).map(String::as_str);
    ids.iter().enumerate().map(|(at, id)| Author::with_id(id, name(at))).collect()
}

fn named(names: &str, separator: &str) -> Vec<Author> {
    values(names, separator).map(|name| Author::named(&name)).collect()
}

fn keywords(lists: &[String]) -> Vec<String> {
    keywords_in(&lists.join(";").replace('\n', ";"), ";")
}

fn year(date: &str) -> String {
    date.chars().take(4).collect()
}

pub(crate) fn dimensions(fields: Fields<'_>) -> Record {
    // `[authors]|[their ids]|journal|year|volume|issue|pages|DOI|id|...`
    let reference = |cited: &str| {
        let parts: Vec<&str> = cited.rsplit(']').next()?.split('|').collect();
        let work = parts.get(7).filter(|id| !id.is_empty()).map_or_else(|| plain(cited), |&id| id.into());
        Some(Reference::new(work, parts.get(1)?))
    };
    Record {
        id: fields.first(&["Publication ID"]),
        doi: fields.first(&["DOI"]),
        title: fields.first(&["Title"]),
        year: fields.first(&["PubYear"]),
        journal: fields.first(&["Source title", "Source title/Anthology title"]),
        journal_ids: fields.issns(&["ISSN"]),
        authors: named(&fields.first(&["Authors"]), ";"),
        references: fields.first(&["Cited references"]).split(";[").filter_map(reference).collect(),
        keywords: fields.keywords(&["MeSH terms"], &["Fields of Research (ANZSRC 2020)"]),
    }
}

pub(crate) fn lens(fields: Fields<'_>) -> Record {
    Record {
        id: fields.first(&["Lens ID"]),
        doi: fields.first(&["DOI"]),
        title: fields.first(&["Title"]),
        year: fields.first(&["Publication Year"]),
        journal: fields.first(&["Source Title"]),
        journal_ids: fields.issns(&["ISSNs"]),
        authors: named(&fields.first(&["Author/s"]), ";"),
        references: values(&fields.first(&["References"]), ";").map(|id| Reference::new(id, "")).collect(),
        keywords: keywords(&["Keywords", "Fields of Study", "MeSH Terms"].map(|name| fields.first(&[name]))),
    }
}

pub(crate) fn pubmed(fields: Fields<'_>) -> Record {
    Record {
        id: fields.first(&["PMID"]),
        doi: fields.first(&["DOI"]),
        title: fields.first(&["Title"]),
        year: fields.first(&["Publication Year"]),
        journal: fields.first(&["Journal/Book"]),
        authors: named(fields.first(&["Authors"]).trim_end_matches('.').trim_end_matches("et al"), ","),
        ..Record::default()
    }
}

pub(crate) fn ieee(fields: Fields<'_>) -> Record {
    Record {
        doi: fields.first(&["DOI"]),
        title: fields.first(&["Document Title"]),
        year: fields.first(&["Publication Year"]),
        journal: fields.first(&["Publication Title"]),
        journal_ids: fields.issns(&["ISSN"]),
        authors: named(&fields.first(&["Authors"]), ";"),
        keywords: fields.keywords(&["Author Keywords"], &["IEEE Terms"]),
        ..Record::default()
    }
}

pub(crate) fn medline(fields: Fields<'_>) -> Record {
    let ids = [fields.first(&["AID"]), fields.first(&["LID"])].join("\n");
    let headings = fields.first(&["MH"]).replace('*', "");
    let headings: Vec<&str> = headings.lines().filter_map(|heading| heading.split('/').next()).collect();
    Record {
        id: fields.first(&["PMID"]),
        doi: ids.lines().find_map(|id| id.strip_suffix(" [doi]")).unwrap_or_default().into(),
        title: fields.first(&["TI", "BTI"]),
        year: year(&fields.first(&["DP"])),
        journal: fields.first(&["JT", "TA"]),
        journal_ids: fields.issns(&["IS"]),
        authors: named(&fields.first(&["FAU", "AU"]), "\n"),
        references: Vec::new(),
        keywords: keywords(&[fields.first(&["OT"]).replace('*', ""), headings.join(";")]),
    }
}

/// Scopus's id stands only in the address of a record.
fn scopus_id(address: &str) -> String {
    address.split_once("eid=").and_then(|parts| parts.1.split(['&', '\n']).next()).unwrap_or_default().into()
}

pub(crate) fn ris(fields: Fields<'_>) -> Record {
    let first_line = |tags| fields.first(tags).lines().next().unwrap_or_default().to_owned();
    let notes = fields.first(&["N1"]);
    let cited = notes.lines().find_map(|note| note.strip_prefix("References:")).unwrap_or_default();
    Record {
        id: Some(first_line(&["AN"]))
            .filter(|id| id.starts_with("WOS:"))
            .unwrap_or_else(|| scopus_id(&fields.first(&["UR"]))),
        doi: first_line(&["DO"]),
        title: first_line(&["TI", "T1"]),
        year: year(&fields.first(&["PY", "Y1"])),
        journal: first_line(&["T2", "JF", "JO", "J2", "JA"]),
        journal_ids: fields.issns(&["SN"]),
        authors: named(&fields.first(&["AU", "A1"]), "\n"),
        references: scopus::references(cited),
        keywords: keywords(&[fields.first(&["KW"])]),
    }
}

pub(crate) fn bibtex(fields: Fields<'_>) -> Record {
    let unwrapped = |names| fields.first(names).split_whitespace().collect::<Vec<_>>().join(" ");
    let cited = fields.first(&["cited-references"]);
    let of_wos = cited
        .split(".\n")
        .filter_map(|line| wos::reference(line.trim().trim_end_matches('.')))
        .filter(|_| !cited.is_empty());
    // The databases put semicolons between keywords, and most other programs commas.
    let list = |names| {
        Some(unwrapped(names))
            .filter(|list| list.contains(';') || !fields.first(&["source", "unique-id"]).is_empty())
            .unwrap_or_else(|| unwrapped(names).replace(',', ";"))
    };
    Record {
        id: Some(unwrapped(&["unique-id"]))
            .filter(|id| !id.is_empty())
            .unwrap_or_else(|| scopus_id(&unwrapped(&["url"]))),
        doi: unwrapped(&["doi"]),
        title: unwrapped(&["title"]),
        year: year(&unwrapped(&["year", "date"])),
        journal: unwrapped(&["journal", "journaltitle", "booktitle"]),
        journal_ids: fields.issns(&["issn", "eissn"]),
        authors: named(unwrapped(&["author"]).trim_end_matches(" and others"), " and "),
        references: of_wos.chain(scopus::references(&unwrapped(&["references"]))).collect(),
        keywords: keywords(&[list(&["author_keywords"]), list(&["keywords"]), list(&["keywords-plus"])]),
    }
}
