//! No magnitude makes the checker accept what is false, or start on work without end.

use std::cell::Cell;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use simavg_graph::Incidence;
use simavg_metric::faer::{Mat, mat};
use simavg_verify::*;

fn diagonal(values: [f64; 2]) -> Incidence {
    Incidence::from_rows(2, [[(0, values[0])], [(1, values[1])]])
}

fn empty(rows: usize, columns: usize) -> Incidence {
    Incidence::from_rows(columns, vec![[]; rows])
}

fn check(matrix: Mat<f64>, expression: Expression) -> Result<f64, CheckError> {
    check_certificate(matrix.as_ref(), &Certificate::Factor(expression), 1e-9)
}

#[test]
fn whatever_is_accepted_holds_in_exact_arithmetic() {
    const CASES: u32 = 1500;
    let config =
        Config { cases: CASES, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let accepted = Cell::new(0);
    let judge = |bytes: Vec<u8>| {
        accepted.set(accepted.get() + crate::exact::judge(&bytes));
        Ok(())
    };
    TestRunner::new(config).run(&proptest::collection::vec(any::<u8>(), 200), judge).unwrap();
    assert!(accepted.get() > CASES as usize, "a checker that rejects everything proves nothing");
}

#[test]
fn underflow_overflow_and_magnified_rounding_prove_nothing() {
    let tiny = Expression::DenseGram(mat![[1e-200, 1.0]]);
    assert!(
        check(mat![[0.0, 1.0], [1.0, 1.0]], Expression::Congruence(diagonal([1e200, 1.0]), tiny.into()))
            .is_err()
    );

    let absent = Expression::Absent(Incidence::from_rows(1, [[(0, 0.1)], [(0, 0.08)]]));
    let magnified = Expression::Congruence(diagonal([7.205759403792794e23, 1e-8]), absent.into());
    let walk = Expression::Walk(empty(2, 2), magnified.into(), 0);
    let forged = Expression::Sum(vec![(1.0, walk), (0.1, Expression::Gram(diagonal([1.0; 2])))]);
    assert!(check(mat![[0.1, 1.0], [1.0, 0.1]], forged).is_err());

    let huge = mat![[1e308, 1.7e308], [1.7e308, 1e308]];
    assert!(check_certificate(huge.as_ref(), &Certificate::DiagonallyDominant, 1e-9).is_err());
    let lopsided = mat![[0.0, 1e-300], [1e-300, 1e300]];
    assert!(check_certificate(lopsided.as_ref(), &Certificate::SmallOrder, f64::INFINITY).is_err());
    let witness = Witness::NegativeDirection(vec![1.5e-162, -2e-162]);
    assert!(check_witness(Mat::ones(2, 2).as_ref(), &witness, 1e-9).is_err());
}

#[test]
fn a_gaussian_that_underflows_cannot_be_scaled_up() {
    let apart = || Box::new(Expression::Gaussian(Incidence::from_rows(1, [[(0, 0.0)], [(0, 30.0)]])));
    assert!(check(Mat::identity(2, 2), *apart()).is_ok());
    let far = Expression::Gaussian(Incidence::from_rows(1, [[(0, 0.0)], [(0, 1e200)]]));
    assert_eq!(check(Mat::identity(2, 2), far), Err(CheckError::Invalid("the expression overflows")));
    assert!(check(Mat::identity(2, 2), Expression::Congruence(diagonal([1e200; 2]), apart())).is_err());
}

#[test]
fn work_out_of_proportion_is_refused_before_it_starts() {
    let nothing = || Box::new(Expression::Sum(Vec::new()));
    let large = Expression::Congruence(empty(1, 1_000_000), nothing());
    let long =
        Expression::Congruence(empty(1, 1500), Expression::Walk(empty(1500, 1500), nothing(), 22).into());
    for expression in [large, long] {
        assert!(check_work(&[(1, &Certificate::Factor(expression.clone()))]).is_err());
        assert!(matches!(check(mat![[0.0]], expression), Err(CheckError::Invalid(_))));
    }
    let moderate = Certificate::Factor(Expression::Congruence(empty(1, 2000), nothing()));
    assert!(check_work(&[(1, &moderate)]).is_ok() && check_work(&[(1, &moderate); 100]).is_err());
    assert!(check(mat![[0.0]], Expression::Gram(empty(1, u32::MAX as usize))).is_ok());
}
