//! The real binary, on small files.

use std::fs;
use std::process::Command;

use serde_json::Value;

struct Place(tempfile::TempDir);

impl Place {
    /// Holds the counterexample to the paper's claim, and a layer with twins.
    fn new() -> Self {
        let place = Self(tempfile::tempdir().unwrap());
        place.write("one.csv", "node,item\na,1\nb,2\nc,3\n");
        place.write("two.csv", "node,item\nc,1\na,2\nc,2\na,3\nb,3\n");
        place.write("twins.csv", "node,item\na,1\nb,1\nc,1\nc,2\n");
        place
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> Option<String> {
        fs::read_to_string(self.0.path().join(name)).ok()
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_simavg"));
        command.args(line.split(' ')).current_dir(&self.0);
        command
    }

    /// Checks the exit status, and returns stdout and stderr.
    fn run(&self, status: i32, line: &str) -> (String, String) {
        let output = self.command(line).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "{line}: {err}");
        (out, err)
    }
}

#[test]
fn verify_refutes_the_papers_claim() {
    for (metric, entry) in [("riemannian", -0.063156), ("wasserstein", -0.031578)] {
        let out = Place::new().run(0, &format!("verify one.csv two.csv --json --metric {metric}")).0;
        let report: Value = serde_json::from_str(&out).unwrap();
        assert_eq!(
            (&report["layers"][1]["verdict"], &report["mean"]["verdict"]),
            (&"certified".into(), &"refuted".into())
        );
        assert_eq!(report["mean"]["nodes"], serde_json::json!(["b", "c"]));
        assert!((report["mean"]["value"].as_f64().unwrap() - entry).abs() < 1e-6);
    }
}

#[test]
fn bad_input_exits_with_2_and_writes_nothing() {
    let place = Place::new();
    for (name, text) in [
        ("good", "2,1\n1,2\n"),
        ("wide", "1,0,0\n0,1,0\n"),
        ("skew", "1,0\n1,1\n"),
        ("saddle", "1,2\n2,1\n"),
        ("nan", "1,nan\nnan,1\n"),
        ("single", "1\n"),
    ] {
        place.write(name, text);
    }
    for (line, cause) in [
        (
            "aggregate one.csv twins.csv --ridge 0",
            "'twins' is singular (rank 2 of 3), and this metric needs definite layers. Twin nodes: 'a' and 'b'",
        ),
        ("aggregate one.csv two.csv --weights 1", "1 weights were given for 2"),
        ("aggregate one.csv two.csv --weights -1,2", "weight 1 is -1"),
        ("aggregate one.csv two.csv --weights nan,2", "weight 1 is NaN"),
        ("aggregate one.csv two.csv --weights 0,0", "all weights are zero"),
        ("aggregate one.csv --metric karcher", "choose from riemannian"),
        ("aggregate one.csv --max-memory 1", "--route subspace"),
        ("aggregate one.csv --rank 2", "--metric wasserstein"),
        ("aggregate absent.csv", "absent.csv: cannot be read"),
        ("mean good wide", "must be square"),
        ("mean good skew", "not symmetric"),
        ("mean good saddle", "smallest eigenvalue is -1"),
        ("mean good nan", "line 1: in column '2', 'nan' is not a finite"),
        ("mean good single", "has order 1"),
    ] {
        let message = place.run(2, &format!("{line} --out out")).1;
        assert!(message.contains(cause) && !place.0.path().join("out").exists(), "{line}: {message}");
    }
}

#[test]
fn a_capped_mean_is_written_and_marked() {
    let place = Place::new();
    place.run(3, "aggregate one.csv two.csv twins.csv --max-iter 1 --tol 1e-14 --out out");
    assert!(place.read("out/summary.json").unwrap().contains("\"converged\": false"));
}

#[test]
fn a_run_replaces_its_own_files_and_no_others() {
    let place = Place::new();
    place.run(0, "aggregate one.csv two.csv --export pajek,similarities --out out");
    place.write("out/notes.txt", "mine");
    assert!(place.run(2, "aggregate out/matrix.csv --out out").1.contains("is an input"));
    place.run(0, "compare one.csv two.csv --out out");
    assert_eq!(
        [place.read("out/network.net"), place.read("out/matrix.csv"), place.read("out/notes.txt")],
        [None, None, Some("mine".into())]
    );
    place.write("out/nodes.csv", "mine");
    assert!(place.run(2, "aggregate one.csv --out out").1.contains("--overwrite"));
}

#[cfg(unix)]
fn send(signal: &str, process: u32) {
    assert!(
        Command::new("sh").args(["-c", &format!("kill -{signal} {process}")]).status().unwrap().success()
    );
}

#[cfg(unix)]
#[test]
fn ctrl_c_while_writing_leaves_the_earlier_results() {
    use std::io::{BufRead, BufReader};

    let place = Place::new();
    place.run(0, "aggregate one.csv --out out");
    let out = place.0.path().join("out");
    let state = || (place.read("out/matrix.csv"), out.read_dir().unwrap().count());
    let before = state();
    // Writers of one folder take turns, so this lock holds the run inside its writing.
    let lock = fs::File::open(&out).unwrap();
    lock.lock().unwrap();
    // A script's background job ignores Ctrl-C, and its children would inherit that. They inherit no handler.
    let always = std::sync::Arc::new(true.into());
    signal_hook::flag::register_conditional_default(signal_hook::consts::SIGINT, always).unwrap();
    let mut command = place.command("aggregate two.csv --out out");
    let mut run = command.stderr(std::process::Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(run.stderr.take().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().starts_with("Waiting for another run")));
    send("INT", run.id());
    assert_eq!((run.wait().unwrap().code(), state()), (Some(130), before));
}

#[test]
fn a_folder_of_format_1_is_recognised() {
    let place = Place::new();
    place.write(
        "summary.json",
        r#"{"format_version": 1, "program": "simavg", "files": ["factor.csv", "summary.json"]}"#,
    );
    place.write("factor.csv", "stale");
    place.run(0, "aggregate one.csv --out .");
    assert_eq!(place.read("factor.csv"), None);
}

#[test]
fn layers_that_share_no_nodes_are_pointed_out() {
    let place = Place::new();
    place.write("back.csv", "editor,journal\nx,a\nx,b\ny,c\n");
    place.write("upper.csv", "node,item\nA,1\nB,1\n");
    assert!(place.run(0, "inspect one.csv back.csv").1.contains("--swap=back"));
    assert!(place.run(0, "inspect one.csv upper.csv").1.contains("--ignore-case merges"));
    place.write("plain.csv", "node,item\nJ Econ,1\nR and D,1\nEte,1\nA1,2\nC,2\nC++,2\n");
    place.write("fancy.csv", "node,item\nJ. Econ.,1\nR & D,1\nÉté,1\nＡ1,2\nC,2\n");
    assert!(place.run(0, "inspect plain.csv fancy.csv").1.contains("different nodes for 4 names"));
    let (out, notes) = place.run(0, "inspect one.csv back.csv upper.csv --swap=back --ignore-case");
    assert!(out.starts_with("3 nodes") && !notes.contains("warning"));
    assert!(
        place.run(0, "inspect one.csv upper.csv --ignore-case --nodes intersection").0.starts_with("2 nodes")
    );
}

#[test]
fn a_summary_repeats_its_run() {
    let place = Place::new();
    place
        .run(0, "aggregate one.csv second=two.csv --metric wasserstein --top-k 1 --export pajek --out first");
    place.run(0, "aggregate --settings first/summary.json --out second");
    assert_eq!(place.read("first/summary.json"), place.read("second/summary.json"));
}

#[test]
fn flags_overrule_a_summary() {
    let place = Place::new();
    place.run(0, "aggregate one.csv two.csv --metric wasserstein --rank 2 --weighted --seed 5 --out first");
    place.run(
        0,
        "aggregate --settings first --preset robust --route dense --weighted=no --no-matrix --out second",
    );
    let summary: Value = serde_json::from_str(&place.read("second/summary.json").unwrap()).unwrap();
    let options = ["seed", "weights", "rank", "weighted"].map(|name| summary["options"][name].to_string());
    assert_eq!(
        (options.join(" "), place.read("second/matrix.csv")),
        ("5 \"corroborated\" null false".into(), None)
    );
}

#[test]
fn every_setting_has_a_flag_whose_choices_it_takes() {
    let help = Place::new().run(0, "aggregate --help").0.split_whitespace().collect::<Vec<_>>().join(" ");
    // This one setting is a choice of `--export`.
    assert!(help.contains("xlsx, embedding,"));
    for name in simavg_job::Settings::names().filter(|&name| name != "embedding") {
        let entry = help
            .split_once(&format!(" --{} <", name.replace('_', "-")))
            .or(help.split_once(&format!(" --{}[", name.replace('_', "-"))));
        let entry = entry.unwrap_or_else(|| panic!("{name} has no flag")).1.split(" --").next().unwrap();
        let choices =
            entry.split_once("[possible values: ").map_or("", |parts| parts.1.split(']').next().unwrap());
        for choice in choices.split(", ").filter(|choice| !choice.is_empty()) {
            simavg_job::Settings::default().set(name, choice.into()).unwrap();
        }
    }
}

#[test]
fn a_loose_tolerance_certifies_no_mean() {
    let place = Place::new();
    place.write("three.csv", "node,item\nc,1\na,2\nc,2\na,3\nb,3\nb,4\n");
    for tol in ["1e-2", "10"] {
        let (out, notes) = place
            .run(0, &format!("verify one.csv two.csv three.csv --json -v --metric wasserstein --tol {tol}"));
        assert_eq!(serde_json::from_str::<Value>(&out).unwrap()["mean"]["verdict"], "unknown");
        assert!(notes.contains("as --no-normalize writes it"));
    }
}

#[test]
fn check_accepts_the_evidence_and_no_forgery() {
    let place = Place::new();
    place.run(0, "verify one.csv two.csv --certificates evidence.json");
    assert_eq!(place.run(0, "check evidence.json").0.matches("holds").count(), 4);
    let evidence: Value = serde_json::from_str(&place.read("evidence.json").unwrap()).unwrap();
    for (pointer, value) in [
        ("/matrices/1/matrix/0/0", serde_json::json!(1.001)),
        ("/matrices/1/certificate/factor/gram/values/0", (-0.5f64.sqrt()).into()),
        ("/matrices/3/witness/negative-entry/1", 1.into()),
        ("/matrices/3/verdict", "certified".into()),
    ] {
        let mut forged = evidence.clone();
        *forged.pointer_mut(pointer).unwrap() = value;
        place.write("forged.json", &forged.to_string());
        assert_eq!(place.run(1, "check forged.json").0.matches("FAILS").count(), 1, "{pointer}");
    }
    place.run(2, "check one.csv");
}

#[cfg(target_os = "linux")]
#[test]
fn a_run_under_nohup_outlives_a_hang_up() {
    use std::io::Write;

    let place = Place::new();
    let mut command = Command::new("nohup");
    command.args([env!("CARGO_BIN_EXE_simavg"), "aggregate", "-", "--out", "out"]).current_dir(&place.0);
    let piped = std::process::Stdio::piped;
    let mut run = command.stdin(piped()).stdout(piped()).stderr(piped()).spawn().unwrap();
    // More than a pipe holds, so that the run is reading by the time that this returns.
    let mut input = run.stdin.take().unwrap();
    input.write_all(format!("node,item\n{}", "a,1\nb,1\n".repeat(50_000)).as_bytes()).unwrap();
    // A handler would end the run at a time of its own, so the system is asked whether there is none.
    let status = fs::read_to_string(format!("/proc/{}/status", run.id())).unwrap();
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:")).unwrap();
    assert_eq!(u64::from_str_radix(ignored.trim(), 16).unwrap() >> (signal_hook::consts::SIGHUP - 1) & 1, 1);
    send("HUP", run.id());
    drop(input);
    assert_eq!(run.wait_with_output().unwrap().status.code(), Some(0));
}

#[test]
fn forged_evidence_fails_and_endless_evidence_is_refused() {
    let place = Place::new();
    for (name, status) in
        [("absent", 1), ("underflow", 1), ("overflow", 1), ("witness", 1), ("memory", 2), ("time", 2)]
    {
        let path = format!("{}/tests/evidence/check-{name}.json", env!("CARGO_MANIFEST_DIR"));
        place.write("forged.json", &fs::read_to_string(path).unwrap());
        place.run(status, "check forged.json");
    }
}

#[test]
fn a_repetition_takes_the_recorded_route_and_notices_changed_content() {
    let place = Place::new();
    let links = |step: usize| {
        (0..900).step_by(step).map(|link| format!("n{},{}\n", link % 301, link % 47)).collect::<String>()
    };
    place.write("many.csv", &format!("node,item\n{}", links(1)));
    place.run(0, "aggregate many.csv --metric frobenius --max-memory 2M --out first");
    let mut summary: Value = serde_json::from_str(&place.read("first/summary.json").unwrap()).unwrap();
    assert_eq!((&summary["route"], &summary["options"]["route"]), (&"rows".into(), &"auto".into()));
    summary["options"]["max_memory"] = Value::Null;
    place.write("first/summary.json", &summary.to_string());

    assert!(!place.run(0, "aggregate --settings first --out again").1.contains("warning"));
    assert!(place.read("again/matrix.csv").is_none());
    assert_eq!(place.read("again/edges.csv"), place.read("first/edges.csv"));
    place.run(0, "aggregate --settings first --metric log-cholesky --out other");

    place.write("many.csv", &format!("node,item\n{}", links(2)));
    assert!(place.run(0, "aggregate --settings first --out again").1.contains("warning: The content"));
    assert!(place.read("again/summary.json").unwrap().contains("has changed"));
}

#[test]
#[cfg(unix)]
fn a_run_that_waits_for_the_folder_says_so_and_hears_ctrl_c() {
    use std::io::BufRead;

    let place = Place::new();
    place.run(0, "aggregate one.csv --out out");
    let lock = fs::File::open(place.0.path().join("out")).unwrap();
    lock.lock().unwrap();
    let mut run =
        place.command("aggregate two.csv --out out").stderr(std::process::Stdio::piped()).spawn().unwrap();
    let mut lines = std::io::BufReader::new(run.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.any(|line| line.starts_with("Waiting")));
    // A background job ignores SIGINT itself; both signals have one handler.
    Command::new("kill").args(["-TERM", &run.id().to_string()]).status().unwrap();
    assert_eq!(run.wait().unwrap().code(), Some(130));
    assert!(place.read("out/summary.json").unwrap().contains("one.csv"));
}

#[test]
fn routine_notes_are_printed_only_on_request() {
    let place = Place::new();
    let said = |flags: &str| {
        place.run(0, &format!("aggregate one.csv tw?.csv -o out --weights two=3,one=1{flags}")).1
    };
    assert!(
        said(" -q").is_empty() && said("").contains("one 0.250, two 0.750") && !said("").contains("note:")
    );
    assert!(said(" --verbose").contains("note: "));
    assert!(place.run(0, "inspect one.csv --unit papers -q").1.starts_with("warning: --unit has no effect"));
    let summary: Value = serde_json::from_str(&place.read("out/summary.json").unwrap()).unwrap();
    let first = &summary["messages"][0];
    assert_eq!(
        (&first["code"], &first["level"], &first["text"]),
        (&"no-ridge".into(), &"note".into(), &summary["notes"][0])
    );
    assert!(place.run(0, "aggregate -h").0.lines().count() < 60);
}

/// Authors write papers in pairs, and cite the works of their field, which `field(author, year)` gives.
fn corpus(field: fn(usize, usize) -> usize) -> String {
    let mut text = "Authors,Author(s) ID,Title,Year,Source title,Cited by,Author Keywords,EID\n".to_owned();
    for year in [2001, 2002] {
        for (a, b) in (0..24)
            .flat_map(|b| (0..b).map(move |a| (a, b)))
            .filter(|&(a, b)| field(a, year) == field(b, year))
        {
            let topic = ["moss", "fern", "kite", "tide"][field(a, year)];
            text += &format!("Orlo A.; Pell B.,{a};{b},On it,{year},Annals,2,{topic},e{a}-{b}-{year}\n");
        }
    }
    text
}

#[test]
fn a_planted_split_and_a_merge_are_followed() {
    let place = Place::new();
    place.write(
        "a.csv",
        &corpus(
            |author, year| if year == 2001 { [0, 0, 1, 2][author / 6] } else { [0, 3, 1, 1][author / 6] },
        ),
    );
    place.run(0, "evolve a.csv --unit authors --periods 2 --out years");
    let flows = "2001,1,2002,2,6\n2001,1,2002,3,6\n2001,2,2002,1,6\n2001,3,2002,1,6\n";
    assert_eq!(
        place.read("years/flows.csv").unwrap(),
        format!("from_period,from_community,to_period,to_community,shared\n{flows}")
    );
    let summary: Value = serde_json::from_str(&place.read("years/summary.json").unwrap()).unwrap();
    assert_eq!(summary["periods"][1]["colours"], serde_json::json!([1, 0, 3]));

    place.run(0, "evolve years/2001 years/2002 --out again");
    assert_eq!(place.read("again/flows.csv"), place.read("years/flows.csv"));
    for refused in
        ["a.csv", "a.csv --periods 3", "one.csv --periods 2", "years/2001", "a.csv --periods 2002,2001"]
    {
        place.run(2, &format!("evolve {refused} --out refused"));
    }
}

#[test]
fn a_community_counts_each_paper_once_and_takes_the_users_name() {
    let place = Place::new();
    place.write("a.csv", &corpus(|author, _| author / 12));
    place.write("names.csv", "My names\nname,community\n<Mine>,2.0\n");
    place.run(0, "aggregate a.csv --unit authors --years 2002 --names names.csv --out out");
    let rows = place.read("out/communities.csv").unwrap();
    assert!(
        rows.starts_with(
            "community,name,nodes,papers,citations,mean_year,leading_members\n1,moss,12,66,132,2002.0,"
        ),
        "{rows}"
    );
    for file in ["communities.csv", "nodes.csv", "network.gexf", "network.svg", "report.html", "summary.json"]
    {
        assert!(place.read(&format!("out/{file}")).unwrap().contains("Mine"), "{file}");
    }
    assert!(place.read("out/report.html").unwrap().contains("264 records from Scopus"));
    assert!(place.run(2, "aggregate a.csv --size-by age --out out").1.contains("'papers'"));
}

#[test]
fn communities_that_follow_the_databases_get_a_warning() {
    let place = Place::new();
    let rows = |start: usize, topic: fn(usize) -> usize| {
        (start..start + 12)
            .map(|paper| format!("{paper},Paper {paper},J,topic {}\n", topic(paper)))
            .collect::<String>()
    };
    for (topic, warns) in [((|paper| paper / 6) as fn(usize) -> usize, true), (|paper| paper % 4, false)] {
        place.write("scopus.csv", &format!("EID,Title,Source title,Author Keywords\n{}", rows(0, topic)));
        place.write("wos.csv", &format!("UT,TI,SO,DE\n{}", rows(12, topic)));
        assert_eq!(
            place
                .run(0, "aggregate scopus.csv wos.csv --unit papers -o out")
                .1
                .contains("follow the database"),
            warns
        );
    }
}

#[test]
fn verbose_prints_the_plan_with_its_settings_as_flags() {
    let place = Place::new();
    for line in ["inspect one.csv two.csv", "aggregate one.csv two.csv --out out"] {
        let (_, usual) = place.run(0, line);
        let (_, verbose) = place.run(0, &format!("{line} --verbose"));
        assert!(!usual.contains("plan: "), "{usual}");
        assert!(
            verbose.contains("plan: route = dense. The matrices fit in memory. --route overrules.\n"),
            "{verbose}"
        );
    }
}

#[test]
fn every_command_on_layers_starts_from_a_file_of_settings() {
    let place = Place::new();
    place.write("given.json", r#"{"inputs": ["first=one.csv", "two.csv"], "similarity": "jaccard"}"#);
    for command in ["inspect --json", "verify --json", "compare --out compared"] {
        let from_flags = place.run(0, &format!("{command} first=one.csv two.csv --similarity jaccard")).0;
        assert_eq!(place.run(0, &format!("{command} --settings given.json")).0, from_flags);
    }
    place.write("empty.json", "{}");
    assert!(place.run(2, "evolve --settings empty.json --periods 2 --out none").1.contains("name no input"));
}

#[cfg(unix)]
#[test]
fn the_page_prints_its_address_first_and_leaves_nothing_behind() {
    use std::io::{BufRead, BufReader};
    use std::os::unix::fs::PermissionsExt;

    let place = Place::new();
    let temporary = tempfile::tempdir().unwrap();
    let mut command = place.command("app one.csv --no-open --quiet");
    let mut page =
        command.env("TMPDIR", temporary.path()).stdout(std::process::Stdio::piped()).spawn().unwrap();
    let address = BufReader::new(page.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let port = address.strip_prefix("http://127.0.0.1:").unwrap().split('/').next().unwrap();
    let folder = temporary.path().read_dir().unwrap().next().unwrap().unwrap();
    let mode = folder.metadata().unwrap().permissions().mode();
    let second = place.command(&format!("app --no-open --port {port}")).output().unwrap();

    // A test that was started in the background ignores Ctrl-C, and so would the page.
    Command::new("sh").args(["-c", &format!("kill -TERM {}", page.id())]).status().unwrap();
    assert_eq!(page.wait().unwrap().code(), Some(130));
    assert_eq!((mode & 0o777, temporary.path().read_dir().unwrap().count()), (0o700, 0));
    assert!(
        second.status.code() == Some(2) && String::from_utf8_lossy(&second.stderr).contains("another port")
    );
    assert!(place.run(2, "app absent.csv --no-open").1.contains("absent.csv: cannot be read"));
}
