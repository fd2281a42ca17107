//! The part of an address that names the institution.

use crate::text::{folded, main_words, words};

/// How a word starts in the name of a university, and in that of any other body.
const UNIVERSITY: [&str; 8] =
    ["univ", "uniw", "hochschule", "polytech", "politec", "egyetem", "yliopisto", "daigaku"];
const OF_UNIVERSITY_RANK: [&str; 6] = [
    "institute technology",
    "inst technol",
    "inst technology",
    "institute science technology",
    "academy sciences",
    "acad sci",
];
const BODY: [&str; 22] = [
    "inst",
    "istituto",
    "college",
    "hosp",
    "hopital",
    "clinic",
    "academ",
    "ecole",
    "school",
    "minist",
    "agency",
    "council",
    "foundation",
    "museum",
    "bank",
    "lab",
    "cent",
    "corp",
    "company",
    "ltd",
    "gmbh",
    "llc",
];
/// How the name of a part of an institution starts.
const DEPARTMENT: [&str; 20] = [
    "depart",
    "dept",
    "dep ",
    "dipart",
    "dipt",
    "division",
    "div ",
    "facul",
    "facolt",
    "fakult",
    "school of",
    "graduate school",
    "college of",
    "section",
    "unit ",
    "chair",
    "program",
    "key lab",
    "state key lab",
    "professor",
];
const LEGAL_FORMS: [&str; 4] = ["llc", "ltd", "inc", "gmbh"];
const STREET: [&str; 9] = ["road", "rd", "street", "avenue", "ave", "drive", "blvd", "boulevard", "park"];
/// The campuses of these are institutions of their own, and follow after a comma.
const SYSTEMS: [&str; 16] = [
    "university california",
    "university texas",
    "university illinois",
    "university wisconsin",
    "university massachusetts",
    "university colorado",
    "university north carolina",
    "university maryland",
    "university nebraska",
    "university nevada",
    "university missouri",
    "california state university",
    "state university new york",
    "indian institute technology",
    "indian institute management",
    "national institute technology",
];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    None,
    Unknown,
    Body,
    University,
}

fn is_of_university_rank(part: &str) -> bool {
    let name = main_words(part);
    OF_UNIVERSITY_RANK.iter().any(|phrase| name.contains(phrase))
}

fn rank(part: &str) -> Rank {
    let name = folded(part);
    let has_word =
        |starts: &[&str]| words(&name).any(|word| starts.iter().any(|start| word.starts_with(start)));
    if part.starts_with(|c: char| c.is_ascii_digit())
        || words(&name).next_back().is_some_and(|last| STREET.contains(&last))
    {
        Rank::None
    } else if has_word(&UNIVERSITY) || is_of_university_rank(part) {
        Rank::University
    } else if DEPARTMENT.iter().any(|start| name.starts_with(start)) {
        Rank::None
    } else if has_word(&BODY) {
        Rank::Body
    } else if part.contains(|c: char| c.is_ascii_digit()) {
        Rank::None
    } else {
        Rank::Unknown
    }
}

/// The parts before the country.
fn before<'a>(parts: &'a [&'a str], country: &str) -> &'a [&'a str] {
    if country.is_empty() || parts.len() < 2 { parts } else { &parts[..parts.len() - 1] }
}

/// A university comes before any other body. Of several bodies the last is taken, since addresses run from the small to the large.
pub(super) fn among(parts: &[&str], country: &str) -> String {
    let parts = before(parts, country);
    // An American or Canadian town has its state after it.
    let is_state_or_postcode = |part: &&&str| part.len() <= 3 || part.contains(|c: char| c.is_ascii_digit());
    let town = parts.len().saturating_sub(1 + parts.iter().rev().take_while(is_state_or_postcode).count());
    let mut ranks: Vec<Rank> = parts.iter().map(|part| rank(part)).collect();
    for rank in ranks[town..].iter_mut().filter(|rank| **rank == Rank::Unknown) {
        *rank = Rank::None;
    }
    let best = ranks.iter().copied().max().unwrap_or(Rank::None);
    let place = match best {
        Rank::None => None,
        Rank::Body => ranks.iter().rposition(|&rank| rank == best),
        Rank::Unknown | Rank::University => ranks.iter().position(|&rank| rank == best),
    };
    let Some(place) = place else { return String::new() };
    if SYSTEMS.contains(&main_words(parts[place]).as_str())
        && let Some(campus) = parts[place + 1..].iter().find(|part| rank(part) == Rank::Unknown)
    {
        return format!("{}, {campus}", parts[place]);
    }
    parts[place].into()
}

/// An address that has only a department, a street or a town names none.
pub(super) fn first_of(parts: &[&str], country: &str) -> String {
    let is_department_or_number =
        |word: &str| word == "dept" || word.bytes().all(|byte| byte.is_ascii_digit());
    match before(parts, country) {
        [form, name, _, ..] if LEGAL_FORMS.contains(&folded(form).as_str()) => format!("{name} {form}"),
        [only] if rank(only) > Rank::Unknown => (*only).into(),
        [first, _, ..] if !words(&folded(first)).next().is_some_and(is_department_or_number) => {
            (*first).into()
        }
        _ => String::new(),
    }
}
