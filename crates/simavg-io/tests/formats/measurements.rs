//! Tables of measurements: their files, transforms and distances, and categories beside numbers.

use std::io::Write;

use simavg::Pipeline;
use simavg::faer::Mat;
use simavg::graph::{Layer, LayerKind, Measure};
use simavg_io::{Selection, Source};

use crate::support::{AS_IS, Questions, read_text, text, try_read};

/// A row for each node.
fn values(layer: &Layer) -> Vec<Vec<f64>> {
    assert_eq!(layer.kind(), LayerKind::Features);
    let row =
        |node: usize| (0..layer.items().len()).map(|feature| layer.incidence().get(node, feature)).collect();
    (0..layer.nodes().len()).map(row).collect()
}

fn assert_close(found: &[f64], wanted: &[f64]) {
    assert_eq!(found.len(), wanted.len());
    assert!(found.iter().zip(wanted).all(|(a, b)| (a - b).abs() < 1e-9), "{found:?} is not {wanted:?}");
}

fn transformed(table: &str, transform: &str) -> Vec<f64> {
    let found = read_text("a, b.csv", table, |options| {
        options.features = Selection::All;
        options.transform = vec![transform.into()];
    });
    values(&found.layers[0]).concat()
}

const COUNTS: &str = "id,f,g\ns1,0,1\ns2,3,1\ns3,3,7\n";

#[test]
fn transforms_follow_their_formulas() {
    assert_close(&transformed(COUNTS, "log"), &[0.0, 1.0, 2.0, 1.0, 2.0, 3.0]);
    assert_close(&transformed("id,f,g\ns1,0.5,1\ns2,4,0.25\n", "log"), &[-1.0, 0.0, 2.0, -2.0]);
    assert_close(&transformed(COUNTS, "rank"), &[1.0, 1.5, 2.5, 1.5, 2.5, 3.0]);
    let per_million = [0.0, 1e6, 75e4, 25e4, 3e5, 7e5_f64];
    assert_close(&transformed(COUNTS, "log-cpm"), &per_million.map(|x| (1.0 + x).log2()));
}

#[test]
fn a_layers_own_transform_overrules_that_for_all_and_its_name_may_hold_a_comma() {
    assert_eq!(transformed(COUNTS, "log,a, b=rank"), transformed(COUNTS, "rank"));
}

#[test]
fn a_transform_that_cannot_apply_is_refused() {
    for (transform, cause) in [
        ("log", "has no logarithm"),
        ("sqrt", "choose log"),
        ("log,rank", "names two"),
        ("b=log", "no layer 'b'"),
    ] {
        let table = text("a.csv", "id,f,g\ns1,-1.5,1\ns2,3,2.5\n");
        let refusal = try_read(&[table], |options| options.transform = vec![transform.into()]).unwrap_err();
        assert!(refusal.to_string().contains(cause), "{refusal}");
    }
}

fn similarities(layer: &Layer) -> Mat<f64> {
    Pipeline::default().layer_matrix(layer).unwrap()
}

#[test]
fn distances_become_points_that_are_as_far_apart() {
    // The corners of a rectangle of 3 by 4.
    let distances =
        [[0.0, 3.0, 4.0, 5.0], [3.0, 0.0, 5.0, 4.0], [4.0, 5.0, 0.0, 3.0], [5.0, 4.0, 3.0, 0.0_f64]];
    let whole = ",a,b,c,d\na,0,3,4,5\nb,3,0,5,4\nc,4,5,0,3\nd,5,4,3,0\n";
    let triangle = ",a,b,c,d\na,0\nb,3,0\nc,4,5,0\nd,5,4,3,0\n";
    for table in [whole, triangle] {
        let found = read_text("far.csv", table, |options| options.distances = Selection::All);
        let layer = &found.layers[0];
        assert_eq!(layer.measure(), Measure::Coordinates);
        let matrix = similarities(layer);
        for (node, row) in distances.iter().enumerate() {
            // The median squared distance is 16.
            assert_close(matrix.col_as_slice(node), &row.map(|distance| (-distance * distance / 16.0).exp()));
        }
    }
}

#[test]
fn categories_beside_numbers_get_gowers_similarity() {
    let table = "patient,age,sex,stage\np1,20,f,I\np2,30,f,II\np3,60,m,II\np4,NA,F,I\n";
    let found = read_text("clinic.csv", table, |options| options.categories = Selection::All);
    let layer = &found.layers[0];
    assert_eq!(Pipeline::default().similarity_of(layer).name(), "gower");
    // The ages range over 40 years, and the last patient has two of the three variables.
    let with_first = [1.0, (0.75 + 1.0) / 3.0, 0.0, 2.0 / 6_f64.sqrt()];
    let with_third = [0.0, (0.25 + 1.0) / 3.0, 1.0, 0.0];
    let matrix = similarities(layer);
    assert_close(matrix.col_as_slice(0), &with_first);
    assert_close(matrix.col_as_slice(2), &with_third);
}

#[test]
fn the_samples_of_gct_and_geo_are_the_nodes() {
    let gct_2 = "#1.2\n2\t3\nName\tDescription\ts1\ts2\ts3\ng1\tone\t1.5\t2\t3\ng2\ttwo\t4\t6\t5.5\n";
    let gct_3 = "#1.3\n2\t3\t1\t1\nid\tsymbol\ts1\ts2\ts3\ndose\tna\t10\t20\t30\ng1\tA\t1.5\t2\t3\ng2\tB\t4\t6\t5.5\n";
    let geo = "!Series_title\t\"Invented\"\n!Sample_title\t\"x\"\t\"y\"\t\"z\"\n!series_matrix_table_begin\n\
        \"ID_REF\"\t\"s1\"\t\"s2\"\t\"s3\"\n\"g1\"\t1.5\t2\t3\n\"g2\"\t4\t6\t5.5\n!series_matrix_table_end\n";
    for (name, content) in [("a.gct", gct_2), ("b.gct", gct_3), ("series_matrix.txt", geo)] {
        for swap in [Selection::None, Selection::All] {
            let found = read_text(name, content, |options| options.swap = swap);
            assert_eq!(found.nodes(), ["s1", "s2", "s3"], "{name}");
            assert_eq!(values(&found.layers[0]), [[1.5, 4.0], [2.0, 6.0], [3.0, 5.5]], "{name}");
        }
    }
}

#[test]
fn the_cells_of_a_10x_folder_are_the_nodes_and_stay_sparse() {
    let folder = tempfile::tempdir().unwrap();
    let matrix = "%%MatrixMarket matrix coordinate integer general\n2 3 4\n1 1 5\n2 1 1\n2 2 7\n1 3 2\n";
    let file = std::fs::File::create(folder.path().join("matrix.mtx.gz")).unwrap();
    let mut packed = flate2::write::GzEncoder::new(file, flate2::Compression::default());
    packed.write_all(matrix.as_bytes()).unwrap();
    packed.finish().unwrap();
    std::fs::write(folder.path().join("barcodes.tsv"), "AAA-1\nCCC-1\nGGG-1\n").unwrap();
    std::fs::write(
        folder.path().join("features.tsv"),
        "E1\tCD3\tGene Expression\nE2\tCD4\tGene Expression\n",
    )
    .unwrap();
    let found = try_read(&[Source::file(folder.path())], AS_IS).unwrap();
    let layer = &found.layers[0];
    assert_eq!(found.nodes(), ["AAA-1", "CCC-1", "GGG-1"]);
    assert_eq!((layer.measure(), layer.incidence().entries()), (Measure::Sparse, 4));
    assert_eq!(values(layer), [[5.0, 1.0], [0.0, 7.0], [2.0, 0.0]]);
}
