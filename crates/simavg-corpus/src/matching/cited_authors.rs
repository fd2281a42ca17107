//! The first authors of the cited works, which are all that Web of Science gives.
//!
//! A name is a surname with initials. `Quill A` joins `Quill AB` only if they are mostly cited for the same works.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::author::cited_surname;
use crate::corrections::Named;
use crate::fields::Material;
use crate::grouping::{Comparison, Evidence, Likeness, Link, Strength, candidates, group};
use crate::index::Index;
use crate::spellings::Spellings;
use crate::text::{squeezed, title_case};
use crate::things::Things;
use crate::{Author, Field, Reference};

const ONE_NAME: Evidence = Evidence::new(Strength::Strong, "the same surname and initials");
const SAME_WORKS: Evidence =
    Evidence::new(Strength::Fair, "fewer initials, and mostly cited for the same works");

const MOST_INITIALS: usize = 3;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Name {
    surname: String,
    initials: String,
}

impl Name {
    fn cited_as(author: &str) -> Option<Self> {
        let author = author.trim().trim_start_matches('*');
        let surname = cited_surname(author);
        if !surname.contains(char::is_alphabetic) || author.to_lowercase().contains("anonymous") {
            return None;
        }
        let given = author.split_once(surname).map_or("", |(_, after)| after.trim_matches([',', ' ']));
        // In `LANDIS JR` the letters are initials, and no suffix.
        let are_initials = !given.contains(char::is_lowercase) && squeezed(given).len() <= MOST_INITIALS;
        let initials = if are_initials {
            squeezed(given)
        } else {
            Author::named(&format!("{surname}, {given}")).initials
        };
        // Without initials it is a body, as the World Bank is, or a person whose given name is spelled out.
        let is_one_word = given.is_empty() && !surname.contains(' ');
        Some(Self {
            surname: if is_one_word { surname.into() } else { title_case(surname) },
            initials: initials.to_uppercase(),
        })
    }

    fn label(&self) -> String {
        format!("{} {}", self.surname, self.initials).trim_end().into()
    }

    fn key(&self) -> String {
        format!("{} {}", squeezed(&self.surname), self.initials)
    }
}

pub(crate) fn index(material: &Material<'_>) -> Index {
    let works = material.works();
    let work_of = &works.things.of_spelling;
    let cited_as =
        |reference: &Cow<'_, Reference>| Vec::from_iter(Name::cited_as(reference.citation().author));
    let Spellings { all, of_paper: of_reference, .. } =
        Spellings::of(works.spellings.all.par_iter().map(cited_as).collect());
    // A reference that is only an id has the author of the paper that it stands for.
    let name_in = |reference: u32| {
        let leader = works.things.leaders[work_of[reference as usize] as usize];
        of_reference[reference as usize].first().or(of_reference[leader as usize].first()).copied()
    };
    let mut mentions = vec![0; all.len()];
    let mut of_paper = Vec::new();
    for references in &works.spellings.of_paper {
        let mut own: Vec<u32> = references.iter().filter_map(|&reference| name_in(reference)).collect();
        own.sort_unstable();
        own.dedup();
        for &place in &own {
            mentions[place as usize] += 1;
        }
        of_paper.push(own);
    }

    let name = |place: u32| all[place as usize].label();
    let is_free = |place: u32| material.overrulings.allows(Field::CitedAuthors, || name(place));
    let keyed =
        all.iter().zip(0..).filter(|&(_, place)| is_free(place)).map(|(name, place)| (name.key(), place));
    let mut links = candidates::with_one_key(keyed, &ONE_NAME);
    let mut uses: Vec<Use> = Vec::new();
    for (reference, own) in of_reference.iter().enumerate() {
        let papers = works.spellings.mentions[reference];
        uses.extend(own.iter().filter(|&&place| is_free(place)).map(|&name| Use {
            work: work_of[reference],
            name,
            papers,
        }));
    }
    links.extend(by_works(uses, &all));

    let compare = |a: u32, b: u32| {
        let [first, second] = [a, b].map(|place| &all[place as usize].initials);
        Comparison::of([Likeness::by(first, second, |a, b| a.starts_with(b) || b.starts_with(a))])
    };
    let groups = group(all.len(), links, &compare);
    let rank =
        |place: u32| (mentions[place as usize], all[place as usize].initials.len(), Reverse(name(place)));
    let named = Named { field: Field::CitedAuthors, count: all.len(), name: &name };
    let things = Things::new(groups, &named, material.overrulings, rank);
    let labels = things.leaders.iter().map(|&place| name(place)).collect();
    Index::of_spellings(labels, things, of_paper, &mentions, &name)
}

/// So many papers cite a work under a name.
struct Use {
    work: u32,
    name: u32,
    papers: usize,
}

/// Links each name to one with more initials, if over half of its citations are of works that are cited under both.
fn by_works(mut uses: Vec<Use>, names: &[Name]) -> Vec<Link> {
    let mut in_all = vec![0; names.len()];
    let mut under_both: BTreeMap<[u32; 2], usize> = BTreeMap::new();
    uses.par_sort_unstable_by_key(|it| (it.work, it.name));
    for of_work in uses.chunk_by(|a, b| a.work == b.work) {
        let by_name: Vec<&[Use]> = of_work.chunk_by(|a, b| a.name == b.name).collect();
        let papers = |own: &[Use]| own.iter().map(|it| it.papers).sum::<usize>();
        for own in &by_name {
            in_all[own[0].name as usize] += papers(own);
        }
        for (short, full) in candidates::pairs(&by_name).flat_map(|(a, b)| [(a, b), (b, a)]) {
            let [short_key, full_key] = [short, full].map(|own| names[own[0].name as usize].key());
            if full_key.len() > short_key.len() && full_key.starts_with(&short_key) {
                *under_both.entry([short[0].name, full[0].name]).or_default() += papers(short);
            }
        }
    }
    let mostly_shared =
        under_both.into_iter().filter(|&([short, _], papers)| 2 * papers > in_all[short as usize]);
    mostly_shared.map(|([short, full], _)| Link::new(short, full, &SAME_WORKS)).collect()
}
