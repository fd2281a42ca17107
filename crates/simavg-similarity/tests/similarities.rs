//! The similarities against their definitions.

use simavg_graph::{Direction, Layer, LayerBuilder, Shape};
use simavg_similarity::faer::Mat;
use simavg_similarity::*;

fn layer(shape: Shape, links: impl IntoIterator<Item = (usize, usize)>) -> Layer {
    let mut builder = LayerBuilder::new();
    builder.add_node("999");
    for (node, item) in links {
        builder.link(&node.to_string(), &item.to_string(), 1.0);
    }
    builder.build("layer", shape)
}

#[test]
fn overlaps_follow_their_formulas_as_matrices_and_by_rows() {
    // The nodes hold two items and three, and share one. The last node holds none.
    let layer = layer(Shape::TwoMode, [(0, 0), (0, 1), (1, 1), (1, 2), (1, 3)]);
    let cases: [(&dyn Similarity, f64); 6] = [
        (&Cosine, 1.0 / 6f64.sqrt()),
        (&CosineIdf, 1.0),
        (&Jaccard, 1.0 / 4.0),
        (&Dice, 2.0 / 5.0),
        (&Association, 1.0 / 6.0),
        (&Cooccurrence, 1.0),
    ];
    for (similarity, expected) in cases {
        let (matrix, mut row) = (similarity.matrix(&layer).unwrap(), Row::new(3));
        similarity.rows(&layer).unwrap().fill(0, &mut row);
        for found in [matrix[(0, 1)], matrix[(1, 0)], row.get(1)] {
            assert!((found - expected).abs() < 1e-15, "{}: {found}", similarity.name());
        }
        assert_eq!([matrix[(2, 0)], matrix[(2, 2)]], [0.0, 1.0]);
    }
}

#[test]
fn simrank_solves_its_equation() {
    let star_with_tail = || (1..60).map(|leaf| (0, leaf)).chain((59..80).map(|at| (at, at + 1))).collect();
    let even_ring = (0..40).map(|at| (at, (at + 1) % 40)).collect();
    let tangle = || (0..300).map(|at| (at % 23, at * at % 29)).collect();
    let cases: [(Vec<_>, _); 5] = [
        (star_with_tail(), Direction::Both),
        (star_with_tail(), Direction::In),
        (even_ring, Direction::Both),
        (tangle(), Direction::Both),
        (tangle(), Direction::Out),
    ];
    for (links, direction) in cases {
        let layer = layer(Shape::OneMode(direction), links);
        let n = layer.nodes().len();
        let mut walk = Mat::<f64>::zeros(n, n);
        for node in 0..n {
            let neighbours = layer.incidence().row(node);
            let share = 1.0 / neighbours.len() as f64;
            for (neighbour, _) in neighbours {
                walk[(neighbour, node)] = share;
            }
        }
        for decay in [0.1, 0.8, 0.99] {
            let scores = SimRank::new(decay).unwrap().matrix(&layer).unwrap();
            let mut image = walk.transpose() * &scores * &walk * decay;
            image.diagonal_mut().fill(1.0);
            assert!((&image - &scores).norm_max() <= 1e-12 * (1.0 - decay), "{direction:?} at {decay}");
            assert!(scores.min() >= Some(0.0));
        }
    }
}
