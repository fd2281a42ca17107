//! Scopus's references. Old exports write `Orlo, A., Title (2019) Source, 4 (2), pp. 1-9`, and new ones
//! `Orlo A., Title, Source, 4, 2, pp. 1-9, (2019)`.

use simavg_corpus::{Citation, Reference, doi_in};

use super::fields::{first_page, values};
use crate::text::plain;

/// What is left of a reference without a year and with no more words than this would link strangers.
const FEW_WORDS: usize = 5;
const MONTHS: &str = "january february march april may june july august september october november december \
    spring summer autumn winter";

/// "; " separates references and, in newer exports, also the authors within one.
pub(super) fn parse(cell: &str) -> Vec<Reference> {
    let mut references = Vec::new();
    let mut pending = String::new();
    for piece in values(cell, "; ") {
        pending += &piece;
        if is_only_an_author(&piece) {
            pending += ", ";
            continue;
        }
        // Scopus writes `undefined` where it has lost a part.
        references
            .extend(reference(std::mem::take(&mut pending).replace("undefined, ", "").trim_end_matches(';')));
    }
    references
}

/// Whether a reference has a year in brackets, as Scopus's do. A DOI may hold one too, but not after a blank.
pub(super) fn has_bracketed_year(text: &str) -> bool {
    years(text).next().is_some()
}

fn years(text: &str) -> impl DoubleEndedIterator<Item = usize> {
    let is_year = |at: &usize| {
        matches!(text.as_bytes().get(*at..at + 6), Some([_, b'1' | b'2', a, b, c, b')']) if [a, b, c].iter().all(|digit| digit.is_ascii_digit()))
            && (*at == 0 || text[..*at].ends_with([' ', ',']))
    };
    text.match_indices('(').map(|(at, _)| at).filter(is_year)
}

/// A title may hold a year too, and so may the remarks that follow the pages.
fn place_of_year(text: &str) -> Option<usize> {
    let remarks = [", pp. ", ", p. ", ", , ", ". , "].iter().filter_map(|mark| text.find(mark)).min();
    let last = years(text).next_back()?;
    let is_new_style = last + 6 == text.len() && text[..last].ends_with(", ") && !text.contains(". , ");
    years(text).rfind(|&at| !is_new_style && remarks.is_some_and(|remarks| at < remarks)).or(Some(last))
}

/// `Liu Y.` or `Liu, Yong`.
fn is_only_an_author(piece: &str) -> bool {
    piece.matches(',').count() <= 1
        && !piece.contains("., ")
        && piece.split_whitespace().count() <= FEW_WORDS
        && !piece.contains(|c: char| c.is_ascii_digit())
}

fn reference(text: &str) -> Option<Reference> {
    let mut cited = Citation::default();
    cited.doi = doi_in(text).unwrap_or_default();
    let Some(at) = place_of_year(text) else {
        cited.text = text;
        return if text.split_whitespace().count() > FEW_WORDS { Some(cited.into()) } else { None };
    };
    cited.year = &text[at + 1..at + 5];
    let before = Parts::of(&text[..at]);
    let after = text[at + 6..].trim_start_matches([' ', '.']);
    if after.is_empty() {
        let named = before.all.iter().rposition(|part| !is_locator(part)).map_or(0, |last| last + 1);
        let is_located = named < before.all.len();
        let authors = before.authors(named - usize::from(is_located && named > 0), &mut cited);
        // A name may have a comma of its own.
        let has_comma =
            named > authors + 1 && ["and ", "& "].iter().any(|word| before.all[named - 1].starts_with(word));
        let source = named.saturating_sub(1 + usize::from(has_comma)).max(authors);
        cited.title = before.span(authors, source);
        cited.source = before.span(source, named);
        // Without a volume or pages, the last part may be a title.
        cited.has_doubtful_source = !is_located;
        locate(&before.all[named..], &mut cited);
    } else {
        cited.title = before.span(before.authors(before.all.len(), &mut cited), before.all.len());
        let after = Parts::of(after.split(". , ").next()?.split(", ,").next()?);
        let starts_location =
            |part: &&str| is_locator(part) || part.starts_with(|c: char| c.is_ascii_digit());
        let named =
            after.all.iter().skip(1).position(starts_location).map_or(after.all.len(), |place| place + 1);
        if !after.text.starts_with(',') {
            cited.source = after.span(0, named);
            locate(&after.all[named..], &mut cited);
        }
    }
    if cited.title.is_empty() && cited.source.is_empty() {
        cited.text = text;
    }
    if !before.all.is_empty() || at + 8 < text.len() { Some(cited.into()) } else { None }
}

/// The pieces of a text between its commas.
struct Parts<'a> {
    text: &'a str,
    all: Vec<&'a str>,
}

impl<'a> Parts<'a> {
    fn of(text: &'a str) -> Self {
        Self { text, all: text.split(',').map(str::trim).filter(|part| !part.is_empty()).collect() }
    }

    /// The text of the parts from `start` to before `end`.
    fn span(&self, start: usize, end: usize) -> &'a str {
        let offset = |part: &str| part.as_ptr().addr() - self.text.as_ptr().addr();
        match self.all.get(start..end) {
            Some([first, .., last] | [first @ last]) => &self.text[offset(first)..offset(last) + last.len()],
            _ => "",
        }
    }

    /// Sets the authors, and returns how many of the first `most` parts are authors.
    fn authors(&self, most: usize, cited: &mut Citation<'a>) -> usize {
        let mut taken = 0;
        let mut first_length = 0;
        loop {
            let length = match self.all[taken..most] {
                [surname, initials, ..] if are_initials(initials) && is_name(surname) => 2,
                // Initials need full stops unless more follows, since `Physica B` is a journal.
                [name, ..] if has_initials(name) && (taken + 1 < self.all.len() || name.ends_with('.')) => 1,
                [word, ..] if taken > 0 && ["et al", "jr", "iii"].contains(&plain(word).as_str()) => 1,
                [surname, given, ..]
                    if taken == 0 && self.all.len() > 2 && is_name(surname) && is_given_name(given) =>
                {
                    2
                }
                [surname, _, ..] if taken == 0 && !surname.contains(' ') && is_given_name(surname) => 1,
                _ => return taken,
            };
            if taken == 0 {
                cited.author = self.span(0, length);
                first_length = length;
            }
            taken += length;
            cited.coauthors = self.span(first_length, taken);
        }
    }
}

/// `A.B.`, `J.-E.`, `Yu.A.` or `I V`.
fn are_initials(text: &str) -> bool {
    let is_initial = |piece: &str| {
        let mut letters = piece.chars();
        letters.next().is_none_or(char::is_uppercase) && letters.count() <= usize::from(text.contains('.'))
    };
    text.split(['.', '-', ' ']).all(is_initial) && text.contains(char::is_alphabetic)
}

fn is_name(text: &str) -> bool {
    text.split(' ').count() <= 4 && !text.contains(|c: char| c == '.' || c == ':' || c.is_ascii_digit())
}

/// `Ana` or `Ana B.`
fn is_given_name(text: &str) -> bool {
    let is_word = |word: &str| are_initials(word) || (is_name(word) && word.starts_with(char::is_uppercase));
    text.split(' ').count() <= 3 && text.split(' ').all(is_word)
}

/// `Porter D.G.` or `Porter DG`.
fn has_initials(name: &str) -> bool {
    name.match_indices(' ').any(|(at, _)| is_name(&name[..at]) && are_initials(&name[at + 1..]))
}

/// A volume, an issue or pages: `12`, `C`, `Part A`, `May-June` or `pp. 1-9`.
fn is_locator(part: &str) -> bool {
    const LONGEST: usize = 40;
    if part.len() > LONGEST {
        return false;
    }
    let plain = plain(part);
    let words: Vec<&str> = plain.split_whitespace().collect();
    let is_month = |word: &&str| word.len() >= 3 && MONTHS.split(' ').any(|month| month.starts_with(word));
    let is_pages = part.get(..2).is_some_and(|start| start.eq_ignore_ascii_case("p."))
        && part.contains(|c: char| c.is_ascii_digit());
    matches!(
        words[..],
        [] | ["pp", _, ..]
            | ["part" | "pt" | "suppl" | "supplement" | "special"]
            | ["part" | "pt" | "suppl" | "supplement", _]
            | ["special", "issue"]
    ) || is_pages
        || (plain.chars().count() == 1 && !part.ends_with('.'))
        || words.iter().all(is_month)
        || (part.contains(|c: char| c.is_ascii_digit()) && part.split_whitespace().count() <= 2)
}

fn locate<'a>(parts: &[&'a str], cited: &mut Citation<'a>) {
    let pages = |part: &&'a str| {
        part.split_once(". ")
            .filter(|&(mark, _)| ["p", "pp", "P", "PP"].contains(&mark))
            .map(|(_, pages)| pages)
    };
    cited.page = parts.iter().find_map(pages).map_or("", first_page);
    if let Some(first) = parts.first().filter(|first| pages(first).is_none()) {
        let volume = first.split([' ', '(']).next().unwrap_or_default().trim_end_matches('.');
        let is_edition = ["st", "nd", "rd", "th"].iter().any(|end| volume.ends_with(end));
        if volume.contains(|c: char| c.is_ascii_digit()) && !is_edition && !volume.contains('/') {
            cited.volume = volume;
            // The issue stands in brackets behind the volume, or in a part of its own.
            let own_part =
                parts.get(1).copied().filter(|part| part.bytes().all(|byte| byte.is_ascii_digit()));
            cited.issue = first.split(['(', ')']).nth(1).or(own_part).unwrap_or_default();
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_style_gives_its_parts() {
        for (text, parts) in [
            (
                "Orlo, A.B., Penn, B., On moss, wet (2019) Moss Lett., 4 (2), pp. 11-19. , May",
                "Orlo, A.B.|On moss, wet|Moss Lett.|4|11",
            ),
            (
                "Orlo A., Penn B., Et al., On moss, Moss Lett., 4, 2, pp. 11-19, (2019)",
                "Orlo A.|On moss|Moss Lett.|4|11",
            ),
            ("Orlo A.; Penn B., On moss, Moss Lett., 4, (2019)", "Orlo A.|On moss|Moss Lett.|4|"),
            (
                "Orlo, Ana, On moss, Moss Letters, 4, C, pp. 11-19, (2019)",
                "Orlo, Ana|On moss|Moss Letters|4|11",
            ),
            ("Orlo I V, Physica B, 103, (2019)", "Orlo I V||Physica B|103|"),
            (
                "Orlo, A., (2019) Moss, peat and fern, , Utopia: Bog Press (2001)",
                "Orlo, A.||Moss, peat and fern||",
            ),
            (
                "Orlo, A., A reply to Penn (2001) (2019) Moss Lett., 4, p. 11",
                "Orlo, A.|A reply to Penn (2001)|Moss Lett.|4|11",
            ),
            ("ORLO, A., ON MOSS (2019) MOSS LETT, 4 (2), PP. 11-19", "ORLO, A.|ON MOSS|MOSS LETT|4|11"),
            ("Journal of Damp Things, (2019)", "||Journal of Damp Things||"),
        ] {
            let references = super::parse(text);
            let cited = references[0].citation();
            assert_eq!([cited.author, cited.title, cited.source, cited.volume, cited.page].join("|"), parts);
            assert_eq!((references.len(), cited.year), (1, "2019"), "{text}");
        }
    }
}
