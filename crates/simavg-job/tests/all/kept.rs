//! Runs that start from a kept mean, and jobs that have a folder.

use serde_json::json;
use simavg_job::{Kept, Source};

use crate::common::{case, folder_of_case, job, saved};

#[test]
fn what_is_kept_changes_no_result() {
    let mut kept = Kept::default();
    for (name, route) in [("rare-type", "dense"), ("rare-type", "subspace"), ("batch-pair", "subspace")] {
        let mut settings = json!({"preset": "auto", "route": route});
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
            let input = job.read(&case(name)).unwrap();
            let anew = job.aggregate(input.clone()).unwrap();
            let from_kept = job.aggregate_keeping(input, &mut kept).unwrap();
            assert_eq!(from_kept.summary(), anew.summary(), "{name} {settings}");
            assert!(from_kept.report() == anew.report(), "{name} {settings}");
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
