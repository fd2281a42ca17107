//! What a source says of itself: Parquet's types, indexes and partitions, and the types of 10x's features.

use std::fs;
use std::path::Path;

use simavg_io::{
    Column, ColumnType, ReadError, ReadErrorKind, ReadOptions, Reading, Source, read_attributes,
};

use crate::support::{AS_IS, Change, Questions, case, try_read};

fn read(path: &str, change: Change) -> Result<Reading, ReadError> {
    try_read(&[Source::file(case(path))], change)
}

#[test]
fn files_give_their_nodes_and_items() {
    for (path, first, nodes, items) in [
        ("unsorted-ids/rna.parquet", "101", 24, 6),
        ("fastparquet-index/rna.parquet", "s0", 12, 6),
        ("parts-range-index/rna", "101", 12, 6),
        ("partition-swaps/boards", "A", 4, 5),
        ("same-columns/links", "A", 4, 5),
        ("decimal-ids/links.parquet", "1000000000000000000", 4, 5),
        ("binary-column/links.parquet", "a", 2, 3),
        ("parquet-expands/links.parquet", "a", 3, 2),
    ] {
        let found = read(path, AS_IS).unwrap();
        let layer = &found.layers[0];
        assert_eq!(
            (&layer.nodes()[0][..], layer.nodes().len(), layer.items().len()),
            (first, nodes, items),
            "{path}"
        );
        assert!(found.warnings.is_empty(), "{path}");
    }
}

#[test]
fn limits_hold_for_the_whole_file_and_for_nesting() {
    let every_column: Change =
        |options| options.layer_columns = (0..100).map(|it| format!("c{it}")).collect();
    for refusal in
        [read("parquet-expands/links.parquet", every_column), read("parquet-deep/links.parquet", AS_IS)]
    {
        assert_eq!(refusal.unwrap_err().kind(), ReadErrorKind::TooLarge);
    }
}

#[test]
fn folders_that_are_no_plain_table_do_not_pass_for_one() {
    assert!(read("named-like-parts/layers", AS_IS).unwrap().says("unlike-parts"));
    for path in ["iceberg-data/table", "iceberg-data/table/data"] {
        assert!(read(path, AS_IS).unwrap_err().to_string().contains("Iceberg"));
    }
}

#[test]
fn a_decimal_comma_is_for_text_alone() {
    let with_comma: Change = |options| (options.weighted, options.decimal_comma) = (true, Some(true));
    assert_eq!(
        read("decimal-comma/grants.parquet", with_comma).unwrap().layers[0].incidence().get(0, 0),
        1.125
    );
    let mut book = rust_xlsxwriter::Workbook::new();
    book.add_worksheet()
        .write_row(0, 0, ["node", "item", "weight"])
        .unwrap()
        .write_row(1, 0, ["a", "x"])
        .unwrap()
        .write(1, 2, 1.125)
        .unwrap();
    let sheet = Source::bytes("t.xlsx", book.save_to_buffer().unwrap());
    assert_eq!(try_read(&[sheet], with_comma).unwrap().layers[0].incidence().get(0, 0), 1.125);
}

#[test]
fn a_moment_is_text() {
    let about =
        read_attributes(&Source::file(case("date-column/about.parquet")), &ReadOptions::default()).unwrap();
    let mut known = Vec::new();
    about.join(&["A".into()], &mut known).unwrap();
    assert_eq!(known[0].values(), ["1990-03-04"]);
}

#[test]
fn an_index_names_the_rows_and_digits_that_are_text_are_no_measurements() {
    let coded =
        |name: &str, cells: [&str; 4]| Column::coded(name, cells.map(String::from).into(), vec![0, 1, 2, 3]);
    let columns = vec![
        coded("patient", ["7", "7", "9", "9"]).of_type(ColumnType::Whole).in_index(),
        coded("time", ["0", "1", "0", "1"]).of_type(ColumnType::Whole).in_index(),
        Column::numbers("f", vec![0.5, 1.5, -2.0, 3.0]),
        Column::numbers("g", vec![1.5, 2.5, 2.0, 1.0]),
        coded("postcode", ["1010", "2020", "3030", "4040"]).of_type(ColumnType::Text),
    ];
    let found = try_read(&[Source::table("t", columns)], AS_IS).unwrap();
    assert_eq!(found.nodes(), ["7 0", "7 1", "9 0", "9 1"]);
    assert_eq!(found.layers[0].items(), ["f", "g"]);
}

fn write_cells(folder: &Path, prefix: &str) {
    let features = "E1\tCD3\tGene Expression\nE2\tCD4\tGene Expression\nA1\tCD8\tAntibody Capture\nH1\tHTO_1\tAntibody Capture\n";
    let matrix =
        "%%MatrixMarket matrix coordinate integer general\n4 2 5\n1 1 5\n3 1 40\n4 1 900\n2 2 7\n3 2 60\n";
    for (name, content) in
        [("features.tsv", features), ("barcodes.tsv", "AAA-1\nCCC-1\n"), ("matrix.mtx", matrix)]
    {
        fs::write(folder.join(format!("{prefix}{name}")), content).unwrap();
    }
}

#[test]
fn a_10x_folder_has_a_layer_for_each_type_of_feature_but_hashtags() {
    let folder = tempfile::tempdir().unwrap();
    write_cells(folder.path(), "GSM1_");
    let sources = [Source::file(folder.path()).named("cells")];
    let found = try_read(&sources, |options| options.transform = vec!["cells=log".into()]).unwrap();
    assert!(found.says("hashtags") && found.layers.len() == 2 && found.nodes() == ["AAA-1", "CCC-1"]);
    assert_eq!(found.layer("cells:Gene Expression").items(), ["CD3", "CD4"]);
    assert!((found.layer("cells:Antibody Capture").incidence().get(0, 0) - 41_f64.log2()).abs() < 1e-12);
    let hashtags =
        try_read(&sources, |it| it.only_layers = vec!["cells:Multiplexing Capture".into()]).unwrap();
    assert_eq!(hashtags.layers[0].items(), ["HTO_1"]);
    write_cells(folder.path(), "GSM2_");
    assert!(try_read(&sources, AS_IS).unwrap_err().to_string().contains("several samples"));
}

#[test]
fn the_files_of_other_programs_are_refused_with_code_that_reads_them() {
    for (name, start, call) in [
        ("a \"b\".h5ad", &b"\x89HDF\r\n\x1a\n"[..], r#"anndata.read_h5ad("a \"b\".h5ad")"#),
        ("a.h5mu", b"MuData (format-version=0.1.0)", r#"mudata.read_h5mu("a.h5mu")"#),
        ("a.h5", b"\x89HDF\r\n\x1a\n", r#"scanpy.read_10x_h5("a.h5", gex_only=False)"#),
        ("a.rds", b"\xfd7zXZ\0", r#"readRDS("a.rds")"#),
    ] {
        let refusal = try_read(&[Source::bytes(name, start.into())], AS_IS).unwrap_err();
        assert!(
            refusal.kind() == ReadErrorKind::Unsupported && refusal.to_string().contains(call),
            "{refusal}"
        );
    }
}
