//! Scopus records.

use simavg_corpus::{Author, Record};

use super::fields::{Fields, Plain, id, values};
use super::{addresses, scopus_references};

pub(super) const NAME: &str = "Scopus";

pub(crate) fn is_header(has: &dyn Fn(&str) -> bool) -> bool {
    let has_title = has("Title") || has("Titles");
    ((has("EID") || has("Author(s) ID")) && (has_title || has("Source title")))
        || (has_title && has("Authors") && has("Source title"))
}

pub(crate) fn record(fields: Fields<'_>) -> Record {
    let names = Plain {
        title: &["Title", "Titles"],
        year: &["Year", "Publication Year"],
        doi: &["DOI"],
        pmid: &["PubMed ID"],
        journal: &["Source title", "Abbreviated Source Title"],
        abbreviation: &["Abbreviated Source Title"],
        issns: &["ISSN"],
        volume: &["Volume"],
        kind: &["Document Type"],
        issue: &["Issue"],
        page: &["Page start", "Art. No."],
        last_page: &["Page end"],
        abstract_text: &["Abstract"],
        citations: &["Cited by"],
    };
    let mut record = fields.record(NAME, names);
    record.ids.splice(
        ..0,
        id("scopus", &fields.first(&["EID"])).or_else(|| id_in_address(&fields.first(&["Link"]))),
    );
    record.authors = authors(
        &fields.first(&["Authors", "Author Names"]),
        &fields.first(&["Author full names"]),
        &fields.first(&["Author(s) ID"]),
    );
    record.references = scopus_references::parse(&fields.first(&["References"]));
    record.add_author_keywords(fields.keywords(&["Author Keywords"], ";"));
    record.add_index_keywords(fields.keywords(&["Index Keywords", "Indexed Keywords"], ";"));
    record.addresses = addresses::written(&fields.first(&["Affiliations"]));
    record
}

/// Outside its tables, Scopus's id stands only in the address of a record.
pub(super) fn id_in_address(address: &str) -> Option<String> {
    id("scopus", address.split_once("eid=")?.1.split(['&', '\n']).next()?)
}

/// The form of names changes between exports, so an author is known by id where there is one.
fn authors(names: &str, full_names: &str, ids: &str) -> Vec<Author> {
    let ids: Vec<String> = values(ids, ";").collect();
    let has_commas_between = !names.contains(';') && ids.len() != 1 && names.contains("., ");
    let names = if has_commas_between { names.replace("., ", ".;") } else { names.into() };
    let names: Vec<String> = values(&names, ";").filter(|name| name != "Jr.").collect();
    // Each full name has its id behind it, in brackets.
    let full_names: Vec<String> = values(full_names, ";").collect();
    let in_full =
        |(name, full): (&String, &String)| Author::in_full(name, full.split(" (").next().unwrap_or(full));
    let mut named: Vec<Author> = if full_names.len() == names.len() {
        names.iter().zip(&full_names).map(in_full).collect()
    } else {
        names.iter().map(|name| Author::named(name)).collect()
    };
    if ids.is_empty() {
        return named;
    }
    if named.len() != ids.len() {
        named = vec![Author::default(); ids.len()];
    }
    named.into_iter().zip(&ids).map(|(author, id)| author.with_id(id)).collect()
}
