//! From files to results, by the requests that the page makes.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde_json::{Value, json};
use simavg_job::io::Field;
use simavg_job::simavg::Registry;
use simavg_job::simavg::weights::{Evidence, Uniform, Weighting, Weights, WeightsError};

use crate::client::{ONE, Server, TWO};

const SAMPLE: &[u8] = include_bytes!("../../page/sample.csv");

fn with_sample() -> Server {
    let server = Server::start();
    server.act(json!({"do": "sample"}));
    server
}

fn papers_of(study: &Value, label: &str) -> Option<u64> {
    let nodes = study["reading"]["largest_nodes"].as_array().unwrap();
    nodes.iter().find(|node| node[0] == label).map(|node| node[1].as_u64().unwrap())
}

fn correct(server: &Server, kind: &Value, label: &Value, by: &Value) -> Value {
    server.act(
        json!({"do": "correct", "correction": {"kind": kind, "label": label, "by": by, "is_made": true}}),
    )
}

fn of_files<'a>(study: &'a Value, key: &str) -> Vec<&'a Value> {
    study["files"].as_array().unwrap().iter().map(|file| &file[key]).collect()
}

#[test]
fn the_first_reading_says_what_any_threshold_leaves() {
    let server = with_sample();
    let first = server.study()["reading"].clone();
    assert_eq!(first["corpus"]["unit"], "author-keywords");
    for least in [12, 16] {
        let counts = first["nodes_by_papers"].as_array().unwrap().iter();
        let expected: u64 =
            counts.filter(|it| it[0].as_u64() >= Some(least)).filter_map(|it| it[1].as_u64()).sum();
        let study = server.act(json!({"do": "set", "settings": {"min_papers": least}}));
        assert_eq!(study["reading"]["corpus"]["min_papers"], 1, "the files were read again");
        server.run();
        assert!(expected < first["nodes"].as_u64().unwrap());
        assert_eq!(server.downloaded("nodes.csv").lines().count() as u64, expected + 1);
    }
}

#[test]
fn a_fault_in_a_setting_does_not_change_the_nodes() {
    let server = with_sample();
    let study =
        server.act(json!({"do": "set", "settings": {"min_papers": 9, "years": "2020-", "metric": "none"}}));
    assert_eq!((&study["fault"]["task"], &study["settings"]["unit"]), (&json!("read"), &json!("keywords")));

    let study =
        server.act(json!({"do": "set", "settings": {"min_papers": null, "years": null, "metric": null}}));
    server.drop_files(&[("one.csv", ONE)]);
    let of_table = server.act(json!({"do": "remove", "file": study["files"][0]["name"]}));
    assert_eq!(
        (&of_table["settings"], &of_table["reading"]["nodes"]),
        (&json!({"preset": "auto"}), &json!(6))
    );
}

#[test]
fn nodes_of_every_unit_can_be_dropped_and_merged_in_a_chain() {
    let mut export =
        "Authors,Title,Year,Source title,Author Keywords,Index Keywords,References,Affiliations,EID\n"
            .to_owned();
    let things = ["France", "Chile", "Kenya", "Japan", "Peru"]
        .iter()
        .zip(["amber", "basalt", "copper", "dolomite", "emerald"]);
    for (number, (country, word)) in things.enumerate() {
        export += &format!(
            "Q{word} A.,On {word},2020,Annals of {word},{word},{word} ores,\"R{word} B., Early {word}, Bulletin {word}, 3, pp. 1-9, (2001)\",\
             \"University of {word}, Town, {country}\",2-s2.0-{number}\n"
        );
    }
    for field in Field::ALL {
        let server = Server::start();
        server.drop_files(&[("scopus.csv", export.as_bytes())]);
        let study =
            server.act(json!({"do": "set", "settings": {"unit": field.as_str(), "fields": ["papers"]}}));
        let kind = &study["reading"]["corpus"]["unit"];
        let label = |place: usize| &study["reading"]["largest_nodes"][place][0];
        correct(&server, kind, label(0), &json!(""));
        correct(&server, kind, label(1), label(2));
        let after = correct(&server, kind, label(2), label(3));
        assert_eq!(after["reading"]["largest_nodes"], json!([[label(3), 3], [label(4), 1]]), "{field:?}");
    }
}

#[test]
fn a_merge_that_was_found_can_be_undone_and_is_saved() {
    let server = Server::start();
    let export = String::from_utf8_lossy(SAMPLE).replacen("; geodesics", "; geodesic", 2);
    let before = server.drop_files(&[("scopus.csv", export.as_bytes())]);
    let merge = server.get("merges?text=GEODESIC").json()["listed"][0].clone();
    assert_eq!((&merge["label"], &merge["by"]), (&json!("geodesic"), &json!("geodesics")));

    let undoing = json!({"kind": merge["kind"], "label": "geodesic", "by": "geodesics", "is_made": false});
    let after = server.act(json!({"do": "correct", "correction": undoing}));
    assert_eq!(papers_of(&after, "geodesic"), Some(2));
    assert_eq!(papers_of(&after, "geodesics").map(|papers| papers + 2), papers_of(&before, "geodesics"));
    assert!(!after["reading"]["messages"].to_string().contains("unlisted-merges"));
    server.run();
    assert_eq!(
        server.downloaded("thesaurus.csv"),
        "label,replace by,kind,merge\ngeodesic,geodesics,author-keywords,no\n"
    );
}

#[test]
fn names_stay_with_the_communities_that_they_were_given_to() {
    let server = with_sample();
    let map = server.run()["map"].clone();
    server.act(json!({"do": "rename", "run": map["run"], "community": 2, "name": "Mine"}));
    assert!(server.downloaded("communities.csv").contains("\n2,Mine,"));

    let groups = map["groups"].as_u64().unwrap() + 1;
    let study = server.act(json!({"do": "regroup", "groups": groups}));
    assert_eq!(
        (&study["map"]["groups"], &study["map"]["has_names_set_aside"]),
        (&json!(groups), &json!(true))
    );
    assert!(!server.downloaded("communities.csv").contains("Mine"));
    assert_eq!(
        server.ask(json!({"do": "rename", "run": map["run"], "community": 1, "name": "Late"})).status,
        400
    );

    server.act(json!({"do": "regroup", "groups": null}));
    assert_eq!(server.act(json!({"do": "test"}))["map"]["null"]["rounds"], 20);
    assert!(server.downloaded("communities.csv").contains("\n2,Mine,"));

    // The number and the test were meant for that map.
    server.act(json!({"do": "regroup", "groups": groups}));
    server.act(json!({"do": "test"}));
    let study = server.act(json!({"do": "set", "settings": {"min_papers": 16}}));
    assert_eq!(study["settings"], json!({"preset": "auto", "unit": "keywords", "min_papers": 16}));
}

#[test]
fn a_download_or_a_summary_with_its_files_restores_the_study() {
    let server = with_sample();
    correct(&server, &json!("author-keywords"), &json!("simulation"), &json!(""));
    server.act(json!({"do": "set", "settings": {"metric": "frobenius", "min_papers": 9, "years": "2012-"}}));
    let run = server.run()["map"]["run"].clone();
    server.act(json!({"do": "rename", "run": run, "community": 1, "name": "Mine"}));
    let [nodes, summary, thesaurus] =
        ["nodes.csv", "summary.json", "thesaurus.csv"].map(|name| server.downloaded(name));
    assert!(nodes.contains("Mine") && !nodes.contains("simulation"));

    let from_zip = Server::start();
    from_zip.drop_files(&[("invented-sample.csv", ONE), ("thesaurus.csv", b"label,replace by\na,b\n")]);
    let study = from_zip.drop_files(&[("study.zip", &server.get("download?inputs=with").body)]);
    assert_eq!(of_files(&study, "role"), ["layers", "thesaurus", "summary"]);
    assert_eq!((from_zip.downloaded("nodes.csv"), &study["map"]["warnings"]), (nodes.clone(), &json!([])));

    assert_eq!(study["settings"], server.study()["settings"]);

    let in_parts = Server::start();
    let study = in_parts.drop_files(&[("summary.json", summary.as_bytes()), ("other.csv", ONE)]);
    assert_eq!(study["missing"], json!(["invented-sample.csv", "thesaurus.csv"]));
    in_parts.drop_files(&[("thesaurus.csv", thesaurus.as_bytes()), ("invented-sample.csv", SAMPLE)]);
    assert_eq!(in_parts.downloaded("nodes.csv"), nodes);

    let changed = String::from_utf8_lossy(SAMPLE).replace("calibration", "weighting");
    let files =
        [("summary.json", &summary), ("thesaurus.csv", &thesaurus), ("invented-sample.csv", &changed)];
    let study = Server::start().drop_files(&files.map(|(name, text)| (name, text.as_bytes())));
    assert_eq!(study["map"]["warnings"][0]["code"], "content-changed");
}

#[test]
fn a_wrong_file_is_named_and_gives_way_to_its_mended_copy() {
    let server = Server::start();
    let study = server.drop_files(&[("one.csv", ONE), ("two.csv", b"%PDF-1.7")]);
    assert_eq!(study["fault"]["file"], "two.csv");
    assert!(study["fault"]["text"].as_str().unwrap().starts_with("two.csv: this is a PDF"));
    server.drop_files(&[("two.csv", TWO)]);
    // The same file again is nothing new, and another of its name is.
    let study = server.drop_files(&[("one.csv", ONE), ("elsewhere/two.csv", ONE)]);
    assert_eq!(of_files(&study, "name"), ["one.csv", "two.csv", "two-2.csv"]);
    server.run();
    assert!(!server.downloaded("summary.json").contains("simavg-app-"));
}

#[test]
fn a_thesaurus_is_known_by_its_columns_and_never_becomes_a_layer() {
    let server = with_sample();
    let faulty = server.upload("merges.csv", b"label,replace by,kind,merge\na,b,authors,perhaps\n").json();
    let refusal = server.ask(json!({"do": "add", "uploads": [faulty]}));
    assert!(refusal.status == 400 && refusal.text().starts_with("merges.csv, line 2"), "{}", refusal.text());

    let study = server.drop_files(&[("terms.txt", b"Label\tReplace by\nsimulation\t\n")]);
    assert_eq!((of_files(&study, "role")[1], papers_of(&study, "simulation")), (&json!("thesaurus"), None));
    assert!(papers_of(&server.act(json!({"do": "remove", "file": "terms.txt"})), "simulation").is_some());
}

#[test]
fn a_folder_gives_its_cells_its_tables_and_its_classes() {
    let cells = 0..12;
    let barcodes: String = cells.clone().map(|cell| format!("c{cell}\n")).collect();
    let entries: String = cells
        .clone()
        .map(|cell| format!("{} {1} {2}\n3 {1} 2\n", cell % 2 + 1, cell + 1, cell + 3))
        .collect();
    let matrix = format!("%%MatrixMarket matrix coordinate integer general\n3 12 24\n{entries}");
    let rows: String =
        cells.clone().map(|cell| format!("c{cell},{}.5,-{}.25,0.{cell}\n", cell % 2, cell % 5)).collect();
    let classes: String = cells.map(|cell| format!("c{cell},{}\n", ["even", "odd"][cell % 2])).collect();
    let server = Server::start();
    let study = server.drop_files(&[
        ("study/.DS_Store", b"\0"),
        ("study/rna/barcodes.tsv", barcodes.as_bytes()),
        ("study/rna/features.tsv", b"1\tA\n2\tB\n3\tC\n"),
        ("study/rna/matrix.mtx", matrix.as_bytes()),
        ("study/protein.csv", format!("cell,x,y,z\n{rows}").as_bytes()),
        ("study/types.csv", format!("cell,type\n{classes}").as_bytes()),
    ]);
    assert_eq!(of_files(&study, "name"), ["rna", "protein.csv", "types.csv"]);
    assert_eq!(of_files(&study, "role"), ["layers", "layers", "attributes"]);
    server.run();
    assert!(server.downloaded("nodes.csv").starts_with("Id,Label,community,strength,type"));

    let study = server.act(json!({"do": "use", "file": "types.csv", "role": "layers"}));
    assert_eq!(study["reading"]["layers"].as_array().unwrap().len(), 3);
}

#[test]
fn files_of_the_command_line_come_with_their_names_and_companions() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("town.edges"), "1 2\n2 3\n").unwrap();
    std::fs::write(folder.path().join("town_nodes.txt"), "nodeID nodeLabel\n1 north\n2 mid\n3 south\n")
        .unwrap();
    let argument = format!("roads={}", folder.path().join("town.edges").display());
    let study = Server::with(&Registry::default(), &[argument.into()]).study();
    assert_eq!(study["reading"]["layers"][0]["name"], "roads");
    assert!(papers_of(&study, "north").is_some());
}

#[test]
fn a_cancelled_run_leaves_the_last_map() {
    let server = with_sample();
    let before = server.run()["map"].clone();
    server.ask(json!({"do": "set", "settings": {"bootstrap": 100_000}})).json();
    server.ask(json!({"do": "run"})).json();
    server.wait_for(|state| state["work"]["stage"] == "bootstrap");
    let study = server.act(json!({"do": "cancel"}));
    assert_eq!((&study["map"]["run"], &study["fault"]), (&before["run"], &Value::Null));
    server.act(json!({"do": "set", "settings": {"bootstrap": null}}));
    assert_ne!(server.run()["map"]["run"], before["run"]);
}

/// Each mean asks for its weights. The first to do so meets a fault.
struct Counting {
    calls: Arc<AtomicUsize>,
}

impl Weighting for Counting {
    fn name(&self) -> String {
        "counting".into()
    }

    fn weights(&self, evidence: &Evidence<'_>) -> Result<Weights, WeightsError> {
        assert!(self.calls.fetch_add(1, Ordering::Relaxed) > 0, "a plug-in's own fault");
        Uniform.weights(evidence)
    }
}

#[test]
fn other_communities_and_names_use_the_same_mean_and_a_panic_ends_one_run() {
    let calls = Arc::new(AtomicUsize::new(0));
    let mut registry = Registry::default();
    registry.weightings.add("counting", "", Arc::new(Counting { calls: calls.clone() }));
    let server = Server::with(&registry, &[]);
    server.act(json!({"do": "sample"}));
    server.act(json!({"do": "set", "settings": {"weights": "counting"}}));
    assert!(server.act(json!({"do": "run"}))["fault"]["text"].is_string());

    server.run();
    let after_one_mean = calls.load(Ordering::Relaxed);
    let run = server.act(json!({"do": "regroup", "groups": 6}))["map"]["run"].clone();
    server.act(json!({"do": "rename", "run": run, "community": 6, "name": "Mine"}));
    server.act(json!({"do": "restyle", "color_by": "mean_year"}));
    assert!(server.downloaded("communities.csv").contains("\n6,Mine,"));
    assert!(server.downloaded("network.svg").contains("mean_year"));
    assert_eq!(calls.load(Ordering::Relaxed), after_one_mean);
}
