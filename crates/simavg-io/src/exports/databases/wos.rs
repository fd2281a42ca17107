//! Web of Science's records, and bibliometrix's, which uses its tags for any database.

use simavg_corpus::{Address, Author, Record, Reference};

use super::fields::{Fields, Plain, id, values};
use super::{addresses, scopus, scopus_references, wos_references};
use crate::text::starts_with_ignoring_case;

pub(super) const NAME: &str = "Web of Science";
/// What else bibliometrix's column `DB` may say.
const OTHER_DATABASES: &[&str] = &[scopus::NAME, "Dimensions", "Lens", "OpenAlex", "PubMed"];

/// The header has tags, or in the export for Excel, names.
pub(crate) fn is_header(has: &dyn Fn(&str) -> bool) -> bool {
    let tags = ["PT", "AU", "TI", "SO", "DE", "CR", "PY", "UT"].into_iter().filter(|tag| has(tag)).count();
    // The other tags are also codes of countries.
    (tags >= 4 && (has("TI") || has("UT")))
        || has("UT (Unique WOS ID)")
        || (has("Article Title") && has("Source Title"))
}

pub(crate) fn record(fields: Fields<'_>) -> Record {
    let names = Plain {
        title: &["TI", "Article Title"],
        year: &["PY", "Publication Year", "EA", "Early Access Date"],
        doi: &["DI", "DOI"],
        pmid: &["PM", "Pubmed Id"],
        journal: &["SO", "J9", "Source Title"],
        abbreviation: &["JI", "Journal ISO Abbreviation", "J9", "Journal Abbreviation"],
        issns: &["SN", "ISSN", "EI", "eISSN"],
        volume: &["VL", "Volume"],
        kind: &["PT", "Publication Type"],
        issue: &["IS", "Issue"],
        page: &["BP", "Start Page", "AR", "Article Number"],
        last_page: &["EP", "End Page"],
        abstract_text: &["AB", "Abstract"],
        citations: &["TC", "Times Cited, WoS Core", "Z9", "Times Cited, All Databases"],
    };
    let number = fields.first(&["UT", "UT (Unique WOS ID)", "UT (Unique ID)"]);
    // A merged table may say ISI on every row.
    let stated = if starts_with_ignoring_case(&number, "2-s2.0") {
        scopus::NAME.into()
    } else {
        fields.first(&["DB"])
    };
    let other = OTHER_DATABASES.iter().find(|name| name.eq_ignore_ascii_case(&stated));
    let mut record = fields.record(other.unwrap_or(&NAME), names);
    record.ids.splice(..0, other.map_or_else(|| own_id(&number), |name| id(&name.to_lowercase(), &number)));
    record.authors =
        authors(&fields.first(&["AU", "AF", "Authors"]), &fields.first(&["AF", "Author Full Names"]));
    record.references = references(&fields.first(&["CR", "Cited References"]));
    record.add_author_keywords(keywords(fields, &["DE", "Author Keywords"]));
    record.add_index_keywords(keywords(fields, &["ID", "Keywords Plus"]));
    let read = if other.is_none() { Address::with_institution_first } else { Address::written };
    record.addresses = addresses::of_wos(&fields.first(&["C1", "Addresses"]), read);
    // For other databases, bibliometrix fills these fields with other things.
    if other.is_none() {
        record.addresses.extend(addresses::of_wos(&fields.first(&["RP", "Reprint Addresses"]), read));
        record.addresses.extend(addresses::unified(&fields.first(&["C3", "Affiliations"])));
    }
    record
}

fn keywords(fields: Fields<'_>, names: &'static [&'static str]) -> Vec<String> {
    let mut keywords = fields.keywords(names, ";");
    // The database takes the point in `Industry 4.0` for the end of a keyword.
    keywords.dedup_by(|later, earlier| {
        let is_cut = later == "0" && earlier.ends_with(|c: char| c.is_ascii_digit());
        earlier.push_str(if is_cut { ".0" } else { "" });
        is_cut
    });
    keywords
}

/// The number is one whether `WOS:`, `ISI:` or `WOS` stands before it. A search of all databases gives the
/// numbers of others too, such as `MEDLINE:` and `SCIELO:`.
pub(super) fn own_id(number: &str) -> Option<String> {
    let starts_so = |prefix: &&str| number.starts_with(prefix);
    let (prefix, bare) = number.split_once(':').unwrap_or_else(|| {
        number.split_at(["WOS", "ISI", "MEDLINE"].into_iter().find(starts_so).map_or(0, str::len))
    });
    match prefix {
        "" | "WOS" | "ISI" => id("wos", bare),
        "MEDLINE" => id("pmid", bare),
        other => id(&other.to_lowercase(), bare),
    }
}

/// The two lists run in parallel, if there is a list of full names.
fn authors(short: &str, full: &str) -> Vec<Author> {
    let [short, full] =
        [short, full].map(|names| values(names, ";").filter(|name| name != "NA NA").collect::<Vec<_>>());
    let full = if full.len() == short.len() { &full } else { &short };
    short.iter().zip(full).map(|(short, full)| Author::in_full(short, full)).collect()
}

/// Tools that convert exports drop the blank between references, and keep Scopus's as they were.
fn references(cell: &str) -> Vec<Reference> {
    let pieces = wos_references::split(cell);
    let has_bare_year =
        |piece: &str| piece.split(", ").take(2).any(|part| part.len() == 4 && part.parse::<u16>().is_ok());
    let count = |test: &dyn Fn(&str) -> bool| pieces.iter().filter(|piece| test(piece)).count();
    let in_scopus_style = count(&scopus_references::has_bracketed_year);
    if in_scopus_style > 0 && in_scopus_style > count(&has_bare_year) {
        return scopus_references::parse(&pieces.join("; "));
    }
    pieces.into_iter().filter_map(wos_references::parse).collect()
}
