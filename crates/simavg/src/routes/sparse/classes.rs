//! The part of a similarity that the classes of two nodes decide; see [`simavg_similarity::ByClasses`].

use simavg_graph::Incidence;
use simavg_metric::faer::{Accum, Mat, MatMut, MatRef};

use super::{MARK, Tally, combine, spread};
use crate::routes::blocks::product;
use crate::routes::tall::combine_into;

pub(crate) struct Classes {
    pub(crate) of_nodes: Vec<usize>,
    pub(crate) between: Mat<f64>,
    /// A row for each class.
    members: Incidence,
    /// For each class, those that are similar to it, the most similar first.
    nearest: Vec<Vec<usize>>,
}

impl Classes {
    /// `None` unless there is a class of that table for each of so many nodes.
    pub(crate) fn new(of_nodes: Vec<usize>, between: Mat<f64>, nodes: usize) -> Option<Self> {
        let count = between.nrows();
        if of_nodes.len() != nodes || between.ncols() != count || of_nodes.iter().any(|&class| class >= count)
        {
            return None;
        }
        let nearest_to = |own: usize| {
            let mut others: Vec<usize> = (0..count).filter(|&other| between[(other, own)] > 0.0).collect();
            others.sort_by(|&a, &b| between[(b, own)].total_cmp(&between[(a, own)]));
            others
        };
        let members = Incidence::from_rows(count, of_nodes.iter().map(|&class| [(class, 1.0)])).transposed();
        Some(Self { nearest: (0..count).map(nearest_to).collect(), members, of_nodes, between })
    }

    #[inline]
    pub(crate) fn entry(&self, node: usize, other: usize) -> f64 {
        self.between[(self.of_nodes[other], self.of_nodes[node])]
    }

    pub(super) fn add_product(&self, block: MatRef<'_, f64>, image: MatMut<'_, f64>) {
        let by_class = product(combine(&self.members, block).as_ref(), self.between.as_ref());
        combine_into(
            image,
            Accum::Add,
            |node| std::iter::once((self.of_nodes[node], 1.0)),
            by_class.as_ref(),
        );
    }

    pub(super) fn compressed(&self, vectors: &Incidence) -> Mat<f64> {
        let mut sums = Mat::<f64>::zeros(self.between.nrows(), vectors.rows());
        for vector in 0..vectors.rows() {
            for (node, value) in vectors.row(vector) {
                sums[(self.of_nodes[node], vector)] += value;
            }
        }
        product(sums.transpose(), product(self.between.as_ref(), sums.as_ref()).as_ref())
    }

    /// Marks up to `count` nodes of the classes that are nearest to that of `node`.
    pub(super) fn offer(&self, node: usize, mut count: usize, sum: &mut Tally) {
        for &class in &self.nearest[self.of_nodes[node]] {
            let places = spread(node, count, self.members.row(class).len());
            count -= places.len();
            sum.add(
                places.map(|at| (self.members.entry(class, at).map_or(node, |(member, _)| member), MARK)),
            );
            if count == 0 {
                break;
            }
        }
    }
}
