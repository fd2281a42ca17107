//! Singular layers are averaged in the directions that they span together.
//!
//! Group the nodes by the layers that isolate them. On a vector that lies within one group, and
//! outside the range of the other layers, each layer acts as a number: the group's diagonal entry if
//! it isolates the group, else 0. There the mean is the mean of those numbers. What remains is the
//! span `Q` of the ranges, which is small if there are few items, many twins or many missing nodes.
//!
//! This is exact for a mean that commutes with rotations and averages the blocks of a block-diagonal
//! matrix apart.

use std::collections::BTreeMap;

use faer::{Accum, Mat, Par};

use crate::error::{MetricError, Result};
use crate::linalg::graded::Grading;
use crate::linalg::lanes::all_threads;
use crate::linalg::range::{orthonormal, spanning_columns};
use crate::linalg::{
    WHOLE, add_scaled, full, multiply_into, product, scale, scale_rows, scattered, symmetric_product, view,
};
use crate::{Mean, Options, Problem, Residual};

/// Below this order, the search for the span costs more than it can gain.
const SMALLEST_ORDER: usize = 48;
/// A span with more than this share of all directions saves less than the change of basis costs.
const WIDEST: f64 = 0.9;
/// The share of the tolerance that may go to what the layers have outside the span.
const LEAK_SHARE: f64 = 0.5;

pub(crate) type Solver<'a> = &'a dyn Fn(&Problem<'_>) -> Result<Mean>;

impl Problem<'_> {
    /// As [`solve_by_parts`](Self::solve_by_parts), but nodes that no layer links stay in one problem.
    ///
    /// # Errors
    /// The solver's first, and if it returns a matrix of another order than its part.
    pub fn solve_in_span(
        &self,
        residual: Residual,
        solver: impl Fn(&Problem<'_>) -> std::result::Result<Mean, MetricError>,
    ) -> std::result::Result<Mean, MetricError> {
        solve_in_span(self, residual, &checked(solver))
    }
}

/// A matrix of the wrong order from a plug-in becomes an error, where putting the parts together would panic.
pub(crate) fn checked(
    solver: impl Fn(&Problem<'_>) -> Result<Mean>,
) -> impl Fn(&Problem<'_>) -> Result<Mean> {
    move |part| {
        let mean = solver(part)?;
        let n = part.order();
        if mean.matrix.shape() != (n, n) {
            return Err(MetricError::Failed(format!("the mean of a part is not {n} x {n}")));
        }
        Ok(mean)
    }
}

pub(crate) fn solve_in_span(problem: &Problem<'_>, residual: Residual, solve: Solver<'_>) -> Result<Mean> {
    let Some((span, layers)) = Span::of(problem, residual) else { return solve(problem) };
    let views: Vec<_> = layers.iter().map(Mat::as_ref).collect();
    let options = problem.options.with_tol(problem.options.tol - span.leak);
    let mut mean = solve(&Problem { layers: &views, nodes: None, options, ..*problem })?;
    drop(layers);
    let mut outside = vec![0.0; problem.order()];
    for group in span.groups.iter().filter(|group| group.spare() > 0) {
        let numbers: Vec<_> = group.numbers.iter().map(|&number| Mat::full(1, 1, number)).collect();
        let views: Vec<_> = numbers.iter().map(Mat::as_ref).collect();
        let options = Options { observer: None, ..problem.options };
        let part = solve(&Problem { layers: &views, nodes: None, options, ..*problem })?;
        for &place in &group.places {
            outside[place] = part.matrix[(0, 0)];
        }
        let times = (group.spare() as f64).sqrt();
        mean.distances = (mean.distances.zip(part.distances))
            .map(|(so_far, more)| so_far.iter().zip(more).map(|(a, b)| a.hypot(times * b)).collect());
    }
    for residual in &mut mean.convergence.residuals {
        *residual += span.leak;
    }
    Ok(Mean { matrix: span.expanded(mean.matrix, &outside), ..mean })
}

/// The nodes that the same layers isolate, with the same diagonal entries.
struct Group {
    places: Vec<usize>,
    /// What each layer is outside the span, without its ridge.
    numbers: Vec<f64>,
    /// Columns that span the layers within the group, unless they span all of it.
    range: Option<Mat<f64>>,
}

impl Group {
    fn all(problem: &Problem<'_>, par: Par) -> Vec<Self> {
        let mut groups: BTreeMap<Vec<Option<u64>>, Vec<usize>> = BTreeMap::new();
        for place in 0..problem.order() {
            let node = problem.node(place);
            let if_isolated = |layer: &faer::MatRef<'_, f64>| {
                let is_alone =
                    layer.col(node).iter().enumerate().all(|(other, &entry)| other == node || entry == 0.0);
                if is_alone { Some(layer[(node, node)].to_bits()) } else { None }
            };
            groups.entry(problem.layers.iter().map(if_isolated).collect()).or_default().push(place);
        }
        let group = |(isolated, places): (Vec<Option<u64>>, Vec<usize>)| {
            let linking: Vec<usize> =
                (0..isolated.len()).filter(|&layer| isolated[layer].is_none()).collect();
            let may_be_singular = places.len() > 1 && linking.iter().all(|&layer| !problem.definite[layer]);
            let range = if may_be_singular {
                Some(spanning_columns(sum_within(problem, &linking, &places), par))
            } else {
                None
            };
            let numbers = isolated.into_iter().map(|bits| bits.map_or(0.0, f64::from_bits)).collect();
            Self { range: range.flatten().filter(|range| range.ncols() < places.len()), places, numbers }
        };
        groups.into_iter().map(group).collect()
    }

    fn dimension(&self) -> usize {
        self.range.as_ref().map_or(self.places.len(), Mat::ncols)
    }

    fn spare(&self) -> usize {
        self.places.len() - self.dimension()
    }
}

/// The lower triangle of the sum of some layers on some nodes, each layer in its own unit.
fn sum_within(problem: &Problem<'_>, layers: &[usize], places: &[usize]) -> Mat<f64> {
    let nodes: Vec<usize> = places.iter().map(|&place| problem.node(place)).collect();
    let mut sum = Mat::zeros(nodes.len(), nodes.len());
    for layer in layers.iter().map(|&layer| problem.layers[layer]) {
        let unit = nodes.iter().map(|&node| layer[(node, node)]).fold(f64::MIN_POSITIVE, f64::max).recip();
        for (j, &node) in nodes.iter().enumerate() {
            let column = layer.col(node);
            for (entry, &row) in sum.col_as_slice_mut(j)[j..].iter_mut().zip(&nodes[j..]) {
                *entry += unit * column[row];
            }
        }
    }
    sum
}

struct Span {
    groups: Vec<Group>,
    /// `Q`, with orthonormal columns.
    basis: Mat<f64>,
    /// What the layers' parts outside the span add to the residual.
    leak: f64,
}

impl Span {
    /// The span and each layer `Q'SQ` in it, if it is narrow and holds the layers within the tolerance.
    fn of(problem: &Problem<'_>, residual: Residual) -> Option<(Self, Vec<Mat<f64>>)> {
        let n = problem.order();
        let par = all_threads(problem.order());
        // A rotation would mix the small nodes into the rounding errors of the large.
        if n < SMALLEST_ORDER || !problem.definite.contains(&false) || problem.grading() != Grading::Even {
            return None;
        }
        let groups = Group::all(problem, par);
        let dimension: usize = groups.iter().map(Group::dimension).sum();
        if dimension as f64 > WIDEST * n as f64 {
            return None;
        }
        let mut span = Self { basis: mixed_basis(&groups, (n, dimension), par), groups, leak: 0.0 };
        let mut layers = Vec::new();
        for (layer, &weight) in problem.weights.iter().enumerate() {
            let (inside, outside) = span.split(problem, layer, par);
            // A logarithm magnifies an error by the inverse of the smallest eigenvalue.
            let size = if residual == Residual::Absolute { problem.shifts[layer] } else { inside.norm_l2() };
            span.leak += if outside > 0.0 { weight * outside / size } else { 0.0 };
            layers.push(inside);
        }
        if span.leak <= LEAK_SHARE * problem.options.tol { Some((span, layers)) } else { None }
    }

    /// `H = Q'SQ`, and the norm of what `S` moves between the span and the rest.
    fn split(&self, problem: &Problem<'_>, layer: usize, par: Par) -> (Mat<f64>, f64) {
        let mut image = match problem.nodes {
            None => product(view(problem.layers[layer]), full(&self.basis), par),
            Some(_) => product(full(&problem.unshifted(layer)), full(&self.basis), par),
        };
        let inside = symmetric_product(full(&self.basis).t(), full(&image), par);
        scale(&mut image, -1.0);
        multiply_into((&mut image, WHOLE, Accum::Add), full(&self.basis), full(&inside), par);
        (inside, std::f64::consts::SQRT_2 * image.norm_l2())
    }

    /// The matrix that is `inside` in the span, and outside it has the given number for each node.
    fn expanded(&self, mut inside: Mat<f64>, outside: &[f64]) -> Mat<f64> {
        let par = all_threads(outside.len());
        let mut scaled = self.basis.clone();
        scale_rows(&mut scaled, |place| outside[place]);
        add_scaled(&mut inside, -1.0, &symmetric_product(full(&self.basis).t(), full(&scaled), par));
        let mut whole = symmetric_product(
            full(&product(full(&self.basis), full(&inside), par)),
            full(&self.basis).t(),
            par,
        );
        for (place, number) in outside.iter().enumerate() {
            whole[(place, place)] += number;
        }
        whole
    }
}

/// An orthonormal basis in general position. In the pivots' own, a layer would have diagonal entries
/// that are only rounding noise, and pass for nodes in a very small unit.
fn mixed_basis(groups: &[Group], (order, dimension): (usize, usize), par: Par) -> Mat<f64> {
    let turn = orthonormal(Mat::from_fn(dimension, dimension, scattered), par);
    let mut basis = Mat::zeros(order, dimension);
    let mut first = 0;
    for group in groups {
        let own = turn.subrows(first, group.dimension());
        let rows = match &group.range {
            Some(range) => product(full(&orthonormal(range.clone(), par)), view(own), par),
            None => own.to_owned(),
        };
        for j in 0..dimension {
            for (&place, &entry) in group.places.iter().zip(rows.col_as_slice(j)) {
                basis[(place, j)] = entry;
            }
        }
        first += group.dimension();
    }
    basis
}
