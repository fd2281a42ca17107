//! Small files that look like something else.

use simavg_graph::{Attribute, Layer};
use simavg_io::write::{table_csv, write_file};
use simavg_io::{ReadOptions, Source, read_attributes, read_layers, read_node_list};

fn source(name: &str, text: &str) -> Source {
    Source::bytes(name, text.into())
}

fn layers(name: &str, text: &str, change: impl FnOnce(&mut ReadOptions)) -> Vec<Layer> {
    let mut options = ReadOptions::default();
    change(&mut options);
    read_layers(&[source(name, text)], &options).unwrap().layers
}

fn attributes(text: &str) -> Vec<Attribute> {
    let mut known = Vec::new();
    let table = read_attributes(&source("about.csv", text), &ReadOptions::default()).unwrap();
    table.join(&["a", "b", "c"].map(String::from), &mut known).unwrap();
    known
}

#[test]
fn a_list_of_names_is_not_split_at_blanks() {
    let list = |text| read_node_list(&source("nodes.txt", text), &ReadOptions::default()).unwrap();
    assert_eq!(list("Moss Letters\nKite Studies\n"), ["Moss Letters", "Kite Studies"]);
    assert_eq!(list("Journal Moss\nKite Studies\n"), ["Journal Moss", "Kite Studies"]);
    assert_eq!(list("node class\na 1\nb 2\n"), ["a", "b"]);
}

#[test]
fn a_header_may_start_with_a_hash() {
    for text in [
        "#,journal,editor\n1,Annals,e1\n2,Bulletin,e1\n3,Review,e2\n",
        "# saved today\n# journal,editor\nAnnals,e1\nBulletin,e1\nReview,e2\n",
    ] {
        let found = layers("t.csv", text, |options| {
            options.header = Some(true);
            options.node_column = Some("journal".into());
            options.item_column = Some("editor".into());
        });
        assert_eq!(found[0].nodes(), ["Annals", "Bulletin", "Review"]);
    }
}

#[test]
fn gml_has_named_entities_and_a_layer_for_each_graph() {
    let text = r#"graph [ node [ id 0 label "M&uuml;ller" ] node [ id 1 label "R&D &#220;lm" ] edge [ source 0 target 1 ] ]
        graph [ label "late" node [ id 0 label "c" ] node [ id 1 label "d" ] ]"#;
    let found = layers("t.gml", text, |_| ());
    assert_eq!(found[0].nodes(), ["Müller", "R&D Ülm"]);
    let sizes: Vec<_> = found.iter().map(|layer| (layer.name(), layer.incidence().entries())).collect();
    assert_eq!(sizes, [("graph-1", 2), ("late", 0)]);
}

#[test]
fn codes_versions_and_lists_stay_text() {
    let found = attributes(
        "node,code,version,country,groups,size\na,2310009E13,1.10,NA,\"1,2\",1e-3\nb,12E3,1.1,DE,3,NA\nc,5,2.0,FR,\"2,10\",2.50\n",
    );
    assert_eq!(
        found.iter().map(|it| it.numbers().is_some()).collect::<Vec<_>>(),
        [false, false, false, false, true]
    );
    assert_eq!((&found[2].values()[0][..], &found[3].values()[2][..]), ("NA", "2,10"));
    assert_eq!(attributes("node;size\na;2,10\nb;3\n")[0].values(), ["2.1", "3", ""]);
}

#[test]
fn columns_of_one_name_are_numbered() {
    let found = attributes(&format!("node{}\na{}\n", ",z".repeat(2000), ",1".repeat(2000)));
    assert_eq!([0, 1, 1999].map(|at| found[at].name()), ["z", "z_2", "z_2000"]);
}

#[test]
fn no_separator_frees_a_formula_and_labels_read_back() {
    let labels = ["=1+1", "x;=1+1;", "x;\"=1", "x;'=1", "y\t@z", "z\n-1"];
    let mut written = Vec::new();
    table_csv(
        &mut written,
        &["node", "item"],
        labels.map(|label| (vec![label.into(), "i".into()], Vec::new())),
    )
    .unwrap();
    let written = String::from_utf8(written).unwrap();
    let mut cells = written.split([',', ';', '\t', '\n']).map(|cell| cell.trim_start_matches('"'));
    assert!(!cells.any(|cell| cell.starts_with(['=', '+', '-', '@'])), "{written}");
    let found = layers("t.csv", &written, |options| options.delimiter = Some(b','));
    assert!(
        labels.iter().all(|label| found[0].nodes().contains(&label.to_string())),
        "{:?}",
        found[0].nodes()
    );
}

#[test]
fn invisible_marks_make_no_second_node() {
    let text = "node,item\nAnnals\u{200e},x\n\u{202b}Annals\u{202c},y\nAn\u{ad}nals,z\nAnnals,x\nB,x\n";
    assert_eq!(layers("t.csv", text, |_| ())[0].nodes(), ["Annals", "B"]);
}

#[test]
fn a_large_archive_has_no_lines() {
    let place = tempfile::tempdir().unwrap();
    let path = place.path().join("stored.npz");
    std::fs::write(&path, [&b"PK\x03\x04"[..], &vec![0; 33 << 20]].concat()).unwrap();
    let refusal = read_layers(&[Source::file(path)], &ReadOptions::default()).unwrap_err().to_string();
    assert!(!refusal.contains("line"), "{refusal}");
}

#[test]
#[cfg(unix)]
fn a_symbolic_link_is_written_through() {
    let place = tempfile::tempdir().unwrap();
    let link = place.path().join("link.csv");
    std::os::unix::fs::symlink("target.csv", &link).unwrap();
    write_file(&link, &mut |out| out.write_all(b"new")).unwrap();
    assert!(link.is_symlink());
    assert_eq!(std::fs::read(place.path().join("target.csv")).unwrap(), b"new");
}

#[test]
fn a_file_and_a_result_are_written_to_one_folder_at_once() {
    let place = tempfile::tempdir().unwrap();
    let folder = simavg_io::write::Folder::new(place.path(), &[], false);
    let meanwhile = || folder.write(&["a".into()], &mut |_, out| out.write_all(b"a")).unwrap();
    write_file(&place.path().join("m.csv"), &mut |out| {
        meanwhile();
        out.write_all(b"m")
    })
    .unwrap();
    assert_eq!(std::fs::read_dir(place.path()).unwrap().count(), 2);
}
