//! The rules that the checker knows.

use faer::Mat;
use simavg_graph::Incidence;
use simavg_similarity::Construction;

/// A completely positive matrix, written with rules that preserve complete positivity.
///
/// Each stands for a nonnegative factor `Y` that may be far too large to write down. Sparse
/// matrices have a row for each node, and every number must be nonnegative.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Expression {
    /// `C C'`.
    Gram(Incidence),
    /// `Y'Y`.
    DenseGram(#[cfg_attr(feature = "serde", serde(with = "simavg_metric::matrix_rows"))] Mat<f64>),
    /// `sum_k min(c_ik, c_jk)`: the Gram matrix of the indicators `t < c_ik`, over `t`.
    Minimum(Incidence),
    /// `sum_k (m_k - max(c_ik, c_jk)) / sum_k m_k` for the column maxima `m`. It is the `Minimum`
    /// of `m - C`, and for a binary `C` the paper's `U / p`.
    Absent(Incidence),
    /// A sum with nonnegative weights: rule (i) of Proposition 1.
    Sum(Vec<(f64, Expression)>),
    /// The product entry by entry: rule (ii).
    Hadamard(Box<Expression>, Box<Expression>),
    /// `Z X Z'`: rule (iii).
    Congruence(Incidence, Box<Expression>),
    /// The sum of the first `2^t` powers, from the 0th, taken entry by entry: rules (i) and (ii).
    Series(Box<Expression>, u32),
    /// The sum of the first `2^t` terms `Z^k X Z'^k`: rules (i) and (iii).
    Walk(Incidence, Box<Expression>, u32),
    /// `exp(-|c_i - c_j|^2)` for the rows `c`. It is `D exp(2 C C') D` with `D = exp(-|c_i|^2)`, and the
    /// exponential is a series of powers entry by entry: rules (i) to (iii).
    Gaussian(Incidence),
}

impl Expression {
    /// A similarity's certificate, unless it uses a rule that the checker does not know.
    pub(crate) fn of(construction: Construction) -> Option<Self> {
        let boxed = |inner: Box<Construction>| Self::of(*inner).map(Box::new);
        let term = |(weight, term)| Some((weight, Self::of(term)?));
        Some(match construction {
            Construction::Gram(factor) => Self::Gram(factor),
            Construction::DenseGram(factor) => Self::DenseGram(factor),
            Construction::Minimum(weights) => Self::Minimum(weights),
            Construction::Absent(weights) => Self::Absent(weights),
            Construction::Sum(terms) => Self::Sum(terms.into_iter().map(term).collect::<Option<_>>()?),
            Construction::Hadamard(a, b) => Self::Hadamard(boxed(a)?, boxed(b)?),
            Construction::Congruence(map, inner) => Self::Congruence(map, boxed(inner)?),
            Construction::Series(inner, doublings) => Self::Series(boxed(inner)?, doublings),
            Construction::Walk(map, inner, doublings) => Self::Walk(map, boxed(inner)?, doublings),
            Construction::Gaussian(points) => Self::Gaussian(points),
            _ => return None,
        })
    }
}
