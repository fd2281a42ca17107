//! Tables, graphs and matrices that a program holds as arrays.

use simavg_io::*;

fn coded(name: &str, cells: &[&str]) -> Column {
    Column::coded(name, cells.iter().map(|&cell| cell.into()).collect(), (0..cells.len()).collect())
}

fn weighted(source: Source) -> Result<Reading, ReadError> {
    let mut options = ReadOptions::default();
    options.weighted = true;
    read_layers(&[source], &options)
}

#[test]
fn columns_read_like_the_same_text() {
    let columns = vec![
        coded("who", &[" a", "b", "b"]),
        Column::numbers("what", vec![7.0, 7.0, f64::NAN]),
        Column::numbers("weight", vec![0.1, 2.0, 1.0]),
    ];
    let text = Source::bytes("t.csv", b"who,what,weight\na,7,0.1\nb,7,2\nb,,1\n".into());
    assert_eq!(weighted(Source::table("t", columns)).unwrap().layers, weighted(text).unwrap().layers);
}

#[test]
fn column_names_are_never_data() {
    let reading =
        weighted(Source::table("t", vec![coded("a", &["a", "b"]), coded("2024", &["x", "x"])])).unwrap();
    assert_eq!(reading.layers[0].items(), ["x"]);
}

#[test]
fn a_fault_names_the_layer_and_the_row() {
    let columns =
        vec![coded("node", &["a", "b"]), coded("item", &["x", "x"]), coded("weight", &["1", "many"])];
    let message = weighted(Source::table("t", columns).named("editors")).unwrap_err().to_string();
    assert!(message.starts_with("layer 'editors': row 2: 'many'"), "{message}");
}

#[test]
fn links_split_into_layers_and_must_name_their_ends() {
    let mut links = Links::default();
    (links.nodes, links.links) = (vec!["a".into(), "b".into(), "c".into()], vec![(0, 1, 2.0), (1, 2, 1.0)]);
    links.layers = Some(coded("layer", &["work", "play"]));
    let layers = weighted(Source::links("g", links.clone())).unwrap().layers;
    assert_eq!(
        (layers[1].name(), layers[0].incidence().get(1, 0), layers[0].missing_nodes()),
        ("play", 2.0, 1)
    );
    links.links.push((0, 3, 1.0));
    assert!(weighted(Source::links("g", links)).is_err());
}

#[test]
fn matrices_are_aligned_by_label() {
    let matrix = |labels: [&str; 2]| {
        let labels = labels.map(String::from).to_vec();
        Matrix::new("m", (2, 2), vec![1.0, 0.5, 0.5, 2.0], Some((labels.clone(), labels))).unwrap()
    };
    let mut both = [matrix(["a", "b"]), matrix(["b", "a"])];
    assert_eq!(
        (prepare_matrices(&mut both), both[1].values()),
        (Ok(Remarks::default()), &[2.0, 0.5, 0.5, 1.0][..])
    );
    assert!(prepare_matrices(&mut [matrix(["a", "b"]), matrix(["a", "c"])]).is_err());
    assert!(prepare_matrices(&mut [matrix(["a", "a"])]).is_err());
}

#[test]
fn labels_that_recur_read_like_the_same_text() {
    let (nodes, items) = (["a", "b", ""], ["x", "NA", "y"]);
    let rows: Vec<(usize, usize, f64)> =
        (0..40).map(|row| (row % 3, row / 2 % 3, (row % 5) as f64)).collect();
    let columns = vec![
        Column::coded("node", nodes.map(String::from).into(), rows.iter().map(|row| row.0).collect()),
        Column::coded("item", items.map(String::from).into(), rows.iter().map(|row| row.1).collect()),
        Column::numbers("weight", rows.iter().map(|row| row.2).collect()),
    ];
    let lines: String = rows
        .iter()
        .map(|&(node, item, weight)| format!("{},{},{weight}\n", nodes[node], items[item]))
        .collect();
    let [coded, text] =
        [Source::table("t", columns), Source::bytes("t.csv", format!("node,item,weight\n{lines}").into())]
            .map(|it| weighted(it).unwrap());
    assert_eq!(
        (coded.layers, coded.notes.concat().replace("layer 't'", "t.csv")),
        (text.layers, text.notes.concat())
    );
}
