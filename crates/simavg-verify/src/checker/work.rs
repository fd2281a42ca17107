//! Whether an expression is well formed, and whether evaluating it is work in proportion to its
//! matrix. Both are settled before anything large is allocated.

use simavg_graph::Incidence;

use crate::error::{CheckError, require};
use crate::{Certificate, Expression};

const MOST_WALK_DOUBLINGS: u32 = 22;
const MOST_SERIES_DOUBLINGS: u32 = 64;

/// Any evidence may take this many operations, about a second's worth, and hold this many entries.
const FREE_OPERATIONS: f64 = 2e10;
const FREE_ENTRIES: f64 = (1 << 24) as f64;
/// What a matrix of order n may take besides, in units of n^3, of n^2, and of n times the numbers
/// that its evidence stores. Each is well above what the longest certificate of a layer takes.
const PER_CUBE: f64 = 300.0;
const PER_SQUARE: f64 = 20_000.0;
const PER_STORED: f64 = 40.0;
/// The matrices of its order that it may hold at once.
const MOST_MATRICES: f64 = 16.0;

/// What one step on an interval, and one term of a sparse sum, cost in operations of a dense product.
const INTERVAL_STEP: f64 = 100.0;
const SPARSE_TERM: f64 = 20.0;

/// Fails if checking these certificates, each for a matrix of the order beside it, would take time or
/// memory out of proportion to those matrices. It takes next to none of either itself.
///
/// # Errors
/// [`CheckError::Invalid`] then. A certificate that is not well formed counts for nothing, since its
/// check fails at once.
pub fn check_work(claims: &[(usize, &Certificate)]) -> Result<(), CheckError> {
    let mut operations = 0.0;
    let mut allowed = FREE_OPERATIONS;
    for &(order, certificate) in claims {
        let Certificate::Factor(expression) = certificate else { continue };
        let Ok(cost) = Cost::of(expression, order, Place::Outside) else { continue };
        cost.check_memory(order)?;
        operations += cost.operations;
        // A layer's certificate stands again in that of the mean.
        allowed += 2.0 * allowance(order, cost.stored);
    }
    require(operations <= allowed, TOO_LONG)
}

const TOO_LONG: &str = "it would take far more time than a matrix of its order needs";

/// Fails unless the expression is well formed for this order, and its work in proportion.
pub(super) fn check_expression(expression: &Expression, n: usize) -> Result<(), CheckError> {
    let cost = Cost::of(expression, n, Place::Outside)?;
    cost.check_memory(n)?;
    // The certificate of a mean is a sum with a term for each layer.
    let layers = if let Expression::Sum(terms) = expression { terms.len().max(1) } else { 1 };
    let allowed = FREE_OPERATIONS + layers as f64 * allowance(n, cost.stored / layers as f64);
    require(cost.operations <= allowed, TOO_LONG)
}

fn allowance(order: usize, stored: f64) -> f64 {
    let n = order as f64;
    n * (PER_CUBE * n * n + PER_SQUARE * n + PER_STORED * stored)
}

#[derive(Clone, Copy)]
struct Cost {
    operations: f64,
    /// The most intervals that are held at once.
    entries: f64,
    /// The numbers that the expression stores.
    stored: f64,
}

/// Where an expression stands.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Outside,
    /// Inside a series or a walk.
    InSeries,
}

impl Cost {
    fn of(expression: &Expression, order: usize, place: Place) -> Result<Self, CheckError> {
        let n = order as f64;
        let square = n * n;
        let own = Self { operations: INTERVAL_STEP * square, entries: 2.0 * square, stored: 0.0 };
        let repeated = |inner, doublings: u32, most: u32| {
            require(
                doublings <= most && place == Place::Outside,
                "a series or a walk is too long, or inside another",
            )?;
            Self::of(inner, order, Place::InSeries)
        };
        Ok(match expression {
            Expression::Gram(factor) | Expression::Minimum(factor) | Expression::Absent(factor) => {
                let stored = stored_in(factor, order)?;
                let pairs: f64 = Columns::of(factor).iter().map(|column| (column.len() as f64).powi(2)).sum();
                Self { operations: own.operations + SPARSE_TERM * pairs, stored, ..own }
            }
            Expression::DenseGram(factor) => {
                let is_nonnegative = factor.as_ref().min().is_none_or(|lowest| lowest >= 0.0);
                require(factor.ncols() == order && factor.is_all_finite() && is_nonnegative, MISSHAPEN)?;
                let stored = factor.nrows() as f64 * n;
                Self { operations: own.operations + 4.0 * stored * n, stored, ..own }
            }
            Expression::Gaussian(points) => {
                let stored = stored_in(points, order)?;
                let cells = Columns::of(points).iter().count() as f64 * n;
                let operations = own.operations + SPARSE_TERM * cells * n;
                Self { operations, entries: square + cells / 2.0, stored }
            }
            Expression::Sum(terms) => terms.iter().try_fold(own, |sum, (weight, term)| {
                require(*weight >= 0.0 && weight.is_finite(), "a weight is negative or not finite")?;
                let term = Self::of(term, order, place)?;
                Ok::<_, CheckError>(sum.then(term.beside(square)).taking(own.operations))
            })?,
            Expression::Hadamard(a, b) => {
                let second = Self::of(b, order, place)?.beside(square);
                Self::of(a, order, place)?.then(second).then(own)
            }
            Expression::Congruence(z, inner) => {
                let stored = stored_in(z, order)?;
                require(z.columns() > 0, MISSHAPEN)?;
                let k = z.columns() as f64;
                let operations = (n * k + square) * (INTERVAL_STEP + 4.0 * k);
                let products = Self { operations, entries: k * k + 3.0 * n * k + 2.0 * square, stored };
                Self::of(inner, z.columns(), place)?.then(products)
            }
            Expression::Series(base, doublings) => repeated(base, *doublings, MOST_SERIES_DOUBLINGS)?
                .taking(f64::from(doublings + 1) * 2.0 * own.operations),
            Expression::Walk(z, start, doublings) => {
                let stored = stored_in(z, order)?;
                require(z.columns() == order, "a walk is not square")?;
                let start = repeated(start, *doublings, MOST_WALK_DOUBLINGS)?;
                let operations = f64::from(*doublings) * 4.0 * (3.0 * square * n + own.operations);
                start.then(Self { operations, entries: 5.0 * square, stored })
            }
        })
    }

    fn then(self, next: Self) -> Self {
        Self {
            operations: self.operations + next.operations,
            entries: self.entries.max(next.entries),
            stored: self.stored + next.stored,
        }
    }

    fn taking(self, operations: f64) -> Self {
        Self { operations: self.operations + operations, ..self }
    }

    fn beside(self, entries: f64) -> Self {
        Self { entries: self.entries + entries, ..self }
    }

    fn check_memory(self, order: usize) -> Result<(), CheckError> {
        let allowed = FREE_ENTRIES + MOST_MATRICES * ((order as f64).powi(2) + self.stored);
        require(self.entries <= allowed, "it would take far more memory than a matrix of its order needs")
    }
}

const MISSHAPEN: &str = "a factor is negative or misshapen";

/// The number of a factor's entries, once it is seen to be one.
fn stored_in(matrix: &Incidence, order: usize) -> Result<f64, CheckError> {
    let mut values = (0..matrix.rows()).flat_map(|i| matrix.row(i)).map(|(_, value)| value);
    require(matrix.rows() == order && values.all(|value| value >= 0.0 && value.is_finite()), MISSHAPEN)?;
    Ok(matrix.entries() as f64)
}

/// A sparse matrix by columns. Unlike its transpose, it takes no memory for the empty ones, of which
/// a file may declare billions.
pub(super) struct Columns(Vec<Entry>);

pub(super) struct Entry {
    column: usize,
    pub(super) row: usize,
    pub(super) value: f64,
}

impl Columns {
    pub(super) fn of(matrix: &Incidence) -> Self {
        let of_row = |row: usize| matrix.row(row).map(move |(column, value)| Entry { column, row, value });
        let mut entries: Vec<Entry> = (0..matrix.rows()).flat_map(of_row).collect();
        entries.sort_by_key(|entry| entry.column);
        Self(entries)
    }

    pub(super) fn get(&self, column: usize) -> &[Entry] {
        let rest = &self.0[self.0.partition_point(|entry| entry.column < column)..];
        &rest[..rest.partition_point(|entry| entry.column == column)]
    }

    /// The columns that have an entry.
    pub(super) fn iter(&self) -> impl Iterator<Item = &[Entry]> {
        self.0.chunk_by(|a, b| a.column == b.column)
    }
}
