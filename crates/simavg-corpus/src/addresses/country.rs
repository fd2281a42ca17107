//! The one name of each country, from the spellings of the databases.

use std::sync::LazyLock;

use foldhash::HashMap;
use isocountry::CountryCode;

use crate::text::{folded, words};

const UNITED_STATES: &str = "United States";

/// Each code of ISO 3166 with the country's usual name, and the other spellings that are not the standard's own.
const SPELLINGS: &[(&str, &str, &str)] = &[
    ("AE", "United Arab Emirates", "u arab emirates|uae"),
    ("AG", "Antigua and Barbuda", "antigua barbu"),
    ("AU", "Australia", "new south wales"),
    ("BA", "Bosnia and Herzegovina", "bosnia herceg|bosnia|bosnia hercegovina"),
    ("BN", "Brunei", ""),
    ("BO", "Bolivia", ""),
    ("BR", "Brazil", "brasil"),
    ("BY", "Belarus", "byelarus"),
    (
        "CD",
        "DR Congo",
        "dem rep congo|democratic republic congo|democratic republic of congo|democratic republic of the congo|zaire",
    ),
    ("CF", "Central African Republic", "cent afr republ"),
    ("CG", "Congo", "rep congo"),
    ("CI", "Ivory Coast", "cote ivoire"),
    ("CN", "China", "prc|inner mongolia"),
    ("CV", "Cape Verde", ""),
    ("CZ", "Czech Republic", "czechia"),
    ("DE", "Germany", "fed rep ger|ger dem rep|deutschland"),
    ("DO", "Dominican Republic", "dominican rep"),
    ("ES", "Spain", "espana"),
    ("FK", "Falkland Islands", "falkland island"),
    ("FM", "Micronesia", ""),
    ("GB", "United Kingdom", "uk|u k|england|scotland|wales|north ireland|northern ireland|great britain"),
    ("GQ", "Equatorial Guinea", "equat guinea"),
    ("IR", "Iran", "islamic republic of iran"),
    ("IT", "Italy", "italia"),
    ("KN", "Saint Kitts and Nevis", "st kitts nevi"),
    ("KP", "North Korea", "democratic people s republic of korea|dpr korea|d p r korea|dprk"),
    ("KR", "South Korea", "korea|korea republic of|korea south"),
    ("LA", "Laos", ""),
    ("LC", "Saint Lucia", "st lucia"),
    ("LY", "Libya", "libyan arab jamahiriya"),
    ("MD", "Moldova", ""),
    ("MK", "North Macedonia", "macedonia"),
    ("MO", "Macao", "macau|macao sar|macau sar|macao sar china"),
    ("HK", "Hong Kong", "hong kong sar"),
    ("NL", "Netherlands", ""),
    ("PG", "Papua New Guinea", "papua n guinea"),
    ("PS", "Palestine", "palestinian territory"),
    ("RU", "Russia", ""),
    ("ST", "Sao Tome and Principe", "sao tome prin"),
    ("SY", "Syria", ""),
    ("SZ", "Eswatini", "swaziland"),
    ("TL", "Timor-Leste", "east timor"),
    ("TR", "Turkey", "turkiye"),
    ("TT", "Trinidad and Tobago", "trinid tobago"),
    ("TW", "Taiwan", "roc|r o c|taiwan republic of china"),
    ("TZ", "Tanzania", ""),
    ("US", UNITED_STATES, "usa|us|u s a|u s|university of georgia"),
    ("VA", "Vatican", "vatican city state"),
    ("VC", "Saint Vincent and the Grenadines", "st vincent"),
    ("VE", "Venezuela", ""),
    ("VN", "Vietnam", ""),
    // The standard lacks these. OpenAlex has the first code, and the other countries are gone.
    ("XK", "Kosovo", ""),
    ("CS", "Czechoslovakia", ""),
    ("SU", "Soviet Union", "ussr"),
    ("YU", "Yugoslavia", "serbia monteneg"),
];

/// American addresses may end in the state. Georgia is missing here, since it is a country too.
const STATES: &str = "alabama|alaska|arizona|arkansas|california|colorado|connecticut|delaware|florida|hawaii|idaho|illinois|\
    indiana|iowa|kansas|kentucky|louisiana|maine|maryland|massachusetts|michigan|minnesota|mississippi|missouri|montana|nebraska|\
    nevada|new hampshire|new jersey|new mexico|new york|north carolina|north dakota|ohio|oklahoma|oregon|pennsylvania|\
    rhode island|south carolina|south dakota|tennessee|texas|utah|vermont|virginia|washington|wisconsin|wyoming";
const STATE_CODES: &str = "AL AK AZ AR CA CO CT DC DE FL GA HI ID IL IN IA KS KY LA ME MD MA MI MN MS MO MT NE NV NH NJ NM NY NC ND \
    OH OK OR PA RI SC SD TN TX UT VT VA WA WV WI WY";
const TOWNS_IN_THE_STATE_OF_GEORGIA: [&str; 7] =
    ["atlanta", "athens", "augusta", "decatur", "kennesaw", "savannah", "statesboro"];
const ZIP_CODE_DIGITS: usize = 5;
/// No spelling has more words than this.
const LONGEST_NAME: usize = 8;

/// Countries by the keys of their spellings.
static BY_SPELLING: LazyLock<HashMap<String, &'static str>> = LazyLock::new(|| {
    let mut countries = HashMap::default();
    for code in CountryCode::iter() {
        countries.insert(key(code.name()), with_code(code.alpha2()));
    }
    for &(_, name, others) in SPELLINGS {
        countries.extend(others.split_terminator('|').chain([name]).map(|spelling| (key(spelling), name)));
    }
    countries.extend(STATES.split('|').map(|state| (key(state), UNITED_STATES)));
    countries
});

/// The words of a name, without postcodes. Some databases write `and`, and some `&`.
fn key(name: &str) -> String {
    let is_word = |word: &&str| *word != "and" && !word.contains(|c: char| c.is_ascii_digit());
    words(&folded(name)).filter(is_word).collect::<Vec<_>>().join(" ")
}

fn with_code(code: &str) -> &'static str {
    match SPELLINGS.iter().find(|&&(own, _, _)| own == code) {
        Some(&(_, name, _)) => name,
        None => CountryCode::for_alpha2(code).map_or("", |country| country.name()),
    }
}

/// The country of this name or two-letter code, or nothing.
pub(super) fn named(country: &str) -> &'static str {
    match with_code(country.trim()) {
        "" => BY_SPELLING.get(&key(country)).copied().unwrap_or_default(),
        by_code => by_code,
    }
}

/// The country in which an address of these parts ends, or nothing.
pub(super) fn at_end_of(parts: &[&str]) -> &'static str {
    let Some(last) = parts.iter().rposition(|part| part.contains(char::is_alphabetic)) else { return "" };
    if is_state_with_zip_code(parts[last]) {
        return UNITED_STATES;
    }
    // A name may hold a comma, as `Korea, Republic of` does. The longest that fits wins, so New Mexico is not Mexico.
    let end = key(&parts[last.saturating_sub(1)..=last].join(" "));
    let starts = end.match_indices(' ').map(|(blank, _)| blank + 1);
    let endings: Vec<&str> = [0].into_iter().chain(starts).map(|start| &end[start..]).collect();
    let found = endings[endings.len().saturating_sub(LONGEST_NAME)..]
        .iter()
        .find_map(|&ending| BY_SPELLING.get(ending));
    match found {
        Some(&"Georgia") if words(&end).any(|word| TOWNS_IN_THE_STATE_OF_GEORGIA.contains(&word)) => {
            UNITED_STATES
        }
        Some(&country) => country,
        None => "",
    }
}

/// `MA`, `MA 01003` or `Amherst MA 01003`, and not Australia's `WA 6845`.
fn is_state_with_zip_code(part: &str) -> bool {
    let (state, code) = part.rsplit_once(' ').unwrap_or((part, ""));
    let state = state.rsplit(' ').next().unwrap_or(state);
    let digits = code.split('-').next().unwrap_or_default();
    let is_zip_code = digits.len() == ZIP_CODE_DIGITS && digits.bytes().all(|byte| byte.is_ascii_digit());
    (code.is_empty() || is_zip_code) && words(STATE_CODES).any(|known| known == state)
}
