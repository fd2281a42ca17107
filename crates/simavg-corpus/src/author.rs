//! An author as one record names them.

use crate::text::{folded, is_slip, squeezed};

/// These belong to the surname that follows them.
const PARTICLES: &[&str] = &[
    "van", "von", "de", "der", "den", "del", "della", "di", "da", "do", "dos", "du", "la", "le", "ter", "ten",
];

/// An author's name, with a database's id for the person if there is one.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Author {
    pub(crate) id: String,
    /// As the record has it.
    pub(crate) name: String,
    /// With the given names spelled out, if the record has that too.
    pub(crate) full_name: String,
    pub(crate) surname: String,
    /// In lower case, run together.
    pub(crate) initials: String,
    /// The given names that are spelled out, in lower case and run together.
    pub(crate) given: String,
}

impl Author {
    /// From `Orlo, Ana B.`, `Orlo AB`, `Orlo A.B.`, `A. Orlo`, `AB Orlo`, `Ana Orlo` or `A., Orlo, Ana`.
    pub fn named(name: &str) -> Self {
        let name = without_leading_initials(without_address(name));
        let (surname, given) = parts(name);
        let words = || given.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
        let initials: String = words()
            .flat_map(|word| word.chars().take(if is_initials(word) { usize::MAX } else { 1 }))
            .collect();
        Self {
            id: String::new(),
            name: name.into(),
            full_name: name.into(),
            surname: surname.trim().into(),
            initials: squeezed(&initials),
            given: squeezed(&words().filter(|word| !is_initials(word)).collect::<String>()),
        }
    }

    /// From the short and the full form of one name.
    pub fn in_full(short: &str, full: &str) -> Self {
        let short = Self::named(short);
        if full == short.name {
            return short;
        }
        let Self { mut given, full_name, initials, .. } = Self::named(full);
        // In capitals, a short name such as YAN looks like initials. The short form shows that it is none.
        if initials.len() > short.initials.len() && !full.contains(char::is_lowercase) {
            let (_, names) = parts(&full_name);
            given = squeezed(
                &names.split(|c: char| !c.is_alphabetic()).filter(|word| word.len() > 1).collect::<String>(),
            );
        }
        Self { given, full_name, ..short }
    }

    /// An organisation, whose name has no parts.
    pub fn group(name: &str) -> Self {
        Self { name: name.into(), full_name: name.into(), surname: name.into(), ..Self::default() }
    }

    /// The same author, known by a database's id.
    #[must_use]
    pub fn with_id(self, id: &str) -> Self {
        Self { id: id.into(), ..self }
    }

    /// What names that may be one person's have in common.
    pub(crate) fn key(&self) -> String {
        format!("{} {}", squeezed(&self.surname), self.initials)
    }

    /// Whether two copies of one record may mean one person by these names.
    pub(crate) fn resembles(&self, other: &Self) -> bool {
        let have_one_initial = self.initials.chars().zip(other.initials.chars()).take(1).all(|(a, b)| a == b);
        if self.surname == other.surname {
            return have_one_initial;
        }
        let [own, others] = [self, other].map(|author| squeezed(&author.surname));
        if own == others {
            return have_one_initial;
        }
        let [own_name, other_name] = [self, other].map(|author| folded(&author.full_name));
        let holds = |name: &str, surname: &str| {
            name.split(' ').any(|word| word == surname)
                || (surname.len() > 3 && name.replace(' ', "").contains(surname))
        };
        let is_misspelled = || have_one_initial && is_slip(&own, &others);
        own.is_empty()
            || others.is_empty()
            || holds(&own_name, &others)
            || holds(&other_name, &own)
            || is_misspelled()
    }
}

/// Some indexes write an e-mail address after the name.
fn without_address(name: &str) -> &str {
    let Some(at) = name.find('@') else { return name };
    name[..at].rfind(['(', '<', '[', ' ']).map_or(name, |start| name[..start].trim_end_matches([' ', ',']))
}

fn without_leading_initials(name: &str) -> &str {
    match name.split_once(", ") {
        Some((first, rest)) if first.ends_with('.') && first.split(' ').all(is_initials) => rest,
        _ => name,
    }
}

/// The surname and the given names.
fn parts(name: &str) -> (&str, &str) {
    if let Some((surname, rest)) = name.split_once(',') {
        let is_suffix = |part: &&str| matches!(part.trim().trim_end_matches('.'), "Jr" | "JR" | "Sr" | "III");
        return (surname, rest.split(',').find(|part| !is_suffix(part)).unwrap_or_default());
    }
    let Some((mut before, last)) = name.rsplit_once(' ') else { return (name, "") };
    if is_initials(last) && !before.ends_with('.') || last.ends_with('.') && is_initials(last) {
        while let Some((rest, word)) = before.rsplit_once(' ')
            && word.ends_with('.')
            && is_initials(word)
        {
            before = rest;
        }
        return name.split_at(before.len());
    }
    while let Some((rest, word)) = before.rsplit_once(' ')
        && is_particle(word)
    {
        before = rest;
    }
    (&name[before.len()..], before)
}

fn is_particle(word: &str) -> bool {
    PARTICLES.iter().any(|particle| particle.eq_ignore_ascii_case(word))
}

/// Up to three capitals, or any number with full stops.
fn is_initials(word: &str) -> bool {
    let is_short = word.split(['.', '-']).all(|part| part.chars().count() <= 3);
    is_short && word.chars().all(|c| c.is_uppercase() || c == '.' || c == '-')
}

/// The surname in a cited name, which starts with it: `van Eck NJ`, `Orlo A. B.`, `Orlo Ana`.
pub(crate) fn cited_surname(name: &str) -> &str {
    let name = name.split(',').next().unwrap_or_default().trim();
    let are_particles = |words: &str| words.split(' ').all(is_particle);
    let mut surname = name;
    while let Some((rest, word)) = surname.rsplit_once(' ')
        && !are_particles(rest)
        && (is_initials(word)
            || (word.len() <= 5 && !word.contains(char::is_lowercase) && rest.contains(char::is_lowercase)))
        && (surname.len() == name.len() || word.len() == 1 || word.ends_with('.'))
    {
        surname = rest;
    }
    surname.trim_end_matches('.')
}
