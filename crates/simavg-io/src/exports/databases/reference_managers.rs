//! Records in RIS and BibTeX, which databases and reference managers both write.

use simavg_corpus::{Address, Author, Record};

use super::fields::{Fields, Plain, id, is_part_of_series};
use super::{addresses, scopus, scopus_references, wos, wos_references};
use crate::text::plain;

/// Sets what both formats say in passing: the database, the id, and the count in a note such as `Cited By :12`.
fn complete(record: &mut Record, address: &str, accession: &str, notes: &str) {
    if let Some(id) = scopus::id_in_address(address) {
        record.ids.insert(0, id);
        record.database = scopus::NAME.into();
    } else if ["WOS:", "ISI:", "MEDLINE:"].iter().any(|prefix| accession.starts_with(prefix)) {
        record.ids.splice(..0, wos::own_id(accession));
        record.database = wos::NAME.into();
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
        kind: &["TY"],
        title: &["TI", "T1"],
        year: &["PY", "Y1", "DA"],
        doi: &["DO"],
        journal: journal_tags(fields),
        abbreviation: &["J2", "JI", "JA"],
        issns: &["SN"],
        volume: &["VL"],
        issue: &["IS"],
        page: &["SP", "C7"],
        last_page: &["EP"],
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
        &fields.first(&["UR"]),
        accession.lines().next().unwrap_or_default(),
        &remarks.join(" "),
    );
    if record.database == "Embase" {
        let [own, of_medline] = ["U2", "C5"].map(|tag| fields.first(&[tag]));
        let is_number = |text: &str| text.parse::<u64>().is_ok();
        record.ids.extend(id("embase", &own).filter(|_| own.strip_prefix('L').is_some_and(is_number)));
        record.ids.extend(id("pmid", &of_medline).filter(|_| is_number(&of_medline)));
    }
    record.authors = fields.authors(&["AU", "A1"], "\n");
    record.references =
        cited.iter().flat_map(|note| scopus_references::parse(&note["References:".len()..])).collect();
    record.keywords = fields.keywords(&["KW"], ";");
    let listed = fields.first(&["AD"]);
    record.addresses = if record.database == wos::NAME {
        let mut own = addresses::of_wos(&listed, Address::with_institution_first);
        own.extend(addresses::unified(&fields.first(&["C3"])));
        own
    } else {
        addresses::written(&listed)
    };
    record
}

/// `T2` is any second title. Most programs put the journal there, but those that have a tag of its own for the
/// journal put the title in its first language there, or that of a special issue.
fn journal_tags(fields: Fields<'_>) -> &'static [&'static str] {
    let [second_title, journal] = ["T2", "JO"].map(|tag| plain(&fields.first(&[tag])));
    let mut rest = second_title.split(' ');
    let abbreviates =
        journal.split(' ').all(|word| rest.any(|full| full.chars().next() == word.chars().next()));
    if fields.first(&["TY"]).ends_with("CHAP") {
        &["T2", "BT", "JF", "JO", "J2", "JA"]
    } else if abbreviates {
        &["JF", "T2", "JO", "J2", "JA"]
    } else {
        &["JF", "JO", "T2", "J2", "JA"]
    }
}

/// The lines of `cited-references` and `affiliation` stay apart, and those of every other field are run together. The authors
/// come with their names as they are written.
pub(crate) fn bibtex(
    fields: Fields<'_>,
    kind: &str,
    authors: Vec<Author>,
    written_names: &[String],
) -> Record {
    let names = Plain {
        title: &["title"],
        year: &["year", "date"],
        doi: &["doi"],
        pmid: &["pubmed_id", "pmid"],
        journal: &["journal", "journaltitle", "booktitle"],
        abbreviation: &["abbrev_source_title", "journal-iso", "shortjournal"],
        issns: &["issn", "eissn"],
        volume: &["volume"],
        issue: &["number", "issue"],
        page: &["pages", "art_number", "article-number"],
        abstract_text: &["abstract"],
        citations: &["times-cited", "number-of-times-cited"],
        ..Plain::default()
    };
    let is_of_scopus = fields.first(&["source"]) == scopus::NAME;
    let mut record = fields.record(if is_of_scopus { scopus::NAME } else { "BibTeX" }, names);
    let accession = fields.first(&["unique-id"]);
    if is_part_of_series(kind) {
        record.journal_ids.clear();
    }
    complete(&mut record, &fields.first(&["url"]), &accession, &fields.first(&["note"]));
    record.authors = authors;
    record.references = scopus_references::parse(&fields.first(&["references"]));
    let cited = fields.first(&["cited-references"]);
    record.references.extend(
        cited.split(".\n").filter_map(|line| wos_references::parse(line.trim().trim_end_matches('.'))),
    );
    let is_of_database = is_of_scopus || !accession.is_empty();
    // The databases put semicolons between keywords, and most other programs commas.
    let keywords = |name: &'static [&'static str]| {
        fields.keywords(name, if is_of_database || fields.first(name).contains(';') { ";" } else { "," })
    };
    record.add_author_keywords(keywords(&["author_keywords"]));
    if record.database == scopus::NAME || !record.author_keywords.is_empty() {
        record.add_index_keywords(keywords(&["keywords"]));
    } else if record.database == wos::NAME {
        record.add_author_keywords(keywords(&["keywords"]));
    } else {
        record.keywords.extend(keywords(&["keywords"]));
    }
    record.add_index_keywords(keywords(&["keywords-plus"]));
    if record.database == wos::NAME {
        record.addresses = addresses::of_wos_bibtex(&fields.first(&["affiliation"]), written_names);
        record.addresses.extend(addresses::unified(&fields.first(&["affiliations"])));
    } else {
        record.addresses =
            addresses::written(&fields.first(&["affiliation", "affiliations"]).replace('\n', " "));
    }
    record
}
