//! PubMed's records. Those of its XML go by MEDLINE's tags too.

use simavg_corpus::{Author, Record, doi_in};

use super::addresses;
use super::fields::{Fields, Plain, values};

pub(crate) fn from_table(fields: Fields<'_>) -> Record {
    let names = Plain {
        title: &["Title"],
        year: &["Publication Year"],
        doi: &["DOI"],
        pmid: &["PMID"],
        journal: &["Journal/Book"],
        ..Plain::default()
    };
    let mut record = fields.record("PubMed", names);
    let authors = fields.first(&["Authors"]);
    let named = authors.trim_end_matches('.').trim_end_matches("et al");
    record.lacks_authors = authors.contains("et al");
    record.authors = values(named, ",").map(|name| Author::named(name.trim_end_matches(';'))).collect();
    record
}

pub(crate) fn from_medline(fields: Fields<'_>) -> Record {
    let names = Plain {
        title: &["TI", "BTI"],
        year: &["DP"],
        pmid: &["PMID"],
        journal: &["JT", "TA"],
        abbreviation: &["TA"],
        issns: &["IS"],
        volume: &["VI"],
        issue: &["IP"],
        page: &["PG"],
        abstract_text: &["AB"],
        ..Plain::default()
    };
    let mut record = fields.record("PubMed", names);
    let ids = [fields.first(&["AID"]), fields.first(&["LID"])].join("\n");
    record.doi = ids.lines().filter(|id| id.ends_with("[doi]")).find_map(doi_in).unwrap_or_default().into();
    record.authors = fields.authors(&["FAU", "AU"], "\n");
    let unmarked = |term: &str| term.replace('*', "");
    record.add_author_keywords(fields.keywords(&["OT"], ";").iter().map(|term| unmarked(term)).collect());
    let heading = |term: &String| unmarked(term.split('/').next().unwrap_or_default());
    record.add_index_keywords(fields.keywords(&["MH"], "\n").iter().map(heading).collect());
    record.addresses = addresses::written(&fields.first(&["AD"]));
    record
}
