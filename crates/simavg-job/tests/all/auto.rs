//! What the preset `auto` chooses, and that its choices can be overruled and repeated.

use std::collections::HashMap;

use serde_json::{Value, json};
use simavg::network::{Partition, adjusted_mutual_information};
use simavg_job::{Job, Outcome, Output, Repeat, Source};

use crate::common::*;

fn auto(sources: &[Source], mut settings: Value) -> Outcome {
    settings["preset"] = json!("auto");
    aggregate(sources, settings)
}

fn agreement(outcome: &Outcome, case: &str) -> f64 {
    let table = std::fs::read_to_string(folder_of_case(case).join("classes.tsv")).unwrap();
    let classes: HashMap<&str, &str> = table.lines().filter_map(|line| line.split_once('\t')).collect();
    let known = Partition::from_labels(outcome.nodes().iter().map(|node| classes[node.as_str()]));
    adjusted_mutual_information(outcome.partition(), &known).unwrap()
}

/// What the preset chose for these settings, as `layer:setting=value`.
fn chosen(outcome: &Outcome, settings: &[&str]) -> Vec<String> {
    let own =
        outcome.summary().plan.iter().filter(|it| it.is_by_preset() && settings.contains(&it.setting()));
    own.map(|it| format!("{}:{}={}", it.layer().unwrap_or_default(), it.setting(), it.value())).collect()
}

fn preparation(outcome: &Outcome) -> Vec<String> {
    let mut all = chosen(outcome, &["kind", "transform", "reduce", "unscaled"]);
    all.retain(|choice| !choice.ends_with("=none"));
    all
}

/// 60 rows of so many features.
fn table(name: &str, features: usize, mut value: impl FnMut(usize, usize) -> f64) -> Source {
    let header: String = (0..features).map(|feature| format!(",f{feature}")).collect();
    let mut text = format!("sample{header}\n");
    for node in 0..60 {
        let row: String = (0..features).map(|feature| format!(",{}", value(node, feature))).collect();
        text += &format!("s{node}{row}\n");
    }
    Source::bytes(&format!("{name}.csv"), text.into())
}

/// About normal, and the same for the same arguments.
fn noise(node: usize, feature: usize) -> f64 {
    let mut random =
        fastrand::Rng::with_seed(((1000 * node + feature) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    (0..12).map(|_| random.f64()).sum::<f64>() - 6.0
}

fn sparse_counts() -> Source {
    table("genera", 250, |node, feature| {
        if feature % 6 == node % 3 { (3.0 + noise(node, feature)).exp().round() } else { 0.0 }
    })
}

fn levels() -> Source {
    table("levels", 8, |node, feature| noise(node, feature) + f64::from(feature % 3 == node % 3) * 4.0)
}

#[test]
fn the_cases_of_measurements_come_out_right() {
    for (name, choices) in [
        ("rare-genes", &["cells:transform=log-cpm", "cells:reduce=30"][..]),
        ("whitened-pcs", &["pcs:unscaled=yes"]),
        ("rare-type", &[]),
        ("intensities", &["peaks:transform=log"]),
    ] {
        let outcome = auto(&case(name), json!({}));
        assert!(agreement(&outcome, name) > 1.0 - 1e-9, "{name}");
        assert_eq!(preparation(&outcome), choices);
        assert_eq!(chosen(&outcome, &["route", "edges"]), [":route=dense", ":edges=local"]);
        assert!(outcome.summary().heading.warnings.is_empty(), "{name}");
    }
}

#[test]
fn other_presets_name_this_one() {
    let warnings =
        |name: &str, settings: Value| aggregate(&case(name), settings).summary().heading.warnings.concat();
    let of_hubs = warnings("rare-genes", json!({"transform": "log-cpm"}));
    assert!(of_hubs.contains("hubs") && of_hubs.contains("`preset=auto`"), "{of_hubs}");
    let of_peaks = warnings("intensities", json!({}));
    assert!(of_peaks.contains("`transform=peaks=log`") && !of_peaks.contains("counts"), "{of_peaks}");
    assert_eq!(warnings("rare-type", json!({})), "");
    assert!(!warnings("rare-genes", json!({"transform": "log-cpm", "reduce": 30})).contains("hubs"));
}

#[test]
fn each_kind_of_values_gets_its_transform() {
    let depth = |node: usize| (1 + node % 6) as f64;
    let spread = |node: usize, feature: usize| (0.3 * noise(node, feature)).exp();
    let skewed = |node: usize, feature: usize| (2.0 * noise(node, feature)).exp();
    let share = |node: usize, feature: usize| {
        let own =
            |feature: usize| if (node + feature).is_multiple_of(29) { 0.0 } else { skewed(node, feature) };
        own(feature) / (0..20).map(own).sum::<f64>()
    };
    type Values<'a> = &'a dyn Fn(usize, usize) -> f64;
    let kinds: [(Values<'_>, &str); 8] = [
        (&|node, feature| (500.0 * depth(node) * spread(node, feature)).round(), "log-cpm"),
        (&|node, feature| (depth(node) * skewed(node, feature).sqrt()).floor(), "log-depth"),
        (&|node, feature| 1e-9 * skewed(node, feature), "log"),
        // One peak makes the totals uneven, and the others do not follow it.
        (&|node, feature| (if feature == 0 { 1e4 } else { 50.0 } * skewed(node, feature)).round(), "log"),
        (&share, "log-cpm"),
        (&|node, feature| 10f64.powi(feature as i32 % 7) * spread(node, feature), "none"),
        (&|node, feature| skewed(node, feature) - 1.0, "none"),
        (&|node, feature| (3.0 + noise(node, feature)).round().clamp(1.0, 5.0), "none"),
    ];
    for (place, (value, transform)) in kinds.into_iter().enumerate() {
        let outcome = auto(&[table("x", 20, value)], json!({"features": true}));
        assert_eq!(chosen(&outcome, &["transform"]), [format!("x:transform={transform}")], "{place}");
    }
}

#[test]
fn components_are_known_by_their_names_or_their_behaviour() {
    let falling = |node: usize, feature: usize| noise(node, feature) * 0.6f64.powi(feature as i32);
    let is_unscaled = |source: Source| !preparation(&auto(&[source], json!({}))).is_empty();
    assert!(is_unscaled(table("x", 10, falling)));
    assert!(is_unscaled(Source::bytes("x.csv", "id,UMAP_1,UMAP_2\na,1.5,-2\nb,3,4\nc,0.5,7\n".into())));
    // Variables in falling units are not centred, or are correlated.
    assert!(!is_unscaled(
        table("x", 10, |node, feature| falling(node, feature) + 0.6f64.powi(feature as i32 - 2))
    ));
    assert!(!is_unscaled(table("x", 10, |node, feature| falling(node, feature)
        + noise(node, 99) * 0.6f64.powi(feature as i32))));
    assert!(!is_unscaled(table("x", 10, |node, feature| falling(node, 9 - feature))));
}

#[test]
fn sparse_counts_are_measurements_only_beside_others_or_if_declared() {
    let alone = auto(&[sparse_counts()], json!({}));
    assert_eq!(
        (preparation(&alone), chosen(&alone, &["edges"])),
        (vec![], vec![":edges=similarity".to_owned()])
    );
    let beside = auto(&[sparse_counts(), levels()], json!({}));
    assert_eq!(
        preparation(&beside),
        ["genera:kind=features", "genera:transform=log-cpm", "genera:reduce=30"]
    );
    assert!(beside.typical_items().iter().all(|typical| typical.item.starts_with('f')));
    assert_eq!(preparation(&auto(&[sparse_counts().of_measurements()], json!({}))).len(), 2);
}

#[test]
fn edges_follow_the_weight_of_the_measurements() {
    for (weights, edges) in [([1, 2], ":edges=local"), ([1, 1], ":edges=similarity")] {
        let outcome = auto(&[sparse_counts(), levels()], json!({"two_mode": "genera", "weights": weights}));
        assert_eq!(chosen(&outcome, &["edges"]), [edges]);
    }
}

#[test]
fn copies_of_nodes_do_not_become_communities() {
    let copies =
        table("x", 8, |node, feature| noise(node % 15, feature) + f64::from(feature % 3 == node % 3) * 6.0);
    assert_eq!(auto(&[copies], json!({})).summary().community_sizes, [20; 3]);
}

#[test]
fn with_every_choice_overruled_it_is_robust() {
    let sources = [case("rare-genes"), case("whitened-pcs")];
    for (sources, off) in sources.iter().zip([json!("none"), json!(false)]) {
        let outcome =
            auto(sources, json!({"transform": off, "reduce": off, "unscaled": off, "edges": "similarity"}));
        assert_eq!(outcome.network(), aggregate(sources, json!({"preset": "robust"})).network());
        assert_eq!(preparation(&outcome), [""; 0]);
    }
}

fn corpus(keywords_of_paper: usize) -> Vec<Source> {
    let paper = |number: usize| Paper {
        title: format!("{} {}", word(900 + number % 3), word(910 + number % 9)),
        journal: number % 9,
        authors: vec![number % 330, 330 + number],
        keywords: vec![word(number % 3); keywords_of_paper],
        ..Paper::default()
    };
    export((0..660).map(paper))
}

#[test]
fn a_corpus_gets_a_threshold_and_words() {
    let choices = |outcome: &Outcome| chosen(outcome, &["min_papers", "fields"]);
    let authors = auto(&corpus(1), json!({"unit": "authors"}));
    assert_eq!(choices(&authors), [":min_papers=2", ":fields=authors,keywords"]);
    assert_eq!(authors.nodes().len(), 330);
    assert_eq!(choices(&auto(&corpus(0), json!({}))), [":min_papers=1", ":fields=authors,words"]);
    let by_flag = aggregate(&corpus(1), json!({"unit": "authors", "min_papers": "auto"}));
    assert_eq!((by_flag.nodes(), by_flag.summary().options.min_papers), (authors.nodes(), Some(2)));
}

#[test]
fn the_chosen_words_are_those_of_abstracts_too() {
    let record = |number: usize| {
        format!("TY  - JOUR\nTI  - {}\nAB  - About {}.\nER  - \n", word(number), word(900 + number % 2))
    };
    let sources = [Source::bytes("papers.ris", (0..8).map(record).collect::<String>().into())];
    assert_eq!(auto(&sources, json!({"unit": "papers"})).summary().community_sizes, [4, 4]);
}

#[test]
fn the_options_repeat_the_run_without_any_choice_left() {
    let runs = [
        (case("rare-genes"), json!({"bootstrap": 2})),
        (case("whitened-pcs"), json!({"route": "subspace"})),
        (vec![sparse_counts(), levels()], json!({"transform": "levels=rank"})),
        (corpus(0), json!({"unit": "authors"})),
    ];
    for (sources, settings) in runs {
        let first = auto(&sources, settings.clone());
        let folder = tempfile::tempdir().unwrap();
        job(json!({})).save(&first, &Output::new(folder.path())).unwrap();
        let earlier = Repeat::read(folder.path()).unwrap();
        let run = |job: Job<'_>| job.aggregate(job.read(&sources).unwrap()).unwrap();

        let again = run(Job::new(earlier.settings.clone()).repeating(earlier.clone()));
        assert!(again.summary().plan.iter().all(|decision| !decision.is_by_preset()), "{settings}");
        assert_eq!((again.network(), again.confidence()), (first.network(), first.confidence()));
        assert_eq!(again.summary().options, first.summary().options);
        assert_eq!(again.summary().heading.warnings, first.summary().heading.warnings);

        let anew = run(Job::new(earlier.given_settings().clone()));
        let by_preset = |of: &Outcome| {
            of.summary().plan.iter().filter(|it| it.is_by_preset()).cloned().collect::<Vec<_>>()
        };
        assert_eq!(by_preset(&anew), by_preset(&first));
    }
}

#[test]
fn settings_that_cannot_apply_are_refused() {
    for (settings, words) in [
        (json!({"reduce": 0}), "a number of components from 1"),
        (json!({"reduce": "3,4"}), "two numbers"),
        (json!({"reduce": "genes=3"}), "names the layer 'genes'"),
        (json!({"unscaled": "genes"}), "names the layer 'genes'"),
        (json!({"reduce": 3}), "there is none"),
        (json!({"unscaled": "genera"}), "`features=genera`"),
        (json!({"reduce": 3, "features": true, "similarity": "gower"}), "`reduce=none`"),
    ] {
        let job = job(settings);
        let refusal =
            job.read(&[sparse_counts()]).and_then(|input| job.aggregate(input)).unwrap_err().to_string();
        assert!(refusal.contains(words), "{refusal}");
    }
}
