//! Who is who: by a database's id, by the full name, by initials that fit one person alone, and by the
//! records that two databases share.

use std::collections::HashMap;

use rayon::prelude::*;

use crate::corrections::Named;
use crate::grouping::candidates::{pairs, with_one_key};
use crate::grouping::{Comparison, Evidence, Likeness, Link, Strength, group};
use crate::index::Index;
use crate::merges::Overrulings;
use crate::papers::Paper;
use crate::spellings::Spellings;
use crate::text::{squeezed, title_case};
use crate::things::Things;
use crate::{Author, Field, Options};

const ID: Evidence = Evidence::new(Strength::Certain, "the same id in a database");
const NAME: Evidence = Evidence::new(Strength::Strong, "the same surname, initials and given names");
const NAME_OF_ID: Evidence = Evidence::new(Strength::Fair, "the full name of one person with an id");
const COPIES: Evidence = Evidence::new(Strength::Fair, "the same author in two copies of a record");
/// Initials stand for others too, so one record does not settle what they mean elsewhere.
const INITIALS_IN_COPIES: Evidence = Evidence::new(Strength::Weak, COPIES.text);
const INITIALS: Evidence =
    Evidence::new(Strength::Weak, "a surname and initials that fit one full name alone");

struct People<'a> {
    all: &'a [&'a Author],
    is_free: Vec<bool>,
    match_initials: bool,
}

/// The authors, and the number of surnames with initials under which different given names occur.
pub(crate) fn index(
    papers: &[Paper<'_>],
    options: &Options,
    overrulings: &Overrulings<'_>,
) -> (Index, usize) {
    let spellings = Spellings::of(
        papers.par_iter().map(|paper| paper.copies.iter().flat_map(|copy| &copy.authors).collect()).collect(),
    );
    let people = People {
        all: &spellings.all,
        is_free: spellings
            .all
            .iter()
            .map(|author| overrulings.allows(Field::Authors, || spelled_out(author)))
            .collect(),
        match_initials: options.match_initials,
    };
    let mut links = people.by_ids();
    let mut is_contested = vec![false; people.all.len()];
    let mut contested = 0;
    for namesakes in people.namesakes() {
        let full_names = people.link_namesakes(&namesakes, &mut links);
        if full_names > 1 {
            contested += 1;
            for place in namesakes {
                is_contested[place as usize] = true;
            }
        }
    }
    for (paper, places) in papers.iter().zip(&spellings.of_paper).filter(|(paper, _)| paper.copies.len() > 1)
    {
        people.link_in_copies(paper, places, &mut links);
    }

    let mut groups = group(people.all.len(), links, &|a, b| people.comparison(a, b));
    groups.drop_fits_of_identified(people.all.len(), |place| !people.author(place).id.is_empty());
    let name = |place: u32| spelled_out(people.author(place));
    let rank = |place: u32| {
        let author = people.author(place);
        // A label with an id names one person for certain.
        (
            !author.id.is_empty(),
            !author.name.is_empty(),
            spellings.mentions[place as usize],
            !author.given.is_empty(),
        )
    };
    let named = Named { field: Field::Authors, count: people.all.len(), name: &name };
    let things = Things::new(groups, &named, overrulings, rank);
    let labels = labels(&people, &things, &is_contested);
    let mut short_labels = Vec::new();
    if options.unit == Field::Authors {
        short_labels = things.leaders.par_iter().map(|&place| short_label(people.author(place))).collect();
    }
    let mut also_known = Vec::new();
    if options.unit == Field::Authors || !options.thesaurus.is_empty() {
        for (author, &person) in people.all.iter().zip(&things.of_spelling) {
            let names =
                [spelled_out(author), author.name.clone(), author.full_name.clone(), author.id.clone()];
            also_known.extend(names.into_iter().filter(|name| !name.is_empty()).map(|name| (name, person)));
        }
    }
    let mut index = Index::of_spellings(labels, things, spellings.of_paper, &spellings.mentions, &name);
    index.also_known.append(&mut also_known);
    index.short_labels = short_labels;
    (index, contested)
}

/// A name is spelled out where the short one would not tell two people apart.
fn labels(people: &People<'_>, things: &Things, is_contested: &[bool]) -> Vec<String> {
    let mut fullest = things.leaders.clone();
    for &place in things.followers.keys() {
        let so_far = &mut fullest[things.of_spelling[place as usize] as usize];
        if people.is_vague(*so_far) && !people.is_vague(place) && is_contested[place as usize] {
            *so_far = place;
        }
    }
    let label = |place: u32| match people.author(place) {
        author if author.id.is_empty() && !is_contested[place as usize] && people.is_free[place as usize] => {
            author.name.clone()
        }
        author => spelled_out(author),
    };
    fullest.into_par_iter().map(label).collect()
}

impl People<'_> {
    fn author(&self, place: u32) -> &Author {
        self.all[place as usize]
    }

    fn given(&self, place: u32) -> &str {
        if self.match_initials { "" } else { &self.author(place).given }
    }

    fn is_vague(&self, place: u32) -> bool {
        self.author(place).id.is_empty() && self.given(place).is_empty()
    }

    fn comparison(&self, a: u32, b: u32) -> Comparison {
        let [own, other] = [a, b].map(|place| self.author(place));
        let are_alike = |a: &str, b: &str| a.starts_with(b) || b.starts_with(a);
        let given = match Likeness::of(self.given(a), self.given(b)) {
            Likeness::Different if are_alike(self.given(a), self.given(b)) => Likeness::Unknown,
            likeness => likeness,
        };
        Comparison::of([ids(own, other), given])
    }

    /// These are one whatever is kept apart, and so are names that differ in letter case alone.
    fn by_ids(&self) -> Vec<Link> {
        let placed = || self.all.iter().zip(0..);
        let with_id = placed().filter(|(author, _)| !author.id.is_empty());
        let mut links = with_one_key(with_id.map(|(author, place)| (&author.id, place)), &ID);
        let apart = placed().filter(|&(author, place)| author.id.is_empty() && !self.is_free[place as usize]);
        links.extend(with_one_key(
            apart.map(|(author, place)| (author.full_name.to_lowercase(), place)),
            &NAME,
        ));
        links
    }

    /// The lists of two spellings or more that have one surname and the same initials.
    fn namesakes(&self) -> Vec<Vec<u32>> {
        let mut keyed: Vec<(String, u32)> = (0..self.all.len() as u32)
            .into_par_iter()
            .filter(|&place| self.is_free[place as usize] && !self.author(place).name.is_empty())
            .map(|place| (self.author(place).key(), place))
            .collect();
        keyed.par_sort_unstable();
        let lists = keyed.chunk_by(|(key, _), (next, _)| key == next).filter(|list| list.len() > 1);
        lists.map(|list| list.iter().map(|&(_, place)| place).collect()).collect()
    }

    /// Returns the number of different full names among those without an id.
    fn link_namesakes(&self, namesakes: &[u32], links: &mut Vec<Link>) -> usize {
        let (with_id, without_id): (Vec<u32>, Vec<u32>) =
            namesakes.iter().partition(|&&place| !self.author(place).id.is_empty());
        let mut by_given = HashMap::new();
        let mut by_spelled_given = HashMap::new();
        for &place in &without_id {
            links.push(Link::new(*by_given.entry(self.given(place)).or_insert(place), place, &NAME));
            by_spelled_given.entry(&self.author(place).given).or_insert(place);
        }
        for place in with_id {
            let given = &self.author(place).given;
            if let Some(&other) = by_spelled_given.get(given).filter(|_| !given.is_empty()) {
                links.push(Link::new(place, other, &NAME_OF_ID));
            }
        }
        if let Some(initials_only) = by_given.remove("") {
            links.extend(by_given.values().map(|&place| Link::new(initials_only, place, &INITIALS)));
        }
        by_given.len()
    }

    /// Takes the places of the authors of all the paper's copies, one list after the other.
    fn link_in_copies(&self, paper: &Paper<'_>, mut places: &[u32], links: &mut Vec<Link>) {
        let mut lists = Vec::new();
        for copy in &paper.copies {
            let own;
            (own, places) = places.split_at(copy.authors.len());
            lists.push((&copy.authors, own));
        }
        for (&(authors, own), &(other_authors, others)) in
            pairs(&lists).filter(|((_, own), (_, others))| own != others)
        {
            for (a, b) in counterparts(authors, other_authors).into_iter().map(|(a, b)| (own[a], others[b])) {
                let are_free = self.is_free[a as usize] && self.is_free[b as usize];
                if are_free && ids(self.author(a), self.author(b)) != Likeness::Different {
                    links.push(Link::new(
                        a,
                        b,
                        if self.is_vague(a) || self.is_vague(b) { &INITIALS_IN_COPIES } else { &COPIES },
                    ));
                }
            }
        }
    }
}

/// Scopus's ids are numbers, and OpenAlex's start with a letter. Those of two databases say nothing.
fn ids(a: &Author, b: &Author) -> Likeness {
    let [own_mark, other_mark] =
        [a, b].map(|author| author.id.trim_end_matches(|c: char| c.is_ascii_digit()));
    if own_mark == other_mark { Likeness::of(&a.id, &b.id) } else { Likeness::Unknown }
}

fn spelled_out(author: &Author) -> String {
    match (&author.name[..], &author.id[..]) {
        (_, "") => author.full_name.clone(),
        ("", id) => id.into(),
        (name, id) => format!("{name} ({id})"),
    }
}

fn short_label(author: &Author) -> String {
    format!("{} {}", title_case(&author.surname), author.initials.to_uppercase()).trim().into()
}

/// The places of the authors in two copies of a record who are one: by a name that each list has once, or else
/// by those places.
fn counterparts(a: &[Author], b: &[Author]) -> Vec<(usize, usize)> {
    let key = |author: &Author| (squeezed(&author.surname), author.initials.chars().next());
    let only_ones = |authors: &[Author]| {
        let mut found = HashMap::new();
        for (place, author) in authors.iter().enumerate() {
            found.entry(key(author)).and_modify(|only| *only = None).or_insert(Some(place));
        }
        found
    };
    let in_a = only_ones(a);
    let in_b = only_ones(b);
    let counterpart = |(place, author): (usize, &Author)| {
        let name = key(author);
        let by_name = in_a[&name].and(in_b.get(&name).copied().flatten());
        let by_place = || if a.len() == b.len() && author.resembles(&b[place]) { Some(place) } else { None };
        Some((place, by_name.or_else(by_place)?))
    };
    a.iter().enumerate().filter_map(counterpart).collect()
}
