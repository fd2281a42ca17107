//! Whole runs, their folders, and their repetition.

use std::fs;
use std::ops::ControlFlow;

use serde_json::json;
use simavg_job::*;

fn sources() -> Vec<Source> {
    let table =
        |name, text: &str| Source::bytes(name, format!("node,item\n{}\n", text.replace(' ', "\n")).into());
    vec![table("one.csv", "a,1 b,1 c,2 d,2"), table("two.csv", "a,x b,x b,y c,z d,z d,y")]
}

fn run(settings: serde_json::Value) -> Result<(Job<'static>, Outcome), Error> {
    let job = Job::new(serde_json::from_value(settings).unwrap());
    job.aggregate(job.read(&sources())?).map(|outcome| (job, outcome))
}

#[test]
fn the_saved_summary_is_the_typed_one() {
    let ((job, outcome), folder) = (run(json!({})).unwrap(), tempfile::tempdir().unwrap());
    let mut expected = outcome.summary().clone();
    expected.files = job.save(&outcome, &Output::new(folder.path())).unwrap();
    assert_eq!(
        serde_json::from_slice::<Summary>(&fs::read(folder.path().join("summary.json")).unwrap()).unwrap(),
        expected
    );
}

#[test]
fn a_summary_gives_back_its_settings_and_files() {
    let (job, outcome) = run(json!({"preset": "robust", "metric": "euclid", "seed": 4})).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let mut output = Output::new(folder.path());
    (output.export, output.no_matrix) = (vec![Export::Pajek, Export::Npy, Export::Similarities], true);
    job.save(&outcome, &output).unwrap();
    let repeat = Repeat::read(folder.path()).unwrap();
    assert_eq!(
        (&repeat.export, repeat.no_matrix, folder.path().join("matrix.csv").exists()),
        (&output.export, true, false)
    );
    let again = Job::new(repeat.settings.clone());
    assert_eq!(again.aggregate(again.read(&sources()).unwrap()).unwrap().summary(), outcome.summary());
    assert_eq!(repeat.difference(outcome.input()), None);
    assert!(repeat.difference(&again.read(&sources()[..1]).unwrap()).unwrap().contains("had 2 layers"));
}

#[test]
fn a_summary_of_the_first_release_is_read() {
    let repeat =
        Repeat::read(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/summary-format-1.json").as_ref()).unwrap();
    assert_eq!(
        (&repeat.settings.metric[..], repeat.settings.swap == io::Selection::All),
        ("wasserstein", true)
    );
    assert_eq!(
        (repeat.inputs, repeat.export),
        (vec!["one.csv".to_owned(), "second=two.csv".into()], vec![Export::Graphml])
    );
}

#[test]
fn a_summary_of_a_later_format_is_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, r#"{"program": "simavg", "format_version": 99, "options": {}}"#).unwrap();
    assert!(Repeat::read(file.path()).unwrap_err().to_string().contains("a later release"));
}

#[test]
fn a_stored_outcome_saves_the_same_files() {
    let (job, outcome) = run(json!({})).unwrap();
    let restored: Outcome = serde_json::from_str(&serde_json::to_string(&outcome).unwrap()).unwrap();
    let [before, after] = [outcome, restored].map(|outcome| {
        let folder = tempfile::tempdir().unwrap();
        let names = job.save(&outcome, &Output::new(folder.path())).unwrap();
        names.iter().map(|name| fs::read(folder.path().join(name)).unwrap()).collect::<Vec<_>>()
    });
    assert!(before == after);
}

#[test]
fn a_stored_outcome_that_was_damaged_is_refused() {
    let stored = serde_json::to_value(run(json!({})).unwrap().1).unwrap();
    for (place, value) in [
        ("/input/multiplex/layers/0/incidence/indices/0", json!(9)),
        ("/input/multiplex/layers/0/nodes/0", json!("z")),
        ("/network/edges/0/target", json!(9)),
        ("/matrix/0", json!([1.0])),
    ] {
        let mut damaged = stored.clone();
        *damaged.pointer_mut(place).unwrap() = value;
        assert!(serde_json::from_value::<Outcome>(damaged).is_err(), "{place}");
    }
}

#[test]
fn weights_go_to_the_layers_that_they_name() {
    assert_eq!(run(json!({"weights": {"two": 1, "one": 3}})).unwrap().1.summary().layers[0].weight, 0.75);
    assert!(
        run(json!({"weights": {"two": 1, "three": 3}}))
            .unwrap_err()
            .to_string()
            .contains("the layers are 'one', 'two'")
    );
}

#[test]
fn each_stage_can_cancel_and_nothing_is_written() {
    let (job, folder) = (Job::new(Settings::default()), tempfile::tempdir().unwrap());
    for last in ["reading", "mean", "communities", "layout", "writing"] {
        let progress =
            |stage: &str, _| if stage == last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        let job = job.with_progress(&progress);
        let saved = job
            .read(&sources())
            .and_then(|input| job.aggregate(input))
            .and_then(|it| job.save(&it, &Output::new(folder.path())));
        assert!(matches!(saved, Err(Error::Run(simavg::Error::Cancelled))), "{last}");
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn a_large_matrix_file_is_announced_with_the_way_to_leave_it_out() {
    let links: String = (0..3300).map(|node| format!("{node},{}\n", node % 7)).collect();
    let job = Job::new(serde_json::from_value(json!({"metric": "frobenius", "max_memory": "9G"})).unwrap());
    let input = job.read(&[Source::bytes("large.csv", links.into())]).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let mut output = Output::new(folder.path());
    assert!(job.forecast(&input, Some(&output)).unwrap()[0].contains("`no_matrix`"));
    output.no_matrix = true;
    assert!(job.forecast(&input, Some(&output)).unwrap().is_empty());
}

/// Does the tasks in reverse, on a worker that knows only the batch.
struct Backwards;

impl Executor for Backwards {
    fn run(&self, batch: Batch) -> Result<Vec<String>, Error> {
        let worker = Job::new(Settings::default()).worker(&batch.shared)?;
        let results = batch.tasks.iter().rev().map(|task| worker.perform(&task.1, &simavg::Silent));
        results.collect::<Result<Vec<_>, _>>().map(|results| results.into_iter().rev().collect())
    }
}

#[test]
fn an_executor_gives_the_local_result() {
    let (job, local) = run(json!({"bootstrap": 5, "null": 4, "seed": 3})).unwrap();
    let job = job.with_executor(std::sync::Arc::new(Backwards));
    assert_eq!(job.aggregate(job.read(&sources()).unwrap()).unwrap().summary(), local.summary());
    assert!(job.worker(r#"{"release": "0.0.0", "settings": {}, "input": null}"#).is_err());
}

#[test]
fn the_robust_preset_has_one_name_for_its_weights_everywhere() {
    for given in [json!({"preset": "robust"}), json!({"preset": "robust", "weights": "corroborated"})] {
        let (_, outcome) = run(given).unwrap();
        assert_eq!(outcome.summary().weighting, "coverage");
        assert!(outcome.report().contains("weights coverage"));
        assert_eq!(outcome.summary().options.weights, Some(WeightChoice::Rule("corroborated".into())));
    }
    let (_, outcome) = run(json!({"weights": "corroborated"})).unwrap();
    assert_eq!(outcome.summary().weighting, "corroborated");
}

#[test]
fn a_geodesic_between_unequal_units_gets_no_warning_but_their_mean_does() {
    let pair = || {
        let matrix = |name: &str, text: &str| {
            io::read_matrices(&[Source::bytes(name, text.into())], &Default::default()).unwrap().0.remove(0)
        };
        [matrix("a.csv", "1,0\n0,4\n"), matrix("b.csv", "10000,0\n0,90000\n")]
    };
    let job = Job::new(serde_json::from_value(json!({"metric": "wasserstein"})).unwrap());
    let [a, b] = pair();
    let point = job.geodesic(a, b, 0.25).unwrap();
    // Between diagonal matrices, the roots move in a straight line.
    assert!(
        (point.matrix[(0, 0)].sqrt() - 25.75).abs() < 1e-9
            && (point.matrix[(1, 1)].sqrt() - 76.5).abs() < 1e-9
    );
    assert!(point.warnings.is_empty() && point.messages.is_empty());
    assert_eq!(job.mean(pair().into(), false).unwrap().messages[0].code(), "unequal-units");
}
