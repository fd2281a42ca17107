//! Who is refused, and what a request cannot do.

use std::io::Write;

use serde_json::{Value, json};

use crate::client::{ONE, Server, TWO, encoded};

const ROUTES: [(&str, &str); 9] = [
    ("GET", ""),
    ("GET", "page/main.js"),
    ("GET", "constants"),
    ("GET", "state"),
    ("GET", "merges?text="),
    ("GET", "shown/map/report.html"),
    ("GET", "download?inputs=with"),
    ("PUT", "upload?name=a.csv"),
    ("POST", "action"),
];

fn with_a_map() -> Server {
    let server = Server::start();
    server.drop_files(&[("one.csv", ONE), ("two.csv", TWO)]);
    server.run();
    server
}

#[test]
fn every_route_needs_the_secret_a_local_host_and_its_own_origin() {
    let server = with_a_map();
    let Server { host, secret, .. } = &server;
    assert!(host.starts_with("127.0.0.1:") && secret.len() == 32 && *secret != Server::start().secret);
    let body = br#"{"do": "cancel"}"#;
    let own_host = format!("Host: {host}\r\n");
    for (method, route) in ROUTES {
        let body = if method == "GET" { &[][..] } else { body };
        let good = server.head(method, route, body.len());
        let with_origin = |origin: &str| format!("{good}Origin: {origin}\r\n");
        for head in
            [good.clone(), with_origin(&format!("http://{host}")), good.replace("127.0.0.1", "localhost")]
        {
            assert_eq!(server.raw(&head, body).status, 200, "{head}");
        }
        let refused = [
            good.replace(&format!("/{secret}"), ""),
            good.replace(secret, &"0".repeat(32)),
            good.replace(secret, &secret[..31]),
            good.replace(secret, &format!("{secret}0")),
            good.replace(&own_host, ""),
            good.replace(&own_host, "Host: other.example\r\n"),
            good.replace("127.0.0.1", "127.0.0.1.other.example"),
            good.replace(&own_host, "Host: localhost:80@other.example\r\n"),
            format!("{good}Host: other.example\r\n"),
            with_origin("http://other.example"),
            with_origin("http://127.0.0.1:1"),
            with_origin("null"),
        ];
        for head in refused {
            let answer = server.raw(&head, body);
            assert!((400..500).contains(&answer.status), "{head}");
            assert!(!answer.text().contains(secret) && !answer.head.contains(secret));
        }
    }
}

#[test]
fn answers_forbid_foreign_scripts_and_referrers() {
    let server = with_a_map();
    for route in ["", "shown/map/report.html", "nothing"] {
        let head = server.get(route).head;
        assert!(
            head.contains("referrer-policy: no-referrer") && head.contains("default-src 'none'"),
            "{head}"
        );
        assert!(!head.contains("script-src 'unsafe") && !head.contains("access-control"), "{head}");
    }
    assert!(!server.downloaded("report.html").contains(&server.secret));
}

#[test]
fn a_name_cannot_lead_to_the_disk() {
    let outside = tempfile::tempdir().unwrap();
    let target = outside.path().join("made.csv");
    let server = Server::start();
    let absolute = target.display().to_string().replace('\\', "/");
    for name in
        ["../made.csv", "a/../../made.csv", "/made.csv", "", ".", "a//b", &format!("../../../../{absolute}")]
    {
        assert_eq!(server.upload(name, ONE).status, 400, "{name}");
    }
    let study = server.drop_files(&[(r"..\..\one.csv", ONE), ("C:two.csv", TWO), ("-", ONE)]);
    let names: Vec<&Value> = study["files"].as_array().unwrap().iter().map(|file| &file["name"]).collect();
    assert_eq!(names, ["C_two.csv", "_-"]);
    server.run();

    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive.start_file(format!("../../../../{absolute}"), zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(ONE).unwrap();
    let upload = server.upload("a.zip", archive.finish().unwrap().get_ref()).json();
    assert_eq!(server.ask(json!({"do": "add", "uploads": [upload]})).status, 400);
    assert!(!target.exists());

    std::fs::write(outside.path().join("report.html"), "private").unwrap();
    server.act(json!({"do": "compare"}));
    assert_eq!(server.get("shown/comparison/report.html").status, 200);
    let report = encoded(&outside.path().join("report.html").display().to_string());
    for route in
        [format!("shown/comparison/{report}"), format!("page/{report}"), "page/..%2fCargo.toml".into()]
    {
        assert_eq!(server.get(&route).status, 404, "{route}");
    }
}

#[test]
fn no_setting_summary_or_configuration_opens_a_path() {
    let outside = tempfile::tempdir().unwrap();
    let private = outside.path().join("private.edges");
    std::fs::write(&private, "a b\nb c\n").unwrap();
    let server = with_a_map();
    for name in ["thesaurus", "attributes", "node_list", "names", "classes", "out"] {
        assert_eq!(server.ask(json!({"do": "set", "settings": {name: private}})).status, 400, "{name}");
    }

    let mut summary: Value = serde_json::from_str(&server.downloaded("summary.json")).unwrap();
    summary["inputs"] = json!([private]);
    summary["options"]["attributes"] = json!(outside.path().join("facts.csv"));
    let study = Server::start().drop_files(&[("summary.json", summary.to_string().as_bytes())]);
    assert_eq!(
        (&study["missing"], &study["reading"]),
        (&json!(["private.edges", "facts.csv"]), &Value::Null)
    );

    let configuration = format!("{};layer\n", private.display());
    let study = Server::start().drop_files(&[("config.txt", configuration.as_bytes())]);
    assert!(study["fault"]["text"].as_str().unwrap().contains("was not found"), "{study}");
}

#[test]
fn a_file_that_is_too_large_is_refused_before_it_is_sent() {
    let server = Server::start();
    let answer = server.raw(&server.head("PUT", "upload?name=huge.csv", 3 << 30), b"");
    assert!(answer.status == 413 && answer.text().contains("2 GB"));
}

#[test]
fn the_server_outlives_bad_requests_and_closed_tabs() {
    let server = with_a_map();
    server.open(&server.head("PUT", "upload?name=cut.csv", 1000)).write_all(b"node,item\n").unwrap();
    drop(server.open(&server.head("GET", "download?inputs=with", 0)));
    for body in ["", "{", r#"{"do": "nothing"}"#, r#"{"do": "rename", "run": 0, "community": 0, "name": ""}"#]
    {
        assert!((400..500).contains(&server.send("POST", "action", body.as_bytes()).status), "{body}");
    }
    for settings in [json!({"max_memory": 10}), json!({"max_memory": null, "null": 1_000_000_000_000u64})] {
        server.act(json!({"do": "set", "settings": settings}));
        let study = server.act(json!({"do": "run"}));
        assert!(study["fault"]["text"].is_string() && study["map"]["is_current"] == false, "{study}");
    }
    server.act(json!({"do": "set", "settings": {"null": null}}));
    assert_eq!(server.run()["files"].as_array().unwrap().len(), 2);
}
