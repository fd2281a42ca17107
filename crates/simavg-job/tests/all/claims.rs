//! What a reader quotes: names, ribbons, the layers' support, and the tables behind the figure.

use serde_json::json;
use simavg::message::Level;
use simavg_job::{Evolution, Periods, Source};

use crate::common::*;

fn distinct_names(sources: &[Source], settings: serde_json::Value) -> Vec<String> {
    let mut names = aggregate(sources, settings).summary().community_names.clone();
    names.sort();
    names.dedup();
    names
}

#[test]
fn communities_of_keywords_are_named_by_their_leading_members() {
    assert_eq!(
        distinct_names(&case("rare-name"), json!({"unit": "keywords", "min_papers": 5})),
        ["fern · lichen · spore", "tide · surf · current"]
    );
}

/// Two subjects of 40 papers. In each, two papers with a rare keyword have all of its authors and references.
fn two_subjects(keywords: [&str; 2]) -> Vec<Source> {
    export((0..80).map(|paper| {
        let subject = paper % 2;
        let is_rare = paper < 4;
        let things = |count: usize| {
            let own = (0..if is_rare { 8 } else { count }).map(|step| 8 * subject + (paper / 2 + step) % 8);
            own.collect::<Vec<_>>()
        };
        let own = if is_rare { ["anesthesia", "bees"][subject] } else { keywords[subject] };
        Paper {
            title: ["Glacier", "Coral"][subject].into(),
            journal: things(1)[paper / 2 % things(1).len()],
            authors: things(2),
            keywords: if keywords[0].is_empty() { Vec::new() } else { vec!["science".into(), own.into()] },
            references: things(3),
            ..Paper::default()
        }
    }))
}

#[test]
fn a_name_is_common_and_typical_among_the_papers() {
    for unit in ["journals", "papers", "authors", "references"] {
        for fields in ["authors,references,keywords", "authors,references"] {
            let settings = json!({"unit": unit, "fields": fields, "groups": 2});
            assert_eq!(
                distinct_names(&two_subjects(["ice", "reef"]), settings),
                ["ice · glacier", "reef · coral"],
                "{unit}"
            );
        }
        let names = distinct_names(&two_subjects(["", ""]), json!({"unit": unit, "groups": 2}));
        assert_eq!(names, ["coral", "glacier"], "{unit}");
    }
}

#[test]
fn the_report_shows_no_rare_keyword_as_typical() {
    let outcome = aggregate(&two_subjects(["ice", "reef"]), json!({"unit": "authors", "groups": 2}));
    let (_, rest) = outcome.report().split_once("<table id=\"communities\">").unwrap();
    let (table, _) = rest.split_once("</table>").unwrap();
    assert!(table.contains("keywords</span> ice") && !table.contains("anesthesia"));
}

#[test]
fn every_metric_of_a_comparison_is_named_by_papers() {
    let job = job(json!({"unit": "authors", "groups": 2}));
    let input = job.read(&two_subjects(["ice", "reef"])).unwrap();
    for result in &job.compare(input, &Default::default()).unwrap().summary().results {
        assert!(result.summary.community_names.contains(&"ice · glacier".into()));
    }
}

/// The shares of the first two blocks, one in each period, that the first ribbon covers.
fn covered_shares(evolution: &Evolution) -> [f64; 2] {
    let svg = evolution.svg();
    let between =
        |text: &str, start: &str| text.split(start).nth(1).unwrap().split('"').next().unwrap().to_owned();
    let path = between(&svg, "<path d=\"M");
    let numbers: Vec<f64> = path.split([' ', 'C', 'V', 'Z']).filter_map(|it| it.parse().ok()).collect();
    let heights: Vec<f64> =
        svg.split("class=\"period\"").skip(1).map(|it| between(it, "height=\"").parse().unwrap()).collect();
    [(numbers[14] - numbers[1]) / heights[0], (numbers[8] - numbers[7]) / heights[1]]
}

#[test]
fn a_ribbon_is_drawn_to_scale() {
    let evolution =
        job(json!({"unit": "authors"})).evolve(&case("ribbon-width"), Some(&Periods::Count(2))).unwrap();
    for share in covered_shares(&evolution) {
        assert!((share - 1.0 / 12.0).abs() < 1e-3, "{share}");
    }
}

#[test]
fn a_ribbon_of_items_covers_their_share() {
    // The earlier papers cite four works, and the later ones cite one of those and another.
    let papers = (0..12).map(|paper| {
        let (year, references) = if paper < 6 { (2010, vec![0, 1, 2, 3]) } else { (2020, vec![3, 4]) };
        Paper { year, references, ..Paper::default() }
    });
    let job = job(json!({"unit": "papers", "fields": "references"}));
    let evolution = job.evolve(&export(papers), Some(&Periods::Count(2))).unwrap();
    let mut stored = serde_json::to_value(&evolution).unwrap();
    for period in stored["summary"]["periods"].as_array_mut().unwrap() {
        period.as_object_mut().unwrap().remove("community_items").unwrap();
    }
    for evolution in [evolution, serde_json::from_value(stored).unwrap()] {
        let [earlier, later] = covered_shares(&evolution);
        assert!((earlier - 0.25).abs() < 1e-3 && (later - 0.5).abs() < 1e-3, "{earlier} {later}");
    }
}

#[test]
fn noise_has_the_least_support_on_every_route() {
    for settings in [json!({}), json!({"metric": "frobenius", "route": "rows"}), json!({"route": "subspace"})]
    {
        let outcome = aggregate(&case("noise-contribution"), settings);
        let support: Vec<f64> = outcome.summary().layers.iter().map(|layer| layer.support.unwrap()).collect();
        assert!(support[..3].iter().all(|&real| real > 0.7) && support[3].abs() < 0.05, "{support:?}");
    }
    let without_search = aggregate(&case("noise-contribution"), json!({"communities": "none"}));
    assert_eq!(without_search.summary().layers[0].support, None);
}

#[test]
fn a_layer_that_is_outvoted_gets_a_warning_but_one_that_the_user_leaves_out_does_not() {
    let outcome = aggregate(&case("batch-pair"), json!({"preset": "robust"}));
    let messages = &outcome.summary().heading.messages;
    let left_out = messages.iter().find(|message| message.code() == "layers-left-out").unwrap();
    assert!(left_out.level() == Level::Warning && left_out.text().contains("'real'"));
    assert!(!says(&aggregate(&case("batch-pair"), json!({"weights": [1, 1, 0]})), "layers-left-out"));
}

#[test]
fn the_labels_of_the_figure_are_in_the_table_of_nodes() {
    let long = format!("node,item\nANNALS OF NOTHING,1\n{},1\nc,1\n", "word ".repeat(20).trim());
    for (sources, settings, example) in [
        (case("label-suffix"), json!({"unit": "references"}), "Rolo 2011a"),
        (vec![Source::bytes("long.csv", long.into())], json!({}), "Annals of Nothing"),
    ] {
        let outcome = aggregate(&sources, settings);
        let table = saved(&outcome, "nodes.csv");
        let (_, labels) = outcome.svg().split_once("class=\"labels\"").unwrap();
        let (labels, _) = labels.split_once("</g>").unwrap();
        let labels: Vec<&str> =
            labels.lines().filter_map(|line| line.strip_suffix("</text>")?.rsplit('>').next()).collect();
        assert!(labels.contains(&example));
        for label in labels {
            assert!(table.contains(&format!(",{label}\n")), "{label}");
        }
    }
}

/// Rings have many ties: among nodes, among partitions, and among the communities that could be merged.
fn rings() -> Vec<Source> {
    let ring = |(items, step): (usize, usize)| {
        let link = |link: usize| {
            format!("n{},i{}\n", link / items, (link / items / step + link % items) % (300 / step))
        };
        let links: String = (0..300 * items).map(link).collect();
        Source::bytes(&format!("ring{step}.csv"), format!("node,item\n{links}").into())
    };
    [(3, 1), (2, 5), (2, 10)].map(ring).into()
}

#[test]
fn the_number_of_threads_breaks_no_tie() {
    for (sources, mut settings) in [(case("threads-leaders"), json!({})), (rings(), json!({"groups": 4}))] {
        let [one, two] = [1, 2].map(|threads| {
            settings["threads"] = threads.into();
            aggregate(&sources, settings.clone())
        });
        assert_eq!(one.partition(), two.partition());
        assert_eq!(saved(&one, "communities.csv"), saved(&two, "communities.csv"));
        assert!(one.layout() == two.layout() && one.svg() == two.svg());
    }
}
