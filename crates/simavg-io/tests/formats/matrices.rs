//! Ready matrices with gaps.

use simavg_graph::LayerKind;
use simavg_io::*;

fn source(text: &str) -> [Source; 1] {
    [Source::bytes("m.csv", text.replace(' ', "\n").into())]
}

#[test]
fn a_triangle_is_mirrored_however_its_other_half_is_written() {
    for text in [
        ",a,b,c a,1,, b,0.6,1, c,0.2,0.4,1",
        ",a,b,c a,1,0.6,0.2 b,,1,0.4 c,,,1",
        ",a,b,c a,1,0,0 b,0.6,1,0 c,0.2,0.4,1",
        ",a,b,c a,1,NA,NA b,0.6,1,NA c,0.2,0.4,1",
        ",a,b,c a,1 b,0.6,1 c,0.2,0.4,1",
    ] {
        let (matrices, notes) = read_matrices(&source(text), &ReadOptions::default()).unwrap();
        assert_eq!(
            (matrices[0].values(), notes.len()),
            (&[1.0, 0.6, 0.2, 0.6, 1.0, 0.4, 0.2, 0.4, 1.0][..], 1),
            "{text}"
        );
        let reading = read_layers(&source(text), &ReadOptions::default()).unwrap();
        let layer = &reading.layers[0];
        assert_eq!(
            (layer.kind(), layer.incidence().entries(), reading.warnings.len()),
            (LayerKind::Similarity, 9, 0),
            "{text}"
        );
    }
}

#[test]
fn a_blank_similarity_is_warned_of_and_na_is_refused() {
    let text = ",a,b,c a,1,0.6, b,0.6,1,0.6 c,,0.6,1";
    assert!(read_matrices(&source(text), &ReadOptions::default()).unwrap().1[0].contains("2 blank cells"));
    assert!(
        read_layers(&source(text), &ReadOptions::default()).unwrap().warnings[0].contains("2 blank cells")
    );
    assert!(
        read_matrices(&source(",a,b,c a,1,0.6,NA b,0.6,1,0.6 c,NA,0.6,1"), &ReadOptions::default()).is_err()
    );
}

#[test]
fn values_beside_a_zero_diagonal_are_not_dropped_in_silence() {
    let reading =
        read_layers(&source(",a,b,c a,0,0.9,0.05 b,0.9,0,0.05 c,0.05,0.05,0"), &ReadOptions::default())
            .unwrap();
    assert!(reading.warnings[0].contains("`weighted`") && reading.warnings[0].contains("distance matrix"));
}
