//! The layers' similarity matrices.

use std::collections::HashMap;
use std::sync::Arc;

use simavg_graph::{Layer, LayerKind, Multiplex, Projection};
use simavg_metric::faer::Mat;
use simavg_metric::{MetricError, check_matrices};
use simavg_similarity::{Similarity, SimilarityError};

use crate::progress::reach;
use crate::{Columns, Error, Pipeline, Progress, Route};

/// The matrices that consecutive runs on the same layers share.
#[derive(Clone, Default)]
pub(crate) struct Cache {
    by_layer: HashMap<String, Cached>,
}

#[derive(Clone)]
struct Cached {
    /// The very value that made it: two similarities may differ, yet have one name.
    similarity: Arc<dyn Similarity>,
    projection: Projection,
    columns: Columns,
    matrix: Arc<Mat<f64>>,
}

impl Cache {
    /// Holds the matrices of the layers that a bootstrap leaves as they are.
    pub(crate) fn of_fixed_layers(pipeline: &Pipeline, multiplex: &Multiplex) -> Result<Self, Error> {
        let mut this = Self::default();
        for layer in multiplex.layers().iter().filter(|layer| !layer.has_own_items()) {
            this.matrix(pipeline, layer)?;
        }
        Ok(this)
    }

    fn matrix(&mut self, pipeline: &Pipeline, layer: &Layer) -> Result<Arc<Mat<f64>>, Error> {
        let similarity = pipeline.similarity_of(layer).clone();
        let projection = pipeline.projection;
        let columns = pipeline.columns_of(layer);
        let is_current = |it: &Cached| {
            Arc::ptr_eq(&it.similarity, &similarity) && (it.projection, it.columns) == (projection, columns)
        };
        let matrix = match self.by_layer.remove(layer.name()).filter(is_current) {
            Some(cached) => cached.matrix,
            None => Arc::new(pipeline.layer_matrix(layer)?),
        };
        self.by_layer
            .insert(layer.name().into(), Cached { similarity, projection, columns, matrix: matrix.clone() });
        Ok(matrix)
    }

    pub(crate) fn matrices(
        &mut self,
        pipeline: &Pipeline,
        multiplex: &Multiplex,
        progress: &dyn Progress,
    ) -> Result<Vec<Arc<Mat<f64>>>, Error> {
        let layers = multiplex.layers();
        let matrix = |(done, layer): (usize, &Layer)| {
            reach(progress, "similarities", done as f64 / layers.len() as f64)?;
            self.matrix(pipeline, layer)
        };
        layers.iter().enumerate().map(matrix).collect()
    }
}

impl Pipeline {
    /// One layer's similarity matrix. A layer of ready similarities is taken as it is.
    ///
    /// # Errors
    /// If the similarity fails, or returns a matrix that is not symmetric, finite and of the right order.
    pub fn layer_matrix(&self, layer: &Layer) -> Result<Mat<f64>, Error> {
        self.check_similarity(layer)?;
        self.check_columns(layer)?;
        let n = layer.nodes().len();
        let similarity = self.similarity_of(layer);
        if layer.kind() == LayerKind::Similarity {
            let values = layer.among_nodes();
            let mut matrix = Mat::zeros(n, n);
            // An absent node is as similar to itself as the others are on average, in any unit.
            let present = (0..n).map(|node| values.get(node, node)).filter(|&entry| entry > 0.0);
            let mean = present.clone().sum::<f64>() / present.count() as f64;
            let typical = if mean.is_finite() { mean } else { 1.0 };
            for node in 0..n {
                matrix[(node, node)] = if layer.lacks(node) { typical } else { 0.0 };
                for (other, value) in values.row(node) {
                    matrix[(node, other)] = value;
                }
            }
            return Ok(matrix);
        }
        let checked = |matrix: Mat<f64>| {
            let flaw = match check_matrices(&[matrix.as_ref()]) {
                Ok(()) if matrix.nrows() == n => return Ok(matrix),
                Err(MetricError::NotFinite { value, .. }) => format!("that holds {value}"),
                Err(MetricError::Asymmetric { .. }) => "that is not symmetric".into(),
                _ => format!("that is not {n} x {n}"),
            };
            Err(SimilarityError::Failed(format!(
                "the similarity {} returned a matrix {flaw}",
                similarity.name()
            )))
        };
        let matrix = similarity.matrix(&self.prepared(layer)).and_then(checked);
        matrix.map_err(|cause| Error::Similarity { layer: layer.name().into(), cause })
    }

    /// Every layer's similarity matrix. Fails at once unless they fit in memory with their mean.
    ///
    /// # Errors
    /// [`Error::TooLarge`], and as [`layer_matrix`](Self::layer_matrix).
    pub fn layer_matrices(
        &self,
        multiplex: &Multiplex,
        progress: &dyn Progress,
    ) -> Result<Vec<Mat<f64>>, Error> {
        self.check()?;
        Self { route: Some(Route::Dense), rank: None, bootstrap: 0, null: 0, refine: false, ..self.clone() }
            .plan(multiplex)?
            .ensure_it_fits()?;
        let shared = Cache::default().matrices(self, multiplex, progress)?;
        Ok(shared.into_iter().map(Arc::unwrap_or_clone).collect())
    }
}
