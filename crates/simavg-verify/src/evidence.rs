//! Verdicts on complete positivity, and the evidence that comes with them.

use crate::Expression;

/// Why a matrix is completely positive.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Certificate {
    /// It equals this expression.
    Factor(Expression),
    /// It is semidefinite and nonnegative, and has order at most 4.
    SmallOrder,
    /// It is nonnegative and diagonally dominant.
    DiagonallyDominant,
}

/// Why a matrix is not completely positive.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Witness {
    /// The entry in this row and column is negative.
    NegativeEntry(usize, usize),
    /// `v'Sv < 0` for this vector.
    NegativeDirection(Vec<f64>),
    /// On these five nodes, each scaled by its positive number, the inner product with Horn's
    /// copositive matrix is negative.
    Horn([(usize, f64); 5]),
}

/// Whether a matrix is completely positive. All evidence has passed the checker.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Verdict {
    /// The matrix is completely positive up to rounding: no entry is further than `error` from one.
    #[non_exhaustive]
    Certified {
        /// The evidence.
        certificate: Certificate,
        /// The largest difference that the checker found.
        error: f64,
    },
    /// No matrix within the bound is completely positive.
    #[non_exhaustive]
    Refuted {
        /// The evidence.
        witness: Witness,
        /// The negative number that the witness gives.
        value: f64,
    },
    /// Neither was found, or the bound leaves it open. From order 5, being semidefinite and nonnegative is not enough.
    Unknown,
}

impl Verdict {
    /// `certified`, `refuted` or `unknown`.
    pub fn as_str(&self) -> &'static str {
        match self {
            Self::Certified { .. } => "certified",
            Self::Refuted { .. } => "refuted",
            Self::Unknown => "unknown",
        }
    }

    /// The kind of evidence, in a few words.
    pub fn reason(&self) -> &'static str {
        match self {
            Self::Certified { certificate, .. } => match certificate {
                Certificate::Factor(Expression::Gram(_) | Expression::DenseGram(_)) => "nonnegative factor",
                Certificate::Factor(Expression::Walk(..)) => "series of walks",
                Certificate::Factor(_) => "closure rules on nonnegative factors",
                Certificate::SmallOrder => "doubly nonnegative of order at most 4",
                Certificate::DiagonallyDominant => "diagonally dominant",
            },
            Self::Refuted { witness, .. } => match witness {
                Witness::NegativeEntry(..) => "negative entry",
                Witness::NegativeDirection(_) => "negative eigenvalue",
                Witness::Horn(_) => "Horn's copositive matrix",
            },
            Self::Unknown => "no certificate and no witness found",
        }
    }
}
