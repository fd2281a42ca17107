//! No group holds a conflict, more records take no true link away, and their order does not matter.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use proptest::sample::select;
use simavg_corpus::{Author, Citation, Corpus, Field, Options, Record, Reference};
use simavg_graph::Shape;

/// Few values for each part, so that references agree, half agree and conflict all the time.
fn reference() -> impl Strategy<Value = Reference> {
    let parts = (
        select(&["Quill A", "Quill, Ana", "QUILL B", "Rusk"][..]),
        select(&["", "Wet stones in the north", "Dry stones in the south"][..]),
        select(&["Stone Review", "STONE REV", "Peat Letters"][..]),
        select(&[("", ""), ("4", ""), ("4", "11"), ("4", "51")][..]),
        select(&["", "", "10.9/a", "10.9/b"][..]),
    );
    parts.prop_map(|(author, title, source, (volume, page), doi)| {
        let mut cited = Citation::default();
        (cited.author, cited.year, cited.title, cited.source) = (author, "2019", title, source);
        (cited.volume, cited.page, cited.doi) = (volume, page, doi);
        cited.into()
    })
}

fn author() -> impl Strategy<Value = Author> {
    let names = select(&["Orlo A", "Orlo, Ana", "Orlo, Ada", "A. Orlo", "Orlo AB", "Pell, Bo"][..]);
    (names, select(&["", "", "1", "2"][..])).prop_map(|(name, id)| Author::named(name).with_id(id))
}

fn file() -> impl Strategy<Value = Vec<Record>> {
    let keyword = select(&["peat bog", "Peat-Bogs", "moss", "mosses", "fern"][..]).prop_map(String::from);
    let lists = (
        prop::collection::vec(author(), 1..3),
        prop::collection::vec(reference(), 0..3),
        prop::collection::vec(keyword, 0..3),
    );
    let record =
        (0..8, select(&["Scopus", "Web of Science"][..]), lists).prop_map(|(paper, database, lists)| {
            let mut record = Record::default();
            (record.doi, record.title) = (format!("10.1/{paper}"), format!("Paper {paper}"));
            record.database = database.into();
            (record.authors, record.references, record.keywords) = lists;
            record
        });
    prop::collection::vec(record, 1..7)
}

/// The pairs of DOIs that share an item, with the layer.
fn linked_pairs(records: Vec<Record>) -> BTreeSet<(Field, String, String)> {
    let mut options = Options::default();
    options.unit = Field::Papers;
    let corpus = Corpus::new(records, &options).unwrap();
    let dois = corpus.attributes.iter().find(|column| column.name() == "doi").unwrap().values();
    let doi_of: BTreeMap<_, _> = corpus.attributes[0].values().iter().zip(dois).collect();
    let mut pairs = BTreeSet::new();
    for (field, links) in corpus.layers {
        let layer = links.build("layer", Shape::TwoMode);
        let held = |node: usize| layer.incidence().row(node).map(|(item, _)| item).collect::<BTreeSet<_>>();
        for (a, first) in layer.nodes().iter().enumerate() {
            let linked =
                layer.nodes().iter().enumerate().filter(|&(b, _)| a != b && !held(a).is_disjoint(&held(b)));
            pairs.extend(linked.map(|(_, second)| (field, doi_of[first].clone(), doi_of[second].clone())));
        }
    }
    pairs
}

/// One of three works or people who are easily mixed up, and which of its parts a paper gives, as bits.
type Mention = (usize, u8);

/// Paper `number` has this author and this reference alone.
fn paper(number: usize, (thing, parts): Mention) -> Record {
    let given = |bit: u8, values: [&'static str; 3]| if parts >> bit & 1 == 1 { values[thing] } else { "" };
    let mut cited = Citation::default();
    (cited.author, cited.year, cited.source, cited.volume) = ("Quill A", "2019", "Stone Review", "4");
    cited.title = given(0, ["Wet stones in the north", "Dry walls in the south", "Old ferns in the west"]);
    cited.page = given(1, ["11", "51", "91"]);
    cited.doi = given(2, ["10.9/a", "10.9/b", "10.9/c"]);
    let name = given(0, ["Ana", "Ada", "Ava"]);
    let mut record = Record::default();
    record.doi = format!("10.1/{number}");
    record.references = vec![cited.into()];
    let author = Author::named(&format!("Orlo, {}", if name.is_empty() { "A" } else { name }));
    record.authors = vec![author.with_id(given(1, ["1", "2", "3"]))];
    record
}

fn mentions(parts: &'static [u8]) -> impl Strategy<Value = Vec<Mention>> {
    prop::collection::vec((0..3usize, select(parts)), 2..10)
}

const ANY_PARTS: &[u8] = &[0, 1, 2, 3, 4, 5, 6, 7];
/// Each has the parts of the one before. Two that have no part in common may rightly be parted by a third.
const MORE_AND_MORE_PARTS: &[u8] = &[0b000, 0b001, 0b011, 0b111];

fn papers(mentions: &[Mention]) -> Vec<Record> {
    mentions.iter().enumerate().map(|(number, &mention)| paper(number, mention)).collect()
}

fn number(doi: &str) -> usize {
    doi["10.1/".len()..].parse().unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(2000))]

    #[test]
    fn the_order_of_files_does_not_matter(first in file(), second in file()) {
        let joined = linked_pairs([first.clone(), second.clone()].concat());
        prop_assert_eq!(joined, linked_pairs([second, first].concat()));
    }

    #[test]
    fn two_dois_or_two_ids_are_never_one(mentions in mentions(ANY_PARTS)) {
        for (field, a, b) in linked_pairs(papers(&mentions)) {
            let [(thing, parts), (other, other_parts)] = [a, b].map(|doi| mentions[number(&doi)]);
            let identifier = if field == Field::References { 0b100 } else { 0b010 };
            prop_assert!(thing == other || parts & other_parts & identifier == 0);
        }
    }

    #[test]
    fn more_records_remove_no_link_of_one_work_or_person(mentions in mentions(MORE_AND_MORE_PARTS), added in 1..8usize) {
        let earlier = linked_pairs(papers(&mentions[..mentions.len().saturating_sub(added).max(1)]));
        for (field, a, b) in earlier.difference(&linked_pairs(papers(&mentions))) {
            let [(thing, _), (other, _)] = [a, b].map(|doi| mentions[number(doi)]);
            prop_assert_ne!(thing, other, "{:?} {} {}", field, a, b);
        }
    }
}
