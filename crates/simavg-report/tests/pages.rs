//! What the pages and figures hold. The Python package's tests drive them in a browser.

use simavg::graph::{Alignment, LayerBuilder, Multiplex, Shape};
use simavg::{Aggregate, Comparison, Pipeline, Route, Silent};
use simavg_report::*;

/// Three layers on two groups of four nodes, the first of which has this label.
fn layers(first_label: &str) -> Multiplex {
    let layer = |stride: usize| {
        let mut links = LayerBuilder::new();
        for node in 0..8 {
            let label = if node == 0 { first_label.into() } else { format!("node {node}") };
            links.link(&label, &format!("group {}", node / 4), 1.0);
            links.link(&label, &format!("pair {} {}", node / 4, node * stride / 2 % 3), 1.0);
        }
        links.build(&format!("stride {stride}"), Shape::TwoMode)
    };
    Multiplex::align([1, 2, 3].map(layer).into(), &Alignment::default()).unwrap()
}

fn run(first_label: &str, change: impl FnOnce(&mut Pipeline)) -> Aggregate {
    let mut pipeline = Pipeline::default();
    change(&mut pipeline);
    pipeline.run(&layers(first_label), &Silent).unwrap()
}

#[test]
fn the_figure_draws_every_node_and_names_it() {
    let svg = network_svg(&run("first", |_| ()));
    assert_eq!((svg.matches("<circle").count(), svg.contains(">node 7<")), (8, true));
}

#[test]
fn labels_and_notes_stay_text() {
    let result = run("</script><img src=x>\u{1}", |_| ());
    for page in [network_svg(&result), report_html(&result, &["<img src=y>".into()])] {
        assert!(!page.contains("<img") && !page.contains('\u{1}'));
    }
}

#[test]
fn a_long_label_is_cut() {
    let page = report_html(&run(&"x".repeat(500), |_| ()), &[]);
    assert!(page.contains(&format!("{}…", "x".repeat(120))) && !page.contains(&"x".repeat(121)));
}

#[test]
fn the_callers_notes_come_before_the_runs_own() {
    let page = report_html(&run("first", |_| ()), &["From the caller.".into()]);
    assert!(page.find("From the caller.").unwrap() < page.find("A layer is singular").unwrap());
}

#[test]
fn the_runs_notes_can_be_spelled_anew() {
    assert!(
        report_html_spelled(&run("first", |_| ()), &[], &str::to_uppercase).contains("A LAYER IS SINGULAR")
    );
}

#[test]
fn only_a_mean_that_did_not_converge_is_flagged() {
    let is_flagged =
        |max_iter| report_html(&run("first", |it| it.max_iter = max_iter), &[]).contains("did not converge");
    assert_eq!((is_flagged(1), is_flagged(100)), (true, false));
}

#[test]
fn only_an_approximation_says_that_it_is_one() {
    let says_so = |route| {
        let result = run("first", |it| (it.route, it.subspace) = (Some(route), Some(1)));
        report_html(&result, &[]).contains("This mean is an approximation by the subspace route.")
    };
    assert_eq!((says_so(Route::Subspace), says_so(Route::Dense)), (true, false));
}

#[test]
fn a_comparison_has_a_panel_for_each_run() {
    let all =
        Comparison::run(&[Pipeline::default(), Pipeline::robust()], &layers("first"), None, true, &Silent)
            .unwrap();
    assert_eq!(comparison_svg(&all).matches("<circle").count(), 16);
    assert!(comparison_html(&all, &[]).contains("without stride 2"));
}
