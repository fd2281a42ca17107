//! Web of Science's references: `author, year, source, Vvolume, Ppage, DOI x`.

use simavg_corpus::{Citation, Reference, doi_in};

use super::fields::reference_by_id;
use crate::text::is_missing;

pub(super) fn parse(text: &str) -> Option<Reference> {
    // bibliometrix writes OpenAlex's references in the same column.
    if text.strip_prefix('W').is_some_and(|number| number.parse::<u64>().is_ok()) {
        return reference_by_id("openalex", text);
    }
    let (described, dois) = text.split_once(", DOI ").unwrap_or((text, ""));
    let dois: Vec<&str> = dois.split(", ").filter_map(doi_in).collect();
    let dois = dois.join(" ");
    let parts: Vec<&str> = described.split(',').map(str::trim).collect();
    let year =
        parts.iter().position(|part| part.len() == 4 && part.bytes().all(|byte| byte.is_ascii_digit()));
    let given = |place: usize| parts.get(place).copied().filter(|part| !is_missing(part)).unwrap_or_default();
    let source = year.map_or(1, |year| year + 1);

    let mut cited = Citation::default();
    cited.doi = &dois;
    cited.author = if year == Some(0) { "" } else { given(0).trim_start_matches('*') };
    cited.year = year.map_or("", given);
    cited.source = given(source);
    for part in parts.iter().skip(source + 1) {
        let number = |marks: &[&str]| {
            let rest = marks.iter().find_map(|mark| part.strip_prefix(mark));
            rest.filter(|rest| rest.contains(|c: char| c.is_ascii_digit()))
        };
        let is_edition =
            |volume: &&str| ["st", "nd", "rd", "th"].iter().any(|end| volume.to_lowercase().ends_with(end));
        cited.volume = number(&["V"]).filter(|volume| !is_edition(volume)).unwrap_or(cited.volume);
        cited.page = number(&["P", "p", "ARTN ", "UNSP "]).unwrap_or(cited.page);
    }
    let is_located = !cited.source.is_empty() && [cited.volume, cited.page] != ["", ""];
    if parts.iter().any(|part| is_missing(part)) && !is_located && dois.is_empty() {
        return None;
    }
    if cited.source.is_empty() && dois.is_empty() {
        cited.text = described;
    }
    Some(cited.into())
}
