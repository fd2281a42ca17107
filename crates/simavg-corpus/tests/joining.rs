//! More records never take a link away, and their order does not matter.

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
        let held = |node: usize| layer.incidence().row(node).map(|link| link.0).collect::<BTreeSet<_>>();
        for (a, first) in layer.nodes().iter().enumerate() {
            let linked =
                layer.nodes().iter().enumerate().filter(|&(b, _)| a != b && !held(a).is_disjoint(&held(b)));
            pairs.extend(linked.map(|(_, second)| (field, doi_of[first].clone(), doi_of[second].clone())));
        }
    }
    pairs
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(2000))]

    #[test]
    fn adding_a_file_never_removes_a_link(first in file(), second in file()) {
        let joined = linked_pairs([first.clone(), second.clone()].concat());
        let lost: Vec<_> = linked_pairs(first.clone()).difference(&joined).cloned().collect();
        prop_assert!(lost.is_empty(), "{lost:?}");
        prop_assert_eq!(joined, linked_pairs([second, first].concat()));
    }
}
