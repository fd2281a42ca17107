//! What tables are taken for, and how the options for a layer reach it.

use simavg_graph::{LayerKind, Measure};
use simavg_io::{ReadOptions, Reading, Selection, Source, changes_values};

use crate::support::{AS_IS, Change, Questions, read_text, text, try_read};

fn named(layer: &str) -> Selection {
    Selection::Named(layer.split(',').map(String::from).collect())
}

fn table(header: &str, rows: impl IntoIterator<Item = usize>, row: impl Fn(usize) -> String) -> String {
    rows.into_iter().fold(format!("{header}\n"), |text, at| text + &row(at) + "\n")
}

fn reals(row: usize) -> String {
    format!("{}.25,-{}.5,{}.75", row * 7 % 11, row * 3 % 7, row % 5)
}

fn samples(rows: impl IntoIterator<Item = usize>) -> String {
    table("sample,f,g,h", rows, |row| format!("s{row},{}", reals(row)))
}

fn refusal(sources: &[Source], change: impl FnOnce(&mut ReadOptions)) -> String {
    try_read(sources, change).unwrap_err().to_string()
}

#[test]
fn whole_numbers_are_ids_in_any_order_unless_they_are_like_the_other_columns() {
    let shuffled = || (0..12).map(|row| row * 5 % 12);
    for header in ["participant,f,g,h", "mrn,f,g,h", ",f,g,h"] {
        let found = read_text(
            "t.csv",
            &table(header, shuffled(), |it| format!("{},{}", 5000 + 37 * it, reals(it))),
            AS_IS,
        );
        assert_eq!((&found.nodes()[0][..], found.size("t")), ("5000", (3, 36)), "{header}");
    }
    let last = table("f,g,h,sample_id", shuffled(), |it| format!("{},{}", reals(it), 101 + it));
    assert_eq!(read_text("t.csv", &last, AS_IS).nodes()[0], "101");
    let ages = table("age,f,g,h", 0..12, |it| format!("{},{}", 20 + it, reals(it)));
    let counts = table("a,b,c,d,e", 0..12, |it| {
        [37, 41, 43, 47, 53].map(|step| (9 + it * step).to_string()).join(",")
    });
    for (content, features) in [(ages, 4), (counts, 5)] {
        let found = read_text("t.csv", &content, AS_IS);
        assert!(found.says("unlabelled-rows") && found.layers[0].items().len() == features, "{content}");
    }
}

#[test]
fn row_numbers_give_way_to_a_column_of_names() {
    for corner in ["", "index"] {
        let content =
            table(&format!("{corner},strain,f,g,h"), 0..9, |it| format!("{it},k{it},{}", reals(it)));
        let found = read_text("t.csv", &content, AS_IS);
        assert_eq!((&found.nodes()[0][..], found.size("t")), ("k0", (3, 27)));
    }
}

#[test]
fn the_last_rows_count_as_much_as_the_first() {
    let marker = |row: usize| if row < 5000 { "NA" } else { ["pos", "neg"][row % 2] };
    let clinic = table("patient,age,sex,marker", 0..5010, |it| {
        format!("p{it},{},{},{}", it % 60, ["f", "m"][it % 2], marker(it))
    });
    assert_eq!(read_text("t.csv", &clinic, AS_IS).layers[0].items().len(), 5);
    // These are longer than the first look at a list.
    let weights = table("node;item;weight", 0..40_000, |it| {
        format!("n{it};x;{}", if it < 39_999 { "1.250" } else { "0,5" })
    });
    let found = read_text("t.csv", &weights, |options| options.weighted = true);
    assert_eq!(found.layers[0].incidence().get(0, 0), 1250.0);
    let doses =
        table("plot,dose", 0..40_000, |it| format!("p{it},{it}{}", if it < 39_999 { "" } else { ".5" }));
    assert_eq!(read_text("t.csv", &doses, AS_IS).layers[0].kind(), LayerKind::Features);
    let joined =
        table("shop,ware", 0..1000, |it| if it == 900 { "shop,ware".into() } else { format!("s{it},w") });
    assert!(!read_text("t.csv", &joined, AS_IS).nodes().contains(&"shop".into()));
}

#[test]
fn a_clinical_file_goes_by_the_ids_that_differ() {
    let header = "#STRING\tSTRING\tSTRING\tNUMBER\nPATIENT_ID\tSAMPLE_ID\tSITE\tAGE";
    let content = table(header, 0..30, |it| {
        format!("p{}\ts{it}\t{}\t{}", it.max(1), ["lung", "skin"][it % 2], 40 + it)
    });
    assert_eq!(read_text("t.txt", &content, AS_IS).nodes()[..2], ["s0", "s1"]);
}

#[test]
fn a_matrix_among_nodes_stays_one_beside_annotations() {
    let found = read_text("t.csv", ",a,b,c,kind\na,1,0.5,0,moss\nb,0.5,1,0,moss\nc,0,0,1,fern\n", AS_IS);
    assert!(found.layers[0].kind() == LayerKind::Similarity && found.says("text-columns"));
}

#[test]
fn samples_that_are_numbered_head_their_counts_and_ranks_do_not() {
    let counts = table("probe,1,2,3,4,5,6", 0..9, |it| format!("p{it},{it}0,41,{it}7,9,33,{it}"));
    assert_eq!(read_text("t.csv", &counts, |it| it.swap = Selection::All).size("t").0, 9);
    let ranks = table("a,1,2,3,4,5,6", 0..9, |it| format!("p{it},6,5,4,3,2,1"));
    let found = read_text("t.csv", &ranks, AS_IS);
    assert!(found.nodes().len() == 10 && found.says("first-row-data"));
}

#[test]
fn a_list_may_begin_with_its_weights() {
    let content = table("weight,firm,board", 0..20, |it| format!("{},f{},b{}", 1 + it % 3, it % 4, it % 5));
    assert_eq!(read_text("t.csv", &content, AS_IS).nodes(), ["f0", "f1", "f2", "f3"]);
}

#[test]
fn numbers_in_an_unknown_notation_are_refused_even_if_they_are_most() {
    let content = table("sample,f,g", 0..9, |it| {
        if it < 6 { format!("s{it},({it}.5),1.5") } else { format!("s{it},{it}.5,2") }
    });
    assert!(refusal(&[text("t.csv", &content)], AS_IS).contains("'(0.5)' is not a finite number"));
}

#[test]
fn a_sample_of_a_gct_file_may_be_called_1() {
    let gct = "#1.2\n2\t3\nName\tDescription\t1\t2\t3\n100\tna\t1.5\t2\t3\n101\tna\t4\t6\t5.5\n";
    assert_eq!(read_text("t.gct", gct, AS_IS).nodes(), ["1", "2", "3"]);
}

#[test]
fn a_transform_makes_a_few_counts_measurements() {
    for header in ["sample,a,b", "sample,a,b,c,d"] {
        let width = header.split(',').count() - 1;
        let counts = table(header, 0..6, |it| format!("s{it}{}", format!(",{}", 30 + it * 77).repeat(width)));
        for transform in ["log", "t=log"] {
            let found = read_text("t.csv", &counts, |options| options.transform = vec![transform.into()]);
            assert_eq!((found.layers[0].kind(), found.size("t").0), (LayerKind::Features, width));
        }
    }
}

#[test]
fn an_option_reaches_a_layer_by_each_name_that_it_has() {
    let sources = [text("a/data.csv", &samples(0..6)), text("b/data.csv", &samples(6..12))];
    let kinds = |found: Reading| Vec::from_iter(found.layers.iter().map(|layer| layer.kind()));
    let second = try_read(&sources, |options| options.two_mode = named("data-2")).unwrap();
    assert_eq!(kinds(second), [LayerKind::Features, LayerKind::TwoMode]);
    for name in ["all", "data,data-2"] {
        let pooled = try_read(&sources, |options| {
            options.pool = vec!["all=data+data-2".into()];
            options.two_mode = named(name);
        });
        assert_eq!(kinds(pooled.unwrap()), [LayerKind::TwoMode]);
    }
    let with_comma = read_text("a, b.csv", &samples(0..6), |options| options.two_mode = named("a, b"));
    assert_eq!(kinds(with_comma), [LayerKind::TwoMode]);
    let export = text("s.csv", "EID,Title,Source title,Author Keywords\n1,On moss,s1,x\n2,On ferns,s2,x\n");
    let beside =
        try_read(&[text("keywords.csv", &samples(0..6)), export], |it| it.two_mode = named("keywords-2"));
    assert_eq!(beside.unwrap().layer("keywords-2").kind(), LayerKind::TwoMode);
    assert!(refusal(&sources, |options| options.swap = named("data-3")).contains("no layer 'data-3'"));
}

#[test]
fn the_name_of_a_file_stands_for_its_layers_unless_one_of_them_has_it() {
    let long = table("view,sample,gene,value", 0..16, |it| {
        format!("{},s{},g{},{it}.5", ["rna", "adt"][it / 8], it % 4, it / 4)
    });
    for (file, layer, features) in [("t.csv", "t", 0), ("t.csv", "rna", 1), ("rna.csv", "rna", 1)] {
        let found = read_text(file, &long, |options| options.two_mode = named(layer));
        assert_eq!(
            found.layers.iter().filter(|it| it.kind() == LayerKind::Features).count(),
            features,
            "{file}"
        );
        assert_eq!((found.layer("rna").kind(), found.nodes().len()), (LayerKind::TwoMode, 4));
    }
}

#[test]
fn a_named_layer_is_exempt_from_an_option_for_all() {
    let sources = [text("a.csv", &samples(0..6)), text("b.csv", &samples(0..6))];
    let found =
        try_read(&sources, |options| (options.features, options.two_mode) = (Selection::All, named("b")))
            .unwrap();
    assert_eq!((found.layer("a").kind(), found.layer("b").kind()), (LayerKind::Features, LayerKind::TwoMode));
}

#[test]
fn an_option_that_leaves_its_layer_as_it_was_gets_a_warning() {
    let gct = "#1.2\n2\t3\nName\tDescription\ta\tb\tc\ng\tna\t1.5\t2\t3\nh\tna\t4\t6\t5.5\n";
    let changes: [(&str, Change); 5] = [
        (gct, |options| options.swap = named("t")),
        (gct, |options| options.weighted = true),
        ("source,target\na,b\n", |options| options.swap = named("t")),
        ("source,target\na,b\n", |options| options.features = Selection::All),
        ("node,item\na,b\n", |options| (options.one_mode, options.two_mode) = (named("t"), named("t"))),
    ];
    for (content, change) in changes {
        assert!(
            read_text("t", content, change).says("no-effect")
                && !read_text("t", content, AS_IS).says("no-effect")
        );
    }
}

#[test]
fn a_pool_joins_layers_once_each_has_its_nodes_and_its_transform() {
    let gct = "#1.2\n2\t2\nName\tDescription\ta\tb\nf\tna\t1\t3\ng\tna\t7\t0\n";
    let sources = [text("x.gct", gct), text("y.csv", "sample,f,g\nc,0.5,1.5\nd,2.5,-1\n")];
    let found = try_read(&sources, |options| {
        options.pool = vec!["all=x+y".into()];
        options.transform = vec!["x=log".into()];
    });
    let found = found.unwrap();
    let first_feature = [0, 1, 2, 3].map(|node| found.layers[0].incidence().get(node, 0));
    assert_eq!((found.nodes().concat(), first_feature), ("abcd".into(), [1.0, 2.0, 0.5, 2.5]));
}

#[test]
fn a_pool_refuses_what_cannot_be_one_layer() {
    let distances = ",a,b,c\na,0,1,2\nb,1,0,2\nc,2,2,0\n";
    let far = [text("x.csv", distances), text("y.csv", distances)];
    let mixed = [text("x.csv", &samples(0..6)), text("y.csv", "node,item\ns1,a\n")];
    for (sources, cause) in [(far, "distances"), (mixed, "different kinds")] {
        let message = refusal(&sources, |options| {
            (options.pool, options.distances) = (vec!["all=x+y".into()], Selection::All);
        });
        assert!(message.contains("cannot join") && message.contains(cause), "{message}");
    }
}

#[test]
fn rows_of_a_file_are_not_matched_by_position_in_silence() {
    let bare = table("f,g,h", 0..6, reals);
    let counted = table(",f,g,h", 0..6, |it| format!("{it},{}", reals(it)));
    let sparse = "%%MatrixMarket matrix coordinate pattern general\n6 2 2\n1 1\n6 2\n";
    for other in [&bare, &counted, sparse] {
        let found = try_read(&[text("a.csv", &bare), text("b", other)], AS_IS).unwrap();
        assert!(found.says("matched-by-position") && found.nodes().len() == 6, "{other}");
    }
    assert!(!read_text("a.csv", &bare, AS_IS).says("matched-by-position"));
    let labelled = [text("a.csv", &samples(0..6)), text("b.csv", &samples((0..6).rev()))];
    assert!(try_read(&labelled, AS_IS).unwrap().warnings.is_empty());
}

#[test]
fn repeated_entries_of_a_sparse_matrix_add_up_and_those_of_a_long_table_are_noted() {
    let sparse = "%%MatrixMarket matrix coordinate integer general\n2 1 3\n1 1 2\n2 1 1\n1 1 3\n";
    let found = read_text("t.mtx", sparse, |options| options.features = Selection::All);
    assert_eq!((found.layers[0].measure(), found.layers[0].incidence().get(0, 0)), (Measure::Sparse, 5.0));
    let long = read_text("t.csv", "sample,gene,value\na,g,0.5\na,g,1.5\nb,g,-3\n", AS_IS);
    assert_eq!(long.layers[0].incidence().get(0, 0), 1.0);
    assert!(long.messages.iter().any(|it| it.code() == "repeated-values" && changes_values(it)));
}

#[test]
fn the_plan_says_what_each_layer_was_read_as() {
    let found =
        try_read(&[text("a.csv", &samples(0..6)), text("b.csv", "node,item\ns1,x\n")], AS_IS).unwrap();
    let lines = Vec::from_iter(
        found.plan.iter().map(|it| format!("{} {} {}", it.layer().unwrap(), it.setting(), it.value())),
    );
    assert_eq!(lines, ["a kind features", "a node_column sample", "b kind two-mode", "b node_column node"]);
}
