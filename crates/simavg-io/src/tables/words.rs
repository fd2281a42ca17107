//! What the names of columns mean. Every word that a rule looks for stands here.

/// Things that lists of links are about.
const THINGS: &str = "node item layer source target from to weight count value id label name type class \
    journal editor author keyword paper article document title reference cited citing term word tag topic \
    actor user member group person category section package dependency year doi";

pub(crate) const NODES: &[&str] = &["node", "source", "from"];
pub(crate) const ITEMS: &[&str] = &["item", "target", "to"];
pub(crate) const WEIGHTS: &[&str] =
    &["weight", "weights", "count", "value", "strength", "frequency", "freq", "n"];
pub(crate) const SAMPLES: &[&str] = &["sample", "sample_id", "cell", "patient", "subject", "node", "id"];
pub(crate) const FEATURES: &[&str] =
    &["feature", "feature_id", "gene", "variable", "protein", "metabolite", "analyte"];
pub(crate) const VALUES: &[&str] = &["value", "expression", "abundance", "intensity", "count", "counts"];
pub(crate) const LAYERS: &[&str] = &["view", "layer", "assay", "omic"];
/// R, pandas and people write row numbers under these.
pub(crate) const ROW_NUMBERS: &[&str] = &["", "#", "index", "unnamed: 0"];
pub(crate) const TOTALS: &[&str] = &["total", "totals", "sum", "mean", "average"];

const IDS: &[&str] = &["name", "label", "participant", "donor", "respondent", "individual", "specimen"];
const QUANTITIES: &str = "age weight height length width size depth count counts total reads value score \
    amount price income dose time duration";
const REMARKS: &[&str] = &["description", "comment", "comments", "note", "notes", "remarks", "taxonomy"];
/// Beside samples, these describe the features, though they may hold numbers.
const OF_GENES: &str =
    "geneid locusid taxid chr chrom chromosome start end stop position strand length genelength width";
/// An export has columns of several of these kinds.
const OF_EXPORTS: [&[&str]; 4] = [
    &["title", "titles", "titre", "titel", "título"],
    &["author", "authors", "creator", "creators", "auteurs", "autoren", "autores"],
    &["year", "date", "année", "jahr", "año"],
    &["doi", "abstract", "keywords", "references"],
];
/// Clinical tables have words of their own for a gap.
const UNKNOWN: &[&str] = &["not available", "not applicable", "not evaluated", "unknown"];

pub(crate) fn is_among(name: &str, words: &[&str]) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(name))
}

/// Whether it names what lists are about, also in the plural or with `id` or `name` after it.
pub(crate) fn names_thing(name: &str) -> bool {
    let name = name.to_lowercase();
    let stem =
        ["_id", " id", "id", "_name", " name", "s"].iter().find_map(|suffix| name.strip_suffix(suffix));
    THINGS.split_whitespace().any(|word| word == name || Some(word) == stem)
}

/// Whether it is `id`, or ends in it as `patient_id` and `SampleID` do.
pub(crate) fn ends_in_id(name: &str) -> bool {
    let Some(stem) = ["id", "ID", "Id"].iter().find_map(|end| name.strip_suffix(end)) else { return false };
    stem.is_empty()
        || stem.ends_with([' ', '_', '.'])
        || (!name.ends_with("id") && stem.ends_with(char::is_lowercase))
}

/// Whether a column of this name holds labels, even if they are numbers.
pub(crate) fn names_ids(name: &str) -> bool {
    ends_in_id(name) || is_among(name, SAMPLES) || is_among(name, IDS)
}

/// Whether the names differ only in a number at their end, as `g1` and `g2` do.
pub(crate) fn are_a_series<'a>(names: impl IntoIterator<Item = &'a str>) -> bool {
    let mut stems = names.into_iter().map(before_number);
    stems.next().is_some_and(|first| first.is_some() && stems.all(|stem| stem == first))
}

/// What stands before the digits with which a text ends, if it ends so.
pub(crate) fn before_number(text: &str) -> Option<&str> {
    let is_digit = |c: char| c.is_ascii_digit();
    Some(text.strip_suffix(is_digit)?.trim_end_matches(is_digit))
}

pub(crate) fn names_quantity(name: &str) -> bool {
    let name = name.to_lowercase();
    name.split(|c: char| !c.is_alphabetic()).any(|part| QUANTITIES.split_whitespace().any(|it| it == part))
}

pub(crate) fn names_remarks(name: &str) -> bool {
    is_among(name, REMARKS)
}

pub(crate) fn describes_genes(name: &str) -> bool {
    let bare = name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    names_remarks(name) || OF_GENES.split_whitespace().any(|word| word == bare)
}

pub(crate) fn names_entrez_ids(name: &str) -> bool {
    crate::text::starts_with_ignoring_case(name, "entrez")
}

/// Whether an antibody only says which sample a cell came from.
pub(crate) fn names_hashtag(name: &str) -> bool {
    let name = name.to_lowercase();
    name.split(|c: char| !c.is_alphabetic()).any(|part| ["hto", "hashtag", "hash"].contains(&part))
}

pub(crate) fn says_unknown(cell: &str) -> bool {
    is_among(cell.trim_matches(['[', ']']), UNKNOWN)
}

/// Whether a header that is no known export's has the columns of one.
pub(crate) fn look_like_export(header: &[String]) -> bool {
    let header = header.join(" ").to_lowercase();
    let has = |kind: &&&[&str]| header.split(|c: char| !c.is_alphabetic()).any(|word| kind.contains(&word));
    OF_EXPORTS.iter().filter(has).count() >= 2
}
