//! Who is who: by a database's id, by surname and initials unless the given names conflict, and by the
//! records that two databases share.

use std::collections::{BTreeMap, HashMap};

use crate::index::{Index, Spellings};
use crate::joins::{Joins, pairs};
use crate::merges::Apart;
use crate::papers::Paper;
use crate::text::{squeezed, title_case};
use crate::{Author, Field, Options};

/// The authors, and the number of surnames with initials under which different given names occur.
pub(crate) fn index(papers: &[Paper<'_>], options: &Options, apart: &Apart) -> (Index, usize) {
    let spellings =
        Spellings::of(papers.iter().map(|paper| paper.copies.iter().flat_map(|copy| &copy.authors)));
    let all = &spellings.all;
    let is_free: Vec<bool> =
        all.iter().map(|author| apart.allows(Field::Authors, || spelled_out(author))).collect();
    let given = |place: u32| if options.match_initials { "" } else { all[place as usize].given.as_str() };
    let is_vague = |place: u32| all[place as usize].id.is_empty() && given(place).is_empty();

    let mut joins = Joins::new(all.len());
    let mut by_key: BTreeMap<String, BTreeMap<&str, u32>> = BTreeMap::new();
    let mut by_id = Vec::new();
    let mut by_full_name = Vec::new();
    for (author, place) in all.iter().zip(0..) {
        if !author.id.is_empty() {
            by_id.push((&author.id, place));
        } else if !is_free[place as usize] {
            by_full_name.push((author.full_name.to_lowercase(), place));
        } else {
            joins.join(*by_key.entry(author.key()).or_default().entry(given(place)).or_insert(place), place);
        }
    }
    joins.join_by(by_id);
    joins.join_by(by_full_name);
    let mut is_contested = vec![false; all.len()];
    let mut contested = 0;
    for namesakes in by_key.values() {
        let spelled = || namesakes.iter().filter(|(given, _)| !given.is_empty()).map(|(_, &place)| place);
        if let Some(&initials_only) = namesakes.get("") {
            for place in spelled() {
                joins.agree(initials_only, place, is_vague);
            }
        }
        if spelled().count() > 1 {
            contested += 1;
            for place in spelled() {
                is_contested[place as usize] = true;
            }
        }
    }
    for (a, b) in papers.iter().flat_map(|paper| pairs(&paper.copies)).filter(|(a, b)| a.authors != b.authors)
    {
        for (own, other) in counterparts(&a.authors, &b.authors) {
            if let (Some(own), Some(other)) = (all.get_index_of(own), all.get_index_of(other))
                && is_free[own]
                && is_free[other]
            {
                joins.agree(own as u32, other as u32, is_vague);
            }
        }
    }

    let things = joins.into_things();
    let best =
        things.best(|place| (!all[place].id.is_empty(), !all[place].name.is_empty(), is_contested[place]));
    let label = |&place: &usize| match all[place] {
        author if author.id.is_empty() && !is_contested[place] && is_free[place] => author.name.clone(),
        author => spelled_out(author),
    };
    let mut merged = Vec::new();
    let mut also_known = Vec::new();
    for (author, &person) in all.iter().zip(&things.of_spelling) {
        let chosen = all[best[person as usize]];
        let is_same = if author.id.is_empty() {
            chosen.id.is_empty() && author.full_name.to_lowercase() == chosen.full_name.to_lowercase()
        } else {
            author.id == chosen.id
        };
        let names = if is_same { &mut also_known } else { &mut merged };
        names.push((spelled_out(author), person));
        also_known.extend([(author.name.clone(), person), (author.id.clone(), person)]);
    }
    also_known.retain(|(name, _)| !name.is_empty());
    let mut index =
        Index::new(best.iter().map(label).collect(), things, spellings.of_paper).with_merged(merged);
    index.also_known = also_known;
    index.short_labels = best.iter().map(|&place| short_label(all[place])).collect();
    (index, contested)
}

fn spelled_out(author: &Author) -> String {
    match (&author.full_name[..], &author.id[..]) {
        (name, "") | ("", name) => name.into(),
        (name, id) => format!("{name} ({id})"),
    }
}

fn short_label(author: &Author) -> String {
    format!("{} {}", title_case(&author.surname), author.initials.to_uppercase()).trim().into()
}

/// The authors of two copies of a record who are one: by a name that each list has once, or else by their places.
fn counterparts<'a>(a: &'a [Author], b: &'a [Author]) -> Vec<(&'a Author, &'a Author)> {
    let key = |author: &Author| (squeezed(&author.surname), author.initials.chars().next());
    let only_ones = |authors: &'a [Author]| {
        let mut found = HashMap::new();
        for author in authors {
            found.entry(key(author)).and_modify(|only| *only = None).or_insert(Some(author));
        }
        found
    };
    let in_a = only_ones(a);
    let in_b = only_ones(b);
    let counterpart = |(place, author): (usize, &'a Author)| {
        let name = key(author);
        let by_name = in_a[&name].and(in_b.get(&name).copied().flatten());
        let by_place = || b.get(place).filter(|other| a.len() == b.len() && author.resembles(other));
        Some((author, by_name.or_else(by_place)?))
    };
    a.iter().enumerate().filter_map(counterpart).collect()
}
