//! Runs that start from a kept mean, and jobs that have a folder.

use serde_json::json;
use simavg_job::{Kept, Source};

use crate::common::{Paper, case, export, folder_of_case, job, saved, word};

#[test]
fn what_is_kept_changes_no_result() {
    let mut kept = Kept::default();
    let paper = |number: usize| Paper {
        authors: vec![number % 30, number * 7 % 30],
        keywords: vec![word(number % 6), word(6 + number % 20)],
        references: vec![number % 3, 3 + number % 15],
        ..Paper::default()
    };
    let papers = export((0..90).map(paper));
    let mut random = fastrand::Rng::with_seed(0);
    let mut row = |node: usize| {
        format!("n{node},{},{},-{}\n", (node % 3) as f64 + random.f64(), random.f64(), random.f64())
    };
    let tables = ["a.csv", "b.csv"].map(|name| {
        Source::bytes(name, format!("node,x,y,z\n{}", (0..45).map(&mut row).collect::<String>()).into())
    });
    for (sources, route) in [(&papers[..], "dense"), (&tables, "dense"), (&papers, "subspace")] {
        let mut settings = json!({"preset": "auto", "route": route, "unit": "authors"});
        for (setting, value) in [
            ("seed", json!(0)),
            ("groups", json!(5)),
            ("names", json!({"1": "First"})),
            ("null", json!(2)),
            ("names", json!({"2": "Second"})),
            ("metric", json!("wasserstein")),
        ] {
            settings[setting] = value;
            let job = job(settings.clone());
            let input = job.read(sources).unwrap();
            let anew = job.aggregate(input.clone()).unwrap();
            let from_kept = job.aggregate_keeping(input, &mut kept).unwrap();
            assert_eq!(from_kept.summary(), anew.summary(), "{settings}");
            assert!(from_kept.report() == anew.report(), "{settings}");
        }
    }
}

#[test]
fn a_job_in_a_folder_names_its_files_from_there() {
    let folder = folder_of_case("rare-type");
    let names: Vec<String> = case("rare-type")
        .iter()
        .map(|it| it.path().unwrap().file_name().unwrap().to_string_lossy().into())
        .collect();
    let job = job(json!({"attributes": "classes.tsv", "metric": "frobenius"})).in_folder(&folder);
    let outcome =
        job.aggregate(job.read(&names.iter().map(Source::file).collect::<Vec<_>>()).unwrap()).unwrap();
    assert_eq!((&outcome.summary().heading.inputs, outcome.input().attributes().len()), (&names, 1));
    assert!(!saved(&outcome, "summary.json").contains("rare-type"));
    let refusal = job.read(&[Source::file("absent.csv")]).unwrap_err();
    assert!(job.spell(&refusal.to_string()).starts_with("absent.csv: cannot be read"));
}
