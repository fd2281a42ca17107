//! A matrix that a few common items fill, as a small table and a sparse rest.

use faer::Mat;

use crate::Rows;

/// The matrix `between[(classes[i], classes[j])] + rest[(i, j)]`. Neither part has a negative entry.
#[non_exhaustive]
pub struct ByClasses {
    /// The class of each node, from 0.
    pub classes: Vec<usize>,
    /// What two nodes of these classes have in common in any case. It is symmetric.
    pub between: Mat<f64>,
    /// What they have beyond that.
    pub rest: Box<dyn Rows>,
}

impl ByClasses {
    /// Joins the parts.
    pub fn new(classes: Vec<usize>, between: Mat<f64>, rest: Box<dyn Rows>) -> Self {
        Self { classes, between, rest }
    }
}

impl std::fmt::Debug for ByClasses {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("ByClasses").field("between", &self.between).finish_non_exhaustive()
    }
}
