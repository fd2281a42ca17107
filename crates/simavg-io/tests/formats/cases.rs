//! Tables and networks, with their right values.

use simavg_graph::LayerKind;
use simavg_io::{Direction, ReadErrorKind, Selection, Source};

use crate::support::{AS_IS, Change, Questions, WEIGHTED, case, read, read_text, text, try_read};

const OUTWARDS: Change = |options| options.direction = Direction::Out;

#[test]
fn files_give_their_similarities() {
    let cast: Change = |options| {
        options.layer_columns = vec!["actor_1".into(), "actor_2".into()];
        options.pool = vec!["cast=actor_1+actor_2".into()];
    };
    let boards: Change = |options| options.pool = vec!["editors=editors1+editors2".into()];
    for (names, change, a, b, right) in [
        ("r-check-names.csv", AS_IS, "Moss Letters", "Kite Studies", 0.9),
        ("r-v-names.csv", AS_IS, "2", "3", 0.2),
        ("r-matrix.txt", AS_IS, "a", "c", 0.1),
        ("r-table.tsv", AS_IS, "Moss Letters", "Kite Studies", 0.5f64.sqrt()),
        ("ratings.dat", AS_IS, "1", "2", 0.5f64.sqrt()),
        ("pandas-groupby.xlsx", AS_IS, "Annals", "Bulletin", 0.408),
        ("actors.csv", cast, "Damp", "Windy", 0.5),
        ("editors1.csv editors2.csv", boards, "Moss Letters", "Kite Studies", 1.0),
        ("snap.txt", AS_IS, "1", "2", 0.5),
        ("igraph-a.graphml igraph-b.graphml", AS_IS, "ada", "cy", 0.5f64.sqrt()),
        ("default-w.graphml", WEIGHTED, "ada", "di", 0.994),
        ("inter-attr.mpx", WEIGHTED, "ada", "di", 0.110),
        ("similarity.mtx", AS_IS, "1", "2", 0.8),
        ("uint.mtx", AS_IS, "1", "2", 0.5),
        ("nx-default.edgelist", WEIGHTED, "ada", "cy", 0.5f64.sqrt()),
    ] {
        let found = read(names, change).similarity(a, b);
        assert!((found - right).abs() < 5e-4, "{names}: {found}");
    }
}

#[test]
fn files_give_their_layers() {
    for (name, change, nodes, links) in [
        ("named-layers.txt", AS_IS, 4, &[("la", 4), ("lb", 4)][..]),
        ("graph-data.graphml", AS_IS, 4, &[("graph-data", 6)]),
        ("nested.graphml", OUTWARDS, 4, &[("nested", 2)]),
        ("uunet.graphml", AS_IS, 4, &[("work", 6), ("lunch", 2)]),
        ("multilayer-directed.mpx", OUTWARDS, 4, &[("work", 4), ("home", 2)]),
        ("coupling.mpx", AS_IS, 3, &[("work", 4), ("home", 2)]),
        ("pair.gml", AS_IS, 2, &[("pair", 2)]),
    ] {
        let found = read(name, change);
        assert_eq!((found.nodes().len(), found.layers.len()), (nodes, links.len()), "{name}");
        for &(layer, links) in links {
            assert_eq!(found.size(layer).1, links, "{name}");
        }
    }
}

#[test]
fn the_same_network_reads_alike_from_two_formats() {
    let [mpx, graphml] = ["uunet.mpx", "uunet.graphml"].map(|name| read(name, AS_IS));
    assert_eq!(mpx.nodes(), graphml.nodes());
    assert_eq!(mpx.size("work"), graphml.size("work"));
}

#[test]
fn sparse_archives_and_measurements_are_known_by_content() {
    for (name, kind) in [
        ("sparse.npz", LayerKind::TwoMode),
        ("features.csv", LayerKind::Features),
        ("features-unlabelled.txt", LayerKind::Features),
    ] {
        let disguised = Source::bytes("layer", std::fs::read(case(name)).unwrap());
        assert_eq!(try_read(&[disguised], AS_IS).unwrap().layers[0].kind(), kind, "{name}");
    }
}

#[test]
fn a_cell_reads_as_the_sheet_shows_it() {
    assert!(read("dates.xlsx", AS_IS).nodes().contains(&"2024-03-01".into()));
    assert!(read("zeros.xlsx", AS_IS).nodes().contains(&"007".into()));
    let errors = read("errors.xlsx", AS_IS);
    assert_eq!(errors.similarity(&errors.nodes()[0], &errors.nodes()[1]), 0.0);
}

#[test]
fn a_refusal_has_its_kind_and_its_cause() {
    let refusal = |path| try_read(&[Source::file(path)], AS_IS).unwrap_err();
    assert!(refusal(case("formula-inc.xlsx")).to_string().contains("holds a formula"));
    assert_eq!(refusal(case("views.mat")).kind(), ReadErrorKind::Unsupported);
    let missing = refusal("no such file.csv".into());
    let cause = std::error::Error::source(&missing).and_then(|cause| cause.downcast_ref::<std::io::Error>());
    assert_eq!(
        (missing.kind(), cause.unwrap().kind()),
        (ReadErrorKind::NotFound, std::io::ErrorKind::NotFound)
    );
}

#[test]
fn doubts_are_said() {
    assert!(read("vosviewer_network.txt", AS_IS).says("shared-ids"));
    let told = read("vosviewer_network.txt", |options| options.one_mode = Selection::All);
    assert_eq!((told.nodes().len(), told.warnings.len()), (4, 0));
    assert!(read("nx-default.edgelist", AS_IS).says("values-dropped"));
    let wide = read_text("wide.csv", "id,title,tags\n1,On moss,wet;green\n2,On ferns,green\n", AS_IS);
    assert!(wide.warnings[0].contains("'tags'"));
}

#[test]
fn an_option_without_effect_gets_a_warning() {
    let changes: [(&str, Change); 5] = [
        ("editors1.csv", crate::support::PAPERS),
        ("editors1.csv", OUTWARDS),
        ("editors1.csv", |options| options.mode_size = Some(2)),
        ("pair.gml", |options| options.item_column = Some("2".into())),
        ("records.ris", |options| options.split = Some(";".into())),
    ];
    for (name, change) in changes {
        assert!(read(name, change).says("no-effect") && !read(name, AS_IS).says("no-effect"), "{name}");
    }
}

#[test]
fn a_declared_graph_says_its_kind() {
    let snap = std::fs::read_to_string(case("snap.txt")).unwrap().replace('\t', ",");
    assert_eq!(read_text("snap.csv", &snap, AS_IS).layers[0].kind(), LayerKind::OneMode);
    for (shape, kind, nodes) in
        [("sym", LayerKind::OneMode, 3), ("asym", LayerKind::OneMode, 3), ("bip", LayerKind::TwoMode, 2)]
    {
        let konect = text("out.club", &format!("% {shape} unweighted\n% 3 3 3\n1 2 \n2 3 \n1 3 \n"));
        let found = try_read(&[konect], AS_IS).unwrap();
        assert_eq!((found.nodes().len(), found.layers[0].kind(), found.warnings.len()), (nodes, kind, 0));
    }
}

#[test]
fn vosviewers_map_names_the_nodes_of_its_network() {
    let folder = tempfile::tempdir().unwrap();
    let [map, network] = ["a_map.txt", "a_network.txt"].map(|name| folder.path().join(name));
    std::fs::write(&map, "id\tlabel\tcluster\n1\tava\t1\n2\tbo\t1\n3\tcy\t1\n4\tdee\t2\n").unwrap();
    std::fs::copy(case("vosviewer_network.txt"), &network).unwrap();
    let found = try_read(&[Source::file(map), Source::file(network)], AS_IS).unwrap();
    assert!((found.similarity("ava", "bo") - 0.5).abs() < 1e-12);
}
