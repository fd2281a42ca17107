//! Communities against chance.

use crate::common::*;
use simavg::Aggregate;
use simavg::graph::Multiplex;

fn noise(nodes: usize) -> Multiplex {
    let mut random = fastrand::Rng::with_seed(1);
    multiplex(
        [(); 3]
            .map(|()| (0..6 * nodes).map(|link| (link % nodes, random.usize(..nodes))).collect::<Vec<_>>()),
    )
}

fn says(result: &Aggregate, code: &str) -> bool {
    result.messages().iter().any(|message| message.code() == code)
}

#[test]
fn noise_warns_and_planted_groups_do_not() {
    let pipeline = settings("frobenius", "cosine", |it| it.null = 10);
    for (layers, is_real) in [(noise(200), false), (planted(200, 150, 4), true)] {
        let result = run(&pipeline, &layers);
        assert_eq!(result.null().unwrap().is_exceeded, is_real);
        assert_eq!([says(&result, "not-above-null"), says(&result, "seeds-disagree")], [!is_real; 2]);
    }
}

#[test]
fn rewiring_keeps_every_count() {
    let (given, mut random) = (planted(90, 60, 4), fastrand::Rng::with_seed(0));
    let rewired = given.scrambled(&mut |count| random.usize(..count), &|_, _, _| 0.0);
    for (before, after) in
        given.layers().iter().zip(rewired.layers()).map(|pair| (pair.0.incidence(), pair.1.incidence()))
    {
        assert_eq!(before.column_counts(), after.column_counts());
        assert_eq!(before.transposed().column_counts(), after.transposed().column_counts());
        let kept = (0..90)
            .flat_map(|node| before.row(node).filter(move |link| after.get(node, link.0) != 0.0))
            .count();
        assert!(5 * kept < before.entries());
    }
}
