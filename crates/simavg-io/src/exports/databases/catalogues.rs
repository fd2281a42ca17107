//! The records of Dimensions, Lens, IEEE Xplore, Embase, Zotero, Publish or Perish and the Cochrane Library.

use simavg_corpus::{Address, Author, Citation, Record, Reference};

use super::fields::{Fields, Plain, first_page, id, reference_by_id, values};
use super::{addresses, subjects};

pub(crate) fn dimensions(fields: Fields<'_>) -> Record {
    let names = Plain {
        title: &["Title"],
        year: &["PubYear"],
        doi: &["DOI"],
        pmid: &["PMID"],
        journal: &["Source title", "Source title/Anthology title"],
        issns: &["ISSN"],
        volume: &["Volume"],
        kind: &["Publication Type"],
        issue: &["Issue"],
        page: &["Pagination"],
        abstract_text: &["Abstract"],
        citations: &["Times cited"],
        ..Plain::default()
    };
    let mut record = fields.record("Dimensions", names);
    record.ids.splice(..0, id("dimensions", &fields.first(&["Publication ID"])));
    record.authors = fields.authors(&["Authors"], ";");
    record.references =
        fields.first(&["Cited references"]).split(";[").filter_map(cited_in_dimensions).collect();
    record.add_index_keywords(fields.keywords(&["MeSH terms", "Fields of Research (ANZSRC 2020)"], ";"));
    record.addresses = addresses::unified(&fields.first(&[
        "Research Organizations - standardized",
        "Authors Affiliations - Name of Research organization",
    ]));
    if record.addresses.is_empty() {
        record.addresses =
            addresses::of_dimensions(&fields.first(&["Authors Affiliations", "Authors (Raw Affiliation)"]));
    }
    let countries = fields.first(&[
        "Country of standardized research organization",
        "Country of Research organization",
        "Authors Affiliations - Country of Research organization",
    ]);
    record.addresses.extend(values(&countries, ";").map(|country| Address::default().in_country(&country)));
    record
}

/// `[authors]|[their ids]|journal|year|volume|issue|pages|DOI|id|...`
fn cited_in_dimensions(text: &str) -> Option<Reference> {
    // A DOI may hold brackets too.
    let after_ids =
        text.split_once("]|[").and_then(|(_, rest)| rest.split_once(']')).or(text.rsplit_once(']'));
    let parts: Vec<&str> = after_ids.map_or(text, |(_, rest)| rest).split('|').collect();
    let part = |place: usize| parts.get(place).copied().unwrap_or_default();
    let id = id("dimensions", part(7)).unwrap_or_default();
    let mut cited = Citation::default();
    cited.source = parts.get(1)?;
    cited.author = text.trim_start_matches('[').split([';', ']']).next()?;
    cited.year = part(2);
    cited.volume = part(3);
    cited.issue = part(4);
    cited.page = first_page(part(5));
    cited.doi = part(6);
    cited.id = &id;
    Some(cited.into())
}

pub(crate) fn lens(fields: Fields<'_>) -> Record {
    let names = Plain {
        title: &["Title"],
        year: &["Publication Year"],
        doi: &["DOI"],
        pmid: &["PMID"],
        journal: &["Source Title"],
        issns: &["ISSNs"],
        volume: &["Volume"],
        kind: &["Publication Type"],
        issue: &["Issue Number"],
        page: &["Start Page"],
        last_page: &["End Page"],
        abstract_text: &["Abstract"],
        citations: &["Citing Works Count"],
        ..Plain::default()
    };
    let mut record = fields.record("Lens", names);
    record.ids.splice(..0, id("lens", &fields.first(&["Lens ID"])));
    record.authors = fields.authors(&["Author/s"], ";");
    record.references = values(&fields.first(&["References"]), ";")
        .filter_map(|work| reference_by_id("lens", &work))
        .collect();
    record.add_author_keywords(fields.keywords(&["Keywords"], ";"));
    record.add_index_keywords(fields.keywords(&["Fields of Study", "MeSH Terms"], ";"));
    record
}

pub(crate) fn ieee(fields: Fields<'_>) -> Record {
    let names = Plain {
        title: &["Document Title"],
        year: &["Publication Year"],
        doi: &["DOI"],
        journal: &["Publication Title"],
        issns: &["ISSN"],
        volume: &["Volume"],
        kind: &["Document Identifier"],
        issue: &["Issue"],
        page: &["Start Page"],
        last_page: &["End Page"],
        abstract_text: &["Abstract"],
        citations: &["Article Citation Count"],
        ..Plain::default()
    };
    let mut record = fields.record("IEEE Xplore", names);
    record.authors = fields.authors(&["Authors"], ";");
    record.add_author_keywords(fields.keywords(&["Author Keywords"], ";"));
    record.add_index_keywords(fields.keywords(&["IEEE Terms"], ";"));
    record.addresses = addresses::written(&fields.first(&["Author Affiliations"]));
    record
}

pub(crate) fn embase(fields: Fields<'_>) -> Record {
    const TERMS: &[&str] = &[
        "Emtree Medical Index Terms (Major Focus)",
        "Emtree Medical Index Terms",
        "Emtree Drug Index Terms (Major Focus)",
        "Emtree Drug Index Terms",
    ];
    let names = Plain {
        title: &["Title"],
        year: &["Publication Year", "Date of Publication"],
        doi: &["DOI"],
        pmid: &["Medline PMID"],
        journal: &["Source title"],
        issns: &["ISSN"],
        volume: &["Volume"],
        kind: &["Publication Type"],
        issue: &["Issue"],
        page: &["First Page"],
        last_page: &["Last Page"],
        abstract_text: &["Abstract"],
        ..Plain::default()
    };
    let mut record = fields.record("Embase", names);
    record.ids.splice(..0, id("embase", &fields.first(&["PUI"])));
    record.authors = fields.authors(&["Author Names"], ",");
    let terms_in = |name: &'static str| {
        let terms = without_qualifiers(&fields.first(&[name]));
        values(&terms, ", ").map(|term| subjects::term(&term).to_owned()).collect::<Vec<_>>()
    };
    record.add_author_keywords(terms_in("Author Keywords"));
    record.add_index_keywords(TERMS.iter().flat_map(|&name| terms_in(name)).collect());
    record
}

/// `asthma (diagnosis, therapy)` is the term `asthma`.
fn without_qualifiers(terms: &str) -> String {
    let mut pieces = terms.split(" (");
    let first = pieces.next().unwrap_or_default();
    std::iter::once(first)
        .chain(pieces.map(|piece| piece.split_once(')').map_or("", |(_, after)| after)))
        .collect()
}

pub(crate) fn zotero(fields: Fields<'_>) -> Record {
    let names = Plain {
        title: &["Title"],
        year: &["Publication Year", "Date"],
        doi: &["DOI"],
        journal: &["Publication Title"],
        abbreviation: &["Journal Abbreviation"],
        issns: &["ISSN"],
        volume: &["Volume"],
        kind: &["Item Type"],
        issue: &["Issue"],
        page: &["Pages"],
        abstract_text: &["Abstract Note"],
        ..Plain::default()
    };
    let mut record = fields.record("Zotero", names);
    // A name without a comma was entered as one piece.
    let author = |name: String| if name.contains(',') { Author::named(&name) } else { Author::group(&name) };
    record.authors = values(&fields.first(&["Author"]), ";").map(author).collect();
    record.keywords = fields.keywords(&["Manual Tags", "Automatic Tags"], ";");
    record
}

pub(crate) fn publish_or_perish(fields: Fields<'_>) -> Record {
    let names = Plain {
        title: &["Title"],
        year: &["Year"],
        doi: &["DOI"],
        journal: &["Source"],
        issns: &["ISSN"],
        volume: &["Volume"],
        kind: &["Type"],
        issue: &["Issue"],
        page: &["StartPage"],
        last_page: &["EndPage"],
        abstract_text: &["Abstract"],
        citations: &["Cites"],
        ..Plain::default()
    };
    let mut record = fields.record("Publish or Perish", names);
    // Google Scholar cuts long names and lists, and what is left of a name fits many.
    let is_cut = |text: &str| text.contains('\u{2026}') || text.contains("...");
    if is_cut(&record.journal) {
        record.journal.clear();
    }
    let authors = fields.first(&["Authors"]);
    record.lacks_authors = is_cut(&authors);
    let whole_names = values(&authors, ",").map(|name| name.replace('\u{2026}', "").replace("...", ""));
    record.authors =
        whole_names.filter(|name| !name.trim().is_empty()).map(|name| Author::named(name.trim())).collect();
    record
}

/// Cochrane's text export.
pub(crate) fn cochrane(fields: Fields<'_>) -> Record {
    let names = Plain {
        title: &["TI"],
        year: &["YR"],
        doi: &["DOI"],
        journal: &["SO"],
        volume: &["VL"],
        issue: &["NO"],
        page: &["PG"],
        abstract_text: &["AB"],
        ..Plain::default()
    };
    let mut record = fields.record("Cochrane Library", names);
    record.ids.extend(id("cochrane", &fields.first(&["ID"])));
    record.ids.extend(id("pmid", fields.first(&["PM"]).trim_start_matches(|c: char| !c.is_ascii_digit())));
    record.authors = fields.authors(&["AU"], "\n");
    record.add_index_keywords(fields.keywords(&["KY"], ";"));
    record
}
