use faer::Mat;
use simavg_graph::Incidence;

/// A completely positive matrix, written with rules that preserve complete positivity.
///
/// Each stands for a nonnegative factor `Y` that may be far too large to write down. Sparse
/// matrices have a row for each node, and every number must be nonnegative.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Construction {
    /// `C C'`.
    Gram(Incidence),
    /// `sum_k min(c_ik, c_jk)`: the Gram matrix of the indicators `t < c_ik`, over `t`.
    Minimum(Incidence),
    /// A sum with nonnegative weights: rule (i) of Proposition 1.
    Sum(Vec<(f64, Construction)>),
    /// The product entry by entry: rule (ii).
    Hadamard(Box<Construction>, Box<Construction>),
    /// `Z X Z'`: rule (iii).
    Congruence(Incidence, Box<Construction>),
    /// `exp(-|c_i - c_j|^2)` for the rows `c`. It is `D exp(2 C C') D` with `D = exp(-|c_i|^2)`, and the
    /// exponential is a series of powers entry by entry: rules (i) to (iii).
    Gaussian(Incidence),
    /// `Y'Y`.
    DenseGram(#[cfg_attr(feature = "serde", serde(with = "simavg_metric::matrix_rows"))] Mat<f64>),
    /// `sum_k (m_k - max(c_ik, c_jk)) / sum_k m_k` for the column maxima `m`. It is the `Minimum`
    /// of `m - C`, and for a binary `C` the paper's `U / p`.
    Absent(Incidence),
    /// The sum of the first `2^t` powers, from the 0th, taken entry by entry: rules (i) and (ii).
    Series(Box<Construction>, u32),
    /// The sum of the first `2^t` terms `Z^k X Z'^k`: rules (i) and (iii).
    Walk(Incidence, Box<Construction>, u32),
}
