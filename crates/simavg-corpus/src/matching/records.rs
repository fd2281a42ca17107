//! The copies of a record, found and united.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::record_fields::Described;
use crate::corrections::Named;
use crate::grouping::candidates::{self, pairs};
use crate::grouping::group;
use crate::index::{Index, Merged};
use crate::merges::Overrulings;
use crate::papers::{Paper, spelled_out, with_origin};
use crate::things::Things;
use crate::{Field, Record};

pub(crate) struct Copies<'a> {
    pub(crate) papers: Vec<Paper<'a>>,

    records: &'a [Record],
    things: Things,
}

impl<'a> Copies<'a> {
    /// Takes records in an order that does not depend on the files.
    pub(crate) fn unite(records: &'a [Record], overrulings: &Overrulings<'_>) -> Self {
        let mut described: Vec<Described<'_>> = records.par_iter().map(Described::new).collect();
        for (identifier, place) in holders_of_containers(&described) {
            described[place].forget(&identifier);
        }
        let of = |place: u32| &described[place as usize];
        let name = |place: u32| spelled_out(&records[place as usize]);
        let links = candidates::links(
            records.len(),
            |place, keys| {
                // Settings that were stored may name a record without its place.
                let allows = |name: fn(&Record) -> String| {
                    overrulings.allows(Field::Papers, || name(&records[place as usize]))
                };
                if allows(spelled_out) && allows(with_origin) {
                    of(place).add_keys(keys);
                }
            },
            |a, b| of(a).evidence(of(b)),
        );
        let mut groups = group(records.len(), links, &|a, b| of(a).comparison(of(b)));
        // A record that fits several papers is a paper of its own.
        groups.fits.clear();
        let named = Named { field: Field::Papers, count: records.len(), name: &name };
        let things = Things::new(groups, &named, overrulings, Reverse);

        let led_by = |&leader: &u32| Paper { copies: vec![&records[leader as usize]] };
        let mut papers: Vec<Paper<'_>> = things.leaders.iter().map(led_by).collect();
        for &copy in things.followers.keys() {
            papers[things.of_spelling[copy as usize] as usize].copies.push(&records[copy as usize]);
        }
        Self { papers, records, things }
    }

    pub(crate) fn paper_of_record(&self) -> &[u32] {
        &self.things.of_spelling
    }

    pub(crate) fn index(&self) -> Index {
        let Self { papers, records, things, .. } = self;
        let themselves = (0..papers.len() as u32).map(|paper| vec![paper]).collect();
        let mut index = Index::of_things(papers.par_iter().map(Paper::label).collect(), themselves);
        index.short_labels = papers.par_iter().map(Paper::short_label).collect();
        for (&copy, evidence) in &things.followers {
            let record = &records[copy as usize];
            let thing = things.of_spelling[copy as usize];
            index.merged.push(Merged {
                name: spelled_out(record),
                joins: spelled_out(papers[thing as usize].copies[0]),
                thing,
                evidence,
                links: record.authors.len() + record.references.len() + record.keywords.len(),
            });
        }
        index.add_renamed(things);
        for (place, paper) in papers.iter().enumerate() {
            if paper.copies.len() > 1 || index.labels[place].contains(" #") {
                let labels = paper.copies.iter().map(|&copy| Paper { copies: vec![copy] }.label());
                index.also_known.extend(labels.map(|label| (label, place as u32)));
            }
        }
        index
    }
}

/// Each identifier that stands for clearly different papers, with the place of each record that has it.
fn holders_of_containers(described: &[Described<'_>]) -> Vec<(String, usize)> {
    let mut held = Vec::new();
    for (place, record) in described.iter().enumerate() {
        held.extend(record.identifiers().map(|identifier| (identifier, place)));
    }
    held.par_sort_unstable();
    let is_of_container = |holders: &&[(&str, usize)]| {
        pairs(holders)
            .any(|(&(identifier, a), &(_, b))| described[a].shows_container(&described[b], identifier))
    };
    held.par_chunk_by(|(identifier, _), (next, _)| identifier == next)
        .filter(is_of_container)
        .flat_map_iter(|holders| holders.iter().map(|&(identifier, place)| (identifier.to_owned(), place)))
        .collect()
}
