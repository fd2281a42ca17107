//! The plan in the documents of `inspect` and of a run.

use serde_json::{Value, json};
use simavg_job::{Job, Settings, Source};

fn sources() -> Vec<Source> {
    let layer = |name: &str, step: usize| {
        let links: String = (0..200).map(|link| format!("n{},i{}\n", link % 40, link * step % 37)).collect();
        Source::bytes(name, format!("node,item\n{links}").into())
    };
    vec![layer("one.csv", 3), layer("two.csv", 5)]
}

/// The documents of `inspect` and of the run.
fn documents(settings: Settings) -> [Value; 2] {
    let job = Job::new(settings);
    let input = job.read(&sources()).unwrap();
    [json!(job.inspect(&input).unwrap()), json!(job.aggregate(input).unwrap().summary())]
}

fn settings(given: Value) -> Settings {
    serde_json::from_value(given).unwrap()
}

fn decision<'a>(document: &'a Value, setting: &str) -> &'a Value {
    document["plan"].as_array().unwrap().iter().find(|decision| decision["setting"] == setting).unwrap()
}

#[test]
fn inspect_foresees_the_plan_of_each_route() {
    for given in [
        json!({}),
        json!({"route": "rows", "metric": "frobenius", "similarity": "jaccard"}),
        json!({"route": "subspace", "subspace": 4, "top_k": "all"}),
        json!({"rank": 5, "metric": "wasserstein", "communities": "none"}),
    ] {
        let [inspection, summary] = documents(settings(given));
        assert_eq!(inspection["plan"], summary["plan"]);
        assert_eq!(decision(&summary, "route")["value"], summary["route"]);
        for decision in summary["plan"].as_array().unwrap() {
            let keys: Vec<&String> = decision.as_object().unwrap().keys().collect();
            assert_eq!(keys, ["setting", "layer", "value", "reason"]);
        }
    }
}

#[test]
fn an_adaptive_number_of_neighbours_is_known_only_after_the_run() {
    let [inspection, summary] = documents(settings(json!({"preset": "robust"})));
    assert_eq!(decision(&inspection, "top_k")["value"], "adaptive");
    assert_eq!(decision(&summary, "top_k")["value"], summary["top_k"]);
}

#[test]
fn the_settings_that_a_plan_names_repeat_its_run() {
    let [_, summary] = documents(settings(json!({"route": "subspace"})));
    let mut pinned = Settings::default();
    for name in ["route", "subspace", "top_k"] {
        pinned.set(name, decision(&summary, name)["value"].clone()).unwrap();
    }
    let [_, again] = documents(pinned);
    assert!(decision(&again, "top_k")["reason"].as_str().unwrap().starts_with("`top_k` asks"));
    assert_eq!((&again["edges"], &again["modularity"]), (&summary["edges"], &summary["modularity"]));
}

#[test]
fn a_run_that_cannot_fit_says_so_in_its_plan() {
    let job = Job::new(settings(json!({"max_memory": 1, "similarity": "simrank"})));
    let inspection = job.inspect(&job.read(&sources()).unwrap()).unwrap();
    assert!(!inspection.memory.fits && inspection.plan[0].reason().contains("no other route"));
}
