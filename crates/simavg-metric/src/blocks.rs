//! Nodes that no layer connects are averaged apart. That is faster, and leaves exact zeros
//! between them where an iteration would leave noise.

use faer::{Mat, MatRef};

use crate::error::{MetricError, Result};
use crate::span::{Solver, checked, solve_in_span};
use crate::{Convergence, Mean, Problem, Residual, Stop};

impl Problem<'_> {
    /// The mean by `solver`, which gets smaller problems where the layers allow: each set of nodes that
    /// no layer links to the rest, and within one, the directions that singular layers span. A part
    /// may have order 1. `residual` says what kind the solver records.
    ///
    /// That is exact for a mean that [commutes with rotations](crate::Barycenter::commutes_with_rotations)
    /// and averages the blocks of a block-diagonal matrix apart. If the solver
    /// [hands back distances](Mean::with_distances), their squares must add up over blocks.
    ///
    /// # Errors
    /// The solver's first, and if it returns a matrix of another order than its part.
    pub fn solve_by_parts(
        &self,
        residual: Residual,
        solver: impl Fn(&Problem<'_>) -> std::result::Result<Mean, MetricError>,
    ) -> std::result::Result<Mean, MetricError> {
        solve_by_blocks(self, residual, &checked(solver))
    }
}

/// Solves each block in the span of its layers.
fn solve_by_blocks(problem: &Problem<'_>, residual: Residual, solver: Solver<'_>) -> Result<Mean> {
    let solve = |problem: &Problem<'_>| solve_in_span(problem, residual, solver);
    let blocks = components(problem.layers);
    if blocks.len() == 1 {
        return solve(problem);
    }
    let n = problem.order();
    let mut parts = Vec::with_capacity(blocks.len());
    for nodes in &blocks {
        let share = (nodes.len() as f64 / n as f64).sqrt();
        let options = problem.options.with_tol(problem.options.tol * share);
        parts.push(solve(&Problem { nodes: Some(nodes), options, ..*problem })?);
    }
    let mut whole = Mean::iterated(Mat::zeros(n, n), combine(&parts, residual, problem.options.tol));
    whole.distances = Some(vec![0.0; problem.weights.len()]);
    for (nodes, part) in blocks.iter().zip(parts) {
        for (j, &column) in nodes.iter().enumerate() {
            for (i, &row) in nodes.iter().enumerate() {
                whole.matrix[(row, column)] = part.matrix[(i, j)];
            }
        }
        whole.distances = (whole.distances.zip(part.distances))
            .map(|(so_far, more)| so_far.iter().zip(more).map(|(a, b)| a.hypot(b)).collect());
        whole.notes.extend(part.notes);
    }
    whole.notes.dedup();
    Ok(whole)
}

fn combine(parts: &[Mean], residual: Residual, tol: f64) -> Convergence {
    let mut shares = vec![1.0; parts.len()];
    if residual == Residual::Relative {
        let norms: Vec<f64> = parts.iter().map(|part| part.matrix.norm_l2()).collect();
        let total = norms.iter().copied().fold(f64::MIN_POSITIVE, f64::hypot);
        shares = norms.iter().map(|norm| norm / total).collect();
    }
    let reports = || parts.iter().map(Mean::convergence);
    let steps = reports().map(Convergence::iterations).max().unwrap_or(0);
    let after = |step: usize| {
        let of_block = |report: &Convergence| report.residuals[step.min(report.iterations())];
        reports().zip(&shares).map(|(report, share)| share * of_block(report)).fold(0.0, f64::hypot)
    };
    let residuals: Vec<f64> = (0..=steps).map(after).collect();
    let stop = [Stop::Cancelled, Stop::Capped, Stop::Stalled]
        .into_iter()
        .find(|&stop| residuals[steps] > tol && reports().any(|report| report.stop == stop));
    Convergence { stop: stop.unwrap_or(Stop::Converged), residuals }
}

/// The connected components of the layers' common pattern, each in increasing order.
fn components(layers: &[MatRef<'_, f64>]) -> Vec<Vec<usize>> {
    let mut unreached: Vec<usize> = (0..layers[0].nrows()).collect();
    let mut blocks = Vec::new();
    while let Some(seed) = unreached.pop() {
        let mut block = vec![seed];
        let mut next = 0;
        while next < block.len() && !unreached.is_empty() {
            let node = block[next];
            let linked = |other: &mut usize| layers.iter().any(|layer| layer[(*other, node)] != 0.0);
            block.extend(unreached.extract_if(.., linked));
            next += 1;
        }
        block.sort_unstable();
        blocks.push(block);
    }
    blocks
}
