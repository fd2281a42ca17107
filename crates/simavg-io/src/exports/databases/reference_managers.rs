//! Records in RIS and BibTeX, which databases and reference managers both write.

use simavg_corpus::{Author, Record};

use super::fields::{Fields, Plain};
use super::{scopus, scopus_references, wos, wos_references};

/// The ISSN of these is that of their series.
const PARTS_OF_SERIES: &[&str] = &[
    "book",
    "chap",
    "conf",
    "cpaper",
    "ebook",
    "echap",
    "edbook",
    "inbook",
    "incollection",
    "inproceedings",
    "conference",
    "proceedings",
];

/// Sets what both formats say in passing: the database, the id, and the count in a note such as `Cited By :12`.
fn complete(record: &mut Record, kind: &str, address: &str, accession: &str, notes: &str) {
    if let Some(id) = scopus::id_in_address(address) {
        record.ids.insert(0, id);
        record.database = scopus::NAME.into();
    } else if accession.starts_with("WOS:") || accession.starts_with("ISI:") {
        record.ids.splice(..0, wos::own_id(accession));
        record.database = wos::NAME.into();
    }
    if PARTS_OF_SERIES.contains(&&kind.to_lowercase()[..]) {
        record.journal_ids.clear();
    }
    let notes = notes.to_lowercase();
    let count = |mark: &&str| {
        notes
            .split_once(mark)?
            .1
            .trim_start_matches([' ', ':'])
            .split(|c: char| !c.is_ascii_digit())
            .next()?
            .parse()
            .ok()
    };
    record.citations = record.citations.or_else(|| {
        ["cited by", "times cited in web of science core collection", "times cited"].iter().find_map(count)
    });
}

pub(crate) fn ris(fields: Fields<'_>) -> Record {
    let names = Plain {
        title: &["TI", "T1"],
        year: &["PY", "Y1", "DA"],
        doi: &["DO"],
        journal: &["T2", "JF", "JO", "J2", "JA"],
        abbreviation: &["J2", "JI", "JA"],
        issns: &["SN"],
        volume: &["VL"],
        page: &["SP", "C7"],
        abstract_text: &["AB", "N2"],
        ..Plain::default()
    };
    let stated = fields.first(&["DB"]);
    let mut record = fields
        .record(if stated.is_empty() { "RIS" } else { stated.lines().next().unwrap_or_default() }, names);
    let notes = fields.first(&["N1"]);
    let (cited, remarks): (Vec<&str>, Vec<&str>) =
        notes.lines().partition(|note| note.starts_with("References:"));
    let accession = fields.first(&["AN"]);
    complete(
        &mut record,
        &fields.first(&["TY"]),
        &fields.first(&["UR"]),
        accession.lines().next().unwrap_or_default(),
        &remarks.join(" "),
    );
    record.authors = fields.authors(&["AU", "A1"], "\n");
    record.references =
        cited.iter().flat_map(|note| scopus_references::parse(&note["References:".len()..])).collect();
    record.keywords = fields.keywords(&["KW"], ";");
    record
}

/// The lines of `cited-references` stay apart, and those of every other field are run together.
pub(crate) fn bibtex(fields: Fields<'_>, kind: &str, authors: Vec<Author>) -> Record {
    let names = Plain {
        title: &["title"],
        year: &["year", "date"],
        doi: &["doi"],
        pmid: &["pubmed_id", "pmid"],
        journal: &["journal", "journaltitle", "booktitle"],
        abbreviation: &["abbrev_source_title", "journal-iso", "shortjournal"],
        issns: &["issn", "eissn"],
        volume: &["volume"],
        page: &["pages", "art_number", "article-number"],
        abstract_text: &["abstract"],
        citations: &["times-cited", "number-of-times-cited"],
    };
    let is_of_scopus = fields.first(&["source"]) == scopus::NAME;
    let mut record = fields.record(if is_of_scopus { scopus::NAME } else { "BibTeX" }, names);
    let accession = fields.first(&["unique-id"]);
    complete(&mut record, kind, &fields.first(&["url"]), &accession, &fields.first(&["note"]));
    record.authors = authors;
    record.references = scopus_references::parse(&fields.first(&["references"]));
    let cited = fields.first(&["cited-references"]);
    record.references.extend(
        cited.split(".\n").filter_map(|line| wos_references::parse(line.trim().trim_end_matches('.'))),
    );
    for name in [&["author_keywords"], &["keywords"], &["keywords-plus"]] {
        // The databases put semicolons between keywords, and most other programs commas.
        let has_semicolons = is_of_scopus || !accession.is_empty() || fields.first(name).contains(';');
        record.keywords.extend(fields.keywords(name, if has_semicolons { ";" } else { "," }));
    }
    record
}
