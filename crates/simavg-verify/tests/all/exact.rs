//! Forges evidence of extreme magnitudes from bytes, and judges what the checker accepts in exact
//! arithmetic. The fuzz target `evidence` shares this.

use num_rational::BigRational;
use num_traits::{Num, Signed, ToPrimitive};
use simavg_graph::Incidence;
use simavg_metric::faer::Mat;
use simavg_verify::{Certificate, Expression, Witness, check_certificate, check_witness, default_bound};

type Grid<T> = Vec<Vec<T>>;

/// `f64`, in which a forger works out what the checker might believe, and exact fractions.
trait Number: Num + Clone + PartialOrd {
    fn of(value: f64) -> Self;
}

impl Number for f64 {
    fn of(value: f64) -> Self {
        value
    }
}

impl Number for BigRational {
    fn of(value: f64) -> Self {
        Self::from_float(value).unwrap()
    }
}

struct Forger<'a>(std::slice::Iter<'a, u8>);

impl Forger<'_> {
    fn below(&mut self, count: usize) -> usize {
        self.0.next().map_or(0, |&byte| usize::from(byte) % count)
    }

    /// Plain numbers, and those whose squares or products just leave the range of `f64`.
    fn number(&mut self) -> f64 {
        const EXPONENTS: [i32; 16] = [0, 0, 0, 0, 0, 0, -8, 17, -81, 77, -162, -155, 154, -200, 200, -307];
        const DIGITS: [f64; 8] = [0.0, 1.0, 1.0, 0.1, 0.08, 1.5, 3.0, 1.0 - f64::EPSILON];
        DIGITS[self.below(DIGITS.len())] * 10f64.powi(EXPONENTS[self.below(EXPONENTS.len())])
    }

    fn sparse(&mut self, rows: usize, columns: usize) -> Incidence {
        let rows = grid(rows, columns, |_, _| self.number());
        Incidence::from_rows(columns, rows.into_iter().map(|row| row.into_iter().enumerate()))
    }

    fn expression(&mut self, n: usize, depth: usize) -> Expression {
        let width = 1 + self.below(2);
        let kind = self.below(if depth == 0 { 4 } else { 9 });
        let mut inner = |order| Box::new(self.expression(order, depth - 1));
        match kind {
            0 => Expression::Gram(self.sparse(n, width)),
            1 => Expression::DenseGram(Mat::from_fn(width, n, |_, _| self.number())),
            2 => Expression::Minimum(self.sparse(n, width)),
            3 => Expression::Absent(self.sparse(n, width)),
            4 => Expression::Hadamard(inner(n), inner(n)),
            5 => Expression::Sum([*inner(n), *inner(n)].map(|term| (self.number(), term)).into()),
            6 => Expression::Series(inner(n), self.below(3) as u32),
            7 => {
                let start = inner(n);
                Expression::Walk(self.sparse(n, n), start, self.below(2) as u32)
            }
            _ => {
                let inner = inner(width);
                Expression::Congruence(self.sparse(n, width), inner)
            }
        }
    }

    fn symmetric(&mut self, n: usize) -> Mat<f64> {
        let scales: Vec<f64> = (0..n).map(|_| self.number()).collect();
        let entries = grid(n, n, |_, _| [1.0, 1.0, 0.0, 0.5, 1.7, 1.0 + 1e-8][self.below(6)]);
        let unit = [1.0, 1.0, 1e308, 1e-320][self.below(4)];
        Mat::from_fn(n, n, |i, j| entries[i.max(j)][i.min(j)] * (scales[i] * scales[j]) * unit)
    }
}

fn grid<T>(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> T) -> Grid<T> {
    (0..rows).map(|i| (0..columns).map(|j| entry(i, j)).collect()).collect()
}

fn total<T: Number>(count: usize, term: impl Fn(usize) -> T) -> T {
    (0..count).fold(T::zero(), |sum, k| sum + term(k))
}

fn congruence<T: Number>(z: &Incidence, x: &Grid<T>) -> Grid<T> {
    let at = |i, k| T::of(z.get(i, k));
    let half = grid(z.rows(), x.len(), |i, l| total(x.len(), |k| at(i, k) * x[k][l].clone()));
    grid(z.rows(), z.rows(), |i, j| total(x.len(), |l| half[i][l].clone() * at(j, l)))
}

/// The matrix that an expression stands for, by the manual's definitions.
fn value<T: Number>(expression: &Expression, n: usize) -> Option<Grid<T>> {
    let pairwise = |c: &Incidence, term: &dyn Fn(f64, f64) -> T| {
        grid(n, n, |i, j| total(c.columns(), |k| term(c.get(i, k), c.get(j, k))))
    };
    let both = |a: &Grid<T>, b: &Grid<T>, join: &dyn Fn(T, T) -> T| {
        grid(n, n, |i, j| join(a[i][j].clone(), b[i][j].clone()))
    };
    let zeros = grid(n, n, |_, _| T::zero());
    Some(match expression {
        Expression::Gram(c) => pairwise(c, &|a, b| T::of(a) * T::of(b)),
        Expression::DenseGram(y) => {
            grid(n, n, |i, j| total(y.nrows(), |k| T::of(y[(k, i)]) * T::of(y[(k, j)])))
        }
        Expression::Minimum(c) => pairwise(c, &|a, b| T::of(a.min(b))),
        Expression::Absent(c) => {
            let all = total(c.columns(), |k| T::of((0..n).map(|i| c.get(i, k)).fold(0.0, f64::max)));
            if all.is_zero() {
                return None;
            }
            let either = pairwise(c, &|a, b| T::of(a.max(b)));
            grid(n, n, |i, j| (all.clone() - either[i][j].clone()) / all.clone())
        }
        Expression::Sum(terms) => terms.iter().try_fold(zeros, |sum, (weight, term)| {
            Some(both(&sum, &value(term, n)?, &|a, b| a + T::of(*weight) * b))
        })?,
        Expression::Hadamard(a, b) => both(&value(a, n)?, &value(b, n)?, &|a, b| a * b),
        Expression::Congruence(z, inner) => congruence(z, &value(inner, z.columns())?),
        Expression::Series(base, doublings) => {
            let base = value(base, n)?;
            (0..1 << doublings).fold(zeros, |sum, _| both(&sum, &base, &|sum, x| T::one() + sum * x))
        }
        Expression::Walk(z, start, doublings) => {
            let start = value(start, n)?;
            (0..1 << doublings).fold(zeros, |sum, _| both(&start, &congruence(z, &sum), &|a, b| a + b))
        }
        _ => return None,
    })
}

fn exact(value: f64) -> BigRational {
    BigRational::of(value)
}

/// Builds one piece of evidence of each kind, and panics if the checker accepts a false one. Returns
/// how many it accepted.
pub fn judge(bytes: &[u8]) -> usize {
    let mut forger = Forger(bytes.iter());
    let n = 1 + forger.below(3);
    let expression = forger.expression(n, 2);
    let matrix = forger.symmetric(n);
    let vector: Vec<f64> = (0..n).map(|_| forger.number() * [1.0, -1.0][forger.below(2)]).collect();
    judge_expression(&expression, n) + judge_conditions(&matrix) + judge_witness(&matrix, vector)
}

fn judge_expression(expression: &Expression, n: usize) -> usize {
    let Some((truth, naive)) = value::<BigRational>(expression, n).zip(value::<f64>(expression, n)) else {
        return 0;
    };
    let rounded = grid(n, n, |i, j| truth[i][j].to_f64().unwrap_or(f64::NAN));
    let is_accepted = |claimed: &Grid<f64>| {
        let matrix = Mat::from_fn(n, n, |i, j| claimed[i.max(j)][i.min(j)]);
        let certificate = Certificate::Factor(expression.clone());
        let Ok(error) = check_certificate(matrix.as_ref(), &certificate, f64::INFINITY) else { return false };
        for (i, j) in (0..n).flat_map(|i| (0..n).map(move |j| (i, j))) {
            let gap = (&truth[i][j] - exact(matrix[(i, j)])).abs();
            let room = exact(1e-9).pow(2) * exact(matrix[(i, i)]) * exact(matrix[(j, j)]);
            assert!(gap <= exact(error) && gap.pow(2) <= room, "{matrix:?} is not {expression:?}");
        }
        true
    };
    [naive, rounded].iter().filter(|claimed| is_accepted(claimed)).count()
}

/// Both conditions imply that no principal minor is negative, once the diagonal has its tolerance.
fn judge_conditions(matrix: &Mat<f64>) -> usize {
    let is_accepted = |certificate| check_certificate(matrix.as_ref(), certificate, f64::INFINITY).is_ok();
    let accepted = [&Certificate::SmallOrder, &Certificate::DiagonallyDominant].map(is_accepted);
    if accepted.contains(&true) {
        let entry = |i: usize, j: usize| match (i.max(j) < matrix.nrows(), i == j) {
            (true, true) => exact(matrix[(i, j)]) * exact(1.0 + 2e-13),
            (true, false) => exact(matrix[(i, j)]),
            (false, is_diagonal) => exact(f64::from(is_diagonal)),
        };
        let minor =
            |[a, b]: [usize; 2], [c, d]: [usize; 2]| entry(a, c) * entry(b, d) - entry(a, d) * entry(b, c);
        let determinant = total(3, |k| entry(0, k) * minor([1, 2], [(k + 1) % 3, (k + 2) % 3]));
        let minors = [[0, 1], [0, 2], [1, 2]].map(|pair| minor(pair, pair));
        assert!(!determinant.is_negative() && !minors.iter().any(Signed::is_negative), "{matrix:?}");
    }
    accepted.into_iter().map(usize::from).sum()
}

fn judge_witness(matrix: &Mat<f64>, vector: Vec<f64>) -> usize {
    let witness = Witness::NegativeDirection(vector.clone());
    let Ok(claimed) = check_witness(matrix.as_ref(), &witness, default_bound(matrix.as_ref())) else {
        return 0;
    };
    let n = vector.len();
    let form = total(n, |i| total(n, |j| exact(vector[i]) * exact(vector[j]) * exact(matrix[(i, j)])));
    assert!(claimed < 0.0 && form <= exact(claimed), "{vector:?} does not refute {matrix:?}");
    1
}
