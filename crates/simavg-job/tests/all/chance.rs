//! The test against chance, on corpora, sparse counts and categories.

use fastrand::Rng;
use serde_json::{Value, json};
use simavg_job::Source;

use crate::common::*;

const UNITS: [&str; 5] = ["journals", "papers", "authors", "keywords", "references"];

/// Papers that draw all their fields at random, from the things of one of so many subjects.
fn corpus(subjects: usize, seed: u64) -> Vec<Source> {
    let mut random = Rng::with_seed(seed);
    export((0..60).map(|paper| {
        let mut draw = |count: usize, things: usize| -> Vec<usize> {
            let own = things / subjects;
            (0..count).map(|_| paper % subjects * own + random.usize(..own)).collect()
        };
        Paper {
            journal: draw(1, 24)[0],
            authors: draw(1 + paper % 3, 48),
            keywords: draw(3, 40).into_iter().map(word).collect(),
            references: draw(2 + paper % 5, 60),
            ..Paper::default()
        }
    }))
}

fn passes(sources: &[Source], mut settings: Value) -> bool {
    settings["null"] = 16.into();
    settings["metric"] = "frobenius".into();
    aggregate(sources, settings).summary().null.as_ref().unwrap().is_exceeded
}

#[test]
fn at_most_one_random_corpus_in_twenty_passes_and_one_with_subjects_does() {
    for unit in UNITS {
        let passed = (0..20).filter(|&seed| passes(&corpus(1, seed), json!({"unit": unit}))).count();
        assert!(passed <= 1, "{unit}: {passed}");
        assert!(passes(&corpus(4, 0), json!({"unit": unit})), "{unit}");
    }
}

#[test]
fn the_rounds_build_the_layers_as_the_settings_do() {
    let noise = case("null-noise");
    for mut settings in [
        json!({}),
        json!({"weighted": true}),
        json!({"min_item_nodes": 4, "min_papers": 3}),
        json!({"pool": ["both=authors+keywords"]}),
        json!({"fields": ["papers"]}),
        json!({"projection": "f", "fields": ["authors"]}),
    ] {
        settings["unit"] = "keywords".into();
        settings["null"] = 16.into();
        let outcome = aggregate(&noise, settings.clone());
        let null = outcome.summary().null.as_ref().unwrap();
        assert!(null.z.unwrap().abs() < 2.5, "{settings}: {null:?}");
        assert_eq!(null.rebuilt_layers.len(), outcome.summary().layers.len());
    }
}

#[test]
fn a_stored_input_keeps_its_papers() {
    let job = job(json!({"unit": "authors", "null": 3}));
    let input = job.read(&corpus(1, 0)).unwrap();
    let stored = serde_json::from_str(&serde_json::to_string(&input).unwrap()).unwrap();
    assert_eq!(job.aggregate(stored).unwrap().summary(), job.aggregate(input).unwrap().summary());
}

#[test]
fn a_test_that_is_too_easy_says_so() {
    let run = |settings| aggregate(&corpus(4, 0), settings);
    assert!(says(&run(json!({"unit": "authors", "one_mode": ["authors"], "null": 16})), "lenient-null"));
    assert!(says(&run(json!({"unit": "references", "cited": "journals", "null": 16})), "related-fields"));
    assert!(run(json!({"unit": "references", "null": 16})).summary().heading.warnings.is_empty());
}

#[test]
fn only_layers_that_share_no_papers_agree_beyond_chance() {
    for (unit, shares_papers) in [("keywords", true), ("papers", false)] {
        let outcome = aggregate(&case("null-noise"), json!({"unit": unit}));
        assert_eq!(outcome.report().contains("beyond chance"), !shares_papers);
        assert_eq!(says(&outcome, "shared-papers"), shares_papers);
    }
}

/// Counts of 90 cells, whose depths differ eightfold. Each of so many types has its own genes.
fn cells(types: usize, seed: u64) -> Vec<Source> {
    let mut random = Rng::with_seed(seed);
    let mut counts = std::collections::BTreeMap::new();
    for cell in 0..90 {
        for _ in 0..random.usize(20..160) {
            let gene =
                if random.bool() { cell % types * 20 + random.usize(..20) } else { random.usize(..200) };
            *counts.entry((cell + 1, gene + 1)).or_insert(0) += 1;
        }
    }
    let mut text = format!("%%MatrixMarket matrix coordinate integer general\n90 200 {}\n", counts.len());
    for ((cell, gene), count) in counts {
        text += &format!("{cell} {gene} {count}\n");
    }
    vec![Source::bytes("cells.mtx", text.into())]
}

/// Six categories and a number with gaps, for 90 patients. Most levels follow one of so many groups.
fn patients(groups: usize, seed: u64) -> Vec<Source> {
    let mut random = Rng::with_seed(seed);
    let mut text = "patient,a,b,c,d,e,f,age\n".to_owned();
    for patient in 0..90 {
        text += &format!("p{patient}");
        for _ in 0..6 {
            let level = if groups > 1 && random.f64() < 0.8 { patient % groups } else { random.usize(..3) };
            text += [",low", ",middle", ",high"][level];
        }
        text +=
            &if patient % 10 == 0 { ",NA\n".into() } else { format!(",{:.1}\n", 20.0 + 60.0 * random.f64()) };
    }
    vec![Source::bytes("patients.csv", text.into())]
}

#[test]
fn sparse_counts_and_categories_pass_only_with_groups() {
    for (data, measure, settings) in [
        (cells as fn(usize, u64) -> Vec<Source>, "sparse", json!({"features": true})),
        (cells, "sparse", json!({"features": true, "transform": ["log-cpm"]})),
        (patients, "mixed", json!({})),
    ] {
        assert_eq!(json!(aggregate(&data(1, 0), settings.clone()).summary().layers[0].measure), measure);
        let passed = (0..10).filter(|&seed| passes(&data(1, seed), settings.clone())).count();
        assert!(passed <= 1 && passes(&data(3, 0), settings.clone()), "{settings}: {passed}");
    }
}
